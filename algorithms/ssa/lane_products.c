/* Classic and Karatsuba on stacked elements: LANES products at once, and no carries.
 *
 * Nothing overflows, for these reasons.  The digits of the factors are at most 2^48 + 2^16, so they
 * can go through three levels of Karatsuba's sums before they are too large for add_product().
 * That function splits a product into a low and a high half, each below 2^52.
 *
 * Reducing mod 2^(48n) + 1, for n digits, subtracts column n + i of the product from column i.
 * Those two columns together hold at most 1.5^levels * n low halves, and Karatsuba has at most five
 * levels.  The high halves cancel down to their true sum, which is under n * 2^49.  So for up to
 * 256 digits, every column stays below 2^63. */
#pragma once
#include "ring.c"

enum { MAX_LANE_DIGITS = 256, MAX_SUMS = 3, MAX_UNROLLED = 16 };

/* Column c of x[0..n) * y[0..n) is the sum of x[c - i] * y[i], over the rows i with
 * first_row() <= i < end_row().  For a square, y is NULL, and the rows stop before the diagonal
 * term x[c/2]^2. */
INLINE size_t first_row(size_t c, size_t n) { return c < n ? 0 : c - n + 1; }
INLINE size_t end_row(size_t c, size_t n, const vint *y) {
    return y ? min_size(n, c + 1) : (c + 1) / 2;
}

/* Returns column c, given the sum of its rows.  For a square, it doubles that sum and adds the
 * diagonal term. *high carries the high halves from each column to the next. */
INLINE vint finish_column(product_sum sum, size_t c, const vint *x, const vint *y, vint *high) {
    if (!y) {
        product_sum start = start_sum(1 - c % 2);
        sum = (product_sum){2 * sum.low + start.low, 2 * sum.high + start.high};
        if (c % 2 == 0) {
            add_product(&sum, x[c / 2], x[c / 2]);
        }
    }
    vint column = sum.low + *high;
    *high = sum.high << (SPLIT_BITS - DIGIT_BITS);
    return column;
}

/* out[0..2n) = the columns of x[0..n) * y[0..n), or of x^2 if y is NULL. */
static void lanes_classic_any(vint *restrict out, const vint *x, const vint *y, size_t n) {
    const vint *other = y ? y : x;
    vint high = splat(0);
    for (size_t c = 0; c < 2 * n - 1; c++) {
        product_sum sum = start_sum(end_row(c, n, y) - first_row(c, n));
        _Pragma("GCC unroll 2") for (size_t i = first_row(c, n); i < end_row(c, n, y); i++) {
            add_product(&sum, x[c - i], other[i]);
        }
        out[c] = finish_column(sum, c, x, y, &high);
    }
    out[2 * n - 1] = high;
}

/* Does what lanes_classic_any() does, as straight-line code for a constant n. */
INLINE void lanes_classic_fixed(vint *restrict out, const vint *x, const vint *y, size_t n) {
    vint high = splat(0);
    EACH(c, 2 * n - 1) {
        product_sum sum = start_sum(end_row(c, n, y) - first_row(c, n));
        EACH(i, n) {
            if (i >= first_row(c, n) && i < end_row(c, n, y)) {
                add_product(&sum, x[c - i], (y ? y : x)[i]);
            }
        }
        out[c] = finish_column(sum, c, x, y, &high);
    }
    out[2 * n - 1] = high;
}

#define FIXED_SIZES(X) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(14) X(16)
#define FIXED_CLASSIC(n)                                                                           \
    static void lanes_classic_##n(vint *restrict out, const vint *x, const vint *y) {              \
        if (y) {                                                                                   \
            lanes_classic_fixed(out, x, y, n);                                                     \
        } else {                                                                                   \
            lanes_classic_fixed(out, x, NULL, n);                                                  \
        }                                                                                          \
    }
#define FIXED_ENTRY(n) [n] = lanes_classic_##n,
FIXED_SIZES(FIXED_CLASSIC)

INLINE void lanes_classic(vint *out, const vint *x, const vint *y, size_t n) {
    static void (*const fixed[MAX_UNROLLED + 1])(vint *, const vint *,
                                                 const vint *) = {FIXED_SIZES(FIXED_ENTRY)};
    if (n <= MAX_UNROLLED && fixed[n]) {
        fixed[n](out, x, y);
    } else {
        lanes_classic_any(out, x, y, n);
    }
}

static void lanes_karatsuba(vint *out, const vint *x, const vint *y, size_t n, vint *scratch,
                            unsigned sums);

/* Computes one of Karatsuba's three parts, by Karatsuba again or by Classic. */
INLINE void lanes_part(vint *out, const vint *x, const vint *y, size_t n, vint *scratch,
                       unsigned sums) {
    if (sums > 0 && n % 2 == 0 && n > (y ? 8 : 12)) {
        lanes_karatsuba(out, x, y, n, scratch, sums);
    } else {
        lanes_classic(out, x, y, n);
    }
}

/* Computes the same columns as lanes_classic(), by Karatsuba-Ofman.  That form adds the halves of a
 * factor instead of subtracting them, so the digits never go negative.  The digits have room for
 * `sums` more levels of such additions.  Takes 4n vectors of scratch. */
static void lanes_karatsuba(vint *out, const vint *x, const vint *y, size_t n, vint *scratch,
                            unsigned sums) {
    ASSERT(n % 2 == 0 && sums >= 1);
    ASSERT_SCRATCH(scratch, 2 * n * LANES);
    size_t half = n / 2;
    vint *x_sum = scratch, *y_sum = y ? scratch + half : NULL, *middle = scratch + n;
    for (size_t i = 0; i < half; i++) {
        x_sum[i] = add_factors(x[i], x[half + i]);
    }
    for (size_t i = 0; y && i < half; i++) {
        y_sum[i] = add_factors(y[i], y[half + i]);
    }
    lanes_part(middle, x_sum, y_sum, half, scratch + 2 * n, sums - 1);
    lanes_part(out, x, y, half, scratch + 2 * n, sums);
    lanes_part(out + n, x + half, y ? y + half : NULL, half, scratch + 2 * n, sums);
    for (size_t i = 0; i < half; i++) { /* add middle - low - high, half a product up */
        vint shared = out[half + i] - out[n + i];
        out[half + i] = middle[i] - out[i] + shared;
        out[n + i] = middle[half + i] - out[n + half + i] - shared;
    }
}

/* Sets x = x * y mod 2^(48n) + 1, or squares x if y is NULL. The digits of x and y must come from
 * as_factor().  The digits of the result are small integers (see ring.c).  Takes 6n vectors of
 * scratch. */
static void multiply_in_lanes(vint *x, const vint *y, size_t n, vint *scratch, bool karatsuba) {
    ASSERT(n <= MAX_LANE_DIGITS);
    ASSERT_SCRATCH(scratch, 2 * n * LANES);
    vint *columns = scratch;
    if (karatsuba) {
        lanes_karatsuba(columns, x, y, n, scratch + 2 * n, MAX_SUMS);
    } else {
        lanes_classic(columns, x, y, n);
    }
    vint excess = -shift_signed(columns[n - 1] - columns[2 * n - 1], DIGIT_BITS);
    for (size_t i = 0; i < n; i++) {
        vint folded = columns[i] - columns[n + i];
        x[i] = (folded & DIGIT_MASK) + excess;
        excess = shift_signed(folded, DIGIT_BITS);
    }
}
