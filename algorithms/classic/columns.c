/* Classic in vector lanes, on digits of SPLIT_BITS bits.
 *
 * With x and y the digits of the operands, column c of the product is the sum of x[c - i] * y[i]
 * over all rows i.  A *band* is BAND adjacent columns.  Multiplying consecutive digits of x by the
 * same y[i] in every lane adds row i to a whole band at once.  Carries are propagated only after
 * all columns are summed. */
#pragma once
#include "../arithmetic/digits.c"

/* With operands of at most MAX_COLUMN_LIMBS, a column sums at most 643 low and 643 high halves of
 * products.  Each half is below 2^52, so the column stays below 2^63. */
enum { MAX_COLUMN_LIMBS = 512, BAND = 16, BAND_VECTORS = BAND / LANES };

/* Unpacks a[0..an) into `count` digits in scratch, in the form that add_product() takes.  Puts BAND
 * zeros before and after the digits, and returns a pointer to the first digit. */
INLINE const limb *padded_factors(limb **scratch, const limb *a, size_t an, size_t count) {
    size_t padded = round_up(count, LANES);
    limb *x = (limb *)take(scratch, padded + 2 * (size_t)BAND) + BAND;
    UNROLL for (size_t i = 0; i < BAND; i += LANES) {
        store(x - BAND + i, splat(0));
        store(x + padded + i, splat(0));
    }
    for (size_t i = 0; i < padded; i += LANES) {
        store(x + i, as_factor(digits_at(a, an, i * SPLIT_BITS, SPLIT_BITS)));
    }
    return x;
}

/* Adds rows `first` to `end` - 1 to the band of columns that starts where x points. */
INLINE void add_rows(product_sum band[], const limb *x, const limb *y, size_t first, size_t end) {
    _Pragma("GCC unroll 2") for (size_t i = first; i < end; i++) {
        EACH(v, BAND_VECTORS) {
            add_product(&band[v], load(x - i + v * LANES), splat(y[i]));
        }
    }
}

/* Sets `band` to columns c to c + BAND - 1 of x * y. */
INLINE void multiply_band(product_sum band[], size_t c, const limb *x, size_t xn, const limb *y,
                          size_t yn) {
    size_t end = min_size(yn, c + BAND), first = min_size(c < xn ? 0 : c - xn + 1, end);
    EACH(v, BAND_VECTORS) {
        band[v] = start_sum(end - first);
    }
    add_rows(band, x + c, y, first, end);
}

/* Sets `band` to columns c to c + BAND - 1 of x^2.  It sums the products x[i] * x[j] for i < j,
 * doubles the sum, and adds the squares on the diagonal.
 *
 * In the rows below c/2, every lane has i < j.  In the next BAND/2 rows, each vector of columns in
 * turn crosses the diagonal, and the lanes with i >= j are masked out. */
INLINE void square_band(product_sum band[], size_t c, const limb *x, size_t xn) {
    size_t middle = c / 2, first = min_size(c < xn ? 0 : c - xn + 1, middle);
    EACH(v, BAND_VECTORS) {
        band[v] = start_sum(middle - first + (v + 1) * LANES / 2);
    }
    add_rows(band, x + c, x, first, middle);
    x += middle;
    EACH(v, BAND_VECTORS) {
        EACH(i, (v + 1) * LANES / 2) {
            vint above = (vint)(lane_numbers() + v * LANES > 2 * i);
            add_product(&band[v], load(x - i + v * LANES) & above, splat(x[i]));
        }
        vint even = (vint)((lane_numbers() & 1) == 0);
        vint diagonal = permute(load(x + v * LANES / 2), lane_order(lane_numbers() >> 1)) & even;
        product_sum start = start_sum(1);
        band[v] = (product_sum){band[v].low * 2 + start.low, band[v].high * 2 + start.high};
        add_product(&band[v], diagonal, diagonal);
    }
}

/* Sets r[0..an+bn) = a * b, or a^2 if b is NULL.  The lengths may come in either order, and are at
 * most MAX_COLUMN_LIMBS. */
static void classic_columns(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                            limb *scratch) {
    ASSERT(an <= MAX_COLUMN_LIMBS && bn <= MAX_COLUMN_LIMBS);
    size_t xn = ceil_div(64 * an, SPLIT_BITS), yn = ceil_div(64 * bn, SPLIT_BITS);
    scratch = align_scratch(scratch);
    const limb *x = padded_factors(&scratch, a, an, xn);
    const limb *y = b ? padded_factors(&scratch, b, bn, yn) : NULL;
    limb *columns = scratch;
    vint previous = splat(0);
    for (size_t c = 0; c < columns_for(an + bn, SPLIT_BITS); c += BAND) {
        product_sum band[BAND_VECTORS];
        if (y) {
            multiply_band(band, c, x, xn, y, yn);
        } else {
            square_band(band, c, x, xn);
        }
        EACH(v, BAND_VECTORS) {
            store(columns + c + v * LANES, band[v].low + slide_in(previous, band[v].high));
            previous = band[v].high;
        }
    }
    pack_columns(r, an + bn, columns, SPLIT_BITS);
}
