/* The transform cut off after the values that the product needs, as in ssa/transform.c.  Only the
 * blocks along the cut are treated here; all counts are multiples of `stop`. */

/* The first `wanted` vectors of ntt_forward().  Those from `filled` on count as zero, unread. */
static void ntt_forward_truncated(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop,
                                  size_t filled, size_t wanted) {
    const field f = t->field;
    size_t half = size / 2;
    if (filled > half) {
        memset(x + filled, 0, (size - filled) * sizeof(vreal));
        if (wanted == size) {
            ntt_forward(t, x, size, b, stop);
            return;
        }
        if (wanted > half) {
            split_two(t, x, half, b);
        } else {
            const vreal w = splat_real(t->forward[b]);
            for (size_t i = 0; i < half; i++) {
                x[i] = reduce(f, x[i]) + times(f, x[half + i], w);
            }
        }
        filled = half;
    } else if (wanted > half) {
        memcpy(x + half, x, filled * sizeof(vreal));
    }
    ntt_forward_truncated(t, x, half, 2 * b, stop, filled, min_size(wanted, half));
    if (wanted > half) {
        ntt_forward_truncated(t, x + half, half, 2 * b + 1, stop, filled, wanted - half);
    }
}

/* From the first `known` vectors of a transform to size / stop times its first `known` inputs.
 * With `tail`, x[known..) holds that multiple of the other inputs; without, they are zero, and more
 * than half is known.  The halves are u = low + w * high and v = low - w * high. */
static void ntt_inverse_truncated(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop,
                                  size_t known, bool tail) {
    if (known == size) {
        ntt_inverse(t, x, size, b, stop);
        return;
    }
    const field f = t->field;
    const vreal w = splat_real(t->forward[b]);
    size_t half = size / 2;
    vreal *high = x + half;
    if (known > half) {
        ntt_inverse(t, x, half, 2 * b, stop);
        for (size_t i = known - half; i < half; i++) { /* u and high give v and low */
            vreal v = tail ? reduce(f, x[i] - times(f, high[i], w)) : x[i];
            high[i] = v;
            x[i] = reduce(f, x[i] + v);
        }
        ntt_inverse_truncated(t, high, half, 2 * b + 1, stop, known - half, true);
        join_two(t, x, half, b, known - half);
    } else {
        const vreal one_half = (1 - f.p) * 0.5;
        for (size_t i = known; i < half; i++) { /* low and high give u */
            x[i] = times(f, x[i] + times(f, high[i], w), one_half);
        }
        ntt_inverse_truncated(t, x, half, 2 * b, stop, known, true);
        for (size_t i = 0; i < known; i++) { /* u and high give low */
            x[i] = reduce(f, x[i] + x[i] - times(f, high[i], w));
        }
    }
}
