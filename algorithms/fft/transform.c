/* The transform, as a tree of remainders like the NTT's, and the products at its leaves.
 *
 * A pass of radix r cuts block b into r parts, multiplies part j by the j-th power of an r-th root
 * of the block's constant, and takes their dft().  That gives blocks rb to rb + r - 1, in
 * bit-reversed order.  Sizes are in vectors. */

INLINE size_t bit_reversed(size_t j, size_t radix) {
    return ((j & 1) << 2 | (j & 2) | j >> 2) * radix / 8;
}

INLINE void twiddles_of(vcomplex w[], const root_powers *root, size_t radix) {
    EACH(j, radix) {
        w[j] = power(root, j * 8 / radix);
    }
}

/* v[0..radix) goes down one pass, and ends in x, `stride` apart. */
INLINE void split_values(vcomplex *x, size_t stride, vcomplex v[], const vcomplex w[],
                         size_t radix) {
    EACH(j, radix - 1) {
        v[j + 1] = product_of(v[j + 1], w[j + 1]);
    }
    dft(v, radix);
    EACH(j, radix) {
        x[bit_reversed(j, radix) * stride] = v[j];
    }
}

INLINE void split_pass(vcomplex *x, size_t stride, const root_powers *root, size_t radix) {
    vcomplex w[MAX_RADIX];
    twiddles_of(w, root, radix);
    for (size_t i = 0; i < stride; i++) {
        vcomplex v[MAX_RADIX];
        EACH(j, radix) {
            v[j] = x[i + j * stride];
        }
        split_values(x + i, stride, v, w, radix);
    }
}

/* Undoes `count` butterflies of split_pass(), but for a factor `radix`. */
INLINE void join_pass(vcomplex *x, size_t stride, size_t count, const root_powers *root,
                      size_t radix) {
    vcomplex w[MAX_RADIX];
    twiddles_of(w, root, radix);
    for (size_t i = 0; i < count; i++) {
        vcomplex v[MAX_RADIX];
        EACH(j, radix) {
            v[j] = x[i + bit_reversed(j, radix) * stride];
        }
        inverse_dft(v, radix);
        EACH(j, radix) {
            x[i + j * stride] = j == 0 ? v[0] : quotient_of(v[j], w[j]);
        }
    }
}

static void fft_split(vcomplex *x, size_t stride, const root_powers *w, size_t radix) {
    if (radix == 8) {
        split_pass(x, stride, w, 8);
    } else if (radix == 4) {
        split_pass(x, stride, w, 4);
    } else {
        split_pass(x, stride, w, 2);
    }
}

static void fft_join(vcomplex *x, size_t stride, size_t count, const root_powers *w, size_t radix) {
    if (radix == 8) {
        join_pass(x, stride, count, w, 8);
    } else if (radix == 4) {
        join_pass(x, stride, count, w, 4);
    } else {
        join_pass(x, stride, count, w, 2);
    }
}

/* The radix of the first of these levels.  The smaller ones come last, when all is in the cache. */
INLINE size_t radix_for(unsigned levels) { return levels == 4 ? 4 : pow2(min_size(levels, 3)); }

/* ---- The leaves: products mod x^8 - c, one to a lane ---- */

/* w[j] is the j-th power of an eighth root of c. */
INLINE void leaf_values(vcomplex v[8], const vcomplex w[8]) {
    EACH(j, 7) {
        v[j + 1] = product_of(v[j + 1], w[j + 1]);
    }
    dft(v, 8);
}

/* From a's coefficients and b's values to 8 times the product's coefficients; b is NULL for a
 * square. */
INLINE void multiply_leaf(vcomplex a[8], const vcomplex *b, const vcomplex w[8]) {
    leaf_values(a, w);
    EACH(j, 8) {
        a[j] = product_of(a[j], b ? b[j] : a[j]);
    }
    inverse_dft(a, 8);
    EACH(j, 7) {
        a[j + 1] = quotient_of(a[j + 1], w[j + 1]);
    }
}

/* A tile is a block of 64 points.  One more pass makes it eight leaves, and a transposition puts
 * each of those in a lane. */
enum { TILE = 64, TILE_VECTORS = TILE / LANES, LEAF_VECTORS = 8 / LANES };

INLINE void transpose_points(vcomplex *to, size_t to_stride, const vcomplex *from,
                             size_t from_stride) {
    vint re[LANES], im[LANES];
    EACH(i, LANES) {
        re[i] = (vint)from[i * from_stride].re;
        im[i] = (vint)from[i * from_stride].im;
    }
    transpose(re);
    transpose(im);
    EACH(i, LANES) {
        to[i * to_stride] = (vcomplex){(vreal)re[i], (vreal)im[i]};
    }
}

INLINE void load_leaves(vcomplex v[8], const vcomplex *x) {
    EACH(part, LEAF_VECTORS) {
        transpose_points(v + part * LANES, 1, x + part, LEAF_VECTORS);
    }
}

/* Inlined, clang would keep these values in registers that the other factor needs. */
static __attribute__((noinline)) void values_of_leaves(vcomplex values[restrict 8],
                                                       const vcomplex *x, const vcomplex w[8]) {
    vcomplex v[8];
    load_leaves(v, x);
    leaf_values(v, w);
    EACH(j, 8) {
        values[j] = v[j];
    }
}

/* The root of leaf 8b + i is that of block 8b times that of block i. */
INLINE void multiply_leaves(vcomplex *x, const vcomplex *y, const root_powers *of_first) {
    for (size_t first = 0; first < 8; first += LANES) {
        vcomplex a[8], b[8], w[8], *leaves = x + first * LEAF_VECTORS;
        EACH(j, 7) {
            vcomplex of_lane = load_complex(leaf_roots[j].re + first, leaf_roots[j].im + first);
            w[j + 1] = product_of(of_lane, power(of_first, j + 1));
        }
        if (y) {
            values_of_leaves(b, y + first * LEAF_VECTORS, w);
        }
        load_leaves(a, leaves);
        multiply_leaf(a, y ? b : NULL, w);
        EACH(part, LEAF_VECTORS) {
            transpose_points(leaves + part, LEAF_VECTORS, a + part * LANES, 1);
        }
    }
}

static void multiply_tile(vcomplex *x, vcomplex *y, const block_roots *roots) {
    split_pass(x, LEAF_VECTORS, &roots->own, 8);
    if (y) {
        split_pass(y, LEAF_VECTORS, &roots->own, 8);
        multiply_leaves(x, y, &roots->of_first_part);
    } else {
        multiply_leaves(x, NULL, &roots->of_first_part);
    }
    join_pass(x, LEAF_VECTORS, LEAF_VECTORS, &roots->own, 8);
}

/* ---- The tree ---- */

/* What multiplies the blocks at the bottom of the tree, and their size. */
typedef struct {
    void (*multiply)(vcomplex *x, vcomplex *y, const block_roots *roots);
    size_t size;
} smallest_block;

static const smallest_block TILES = {multiply_tile, TILE_VECTORS};

/* Block b of x times that of y, or squared if y is NULL; it is 2^levels of the smallest blocks.
 * x gets the product times its number of points, and y is used up.  Depth first, so each part is
 * finished while it is in the cache. */
static void fft_convolve(vcomplex *x, vcomplex *y, size_t b, unsigned levels,
                         const smallest_block *smallest) {
    block_roots room;
    const block_roots *roots = roots_of(b, &room);
    if (levels == 0) {
        smallest->multiply(x, y, roots);
        return;
    }
    size_t radix = radix_for(levels);
    levels -= floor_log2(radix);
    size_t part = smallest->size << levels;
    fft_split(x, part, &roots->own, radix);
    if (y) {
        fft_split(y, part, &roots->own, radix);
    }
    for (size_t j = 0; j < radix; j++) {
        fft_convolve(x + j * part, y ? y + j * part : NULL, radix * b + j, levels, smallest);
    }
    fft_join(x, part, part, &roots->own, radix);
}
