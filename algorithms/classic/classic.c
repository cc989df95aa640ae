/* Classic: every limb of a times every limb of b.  A square needs only half of those products,
 *
 *     a^2 = 2 * (sum of a[i] * a[j] * B^(i+j) for i < j) + (sum of a[i]^2 * B^(2i)).
 *
 * Classic is also the base case of Karatsuba and Toom.  Read rows.c first: the other files compute
 * the same products faster.  Each file handles these cases:
 *
 *     short.c     both operands have at most 8 limbs
 *     thin.c      one operand has at most 6 limbs, and the other is long
 *     rows.c      all other lengths, in the portable kernel set
 *     strips.c    all other lengths, in the kernel sets that have assembly
 *     columns.c   replaces strips.c with vector code, from the tuning's `vector_classic` limbs up
 */
#pragma once
#include "rows.c"
#include "thin.c"

#if LANES > 2
#include "columns.c"
#include "strips.c"

/* Multiplies operands that are too long for classic_columns(), in blocks of MAX_COLUMN_LIMBS.  Each
 * pair of blocks is multiplied by classic_columns() if `in_lanes`, and otherwise by
 * classic_strips(). */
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

/* Multiplies by the variant of Classic that suits the lengths, for an > MAX_SHORT_LIMBS. */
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

/* Returns Classic's scratch for operands of at most n limbs.  classic_columns() holds both operands
 * and the product as digits.  That takes under 6n limbs, plus 256 for the zeros around them.
 * classic_blocks() needs 2n more for the product of two blocks. */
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
