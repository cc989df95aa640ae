/* The transform, as a tree of remainders like the NTT's, and the products at its leaves.
 *
 * Block b holds a polynomial mod x^n - c (roots.c gives c).  A *pass* of radix r cuts the block
 * into r parts, multiplies part j by the j-th power of an r-th root of c, and takes the dft()
 * across the parts.  That gives blocks rb to rb + r - 1, in bit-reversed order.  To *split* a block
 * is to make such a pass, and to *join* is to undo it.  Sizes are in vectors. */
#pragma once
#include "roots.c"

INLINE size_t bit_reversed(size_t j, size_t radix) {
    return ((j & 1) << 2 | (j & 2) | j >> 2) * radix / 8;
}

INLINE void twiddles_of(vcomplex w[], const root_powers *root, size_t radix) {
    EACH(j, radix) {
        w[j] = power(root, j * 8 / radix);
    }
}

/* Applies one forward butterfly to v[0..radix), and stores the results in x, `stride` apart. */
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

/* Makes the first `count` butterflies of a forward pass.  The block's parts lie `stride` apart. */
INLINE void split_pass(vcomplex *x, size_t stride, size_t count, const root_powers *root,
                       size_t radix) {
    vcomplex w[MAX_RADIX];
    twiddles_of(w, root, radix);
    for (size_t i = 0; i < count; i++) {
        vcomplex v[MAX_RADIX];
        EACH(j, radix) {
            v[j] = x[i + j * stride];
        }
        split_values(x + i, stride, v, w, radix);
    }
}

/* Undoes `count` butterflies of split_pass(), except that the results are `radix` times too
 * large. */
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

static void fft_split(vcomplex *x, size_t stride, size_t count, const root_powers *w,
                      size_t radix) {
    if (radix == 8) {
        split_pass(x, stride, count, w, 8);
    } else if (radix == 4) {
        split_pass(x, stride, count, w, 4);
    } else {
        split_pass(x, stride, count, w, 2);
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

/* Returns the radix of the next pass, when `levels` levels remain.  Radixes below 8 are kept for
 * last, when the whole block is in the cache. */
INLINE size_t radix_for(unsigned levels) { return levels == 4 ? 4 : pow2(min_size(levels, 3)); }

/* ---- The leaves: products mod x^8 - c, one to a lane ---- */

/* Replaces the coefficients of a leaf by its values at the eight roots of x^8 - c. w[j] is the j-th
 * power of an eighth root of c. */
INLINE void leaf_values(vcomplex v[8], const vcomplex w[8]) {
    EACH(j, 7) {
        v[j + 1] = product_of(v[j + 1], w[j + 1]);
    }
    dft(v, 8);
}

/* Replaces the coefficients in a by 8 times those of a * b. b holds the values that leaf_values()
 * gives, or is NULL for a square. */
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

/* A *tile* is a block of 64 points.  One more pass splits a tile into eight leaves, and a
 * transposition puts each leaf in a lane. */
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

/* Loads LANES leaves from x, and stores their values in `values`.  If this were inlined, clang
 * would keep the values in registers that the other factor needs. */
static __attribute__((noinline)) void values_of_leaves(vcomplex values[restrict 8],
                                                       const vcomplex *x, const vcomplex w[8]) {
    vcomplex v[8];
    load_leaves(v, x);
    leaf_values(v, w);
    EACH(j, 8) {
        values[j] = v[j];
    }
}

/* Computes the twiddles of LANES leaves of tile b, from leaf `first` on.  The root of leaf 8b + i
 * is the root of block 8b, given in `of_first`, times the root of block i. */
INLINE void twiddles_of_leaves(vcomplex w[8], const root_powers *of_first, size_t first) {
    EACH(j, 7) {
        vcomplex of_lane = load_complex(leaf_roots[j].re + first, leaf_roots[j].im + first);
        w[j + 1] = product_of(of_lane, power(of_first, j + 1));
    }
}

/* Multiplies the eight leaves of tile x by those of tile y, or squares them if y is NULL. y holds
 * coefficients or, if `y_is_transformed`, the values that transform_tile() left in it. */
INLINE void multiply_leaves(vcomplex *x, const vcomplex *y, bool y_is_transformed,
                            const root_powers *of_first) {
    for (size_t first = 0; first < 8; first += LANES) {
        vcomplex a[8], b[8], w[8], *leaves = x + first * LEAF_VECTORS;
        twiddles_of_leaves(w, of_first, first);
        if (y && !y_is_transformed) {
            values_of_leaves(b, y + first * LEAF_VECTORS, w);
        }
        load_leaves(a, leaves);
        multiply_leaf(a, y_is_transformed ? y + first * LEAF_VECTORS : y ? b : NULL, w);
        EACH(part, LEAF_VECTORS) {
            transpose_points(leaves + part, LEAF_VECTORS, a + part * LANES, 1);
        }
    }
}

INLINE void split_tile(vcomplex *x, const block_roots *roots) {
    split_pass(x, LEAF_VECTORS, LEAF_VECTORS, &roots->own, 8);
}

INLINE void join_tile(vcomplex *x, const block_roots *roots) {
    join_pass(x, LEAF_VECTORS, LEAF_VECTORS, &roots->own, 8);
}

static void multiply_tile(vcomplex *x, vcomplex *y, const block_roots *roots) {
    split_tile(x, roots);
    if (y) {
        split_tile(y, roots);
        multiply_leaves(x, y, false, &roots->of_first_part);
    } else {
        multiply_leaves(x, NULL, false, &roots->of_first_part);
    }
    join_tile(x, roots);
}

/* Replaces the coefficients of tile x by its values, for multiply_by_transformed_tile(). */
static void transform_tile(vcomplex *x, vcomplex *y, const block_roots *roots) {
    (void)y;
    split_tile(x, roots);
    for (size_t first = 0; first < 8; first += LANES) {
        vcomplex values[8], w[8], *leaves = x + first * LEAF_VECTORS;
        twiddles_of_leaves(w, &roots->of_first_part, first);
        values_of_leaves(values, leaves, w);
        EACH(j, 8) {
            leaves[j] = values[j];
        }
    }
}

static void multiply_by_transformed_tile(vcomplex *x, vcomplex *y, const block_roots *roots) {
    if (!y) {
        __builtin_unreachable();
    }
    split_tile(x, roots);
    multiply_leaves(x, y, true, &roots->of_first_part);
    join_tile(x, roots);
}

/* ---- The tree ---- */

/* What to do on the way through the tree. */
typedef struct {
    void (*at_bottom)(vcomplex *x, vcomplex *y, const block_roots *roots);
    size_t size;   /* of the blocks at the bottom */
    bool splits_y; /* whether y is split on the way down, as x always is */
    bool joins;    /* whether x is joined on the way back up */
} tree_walk;

/* This walk replaces x by x * y, or by x^2 if y is NULL. The result is too large by a factor of the
 * block's number of points. y is overwritten. */
static const tree_walk MULTIPLY_TILES = {multiply_tile, TILE_VECTORS, true, true};

/* These two walks compute the same product in two steps, so that one y can serve many x.  The first
 * walk transforms y, which is passed as its x.  The second multiplies, and only reads y. */
static const tree_walk TRANSFORM_TILES = {transform_tile, TILE_VECTORS, false, false};
static const tree_walk MULTIPLY_BY_TRANSFORMED_TILES = {multiply_by_transformed_tile, TILE_VECTORS,
                                                        false, true};

/* Walks down block b of x and y, and back up.  Block b holds 2^levels * walk->size vectors.  The
 * walk goes depth first, so each part is finished while it is in the cache. */
static void walk_tree(vcomplex *x, vcomplex *y, size_t b, unsigned levels, const tree_walk *walk) {
    block_roots room;
    const block_roots *roots = roots_of(b, &room);
    if (levels == 0) {
        walk->at_bottom(x, y, roots);
        return;
    }
    size_t radix = radix_for(levels);
    levels -= floor_log2(radix);
    size_t part = walk->size << levels;
    fft_split(x, part, part, &roots->own, radix);
    if (y && walk->splits_y) {
        fft_split(y, part, part, &roots->own, radix);
    }
    for (size_t j = 0; j < radix; j++) {
        walk_tree(x + j * part, y ? y + j * part : NULL, radix * b + j, levels, walk);
    }
    if (walk->joins) {
        fft_join(x, part, part, &roots->own, radix);
    }
}
