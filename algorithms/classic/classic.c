/* Classic: every limb of a times every limb of b.  A square needs only half of those products,
 *
 *     a^2 = 2 * (sum of a[i] * a[j] * B^(i+j) for i < j) + (sum of a[i]^2 * B^(2i)).
 *
 * It is also the base case of Karatsuba and Toom.  Operands go row by row (rows.c).  The sets with
 * more than two lanes have those rows in assembly (rows_adx.c, strips.c), and from the length that
 * the tuning names they go column by column in vector lanes (columns.c). */
#include "rows.c"

INLINE void classic_rows(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    if (b) {
        multiply_rows(r, a, an, b, bn);
    } else {
        square_rows(r, a, an);
    }
}

#if LANES > 2
#include "columns.c"

#if !HAS_ADX
INLINE void short_rows(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    classic_rows(r, a, an, b, bn);
}
#else
#include "rows_adx.c"

INLINE void short_rows(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    if (!b) {
        adx_squares[an - 1](r, a);
    } else if (bn < 3 && an > MAX_ADX_LIMBS) {
        multiply_rows(r, a, an, b, bn); /* rows of one or two limbs would wait for each other */
    } else {
        adx_multiplies[bn - 1](r, b, a, an);
    }
}
#endif

#include "strips.c"

/* Operands that are too long for one pass in columns go block by block, and so do rows. */
static void classic_blocks(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                           limb *scratch, bool in_lanes) {
    size_t rn = an + bn;
    limb *block = take(&scratch, 2 * (size_t)MAX_COLUMN_LIMBS);
    limbs_zero(r, rn);
    for (size_t j = 0; j < bn; j += MAX_COLUMN_LIMBS) {
        size_t jn = min_size(MAX_COLUMN_LIMBS, bn - j);
        for (size_t i = b ? 0 : j; i < an; i += MAX_COLUMN_LIMBS) {
            size_t in = min_size(MAX_COLUMN_LIMBS, an - i);
            const limb *other = b ? b + j : i == j ? NULL : a + j;
            (in_lanes ? classic_columns : classic_strips)(block, a + i, in, other, jn, scratch);
            limbs_add_into(r + i + j, rn - i - j, block, in + jn);
            if (!b && i != j) {
                limbs_add_into(r + i + j, rn - i - j, block, in + jn);
            }
        }
    }
}

static void classic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                    const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    bool in_lanes = bn >= options->tuning.vector_classic;
    if (!in_lanes && bn <= MAX_ADX_LIMBS) {
        short_rows(r, a, an, b, bn);
    } else if (an <= MAX_COLUMN_LIMBS) {
        (in_lanes ? classic_columns : classic_strips)(r, a, an, b, bn, scratch);
    } else {
        classic_blocks(r, a, an, b, bn, scratch, in_lanes);
    }
}

static size_t classic_scratch(size_t n) { return 8 * min_size(n, MAX_COLUMN_LIMBS) + 256; }

#else

static void classic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                    const options *options, const algorithm *self) {
    (void)self;
    (void)scratch;
    (void)options;
    ASSERT_PRODUCT(r, a, an, b, bn);
    classic_rows(r, a, an, b, bn);
}

static size_t classic_scratch(size_t n) {
    (void)n;
    return 0;
}

#endif

static plan plan_classic(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    (void)options;
    return (plan){.scratch = classic_scratch(lengths.an), .threads = 1};
}
