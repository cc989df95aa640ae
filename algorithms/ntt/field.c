/* Arithmetic mod a prime p < 0.72 * 2^50, on integers held in doubles.
 *
 * Nothing is reduced further than it must be.  Bounds are in units of p, on the magnitude:
 *
 *     reduce(x)       <= 0.5                 for any x that a double holds exactly, up to 11
 *     times(x, w)     <= 0.5 + |x| / 20      for |x| <= 5.2 and |w| <= 0.53
 *
 * The 5.2 keeps the quotient x*w/p below 2^51, where ROUNDER works.  The quotient is off by at most
 * 1/2 and its relative error, which is little over 2^-53 since the primes are chosen so that 1/p
 * rounds with an error below 2^-58.  A product of two twiddles is thus a twiddle: at most 0.53. */

typedef struct {
    vreal p, inverse;
} field;

INLINE field make_field(uint64_t p) {
    return (field){splat_real((double)p), splat_real(1 / (double)p)};
}

#if HAS_FMA

INLINE vreal nearest_quotient(field f, vreal x) {
    return fused(x, f.inverse, splat_real(ROUNDER)) - ROUNDER;
}

INLINE vreal reduce(field f, vreal x) { return fused(-nearest_quotient(f, x), f.p, x); }

/* x*w is exactly high + low, and high - quotient * p is small enough to be exact too. */
INLINE vreal times(field f, vreal x, vreal w) {
    vreal high = x * w, low = fused(x, w, -high);
    return reduce(f, high) + low;
}

#else

/* Without a fused multiply-add, the remainder comes from integers: it is small, so it is right even
 * though both products wrap around.  The quotient is rounded once more, so the remainder is reduced
 * again, which keeps it within the bound above. */
INLINE vreal reduce(field f, vreal x) { return x - ((x * f.inverse + ROUNDER) - ROUNDER) * f.p; }

INLINE vreal times(field f, vreal x, vreal w) {
    vreal quotient = x * w * f.inverse, r = quotient;
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        r[lane] = (double)(int64_t)((uint64_t)(int64_t)x[lane] * (uint64_t)(int64_t)w[lane] -
                                    (uint64_t)(int64_t)quotient[lane] * (uint64_t)(int64_t)f.p[0]);
    }
    return reduce(f, r);
}

#endif

INLINE vreal load_real(const double *from) { return (vreal)load(from); }
INLINE void store_real(double *to, vreal v) { store(to, (vint)v); }

/* The twiddle of block b is w[b], a root of unity to the power b with its bits reversed:
 *
 *     w[0] = 1,    w[2^l + j] = w[j] * (the root of order 2^(l+2)).
 *
 * So w[2b]^2 = w[b], w[2b+1] = w[2b] * w[1], and one table serves every level and every length.
 * `roots[e]` is the root of order 2^e; passing roots + s gives every 2^s-th entry. */
INLINE vreal first_twiddles(field f, const double *roots) {
    vreal w = splat_real(1);
    UNROLL for (unsigned l = 0; pow2(l) < LANES; l++) {
        vint chosen = (vint)((lane_numbers() & pow2(l)) != 0);
        vreal factor = (vreal)((chosen & (vint)splat_real(roots[l + 2])) | (~chosen & (vint)splat_real(1)));
        w = l == 0 ? factor : times(f, w, factor);
    }
    return w;
}

/* Fills w[0..count), rounded up to whole vectors. */
static void make_twiddles(field f, double *w, size_t count, const double *roots) {
    store_real(w, first_twiddles(f, roots));
    for (size_t done = LANES; done < count; done *= 2) {
        vreal root = splat_real(roots[floor_log2(done) + 2]);
        for (size_t j = 0; j < min_size(done, count - done); j += LANES) {
            store_real(w + done + j, times(f, load_real(w + j), root));
        }
    }
}
