/* The transforms: Gentleman-Sande forward, Cooley-Tukey back, both depth first and truncated.
 *
 * The forward transform leaves its values in bit-reversed order and the inverse takes them so.
 * Butterfly j of the first level has the twiddle sqrt(2)^(start + j * step), and each level below
 * doubles both.  With start = 0 and step = 4n / length that is a whole transform; another start
 * makes it one column of a longer one.
 *
 * A product with m coefficients needs only m values, so the rest are never computed (van der
 * Hoeven's truncated transform).  That spares the time and the memory of padding to a power of two.
 */

typedef struct {
    size_t start, step;
} twiddles;

INLINE twiddles next_level(twiddles t) { return (twiddles){2 * t.start, 2 * t.step}; }
INLINE size_t twiddle(twiddles t, size_t j) { return t.start + j * t.step; }

static twiddles whole_transform(const ring *ring, size_t length) {
    ASSERT(is_power_of_two(length) && 4 * ring->bits % length == 0);
    return (twiddles){0, 4 * ring->bits >> floor_log2(length)};
}

static void forward(ring *ring, element x[], size_t length, twiddles t) {
    ASSERT(is_power_of_two(length));
    for (; length > 1; length /= 2, t = next_level(t)) {
        size_t half = length / 2;
        for (size_t j = 0; j < half; j++) {
            forward_butterfly(ring, x[j], &x[half + j], twiddle(t, j));
        }
        if (half > 1) {
            forward(ring, x + half, half, next_level(t));
        }
    }
}

/* Undoes forward(), but for a factor `length`. */
static void inverse(ring *ring, element x[], size_t length, twiddles t) {
    ASSERT(is_power_of_two(length));
    size_t half = length / 2;
    if (half > 1) {
        inverse(ring, x, half, next_level(t));
        inverse(ring, x + half, half, next_level(t));
    }
    for (size_t j = 0; j < half; j++) {
        inverse_butterfly(ring, x[j], &x[half + j], twiddle(t, j));
    }
}

/* The first `wanted` values of forward().  Elements from `filled` on count as zero, unread.  Both
 * counts are at least 1. */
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

/* x = 2x - y, or 2x if y is NULL; normalised, or the digits would grow twice as fast as elsewhere.
 */
static void double_less(const ring *ring, element x, const vint *y) {
    for (size_t i = 0; i < ring->rows; i++) {
        x[i] = y ? 2 * x[i] - y[i] : 2 * x[i];
    }
    ring_normalise(ring, x);
}

/* From the first `known` values of a transform to `length` times its first `known` inputs.
 *
 * What makes up for the missing values is that the other inputs are known: with `tail`, x[known..)
 * holds `length` times them; without, they are zero.  Each level completes one half of the
 * butterflies from what it has, u = low + high and v = (low - high) * twiddle, and recurses. */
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
