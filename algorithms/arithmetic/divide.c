/* Exact division by the small numbers on the diagonal of a Toom matrix.
 *
 * With B = 2^64 and d odd, the quotient comes from the low end, by multiplication alone:
 *
 *     q[i] = (x[i] - c[i]) / d mod B,     c[i+1] = (q[i] * d + c[i] - x[i]) / B,     c[0] = 0. */
#pragma once
#include "limbs.c"

/* Returns 1/d mod B, for odd d.  The first guess, d itself, is correct in its low 3 bits.  Each
 * Newton step doubles the number of correct bits. */
static limb inverse_mod_limb(limb d) {
    limb inverse = d;
    for (int step = 0; step < 5; step++) {
        inverse *= 2 - d * inverse;
    }
    return inverse;
}

#if LANES > 2
/* The vector code can divide by any factor of 1575 = 3^2 * 5^2 * 7.  That covers the odd parts of
 * Toom's divisors for up to five pieces. 1575 divides 2^60 - 1.  So modulo 1575, B equals 2^4, and
 * the powers of B repeat with period 15. */
enum { ALL_ODD_PARTS = 1575, PERIOD = 15 };
#define POWER(e) (((uint64_t)1 << (e) % 60) % ALL_ODD_PARTS)
#define EIGHT(f, i)                                                                                \
    f(i), f((i) + 1), f((i) + 2), f((i) + 3), f((i) + 4), f((i) + 5), f((i) + 6), f((i) + 7)
#define TABLE(f) {EIGHT(f, 0), EIGHT(f, 8), EIGHT(f, 16)}
#define LOW_HALF(i) POWER(4 * (i))
#define HIGH_HALF(i) POWER(4 * (i) + 32)
#define UNDO(i) (ALL_ODD_PARTS - POWER(56 * ((i) + 1)))
static const limb low_half_weight[] = TABLE(LOW_HALF);   /* B^i */
static const limb high_half_weight[] = TABLE(HIGH_HALF); /* B^i * 2^32 */
static const double undo_weight[] = TABLE(UNDO);         /* -1 / B^(i+1) */

/* Returns x mod d, for an integer 0 <= x < 2^46 and inverse = 1/d.  The quotient is
 * (x + 1/2)/d - 1/2, rounded to nearest.  That value is at least 1/(2d) from a tie, so a small
 * floating-point error cannot change how it rounds. */
INLINE vreal small_remainder(vreal x, vreal d, vreal inverse) {
    vreal quotient = (fused(x, inverse, (inverse - 1) * 0.5) + ROUNDER) - ROUNDER;
    return fused(-quotient, d, x);
}

/* Divides x[0..n) by a factor d of ALL_ODD_PARTS, for n a multiple of LANES.  Returns the borrow
 * c[n], as defined at the top of this file.
 *
 * No lane has to wait for the lane before it, because each borrow can be computed directly:
 *
 *     c[i+1] = -(x[0] + ... + x[i] * B^i) / B^(i+1) mod d. */
static limb divide_lanes(limb *x, size_t n, limb d, limb inverse) {
    ASSERT(n % LANES == 0 && ALL_ODD_PARTS % d == 0);
    const vreal divisor = splat_real((double)d), reciprocal = splat_real(1 / (double)d);
    const vint last_lane = lane_order(splat(LANES - 1));
    vint sum = splat(0), previous = splat(0);
    size_t phase = 0;
    for (size_t i = 0; i < n; i += LANES) {
        vint limbs = load(x + i);
        vint weighted = multiply_halves(limbs, load(low_half_weight + phase)) +
                        multiply_halves(limbs >> 32, load(high_half_weight + phase));
        vint small = to_int(small_remainder(to_real(weighted), divisor, reciprocal));
        sum = running_sum(small) + permute(sum, last_lane);
        vreal unreduced = to_real(sum) * (vreal)load(undo_weight + phase);
        vint borrows = to_int(small_remainder(unreduced, divisor, reciprocal));
        store(x + i, (limbs - slide_in(previous, borrows)) * inverse);
        previous = borrows;
        phase += LANES - (phase + LANES >= PERIOD ? PERIOD : 0);
        if (i % 1024 == 0) { /* keeps `unreduced` small, however long x is */
            sum = to_int(small_remainder(to_real(sum), divisor, reciprocal));
        }
    }
    return previous[LANES - 1];
}
#endif

/* Divides x[0..n) by d, which must divide both x and B - 1.  For example, d may be 3, 5 or 15. */
static inline void limbs_divide_by_factor(limb *x, size_t n, limb d) {
    ASSERT(UINT64_MAX % d == 0);
    CHAIN(divide)(x, n, UINT64_MAX / d);
}

/* Divides x[0..n) by `divisor`, which must divide x exactly. */
static void limbs_divide_exactly(limb *x, size_t n, limb divisor) {
    ASSERT(n >= 1 && divisor >= 1);
    unsigned twos = (unsigned)__builtin_ctzll(divisor);
    limb d = divisor >> twos;
    if (d > 1) {
        limb inverse = inverse_mod_limb(d), borrow = 0;
        size_t i = 0;
#if LANES > 2
        if (d <= ALL_ODD_PARTS && ALL_ODD_PARTS % (unsigned)d == 0) {
            i = n - n % LANES;
            borrow = divide_lanes(x, i, d, inverse);
        }
#endif
        for (; i < n; i++) {
            limb quotient = (x[i] - borrow) * inverse;
            borrow = (limb)(((wide)quotient * d) >> 64) + (x[i] < borrow);
            x[i] = quotient;
        }
        ASSERT(borrow == 0);
    }
    if (twos > 0) {
        ASSERT(x[0] % pow2(twos) == 0);
        limbs_shift_down(x, n, twos);
    }
}
