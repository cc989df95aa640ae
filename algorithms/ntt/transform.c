/* The transform, as a tree of remainders.  Block b holds a polynomial mod x^m - w[b]^2, and splits
 * into blocks 2b and 2b + 1: low + w[b] * high and low - w[b] * high.
 *
 * To *split* is to go down the tree, in the forward transform, and to *join* is to come back up.
 * Going down, values stay within 3.4 p; coming up, within 1.26 p. (By the bounds of field.c, inputs
 * within these limits give outputs within them.) Sizes are in vectors, and `stop` is the size of
 * the blocks at which the splitting stops. */
#pragma once
#include "field.c"

typedef struct {
    field field;
    const double *forward, *inverse; /* w[b] and 1 / w[b] */
} ntt_tables;

/* A block of this many vectors fits the first-level cache, and is done level by level. */
enum { CACHED_VECTORS = 2048 / LANES };

/* How many sets of four values fit the registers at once. */
enum { INTERLEAVED = LANES == 8 ? 4 : 2 };

/* low, high = low + high, low - high. */
INLINE void add_and_subtract(vreal low[], vreal high[], size_t n) {
    EACH(i, n) {
        vreal sum = low[i] + high[i];
        high[i] = low[i] - high[i];
        low[i] = sum;
    }
}

/* Makes two forward levels on n sets of four values.  Value j of set i is x[j * n + i].  If set i
 * belongs to block b, then w[i], w[n + i] and w[2n + i] hold the twiddles of blocks b, 2b and
 * 2b + 1.  Value 0 is never multiplied or reduced here, and grows by up to 1.4 p, so the caller
 * must reduce it. */
INLINE void split_four(field f, vreal x[], const vreal w[], size_t n) {
    times_each(f, x + 2 * n, w, n);
    times_each(f, x + 3 * n, w, n);
    add_and_subtract(x + n, x + 3 * n, n);
    times_each(f, x + n, w + n, n);
    times_each(f, x + 3 * n, w + 2 * n, n);
    add_and_subtract(x, x + 2 * n, n);
    add_and_subtract(x, x + n, n);
    add_and_subtract(x + 2 * n, x + 3 * n, n);
}

/* Undoes split_four(), given the inverse twiddles, except that the results are 4 times too
 * large. */
INLINE void join_four(field f, vreal x[], const vreal w[], size_t n) {
    add_and_subtract(x, x + n, n);
    add_and_subtract(x + 2 * n, x + 3 * n, n);
    times_each(f, x + n, w + n, n);
    times_each(f, x + 3 * n, w + 2 * n, n);
    add_and_subtract(x, x + 2 * n, 2 * n);
    reduce_each(f, x, n);
    times_each(f, x + 2 * n, w, n);
    times_each(f, x + 3 * n, w, n);
}

/* Makes two levels, forward if `down` and otherwise inverse, on INTERLEAVED sets of four values.
 * It takes `run` adjacent sets from each of INTERLEAVED / run blocks, starting at block b. */
INLINE void radix_four_interleaved(bool down, field f, vreal *x, size_t quarter,
                                   const double *table, size_t b, size_t run) {
    vreal v[4 * INTERLEAVED], w[3 * INTERLEAVED];
    EACH(i, INTERLEAVED) {
        size_t block = b + i / run;
        w[i] = splat_real(table[block]);
        w[INTERLEAVED + i] = splat_real(table[2 * block]);
        w[2 * (size_t)INTERLEAVED + i] = splat_real(table[2 * block + 1]);
        EACH(j, 4) {
            v[j * INTERLEAVED + i] = x[(i / run * 4 + j) * quarter + i % run];
        }
    }
    if (down) {
        shrink_each(f, v, INTERLEAVED);
    }
    (down ? split_four : join_four)(f, v, w, INTERLEAVED);
    EACH(j, 4) {
        EACH(i, INTERLEAVED) {
            x[(i / run * 4 + j) * quarter + i % run] = v[j * INTERLEAVED + i];
        }
    }
}

/* Makes two levels on `blocks` blocks of 4 * quarter vectors each, starting at block b. */
INLINE void radix_four(bool down, const ntt_tables *t, vreal *x, size_t quarter, size_t b,
                       size_t blocks) {
    const field f = t->field;
    const double *table = down ? t->forward : t->inverse;
    if (quarter < INTERLEAVED) { /* the last level on eight lanes: quarter is 1 */
        for (size_t i = 0; i < blocks; i += INTERLEAVED) {
            radix_four_interleaved(down, f, x + 4 * i, 1, table, b + i, 1);
        }
        return;
    }
    for (size_t end = b + blocks; b < end; b++, x += 4 * quarter) {
        for (size_t i = 0; i < quarter; i += INTERLEAVED) {
            radix_four_interleaved(down, f, x + i, quarter, table, b, INTERLEAVED);
        }
    }
}

static void split_blocks(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t blocks) {
    radix_four(true, t, x, size / 4, b, blocks);
}

static void join_blocks(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t blocks) {
    radix_four(false, t, x, size / 4, b, blocks);
}

/* A *bundle* is this many vectors.  The loops of a single level take one bundle at a time. */
enum { BUNDLE = 4 };

INLINE void copy_bundle(vreal to[], const vreal from[]) {
    EACH(i, BUNDLE) {
        to[i] = from[i];
    }
}

/* to = from * w. */
INLINE void scale_bundle(field f, vreal to[], const vreal from[], vreal w) {
    vreal x[BUNDLE];
    copy_bundle(x, from);
    scale_each(f, x, w, BUNDLE);
    copy_bundle(to, x);
}

/* Makes one forward level on block b.  If `both` is false, only the lower half of the result is
 * stored. */
INLINE void split_two(const ntt_tables *t, vreal *x, size_t half, size_t b, bool both) {
    const field f = t->field;
    const vreal w = splat_real(t->forward[b]);
    for (size_t i = 0; i < half; i += BUNDLE) {
        vreal low[BUNDLE], high[BUNDLE];
        scale_bundle(f, high, x + half + i, w);
        copy_bundle(low, x + i);
        shrink_each(f, low, BUNDLE);
        add_and_subtract(low, high, BUNDLE);
        copy_bundle(x + i, low);
        if (both) {
            copy_bundle(x + half + i, high);
        }
    }
}

/* Undoes the first `count` butterflies of split_two(), except that the results are doubled. */
static void join_two(const ntt_tables *t, vreal *x, size_t half, size_t b, size_t count) {
    const field f = t->field;
    const vreal w = splat_real(t->inverse[b]);
    for (size_t i = 0; i < count; i += BUNDLE) {
        vreal low[BUNDLE], high[BUNDLE];
        copy_bundle(low, x + i);
        copy_bundle(high, x + half + i);
        add_and_subtract(low, high, BUNDLE);
        scale_bundle(f, x + half + i, high, w);
        reduce_each(f, low, BUNDLE);
        copy_bundle(x + i, low);
    }
}

/* Returns into how many parts to split a block: 4, which is two levels at once, or 2 if an odd
 * number of levels remains. */
INLINE size_t parts_of(size_t size, size_t stop) {
    return (floor_log2(size) - floor_log2(stop)) % 2 != 0 ? 2 : 4;
}

static void split_block(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t parts) {
    if (parts == 2) {
        split_two(t, x, size / 2, b, true);
    } else {
        split_blocks(t, x, size, b, 1);
    }
}

INLINE void join_block(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t parts) {
    if (parts == 2) {
        join_two(t, x, size / 2, b, size / 2);
    } else {
        join_blocks(t, x, size, b, 1);
    }
}

static void ntt_forward(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop) {
    ASSERT(is_power_of_two(size) && is_power_of_two(stop) && stop <= size);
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

/* Undoes ntt_forward(), except that the results are size / stop times too large. */
static void ntt_inverse(const ntt_tables *t, vreal *x, size_t size, size_t b, size_t stop) {
    ASSERT(is_power_of_two(size) && is_power_of_two(stop) && stop <= size);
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
