/* C plug-ins that state a shape.  Each aborts on what it does not claim; some claim too much. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : abort())
#define SHAPE(name, words)                                                                         \
    const char *ssatest_shape_##name(void) { return words; }

typedef uint32_t half;
typedef uint64_t limb;

static void product(half *r, const half *a, long an, const half *b, long bn) {
    memset(r, 0, 4 * (size_t)an);
    for (long j = 0; j < bn; j++) {
        uint64_t sum = 0;
        for (long i = 0; i < an; i++) {
            sum = (sum >> 32) + (uint64_t)a[i] * b[j] + r[i + j];
            r[i + j] = (half)sum;
        }
        r[an + j] = (half)(sum >> 32);
    }
}

SHAPE(narrow_sqr, "limb-bits=32 version=1.2.3")
void narrow_sqr(half *r, const half *a, long n) { product(r, a, n, a, n); }

SHAPE(narrow_mul, "limb-bits=32 version=1.2.3")
void narrow_mul(half *r, const half *a, long an, const half *b, long bn) {
    REQUIRE(an >= bn);
    product(r, a, an, b, bn);
}

SHAPE(wrong_when_odd, "limb-bits=32")
void wrong_when_odd(half *r, const half *a, long n) {
    narrow_sqr(r, a, n);
    r[1] ^= n > 2 && n % 2;
}

SHAPE(fixed, "bits=255")
void fixed(half *r, const half *a, long n) {
    REQUIRE(n == 4 && a[7] >> 31 == 0);
    narrow_sqr(r, a, 8);
}

SHAPE(bounded, "limb-bits=32 min-bits=100 max-bits=1000")
void bounded(half *r, const half *a, long an, const half *b, long bn) {
    REQUIRE(bn >= 4 && an <= 32 && (an < 32 || a[31] >> 8 == 0));
    narrow_mul(r, a, an, b, bn);
}

SHAPE(with_scratch, "scratch=2n+1 alias")
void with_scratch(limb *r, const half *a, long n, limb *scratch) {
    narrow_sqr((half *)scratch, a, 2 * n);
    scratch[2 * n] = 0;
    memcpy(r, scratch, 16 * (size_t)n);
}

SHAPE(too_little_scratch, "scratch=2n")
void too_little_scratch(limb *r, const half *a, long n, limb *scratch) {
    with_scratch(r, a, n, scratch);
}

SHAPE(cannot_alias, "limb-bits=32 alias")
void cannot_alias(half *r, const half *a, long n) { narrow_sqr(r, a, n); }

SHAPE(needs_order, "limb-bits=32 any-order")
void needs_order(half *r, const half *a, long an, const half *b, long bn) {
    narrow_mul(r, a, an, b, bn);
}

SHAPE(misspelt, "limbs=32")
void misspelt(void) {}
