/* Plug-ins whose speed is known, for tools/bench_noise.py.  GMP makes their products. */
#include <stdint.h>
#include <time.h>

void mpn_sqr(uint64_t *r, const uint64_t *a, long n) __asm__("__gmpn_sqr");

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void wait_until(double end) {
    while (seconds() < end) {
    }
}

/* A microsecond for each limb; 60% more in the first quarter of each second. */
void microsecond_a_limb(uint64_t *r, const uint64_t *a, long n) {
    double start = seconds(), fraction = start - (double)(int64_t)start;
    mpn_sqr(r, a, n);
    wait_until(start + (double)n * (fraction < 0.25 ? 1.6e-6 : 1e-6));
}

/* GMP's time, and PERCENT more. */
void delayed(uint64_t *r, const uint64_t *a, long n) {
    double start = seconds();
    mpn_sqr(r, a, n);
    wait_until(start + (seconds() - start) * (1 + PERCENT / 100.0));
}
