/* Classic: every limb of a times every limb of b.  A square needs only half of those products,
 *
 *     a^2 = 2 * (sum of a[i] * a[j] * B^(i+j) for i < j) + (sum of a[i]^2 * B^(2i)).
 *
 * It is also the base case of Karatsuba and Toom.  Read rows.c first: the other files make the same
 * products faster.
 *
 *     short.c     both operands have at most 8 limbs
 *     thin.c      one operand has at most 6 limbs, and the other is long
 *     rows.c      all others, in the portable set
 *     strips.c    all others, in the sets that have assembly
 *     columns.c   in those sets, from the length that the tuning names: in vector lanes */
#pragma once
#include "rows.c"
#include "thin.c"

#if LANES > 2
#include "columns.c"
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

INLINE void classic_long(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                         const options *options) {
    bool in_lanes = bn >= options->tuning.vector_classic;
    if (!in_lanes && b && an <= MAX_ADX_LIMBS) {
        one_strip(r, b, bn, a, an); /* a few long rows are faster than many short ones */
    } else if (bn <= MAX_THIN_LIMBS) {
        thin_products[bn](r, a, an, b);
    } else if (!in_lanes && bn <= MAX_ADX_LIMBS) {
        one_strip(r, a, an, b, bn);
    } else if (an <= MAX_COLUMN_LIMBS) {
        (in_lanes ? classic_columns : classic_strips)(r, a, an, b, bn, scratch);
    } else {
        classic_blocks(r, a, an, b, bn, scratch, in_lanes);
    }
}

/* A pass in columns holds both operands and the product as digits.  That is under 6n limbs, and 256
 * for the zeros around them.  A block takes 2n more. */
static size_t classic_scratch(size_t n) { return 8 * min_size(n, MAX_COLUMN_LIMBS) + 256; }

#else

static __attribute__((noinline)) void classic_long(limb *r, const limb *a, size_t an, const limb *b,
                                                   size_t bn, limb *scratch,
                                                   const options *options) {
    (void)scratch;
    (void)options;
    if (bn <= MAX_THIN_LIMBS) {
        thin_products[bn](r, a, an, b);
    } else {
        classic_rows(r, a, an, b, bn);
    }
}

static size_t classic_scratch(size_t n) {
    (void)n;
    return 0;
}

#endif

static void classic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                    const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    if (an <= MAX_SHORT_LIMBS) {
        classic_short(r, a, an, b, bn);
    } else {
        classic_long(r, a, an, b, bn, scratch, options);
    }
}

static plan plan_classic(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    (void)options;
    return (plan){.scratch = classic_scratch(lengths.an), .threads = 1};
}
