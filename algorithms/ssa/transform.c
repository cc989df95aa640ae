/* The transforms: Gentleman-Sande forward, Cooley-Tukey back, both depth first and truncated.
 *
 * The forward transform leaves its values in bit-reversed order, and the inverse expects that
 * order.  Butterfly j of the first level has the twiddle sqrt(2)^(start + j * step), and each level
 * below doubles `start` and `step`.  With start = 0 and step = 4n / length, that is a whole
 * transform.  Another start gives the transform of one column of a longer transform.
 *
 * A product with m coefficients needs only m values, so the rest are never computed (van der
 * Hoeven's truncated transform).  That spares the time and the memory of padding to a power of two.
 */
#pragma once
#include "ring.c"

typedef struct {
    size_t start, step;
} twiddles;

INLINE twiddles after_pass(twiddles t, size_t radix) {
    return (twiddles){radix * t.start, radix * t.step};
}
INLINE twiddles next_level(twiddles t) { return after_pass(t, 2); }
INLINE size_t twiddle(twiddles t, size_t j) { return t.start + j * t.step; }

static twiddles whole_transform(const ring *ring, size_t length) {
    ASSERT(is_power_of_two(length) && 4 * ring->bits % length == 0);
    return (twiddles){0, 4 * ring->bits >> floor_log2(length)};
}

/* ---- Several levels in one pass ----
 *
 * Multiplying a spread element by 2^(n/LANES) only turns each row by one lane (see ring.c).  That
 * factor is a root of unity of order 2 * LANES. So a transform of up to that length works row by
 * row, in registers: radix 4 with two lanes, and up to radix 16 with eight.  The other twiddles of
 * its levels are postponed to the end of the pass, where they combine into one shift for each
 * element. */

enum { MOST_AT_ONCE = 2 * LANES };

INLINE vint turned_by(vint row, size_t lanes) {
    return lanes == 0 ? row : turned(row, turn_by_lanes(lanes));
}

/* Applies a whole transform of length `radix` to x[0], x[stride], ..., one row of digits at a time.
 * The transform is that of forward() if `down`, and otherwise that of inverse(). */
INLINE void transform_rows(bool down, size_t rows, const element x[], size_t stride, size_t radix) {
    element e[MOST_AT_ONCE];
    EACH(j, radix) {
        e[j] = x[j * stride];
    }
    for (size_t i = 0; i < rows; i++) {
        vint v[MOST_AT_ONCE];
        EACH(j, radix) {
            v[j] = e[j][i];
        }
        EACH(level, floor_log2(radix)) {
            size_t half = down ? radix / 2 >> level : pow2(level);
            EACH(pair, radix / 2) {
                size_t j = pair % half, low = 2 * pair - j, lanes = j * LANES / half;
                vint u = v[low], w = v[low + half];
                w = down || j == 0 ? w : turned_by(w, 2 * (size_t)LANES - lanes);
                v[low] = u + w;
                v[low + half] = down ? turned_by(u - w, lanes) : u - w;
            }
        }
        EACH(j, radix) {
            e[j][i] = v[j];
        }
    }
}

/* Calls transform_rows() with `radix` as a constant, so that its loops can be unrolled. */
INLINE void transform_rows_of(bool down, size_t rows, const element x[], size_t stride,
                              size_t radix) {
    UNROLL for (size_t fixed = 4; fixed <= MOST_AT_ONCE; fixed *= 2) {
        if (radix == fixed) {
            transform_rows(down, rows, x, stride, fixed);
        }
    }
}

/* Returns the power to which the first level's twiddle is raised for output m of transform_rows().
 * That power is m with its bits reversed. */
INLINE size_t twiddle_multiple(size_t m, size_t radix) {
    static const unsigned char reversed[] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    return reversed[m] * radix / 16;
}

/* Returns the radix of the first pass.  It is 2 for stacked elements, and if only one level is
 * left. */
INLINE size_t ssa_radix(const ring *ring, size_t length) {
    unsigned levels = floor_log2(length), most = floor_log2(MOST_AT_ONCE);
    unsigned passes = (levels + most - 1) / most;
    return ring->lanes_per_turn == 1 ? pow2(levels / passes) : 2;
}

static void forward(ring *ring, element x[], size_t length, twiddles t) {
    ASSERT(is_power_of_two(length));
    if (length == 1) {
        return;
    }
    size_t radix = ssa_radix(ring, length), part = length >> floor_log2(radix);
    for (size_t j = 0; j < part; j++) {
        size_t h = twiddle(t, j);
        if (radix == 2) {
            forward_butterfly(ring, x[j], &x[part + j], h);
            continue;
        }
        transform_rows_of(true, ring->rows, x + j, part, radix);
        for (size_t m = 1; m < radix && h != 0; m++) {
            element *place = &x[m * part + j];
            ring_twiddle(ring, place, *place, h * twiddle_multiple(m, radix));
        }
    }
    for (size_t m = 0; m < radix && part > 1; m++) {
        forward(ring, x + m * part, part, after_pass(t, radix));
    }
}

/* Undoes forward(), except that the results are `length` times too large. */
static void inverse(ring *ring, element x[], size_t length, twiddles t) {
    ASSERT(is_power_of_two(length));
    if (length == 1) {
        return;
    }
    size_t radix = ssa_radix(ring, length), part = length >> floor_log2(radix);
    for (size_t m = 0; m < radix && part > 1; m++) {
        inverse(ring, x + m * part, part, after_pass(t, radix));
    }
    for (size_t j = 0; j < part; j++) {
        size_t h = twiddle(t, j);
        if (radix == 2) {
            inverse_butterfly(ring, x[j], &x[part + j], h);
            continue;
        }
        for (size_t m = 1; m < radix && h != 0; m++) {
            element *place = &x[m * part + j];
            ring_twiddle(ring, place, *place, 4 * ring->bits - h * twiddle_multiple(m, radix));
        }
        transform_rows_of(false, ring->rows, x + j, part, radix);
    }
}

/* ---- Truncation ---- */

/* Computes the first `wanted` values of forward().  The elements from x[filled] on count as zero,
 * and are not read.  Both counts must be at least 1. */
static void forward_truncated(ring *ring, element x[], size_t length, twiddles t, size_t filled,
                              size_t wanted) {
    ASSERT(filled >= 1 && filled <= length && wanted >= 1 && wanted <= length);
    if (filled == length && wanted == length) {
        forward(ring, x, length, t);
        return;
    }
    size_t half = length / 2, pairs = min_size(filled, half);
    for (size_t j = 0; j < pairs; j++) {
        if (half + j >= filled) {
            if (wanted > half) {
                ring_twiddle(ring, &x[half + j], x[j], twiddle(t, j));
            }
        } else if (wanted > half) {
            forward_butterfly(ring, x[j], &x[half + j], twiddle(t, j));
        } else {
            ring_add(ring, x[j], x[half + j]);
        }
    }
    forward_truncated(ring, x, half, next_level(t), pairs, min_size(wanted, half));
    if (wanted > half) {
        forward_truncated(ring, x + half, half, next_level(t), pairs, wanted - half);
    }
}

/* Sets x = 2x - y, or 2x if y is NULL, and normalises x.  Without normalising, the digits would
 * grow twice as fast here as elsewhere. */
static void double_less(const ring *ring, element x, const vint *y) {
    for (size_t i = 0; i < ring->rows; i++) {
        x[i] = y ? 2 * x[i] - y[i] : 2 * x[i];
    }
    ring_normalise(ring, x);
}

/* Recovers the first `known` inputs of a transform from its first `known` values.  The results are
 * `length` times too large.
 *
 * The missing values are not needed, because the other inputs are known.  If `tail` is true,
 * x[known..) holds `length` times those inputs; otherwise they are zero.  A butterfly turns its
 * inputs low and high into u = low + high and v = (low - high) * twiddle, and any two of these four
 * determine the other two.  Each level computes what is missing for one half of the transform, and
 * recurses into that half. */
static void inverse_truncated(ring *ring, element x[], size_t length, twiddles t, size_t known,
                              bool tail) {
    ASSERT(known >= 1 && known <= length);
    size_t half = length / 2;
    if (known == length) {
        inverse(ring, x, length, t);
    } else if (known > half) {
        inverse(ring, x, half, next_level(t));
        for (size_t j = known - half; j < half; j++) { /* u and high give v and low */
            element *high = &x[half + j];
            if (tail) {
                ring_subtract(ring, *high, x[j], *high);
                ring_add(ring, x[j], *high);
                ring_normalise(ring, x[j]);
                ring_twiddle(ring, high, *high, twiddle(t, j));
            } else {
                ring_twiddle(ring, high, x[j], twiddle(t, j));
                double_less(ring, x[j], NULL);
            }
        }
        inverse_truncated(ring, x + half, half, next_level(t), known - half, true);
        for (size_t j = 0; j < known - half; j++) {
            inverse_butterfly(ring, x[j], &x[half + j], twiddle(t, j));
        }
    } else {
        for (size_t j = known; j < half && tail; j++) { /* low and high give u */
            ring_add(ring, x[j], x[half + j]);
            ring_shift(ring, &x[j], 2 * ring->bits - 1);
        }
        inverse_truncated(ring, x, half, next_level(t), known, tail);
        for (size_t j = 0; j < known; j++) { /* u and high give low */
            double_less(ring, x[j], tail ? x[half + j] : NULL);
        }
    }
}
