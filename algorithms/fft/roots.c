/* The FFT's roots of unity.
 *
 * The transform is a tree of numbered blocks (see transform.c).  Block b holds a polynomial mod
 * x^n - exp(2 pi i f), where the fraction f is b with its bits mirrored in the binary point.  For
 * example, block 2 = 10b has f = 0.01b = 1/4, and block 6 = 110b has f = 0.011b = 3/8.  Splitting a
 * block takes the powers 0 to 7 of its *root*, exp(2 pi i f / 8), whatever n is.
 *
 * The root of block b is the product of the roots of b's bits: root(6) = root(4) * root(2).  For
 * the table, that product is computed in pairs of doubles, and rounded once at the end.  It takes
 * at most 128 steps, and each step errs by less than 2^-101. */
#pragma once
#include "complex.c"
#include <stdatomic.h>

enum { POWERS = 8, POWER_VECTORS = POWERS / LANES };

typedef struct {
    _Alignas(64) double re[POWERS], im[POWERS];
} root_powers;

/* ---- Twice the precision: the value is high + low, and high is that value rounded ---- */

typedef struct {
    vreal high, low;
} precise_real;

typedef struct {
    precise_real re, im;
} precise_complex;

/* Returns x + y exactly, by Knuth's TwoSum. */
INLINE precise_real exact_sum(vreal x, vreal y) {
    vreal sum = x + y, from_y = sum - x;
    return (precise_real){sum, (x - (sum - from_y)) + (y - from_y)};
}

/* Returns x * y exactly.  Without a fused multiply-add this is Dekker's product, which splits each
 * factor into halves of 26 bits. */
INLINE precise_real exact_product(vreal x, vreal y) {
    vreal product = x * y;
#if HAS_FMA
    return (precise_real){product, fused(x, y, -product)};
#else
    vreal x_scaled = x * (0x1p27 + 1), x1 = x_scaled - (x_scaled - x), x0 = x - x1;
    vreal y_scaled = y * (0x1p27 + 1), y1 = y_scaled - (y_scaled - y), y0 = y - y1;
    return (precise_real){product, (((x1 * y1 - product) + x1 * y0) + x0 * y1) + x0 * y0};
#endif
}

/* Returns a*b + c*d.  The four arguments and the result must be at most 1 in magnitude. */
INLINE precise_real sum_of_products(precise_real a, precise_real b, precise_real c,
                                    precise_real d) {
    precise_real ab = exact_product(a.high, b.high), cd = exact_product(c.high, d.high);
    precise_real sum = exact_sum(ab.high, cd.high);
    vreal ab_rest = multiply_add(a.high, b.low, multiply_add(a.low, b.high, ab.low));
    vreal cd_rest = multiply_add(c.high, d.low, multiply_add(c.low, d.high, cd.low));
    return exact_sum(sum.high, sum.low + (ab_rest + cd_rest));
}

typedef struct {
    precise_complex part[POWER_VECTORS];
} precise_powers;

/* Multiplies each power in x by the same power in y, and stores the products in r, which may be
 * x. */
static void multiply_powers(precise_powers *r, const precise_powers *x, const precise_powers *y) {
    for (size_t i = 0; i < POWER_VECTORS; i++) {
        precise_complex u = x->part[i], v = y->part[i];
        precise_real minus_im = {-u.im.high, -u.im.low};
        r->part[i] = (precise_complex){sum_of_products(u.re, v.re, minus_im, v.im),
                                       sum_of_products(u.re, v.im, u.im, v.re)};
    }
}

/* Returns eight values.  Value j is the root of order 2^e if j & bit is nonzero, and 1
 * otherwise. */
static precise_powers root_where(size_t bit, unsigned e) {
    precise_powers result;
    for (size_t j = 0; j < POWERS; j++) {
        const double *root = binary_roots[j & bit ? e : 0];
        precise_complex *part = &result.part[j / LANES];
        part->re.high[j % LANES] = root[0], part->re.low[j % LANES] = root[1];
        part->im.high[j % LANES] = root[2], part->im.low[j % LANES] = root[3];
    }
    return result;
}

/* ---- The tables: the library's only state.  prepare_roots() writes them once. ---- */

/* The table reaches 12 levels below block 2.  That covers a whole part of 2^18 points if the first
 * pass has an odd radix, and of 2^15 points if it has radix 8.  Longer transforms compute the
 * missing roots.  Only block 2 and its descendants are filled in, which takes 2 MiB. */
enum { BLOCK_BYTES = 5, TABLED_BLOCKS = 3 << 12 };

typedef struct {
    root_powers own, of_first_part; /* of blocks b and 8b */
} block_roots;

static precise_powers byte_roots[BLOCK_BYTES][256]; /* [i][j] belongs to block j * 256^i */
static block_roots tabled_roots[TABLED_BLOCKS];

_Static_assert(sizeof binary_roots / sizeof binary_roots[0] == 8 * BLOCK_BYTES + 4,
               "the root of block 2^l has order 2^(l+4)");

/* Computes the powers of block b's root in twice the precision, and rounds them to doubles. */
static void round_powers(root_powers *rounded, size_t b) {
    precise_powers product = byte_roots[0][b % 256];
    for (size_t i = 1; (b /= 256) != 0; i++) {
        multiply_powers(&product, &product, &byte_roots[i][b % 256]);
    }
    for (size_t i = 0; i < POWER_VECTORS; i++) {
        store_real(rounded->re + i * LANES, product.part[i].re.high);
        store_real(rounded->im + i * LANES, product.part[i].im.high);
    }
}

INLINE vcomplex minus_one(const precise_complex *w) {
    return (vcomplex){(w->re.high - 1) + w->re.low, w->im.high};
}

/* Computes nearly the same values as round_powers(), in a tenth of the time.
 *
 * The root of b is the root of its lowest byte, high + low, times the roots of its other bytes.
 * Together those other roots turn by at most 7/8 of 1/256 of the circle.  So their product is 1 + d
 * with |d| < 0.0215, and the root of b is high + (low + high * d).
 *
 * Only the last sum errs by as much as a root in the table does.  The other errors are in
 * proportion to d.  In units of u |d|, with u = 2^-53, they are: 2.1 in d itself, 2.5 in the
 * product, 1.1 in the inner sum, and 0.8 for leaving out low * d.  That makes less than 0.14 u. */
INLINE void compute_powers(root_powers *rounded, size_t b) {
    ASSERT(b >= 256 && b < pow2(8 * (size_t)BLOCK_BYTES));
    const size_t top = floor_log2(b) / 8;
    EACH(i, POWER_VECTORS) {
        vcomplex d = minus_one(&byte_roots[top][b >> 8 * top].part[i]);
        for (size_t byte = top - 1; byte > 0; byte--) {
            vcomplex larger = minus_one(&byte_roots[byte][(b >> 8 * byte) % 256].part[i]);
            d = sum_of(larger, sum_of(d, product_of(d, larger)));
        }
        const precise_complex *w = &byte_roots[0][b % 256].part[i];
        vcomplex high = {w->re.high, w->im.high}, low = {w->re.low, w->im.low};
        vcomplex root = sum_of(high, sum_of(low, product_of(high, d)));
        store_real(rounded->re + i * LANES, root.re);
        store_real(rounded->im + i * LANES, root.im);
    }
}

/* Computes the roots of a block that is not in the table.  It is not inlined, so that the code of
 * walk_tree() stays short for the blocks that are. */
static __attribute__((noinline)) void compute_roots(block_roots *roots, size_t b) {
    compute_powers(&roots->own, b);
    compute_powers(&roots->of_first_part, 8 * b);
}

/* Returns the roots of block b, which must be block 2 or a descendant of block 2.  If the table
 * does not have them, they are computed in `room`. */
INLINE const block_roots *roots_of(size_t b, block_roots *room) {
    ASSERT(b >= 2 && b >> (floor_log2(b) - 1) == 2);
    if (b < TABLED_BLOCKS) {
        return &tabled_roots[b];
    }
    compute_roots(room, b);
    return room;
}

static void fill_root_tables(void) {
    for (unsigned l = 0; l < 8 * BLOCK_BYTES; l++) {
        precise_powers *table = byte_roots[l / 8], of_bit = root_where(1, l + 4);
        for (unsigned bit = 1; bit < 3; bit++) {
            precise_powers factor = root_where(pow2(bit), l + 4 - bit);
            multiply_powers(&of_bit, &of_bit, &factor);
        }
        table[0] = root_where(0, 0);
        for (size_t done = pow2(l % 8), j = 0; j < done; j++) {
            multiply_powers(&table[done + j], &table[j], &of_bit);
        }
    }
    for (size_t first = 2; first < TABLED_BLOCKS; first *= 2) {
        for (size_t b = first; b < first + first / 2; b++) {
            round_powers(&tabled_roots[b].own, b);
            round_powers(&tabled_roots[b].of_first_part, 8 * b);
        }
    }
}

/* Fills the tables, unless that has been done.  Every plan that involves the FFT calls this, and no
 * product is made without a plan.  The first call takes a few milliseconds, and any other thread
 * that calls meanwhile waits until the tables are full. */
static void prepare_roots(void) {
    static atomic_bool started, finished;
    if (!atomic_load(&finished) && !atomic_exchange(&started, true)) {
        fill_root_tables();
        atomic_store(&finished, true);
    }
    while (!atomic_load(&finished)) {
    }
}

INLINE vcomplex power(const root_powers *w, size_t j) { return splat_complex(w->re[j], w->im[j]); }
