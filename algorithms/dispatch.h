/* What the algorithms need of dispatch.c, which in turn calls them. */
#pragma once
#include "arithmetic/limbs.c"

/* r[0..an+bn) = a * b, or a^2 if b is NULL.  The lengths may come in either order, and may be zero.
 *
 * The product goes to the last of the tuning's thresholds that the shorter operand reaches and that
 * is within the ceiling of `caller`, or else to Classic. */
static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const options *options, const algorithm *caller);

/* Below three limbs, a Toom part with its extra limb is no smaller than the whole. */
enum { MIN_SPLIT_LIMBS = 3 };

/* Scratch for multiply_part() on operands of at most n limbs, whatever the thresholds.
 *
 * Classic takes at most 8n + 256.  A SPLITTING step, or a slicing, hands on parts of p limbs, where
 * p < n and p <= n/2 + 2, and must itself take at most 12 * (n - p).  The bound then follows by
 * induction.  Below 88 limbs it may take 192 more: from there at most nine levels are left, and the
 * 2,048 covers those and Classic's 256. */
INLINE size_t part_scratch(size_t n) { return 12 * n + 2048; }

/* The row with this name, which must exist.  A constant name is looked up by the compiler. */
INLINE const algorithm *algorithm_named(const char *name);
