/* The bottom of the tree, where blocks grow narrower than a vector, and the products themselves.
 *
 * A group is LANES blocks of LEAF coefficients.  Transposed, it has one block to a lane.  Two more
 * levels leave polynomials mod x^2 - c, and multiplying those costs less than a last level would. */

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

INLINE void twiddles_of_group(field f, vreal w[3], const group_twiddles *t, size_t group) {
    w[1] = times(f, t->of_lane, splat_real(t->of_group[group]));
    w[0] = times(f, w[1], w[1]);
    w[2] = times(f, w[1], t->quarter_turn);
}

/* pair[i][j] = coefficient 2j + i of each block, after the two levels. */
INLINE void split_group(field f, vreal pair[2][4], const vreal *x, const vreal w[3]) {
    UNROLL for (size_t first = 0; first < LEAF; first += LANES) {
        vint square[LANES];
        UNROLL for (size_t i = 0; i < LANES; i++) { square[i] = (vint)x[(i * LEAF + first) / LANES]; }
        transpose(square);
        UNROLL for (size_t i = 0; i < LANES; i++) { pair[i % 2][(first + i) / 2] = (vreal)square[i]; }
    }
    split_four(f, pair[0], w);
    split_four(f, pair[1], w);
}

INLINE void join_group(field f, vreal *x, vreal pair[2][4], const vreal w[3]) {
    join_four(f, pair[0], w);
    join_four(f, pair[1], w);
    UNROLL for (size_t first = 0; first < LEAF; first += LANES) {
        vint square[LANES];
        UNROLL for (size_t i = 0; i < LANES; i++) { square[i] = (vint)pair[i % 2][(first + i) / 2]; }
        transpose(square);
        UNROLL for (size_t i = 0; i < LANES; i++) { x[(i * LEAF + first) / LANES] = (vreal)square[i]; }
    }
}

/* (a0 + a1 x)(b0 + b1 x) = a0 b0 + c a1 b1 + (a0 b1 + a1 b0) x, for c = w[2b], -w[2b], w[2b+1] and
 * -w[2b+1].  A reduced a serves as the twiddle of times(); the results are within 1.17 p. */
INLINE void multiply_groups(bool square, const ntt_prime *prime, vreal *x, const vreal *y,
                            size_t group, size_t groups) {
    const field f = prime->tables.field;
    for (size_t g = 0; g < groups; g++) {
        vreal a[2][4], b[2][4], w[3];
        twiddles_of_group(f, w, &prime->forward, group + g);
        split_group(f, a, x + g * LEAF, w);
        if (!square) {
            split_group(f, b, y + g * LEAF, w);
        }
        UNROLL for (size_t j = 0; j < 4; j++) {
            vreal a0 = reduce(f, a[0][j]), a1 = reduce(f, a[1][j]);
            vreal b0 = square ? a0 : b[0][j], b1 = square ? a1 : b[1][j];
            vreal wrapped = times(f, times(f, b1, a1), w[1 + j / 2]), cross = times(f, b1, a0);
            a[0][j] = j % 2 == 0 ? times(f, b0, a0) + wrapped : times(f, b0, a0) - wrapped;
            a[1][j] = cross + (square ? cross : times(f, b0, a1));
        }
        twiddles_of_group(f, w, &prime->inverse, group + g);
        join_group(f, x + g * LEAF, a, w);
    }
}

/* Block b of x times that of y, or squared if y is NULL; x gets half the block's length in
 * coefficients times the product.  Depth first, so each part is finished while it is in the cache. */
static void ntt_convolve(const ntt_prime *prime, vreal *x, vreal *y, size_t size, size_t b) {
    const ntt_tables *t = &prime->tables;
    const size_t stop = LEAF / LANES;
    if (size > (y ? CACHED_VECTORS / 2 : CACHED_VECTORS)) {
        size_t parts = parts_of(size, stop), part = size >> parts / 2;
        split_block(t, x, size, b, parts);
        if (y) {
            split_block(t, y, size, b, parts);
        }
        for (size_t i = 0; i < parts; i++) {
            ntt_convolve(prime, x + i * part, y ? y + i * part : NULL, part, parts * b + i);
        }
        join_block(t, x, size, b, parts);
        return;
    }
    ntt_forward(t, x, size, b, stop);
    if (y) {
        ntt_forward(t, y, size, b, stop);
        multiply_groups(false, prime, x, y, b * (size / LEAF), size / LEAF);
    } else {
        multiply_groups(true, prime, x, NULL, b * (size / LEAF), size / LEAF);
    }
    ntt_inverse(t, x, size, b, stop);
}
