/* The transform, as a tree of remainders.  Block b holds a polynomial mod x^m - w[b]^2, and splits
 * into blocks 2b and 2b + 1: low + w[b] * high and low - w[b] * high.
 *
 * Going down, values stay within 1.7 p; coming up, within 1.26 p.  (Put those into the bounds of
 * field.c, and they come out again.)  Sizes are in vectors; `stop` is the size at which to stop. */

typedef struct {
    field field;
    const double *forward, *inverse; /* w[b] and 1 / w[b] */
} ntt_tables;

/* A block of this many vectors fits the first-level cache, and is done level by level. */
enum { CACHED_VECTORS = 2048 / LANES };

/* Two levels on four values, with w[b], w[2b] and w[2b + 1]. */
INLINE void split_four(field f, vreal x[4], const vreal w[3]) {
    vreal x0 = reduce(f, x[0]), t2 = times(f, x[2], w[0]), t3 = times(f, x[3], w[0]);
    vreal low0 = x0 + t2, low1 = times(f, x[1] + t3, w[1]);
    vreal high0 = x0 - t2, high1 = times(f, x[1] - t3, w[2]);
    x[0] = low0 + low1;
    x[1] = low0 - low1;
    x[2] = high0 + high1;
    x[3] = high0 - high1;
}

/* Undoes split_four(), given the inverse twiddles, but for a factor 4. */
INLINE void join_four(field f, vreal x[4], const vreal w[3]) {
    vreal low0 = x[0] + x[1], low1 = times(f, x[0] - x[1], w[1]);
    vreal high0 = x[2] + x[3], high1 = times(f, x[2] - x[3], w[2]);
    x[0] = reduce(f, low0 + high0);
    x[1] = low1 + high1;
    x[2] = times(f, low0 - high0, w[0]);
    x[3] = times(f, low1 - high1, w[0]);
}

/* Two levels, down or up, on `blocks` blocks of 4 * quarter vectors each, numbered from b. */
INLINE void radix_four(bool down, const ntt_tables *t, vreal *x, size_t quarter, size_t b,
                       size_t blocks) {
    const field f = t->field;
    const double *table = down ? t->forward : t->inverse;
    for (size_t end = b + blocks; b < end; b++, x += 4 * quarter) {
        vreal w[3] = {splat_real(table[b]), splat_real(table[2 * b]), splat_real(table[2 * b + 1])};
        for (size_t i = 0; i < quarter; i++) {
            vreal v[4] = {x[i], x[quarter + i], x[2 * quarter + i], x[3 * quarter + i]};
            (down ? split_four : join_four)(f, v, w);
            UNROLL for (size_t j = 0; j < 4; j++) { x[j * quarter + i] = v[j]; }
        }
    }
}

static void split_blocks(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t blocks) {
    radix_four(true, t, x, size / 4, b, blocks);
}

static void join_blocks(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t blocks) {
    radix_four(false, t, x, size / 4, b, blocks);
}

static void split_two(const ntt_tables *t, vreal *x, size_t half, size_t b) {
    const field f = t->field;
    const vreal w = splat_real(t->forward[b]);
    for (size_t i = 0; i < half; i++) {
        vreal low = reduce(f, x[i]), high = times(f, x[half + i], w);
        x[i] = low + high;
        x[half + i] = low - high;
    }
}

/* The first `count` butterflies of the level that undoes split_two(). */
static void join_two(const ntt_tables *t, vreal *x, size_t half, size_t b, size_t count) {
    const field f = t->field;
    const vreal w = splat_real(t->inverse[b]);
    for (size_t i = 0; i < count; i++) {
        vreal low = x[i], high = x[half + i];
        x[i] = reduce(f, low + high);
        x[half + i] = times(f, low - high, w);
    }
}

/* Levels go two at a time; an odd one goes first. */
INLINE size_t parts_of(size_t size, size_t stop) {
    return (floor_log2(size) - floor_log2(stop)) % 2 != 0 ? 2 : 4;
}

INLINE void split_block(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t parts) {
    parts == 2 ? split_two(t, x, size / 2, b) : split_blocks(t, x, size, b, 1);
}

INLINE void join_block(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t parts) {
    parts == 2 ? join_two(t, x, size / 2, b, size / 2) : join_blocks(t, x, size, b, 1);
}

static void ntt_forward(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop) {
    if (size == stop) {
        return;
    }
    size_t parts = parts_of(size, stop), part = size >> parts / 2;
    split_block(t, x, size, b, parts);
    if (size > CACHED_VECTORS) {
        for (size_t i = 0; i < parts; i++) {
            ntt_forward(t, x + i * part, part, parts * b + i, stop);
        }
    } else {
        for (; part > stop; part /= 4, parts *= 4) {
            split_blocks(t, x, part, parts * b, parts);
        }
    }
}

/* Undoes ntt_forward(), but for a factor size / stop. */
static void ntt_inverse(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop) {
    if (size == stop) {
        return;
    }
    size_t parts = parts_of(size, stop), part = size >> parts / 2;
    if (size > CACHED_VECTORS) {
        for (size_t i = 0; i < parts; i++) {
            ntt_inverse(t, x + i * part, part, parts * b + i, stop);
        }
    } else {
        for (size_t block = 4 * stop; block <= part; block *= 4) {
            size_t blocks = size >> floor_log2(block);
            join_blocks(t, x, block, blocks * b, blocks);
        }
    }
    join_block(t, x, size, b, parts);
}
