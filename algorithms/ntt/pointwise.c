/* The bottom of the tree, where blocks grow narrower than a vector, and the products themselves.
 *
 * A *group* is LANES blocks of LEAF coefficients.  Transposing a group puts one block in each lane.
 * Two more levels then leave polynomials mod x^2 - c.  Multiplying those polynomials directly costs
 * less than a last level would. */
#pragma once
#include "transform.c"

enum { LEAF = 8, GROUP = LEAF * LANES };

/* Lane i of group g is block b = g * LANES + i, and w[2b] = w[2g * LANES] * w[2i]. */
typedef struct {
    const double *of_group; /* w[2g * LANES] */
    vreal of_lane;          /* w[2i] */
    vreal quarter_turn;     /* w[1] */
} group_twiddles;

typedef struct {
    ntt_tables tables;
    group_twiddles forward, inverse;
} ntt_prime;

/* Computes w[b], w[2b] and w[2b + 1] for the blocks of a group, and their inverses.  Each is stored
 * twice in a row, as split_four() and join_four() need for n = 2. */
INLINE void twiddles_of_group(field f, vreal forward[6], vreal inverse[6], const ntt_prime *prime,
                              size_t group) {
    vreal even[2] = {prime->forward.of_lane, prime->inverse.of_lane};
    times_each(f, even,
               (vreal[]){splat_real(prime->forward.of_group[group]),
                         splat_real(prime->inverse.of_group[group])},
               2);
    vreal w[4] = {even[0], even[1], even[0], even[1]};
    times_each(
        f, w, (vreal[]){even[0], even[1], prime->forward.quarter_turn, prime->inverse.quarter_turn},
        4);
    EACH(i, 2) {
        forward[i] = w[0], forward[2 + i] = even[0], forward[4 + i] = w[2];
        inverse[i] = w[1], inverse[2 + i] = even[1], inverse[4 + i] = w[3];
    }
}

/* Loads a group transposed: c[i] gets coefficient i of every block, one block to a lane. */
INLINE void load_group(vreal c[LEAF], const vreal *x) {
    EACH(part, LEAF / LANES) {
        vint square[LANES];
        EACH(i, LANES) {
            square[i] = (vint)x[i * LEAF / LANES + part];
        }
        transpose(square);
        EACH(i, LANES) {
            c[part * LANES + i] = (vreal)square[i];
        }
    }
}

INLINE void store_group(vreal *x, const vreal c[LEAF]) {
    EACH(part, LEAF / LANES) {
        vint square[LANES];
        EACH(i, LANES) {
            square[i] = (vint)c[part * LANES + i];
        }
        transpose(square);
        EACH(i, LANES) {
            x[i * LEAF / LANES + part] = (vreal)square[i];
        }
    }
}

/* Multiplies a[0..2) by b[0..2) mod x^2 - w, and a[2..4) by b[2..4) mod x^2 + w.  The products
 * replace a.  Mod x^2 - c,
 *
 *     (a0 + a1 x)(b0 + b1 x) = a0 b0 + c a1 b1 + (a0 b1 + a1 b0) x.
 *
 * a is reduced first, so that it can be the argument w of times().  If b is within 1.9 p, the
 * results are within 1.2 p. */
INLINE void multiply_pairs(bool square, field f, vreal a[4], const vreal b[4], vreal w) {
    reduce_each(f, a, 4);
    b = square ? a : b;
    vreal high[4] = {b[1], b[3], b[1], b[3]};
    times_each(f, high, (vreal[]){a[1], a[3], a[0], a[2]}, 4);
    vreal low[6] = {b[0], b[2], high[0], high[1], b[0], b[2]};
    times_each(f, low, (vreal[]){a[0], a[2], w, w, a[1], a[3]}, square ? 4 : 6);
    a[0] = low[0] + low[2];
    a[2] = low[1] - low[3];
    a[1] = high[2] + (square ? high[2] : low[4]);
    a[3] = high[3] + (square ? high[3] : low[5]);
}

INLINE void multiply_groups(bool square, const ntt_prime *prime, vreal *x, const vreal *y,
                            size_t group, size_t groups) {
    const field f = prime->tables.field;
    for (size_t g = 0; g < groups; g++) {
        vreal a[LEAF], b[LEAF], forward[6], inverse[6];
        twiddles_of_group(f, forward, inverse, prime, group + g);
        load_group(a, x + g * LEAF);
        split_four(f, a, forward, 2);
        if (!square) {
            load_group(b, y + g * LEAF);
            reduce_each(f, b, 2);
            split_four(f, b, forward, 2);
        }
        multiply_pairs(square, f, a, b, forward[2]);
        multiply_pairs(square, f, a + 4, b + 4, forward[4]);
        join_four(f, a, inverse, 2);
        store_group(x + g * LEAF, a);
    }
}

/* Multiplies block b of x by block b of y, or squares it if y is NULL. The result replaces x, and
 * is too large by a factor of half the block's number of coefficients.  The work goes depth first,
 * so each part is finished while it is in the cache.
 *
 * `y_is_transformed` says that ntt_forward() has already taken y down to blocks of LEAF
 * coefficients.  In that case y is only read. */
static void ntt_convolve(const ntt_prime *prime, vreal *x, vreal *y, bool y_is_transformed,
                         size_t size, size_t b) {
    const ntt_tables *t = &prime->tables;
    const size_t stop = LEAF / LANES;
    ASSERT(values_within(t->field.p[0], x, size, 3.4));
    ASSERT(!y || values_within(t->field.p[0], y, size, 3.4));
    if (size > (y ? CACHED_VECTORS / 2 : CACHED_VECTORS)) {
        size_t parts = parts_of(size, stop), part = size >> parts / 2;
        split_block(t, x, size, b, parts);
        if (y && !y_is_transformed) {
            split_block(t, y, size, b, parts);
        }
        for (size_t i = 0; i < parts; i++) {
            ntt_convolve(prime, x + i * part, y ? y + i * part : NULL, y_is_transformed, part,
                         parts * b + i);
        }
        join_block(t, x, size, b, parts);
        return;
    }
    ntt_forward(t, x, size, b, stop);
    if (y && !y_is_transformed) {
        ntt_forward(t, y, size, b, stop);
    }
    if (y) {
        multiply_groups(false, prime, x, y, b * (size / LEAF), size / LEAF);
    } else {
        multiply_groups(true, prime, x, NULL, b * (size / LEAF), size / LEAF);
    }
    ntt_inverse(t, x, size, b, stop);
}
