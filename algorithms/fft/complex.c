/* Complex numbers, one to a lane, and their transforms of length 2 to 8.
 *
 * error_bound.c counts every rounding in this file, so the two files must change together. */
#pragma once
#include "../simd/simd.h"
#include "constants.h"

typedef struct {
    vreal re, im;
} vcomplex;

/* Returns x * y + z, rounded once with a fused multiply-add and twice without. */
INLINE vreal multiply_add(vreal x, vreal y, vreal z) {
#if HAS_FMA
    return fused(x, y, z);
#else
    return x * y + z;
#endif
}

INLINE vcomplex splat_complex(double re, double im) {
    return (vcomplex){splat_real(re), splat_real(im)};
}
INLINE vcomplex load_complex(const double *re, const double *im) {
    return (vcomplex){load_real(re), load_real(im)};
}

INLINE vcomplex sum_of(vcomplex x, vcomplex y) { return (vcomplex){x.re + y.re, x.im + y.im}; }
INLINE vcomplex difference_of(vcomplex x, vcomplex y) {
    return (vcomplex){x.re - y.re, x.im - y.im};
}

INLINE vcomplex product_of(vcomplex x, vcomplex w) {
    return (vcomplex){multiply_add(x.re, w.re, -(x.im * w.im)),
                      multiply_add(x.re, w.im, x.im * w.re)};
}

/* x / w, for |w| = 1. */
INLINE vcomplex quotient_of(vcomplex x, vcomplex w) {
    return (vcomplex){multiply_add(x.re, w.re, x.im * w.im),
                      multiply_add(-x.re, w.im, x.im * w.re)};
}

/* x + c * y, for a real c. */
INLINE vcomplex add_multiple(vcomplex x, double c, vcomplex y) {
    return (vcomplex){multiply_add(splat_real(c), y.re, x.re),
                      multiply_add(splat_real(c), y.im, x.im)};
}

/* x * i^count, which is exact. */
INLINE vcomplex quarter_turns(vcomplex x, size_t count) {
    x = count & 1 ? (vcomplex){-x.im, x.re} : x;
    return count & 2 ? (vcomplex){-x.re, -x.im} : x;
}

/* ---- DFTs in place: v[k] becomes the sum over j of v[j] * exp(2 pi i j k / n) ---- */

enum { MAX_RADIX = 8 };

INLINE void dft_2(vcomplex v[2]) {
    vcomplex sum = sum_of(v[0], v[1]);
    v[1] = difference_of(v[0], v[1]);
    v[0] = sum;
}

INLINE void dft_4(vcomplex v[4]) {
    vcomplex even[2] = {v[0], v[2]}, odd[2] = {v[1], v[3]};
    dft_2(even);
    dft_2(odd);
    EACH(k, 2) {
        v[k] = sum_of(even[k], quarter_turns(odd[k], k));
        v[k + 2] = difference_of(even[k], quarter_turns(odd[k], k));
    }
}

/* Computes the DFT of length 8.  The eighth root of unity is (1 + i) * sqrt(1/2), and the
 * multiplication by sqrt(1/2) is merged into the last addition. */
INLINE void dft_8(vcomplex v[8]) {
    vcomplex even[4] = {v[0], v[2], v[4], v[6]}, odd[4] = {v[1], v[3], v[5], v[7]};
    dft_4(even);
    dft_4(odd);
    EACH(k, 4) {
        if (k % 2 == 0) {
            v[k] = sum_of(even[k], quarter_turns(odd[k], k / 2));
            v[k + 4] = difference_of(even[k], quarter_turns(odd[k], k / 2));
        } else {
            vcomplex turned = quarter_turns(sum_of(odd[k], quarter_turns(odd[k], 1)), k / 2);
            v[k] = add_multiple(even[k], SQRT_HALF, turned);
            v[k + 4] = add_multiple(even[k], -SQRT_HALF, turned);
        }
    }
}

/* Computes the DFT of length 3, 5 or 7.  It works in pairs, because inputs j and n - j have the
 * same cosine and opposite sines, and so do outputs k and n - k. */
INLINE void dft_odd(vcomplex v[], size_t n) {
    const odd_powers *root = &odd_roots[n / 2 - 1][0];
    vcomplex first = v[0], sum[MAX_RADIX / 2], difference[MAX_RADIX / 2];
    EACH(i, n / 2) {
        sum[i] = sum_of(v[i + 1], v[n - 1 - i]);
        difference[i] = difference_of(v[i + 1], v[n - 1 - i]);
        v[0] = sum_of(v[0], sum[i]);
    }
    EACH(pair, n / 2) {
        size_t k = pair + 1;
        vcomplex cosines = first;
        vcomplex sines = {difference[0].re * root->im[k], difference[0].im * root->im[k]};
        EACH(i, n / 2) {
            cosines = add_multiple(cosines, root->re[(i + 1) * k % n], sum[i]);
            sines = i == 0 ? sines : add_multiple(sines, root->im[(i + 1) * k % n], difference[i]);
        }
        v[k] = sum_of(cosines, quarter_turns(sines, 1));
        v[n - k] = difference_of(cosines, quarter_turns(sines, 1));
    }
}

INLINE void dft(vcomplex v[], size_t n) {
    if (n % 2 != 0) {
        dft_odd(v, n);
    } else if (n == 8) {
        dft_8(v);
    } else if (n == 4) {
        dft_4(v);
    } else {
        dft_2(v);
    }
}

/* Undoes dft(), except that the results are n times too large.  The inverse is the same DFT,
 * applied with v[1..n) reversed. */
INLINE void inverse_dft(vcomplex v[], size_t n) {
    EACH(i, (n - 1) / 2) {
        vcomplex swapped = v[i + 1];
        v[i + 1] = v[n - 1 - i];
        v[n - 1 - i] = swapped;
    }
    dft(v, n);
}
