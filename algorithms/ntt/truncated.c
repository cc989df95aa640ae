/* The truncated transform, which computes only the values that the product needs, as in
 * ssa/transform.c.  This file treats the blocks that are needed or filled only in part, and leaves
 * whole blocks to transform.c.  All counts are multiples of `stop`. */
#pragma once
#include "transform.c"

/* Computes the first `wanted` vectors of ntt_forward().  The inputs from x[filled] on count as
 * zero, whatever they hold. */
static void ntt_forward_truncated(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop,
                                  size_t filled, size_t wanted) {
    ASSERT(filled >= stop && filled <= size && filled % stop == 0);
    ASSERT(wanted >= stop && wanted <= size && wanted % stop == 0);
    size_t half = size / 2;
    if (filled > half) {
        memset(x + filled, 0, (size - filled) * sizeof(vreal));
        if (wanted == size) {
            ntt_forward(t, x, size, b, stop);
            return;
        }
        split_two(t, x, half, b, wanted > half);
        filled = half;
    } else if (wanted > half) {
        memcpy(x + half, x, filled * sizeof(vreal));
    }
    ntt_forward_truncated(t, x, half, 2 * b, stop, filled, min_size(wanted, half));
    if (wanted > half) {
        ntt_forward_truncated(t, x + half, half, 2 * b + 1, stop, filled, wanted - half);
    }
}

/* Solves `count` vectors of butterflies for their input `low`.  A butterfly has the outputs
 * u = low + w * high and v = low - w * high.  On entry, the arrays hold u and 2 * high.  Replaces u
 * by 2 * low and, if `keep_v`, replaces 2 * high by v. */
INLINE void recover_low(field f, vreal *u, vreal *high, size_t count, vreal w, bool keep_v) {
    for (size_t i = 0; i < count; i += BUNDLE) {
        vreal v[BUNDLE], low[BUNDLE];
        scale_bundle(f, v, high + i, w);
        EACH(j, BUNDLE) {
            v[j] = u[i + j] - v[j];
            low[j] = u[i + j] + v[j];
        }
        reduce_each(f, low, BUNDLE);
        copy_bundle(u + i, low);
        if (keep_v) {
            copy_bundle(high + i, v);
        }
    }
}

/* Does the opposite of recover_low(): given 2 * low and 2 * high, replaces 2 * low by u. */
static void recover_u(field f, vreal *low, const vreal *high, size_t count, vreal w) {
    for (size_t i = 0; i < count; i += BUNDLE) {
        vreal sum[BUNDLE];
        scale_bundle(f, sum, high + i, w);
        EACH(j, BUNDLE) {
            sum[j] += low[i + j];
        }
        scale_bundle(f, low + i, sum, (1 - f.p) * 0.5);
    }
}

/* Recovers the first `known` inputs of a transform from its first `known` outputs, in vectors.  The
 * results are size / stop times too large.  On entry, x[known..) must hold size / stop times the
 * other inputs, within 1.9 p. */
static void ntt_inverse_truncated(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop,
                                  size_t known) {
    ASSERT(known >= stop && known <= size && known % stop == 0);
    if (known == size) {
        ntt_inverse(t, x, size, b, stop);
        return;
    }
    const field f = t->field;
    const vreal w = splat_real(t->forward[b]);
    size_t half = size / 2;
    vreal *high = x + half;
    if (known > half) {
        size_t both = known - half;
        ntt_inverse(t, x, half, 2 * b, stop);
        recover_low(f, x + both, high + both, half - both, w, true);
        ntt_inverse_truncated(t, high, half, 2 * b + 1, stop, both);
        join_two(t, x, half, b, both);
    } else {
        recover_u(f, x + known, high + known, half - known, w);
        ntt_inverse_truncated(t, x, half, 2 * b, stop, known);
        recover_low(f, x, high, known, w, false);
    }
}

/* Does what ntt_inverse_truncated() does, for block 0, whose twiddle is 1.  `known` must exceed
 * size / 2, and the other inputs are taken to be zero.  The results are within 2.6 p. */
static void ntt_inverse_top(const ntt_tables *t, vreal *x, size_t size, size_t stop, size_t known) {
    ASSERT(2 * known > size && known <= size);
    ASSERT(values_within(t->field.p[0], x, known, 1.26));
    size_t half = size / 2, both = known - half;
    if (size == stop) {
        return;
    }
    ntt_inverse(t, x, half, 0, stop);
    for (size_t i = both; i < half; i++) {
        x[half + i] = x[i];
        x[i] += x[i];
    }
    ntt_inverse_truncated(t, x + half, half, 1, stop, both);
    for (size_t i = 0; i < both; i++) {
        add_and_subtract(x + i, x + half + i, 1);
    }
}
