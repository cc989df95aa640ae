/* Classic and Karatsuba on stacked elements: LANES products at once, and no carries.
 *
 * The factors are at most 2^48 + 2^16, and may be summed three times over before they outgrow
 * add_product().  The halves that it returns are below 2^52.  A column of the product and the one
 * that is folded onto it hold at most 1.5^levels * n low halves between them, for n digits, and
 * there are at most five levels.  The high halves cancel down to the true sum, under n * 2^49.  So
 * up to 256 digits all stays below 2^63. */
#pragma once
#include "ring.c"

enum { MAX_LANE_DIGITS = 256, MAX_SUMS = 3, MAX_UNROLLED = 16 };

/* Column c of x[0..n) * y[0..n), or of x^2 if y is NULL, has these rows; a square stops short of
 * the diagonal. */
INLINE size_t first_row(size_t c, size_t n) { return c < n ? 0 : c - n + 1; }
INLINE size_t end_row(size_t c, size_t n, const vint *y) {
    return y ? min_size(n, c + 1) : (c + 1) / 2;
}

/* Returns column c, given the sum of its rows.  *high is what one column leaves to the next. */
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

/* The same for a constant n, as straight-line code. */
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

INLINE void lanes_part(vint *out, const vint *x, const vint *y, size_t n, vint *scratch,
                       unsigned sums) {
    if (sums > 0 && n % 2 == 0 && n > (y ? 8 : 12)) {
        lanes_karatsuba(out, x, y, n, scratch, sums);
    } else {
        lanes_classic(out, x, y, n);
    }
}

/* The same by Karatsuba-Ofman, whose sums keep the factors positive.  The factors have room for
 * `sums` more of those.  Takes 4n vectors of scratch. */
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

/* x = x * y mod 2^(48n) + 1 for factors x and y; x comes out small.  Takes 6n vectors of scratch.
 */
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
