/* A plug-in for ssatest, on limbs.  Save it as mine.c, and run:
 *
 *     ssatest verify --plugin mine=mine.c:my_sqr,my_mul
 *     ssatest run --algorithms auto --plugin mine=mine.c:my_sqr --max-bits 65536
 */
#include <stdint.h>

/* What it takes.  Other words: limb-bits=32, min-bits=N, max-bits=N, bits=N, alias, and
 * scratch=2n+64 for a last argument of that many limbs. */
const char *ssatest_shape(void) { return "format=1 any-order"; }

/* r[0..an+bn) = a[0..an) * b[0..bn), least significant limb first. */
void my_mul(uint64_t *r, const uint64_t *a, int64_t an, const uint64_t *b, int64_t bn) {
    for (int64_t i = 0; i < an; i++) {
        r[i] = 0;
    }
    for (int64_t j = 0; j < bn; j++) {
        unsigned __int128 sum = 0;
        for (int64_t i = 0; i < an; i++) {
            sum = (sum >> 64) + (unsigned __int128)a[i] * b[j] + r[i + j];
            r[i + j] = (uint64_t)sum;
        }
        r[an + j] = (uint64_t)(sum >> 64);
    }
}

/* r[0..2n) = a[0..n)^2. */
void my_sqr(uint64_t *r, const uint64_t *a, int64_t n) { my_mul(r, a, n, a, n); }

/* ---- With a modulus.  Operands and result then have just the limbs for it: here one. ----
 *
 * Try each as:  ssatest verify --plugin mine.c:my_mul_mod --operation multiply */

const char *ssatest_shape_my_mul_mod(void) { return "format=2 modulus=2^61-1"; }

void my_mul_mod(uint64_t *r, const uint64_t *a, int64_t an, const uint64_t *b, int64_t bn) {
    r[0] = (uint64_t)((unsigned __int128)a[0] * b[0] % ((1ULL << 61) - 1));
}

const char *ssatest_shape_my_checked_mul(void) { return "format=2 modulus=2^64 overflow"; }

/* Returns nonzero if the product does not fit. */
int my_checked_mul(uint64_t *r, const uint64_t *a, int64_t an, const uint64_t *b, int64_t bn) {
    return __builtin_mul_overflow(a[0], b[0], r);
}

const char *ssatest_shape_my_montgomery(void) { return "format=2 modulus=2^61-1 montgomery=64"; }

/* r = a * b / 2^64 mod m.  Adding q * m clears the low limb, so that the division is exact. */
void my_montgomery(uint64_t *r, const uint64_t *a, int64_t an, const uint64_t *b, int64_t bn) {
    const uint64_t m = (1ULL << 61) - 1, minus_inverse = (1ULL << 61) + 1;
    unsigned __int128 product = (unsigned __int128)a[0] * b[0];
    uint64_t q = (uint64_t)product * minus_inverse;
    uint64_t sum = (uint64_t)((product + (unsigned __int128)q * m) >> 64);
    r[0] = sum >= m ? sum - m : sum;
}
