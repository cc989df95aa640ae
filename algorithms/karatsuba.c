/* Karatsuba in Knuth's form.  With a = a1*B + a0 and b = b1*B + b0,
 *
 *     a*b = a1*b1 * B^2  +  (a1*b1 + a0*b0 - (a0 - a1)*(b0 - b1)) * B  +  a0*b0.
 *
 * Unlike a sum, a difference needs no extra limb.  In a square, the sign of the difference does not
 * matter either. */
#pragma once
#include "dispatch.h"

/* Multiplies by one level of Karatsuba.  It is a product_function for an < 2 * bn. */
static void karatsuba(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                      const options *options, const algorithm *self) {
    ASSERT_PRODUCT(r, a, an, b, bn);
    ASSERT(an < 2 * bn);
    size_t half = ceil_div(an, 2), rn = an + bn, high_n = rn - 2 * half;
    limb *middle = take(&scratch, 2 * half);
    if (bn == half) { /* b has no upper half */
        multiply_part(r, a, half, b, bn, scratch, options, self);
        multiply_part(middle, a + half, an - half, b ? b : a, bn, scratch, options, self);
        limbs_zero(r + 2 * half, high_n);
        limbs_add_into(r + half, rn - half, middle, rn - half);
        return;
    }

    /* The two differences are stored in r until they have been multiplied. */
    bool a_negative = limbs_distance(r, a, half, a + half, an - half);
    bool b_negative = b ? limbs_distance(r + half, b, half, b + half, bn - half) : a_negative;
    multiply_part(middle, r, half, b ? r + half : NULL, half, scratch, options, self);

    limb *low = r, *high = r + 2 * half;
    multiply_part(low, a, half, b, half, scratch, options, self);
    multiply_part(high, a + half, an - half, b ? b + half : NULL, bn - half, scratch, options,
                  self);

    /* Add the middle term.  Write low = (l0, l1) and high = (h0, h1), in blocks of `half` limbs, so
     * that r is (l0, l1, h0, h1).  Adding low + high at the second block gives
     *
     *     (l0,  (l1 + h0) + l0,  (l1 + h0) + h1,  h1),
     *
     * in which l1 + h0 is computed only once.  Then `middle` is subtracted, or added if the two
     * differences have opposite signs. */
    size_t h1_n = high_n - half;
    int64_t shared = (int64_t)limbs_add(high, low + half, high, half);
    int64_t into_h0 = shared + (int64_t)limbs_add(low + half, high, low, half);
    int64_t into_h1 = shared + limbs_carry(high + h1_n, half - h1_n,
                                           (int64_t)limbs_add(high, high, high + half, h1_n));
    into_h1 +=
        limbs_add_multiple(r + half, r + half, middle, 2 * half, a_negative == b_negative ? -1 : 1);
    limbs_carry(high + half, h1_n, into_h1 + limbs_carry(high, half, into_h0));
}

static plan plan_karatsuba(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    (void)options;
    size_t half = ceil_div(lengths.an, 2);
    return (plan){.scratch = in_lines(2 * half) + part_scratch(half), .threads = 1};
}
