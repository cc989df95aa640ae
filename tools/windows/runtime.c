/* Division of 128-bit integers, for which clang calls these functions.  Windows has none. */
#include <stdint.h>

typedef unsigned __int128 pair;

/* A quotient and a remainder. */
typedef struct {
    pair quotient, remainder;
} division;

/* Divides by a single word, in two steps of long division.  The first step leaves a high word that
 * is smaller than the divisor, which the div instruction requires. */
static inline division divide_by_word(pair x, uint64_t divisor) {
    uint64_t high = (uint64_t)(x >> 64), low = (uint64_t)x, top = 0;
    if (high >= divisor) {
        top = high / divisor;
        high %= divisor;
    }
    __asm__("divq %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
    return (division){(pair)top << 64 | low, high};
}

/* Divides by a two-word divisor, one bit at a time.  The quotient has at most 64 bits. */
static inline division divide_by_pair(pair x, pair divisor) {
    pair quotient = 0;
    for (int shift = __builtin_clzll((uint64_t)(divisor >> 64)); shift >= 0; shift--) {
        if (x >= divisor << shift) {
            x -= divisor << shift;
            quotient |= (pair)1 << shift;
        }
    }
    return (division){quotient, x};
}

static inline division divide(pair x, pair divisor) {
    return divisor >> 64 == 0 ? divide_by_word(x, (uint64_t)divisor) : divide_by_pair(x, divisor);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
pair __udivti3(pair x, pair divisor) { return divide(x, divisor).quotient; }
pair __umodti3(pair x, pair divisor) { return divide(x, divisor).remainder; }
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
