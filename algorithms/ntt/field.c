/* Arithmetic mod a prime p < 0.72 * 2^50, on integers held in doubles.
 *
 * Nothing is reduced further than it must be.  These bounds are on magnitudes, in units of p:
 *
 *     reduce(x)       <= 0.5                 for any x that a double holds exactly, up to 11
 *     shrink(x)       <= 2                   for |x| <= 4
 *     times(x, w)     <= 0.5 + |x| / 20      for |x| <= 5.2 and |w| <= 0.53
 *
 * The limit of 5.2 keeps the quotient x*w/p below 2^51, where ROUNDER works.  The computed quotient
 * is off by at most 1/2 plus its floating-point error.  That error is little over 2^-53 of the
 * quotient, because the primes are chosen so that 1/p rounds with a relative error below 2^-58.  A
 * product of two twiddles is thus at most 0.53, and can itself serve as a twiddle w. */
#pragma once
#include "../simd/simd.h"

typedef struct {
    vreal p, inverse;
} field;

INLINE field make_field(uint64_t p) {
    return (field){splat_real((double)p), splat_real(1 / (double)p)};
}

/* Returns whether every lane of x[0..n) is at most bound * p in magnitude. */
static __attribute__((noinline, unused)) bool values_within(double p, const vreal x[], size_t n,
                                                            double bound) {
    vint outside = splat(0);
    for (size_t i = 0; i < n; i++) {
        outside |= ~(vint)((vreal)((vint)x[i] & ~pow2(63)) <= bound * p);
    }
    return !any_bit(outside);
}

/* A modular product is a chain of five dependent steps, too long for the processor to overlap with
 * other work by itself.  So the *_each() functions work in place on up to MAX_EACH values, and do
 * each step for all the values before the next step. */
enum { MAX_EACH = 8 };

#if HAS_FMA

INLINE void reduce_each(field f, vreal x[], size_t n) {
    vreal quotient[MAX_EACH];
    EACH(i, n) {
        quotient[i] = fused(x[i], f.inverse, splat_real(ROUNDER));
    }
    EACH(i, n) {
        quotient[i] -= ROUNDER;
    }
    EACH(i, n) {
        x[i] = fused(-quotient[i], f.p, x[i]);
    }
}

/* Sets x[i] = x[i] * w[i] mod p.  The product is exactly high + low, where high is the rounded
 * product. high - quotient * p is small enough to be exact too. */
INLINE void times_each(field f, vreal x[], const vreal w[], size_t n) {
    ASSERT(n <= MAX_EACH && values_within(f.p[0], x, n, 5.2) && values_within(f.p[0], w, n, 0.53));
    vreal high[MAX_EACH];
    EACH(i, n) {
        high[i] = x[i] * w[i];
    }
    EACH(i, n) {
        x[i] = fused(x[i], w[i], -high[i]);
    }
    reduce_each(f, high, n);
    EACH(i, n) {
        x[i] += high[i];
    }
}

#else

/* Without a fused multiply-add, times_each() computes x*w - quotient*p in 64-bit integers.  That
 * remainder is small, so it is right even though both products wrap around.  The quotient suffers
 * one more rounding than above, so the remainder is reduced again to keep it within the bound of
 * times(). */
INLINE void reduce_each(field f, vreal x[], size_t n) {
    EACH(i, n) {
        x[i] -= ((x[i] * f.inverse + ROUNDER) - ROUNDER) * f.p;
    }
}

INLINE uint64_t wrapped(double x) { return (uint64_t)(int64_t)x; }

INLINE double remainder_of(double x, double w, double quotient, double p) {
    return (double)(int64_t)(wrapped(x) * wrapped(w) - wrapped(quotient) * wrapped(p));
}

INLINE void times_each(field f, vreal x[], const vreal w[], size_t n) {
    ASSERT(n <= MAX_EACH && values_within(f.p[0], x, n, 5.2) && values_within(f.p[0], w, n, 0.53));
    EACH(i, n) {
        vreal quotient = x[i] * w[i] * f.inverse;
        x[i] = (vreal){remainder_of(x[i][0], w[i][0], quotient[0], f.p[0]),
                       remainder_of(x[i][1], w[i][1], quotient[1], f.p[0])};
    }
    reduce_each(f, x, n);
}

#endif

/* Moves each x[i] by 2p: down if it is positive, and up if it is negative.  That takes one
 * floating-point operation, where reduce() takes three. */
INLINE void shrink_each(field f, vreal x[], size_t n) {
    ASSERT(values_within(f.p[0], x, n, 4));
    EACH(i, n) {
        x[i] -= (vreal)(((vint)x[i] & pow2(63)) | (vint)(f.p + f.p));
    }
}

INLINE void scale_each(field f, vreal x[], vreal w, size_t n) {
    vreal same[MAX_EACH];
    EACH(i, n) {
        same[i] = w;
    }
    times_each(f, x, same, n);
}

INLINE vreal reduce(field f, vreal x) {
    reduce_each(f, &x, 1);
    return x;
}

INLINE vreal times(field f, vreal x, vreal w) {
    times_each(f, &x, &w, 1);
    return x;
}

/* Returns the twiddles w[0..LANES), one to a lane.
 *
 * The twiddle w[b] of block b is a power of a root of unity.  The exponent is b with its bits
 * reversed:
 *
 *     w[0] = 1,    w[2^l + j] = w[j] * (the root of order 2^(l+2)).
 *
 * So w[2b]^2 = w[b], w[2b+1] = w[2b] * w[1], and one table serves every level and every length.
 * `roots[e]` is the root of order 2^e; passing roots + s gives every 2^s-th entry. */
INLINE vreal first_twiddles(field f, const double *roots) {
    vreal w = splat_real(1);
    UNROLL for (unsigned l = 0; pow2(l) < LANES; l++) {
        vint chosen = (vint)((lane_numbers() & pow2(l)) != 0);
        vreal factor =
            (vreal)((chosen & (vint)splat_real(roots[l + 2])) | (~chosen & (vint)splat_real(1)));
        w = l == 0 ? factor : times(f, w, factor);
    }
    return w;
}

/* Fills w[0..count) with the twiddles above.  `count` is rounded up to whole vectors. */
static void make_twiddles(field f, double *w, size_t count, const double *roots) {
    store_real(w, first_twiddles(f, roots));
    for (size_t done = LANES; done < count; done *= 2) {
        vreal root = splat_real(roots[floor_log2(done) + 2]);
        for (size_t j = 0; j < min_size(done, count - done); j += LANES) {
            store_real(w + done + j, times(f, load_real(w + j), root));
        }
    }
}
