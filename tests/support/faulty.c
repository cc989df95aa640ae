/* C plug-ins: a right pair, and one for each way to mistreat the buffers or the process.
 * Their lengths are `long`, as those of the first release were: 32 bits on Windows. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t limb;

static void add_product(limb *r, const limb *a, long an, const limb *b, long bn) {
    for (long j = 0; j < bn; j++) {
        unsigned __int128 sum = 0;
        for (long i = 0; i < an; i++) {
            sum = (sum >> 64) + (unsigned __int128)a[i] * b[j] + r[i + j];
            r[i + j] = (limb)sum;
        }
        r[an + j] = (limb)(sum >> 64);
    }
}

void right_mul(limb *r, const limb *a, long an, const limb *b, long bn) {
    memset(r, 0, 8 * (size_t)an);
    add_product(r, a, an, b, bn);
}

void right_sqr(limb *r, const limb *a, long n) { right_mul(r, a, n, a, n); }

void writes_past(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    if (n % 8 == 5) {
        r[2 * n] = 0;
    }
}

void writes_before(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    r[-1] = 0;
}

void changes_input(limb *r, limb *a, long n) {
    right_sqr(r, a, n);
    a[n - 1] ^= n > 3;
}

void needs_zeros(limb *r, const limb *a, long n) { add_product(r, a, n, a, n); }

void needs_alignment(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    r[0] ^= (uintptr_t)a % 16 != 0;
}

void segfaults(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    if (n > 3) {
        *(volatile limb *)(uintptr_t)(n & 8) = 0;
    }
}

void aborts(limb *r, const limb *a, long n) { n > 3 ? abort() : right_sqr(r, a, n); }

void spins(limb *r, const limb *a, long n) {
    for (volatile long forever = n > 3; forever;) {
    }
    right_sqr(r, a, n);
}

void reads_past(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    (void)((const volatile limb *)a)[n == 7 ? n : 0];
}

void reads_before(limb *r, const limb *a, long n) {
    (void)((volatile limb *)r)[n == 7 ? -1 : 0];
    right_sqr(r, a, n);
}

/* Takes a kilobyte of stack for each of its levels, of which there is no end. */
static uint64_t descend(uint64_t level) { // NOLINT(misc-no-recursion)
    volatile uint64_t frame[128] = {level};
    return level == UINT64_MAX ? 0 : descend(level + 1) + frame[level % 128];
}

void overflows_its_stack(uint64_t *r, const uint64_t *a, int64_t n) {
    right_sqr(r, a, n);
    r[0] += n >= 4 ? descend(0) : 0;
}
