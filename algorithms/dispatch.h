/* The declarations that the algorithms need from dispatch.c.  They have their own header because
 * dispatch.c also calls the algorithms. */
#pragma once
#include "arithmetic/limbs.c"

/* Computes a part: r[0..an+bn) = a * b, or a^2 if b is NULL.  The lengths may come in either order,
 * and may be zero.
 *
 * The algorithm is the last one in the tuning's `thresholds` that meets two conditions: the shorter
 * operand reaches its threshold, and its ceiling is no higher than that of `caller`.  If there is
 * no such algorithm, Classic computes the part. */
static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const options *options, const algorithm *caller);

/* Below three limbs, a Toom part with its extra limb is no smaller than the whole. */
enum { MIN_SPLIT_LIMBS = 3 };

/* Returns enough scratch for multiply_part() on operands of at most n limbs, whatever the
 * thresholds are.
 *
 * The bound follows by induction.  Classic needs at most 8n + 256 limbs.  A SPLITTING step, or a
 * slicing, creates parts of p limbs, where p < n and p <= n/2 + 2.  The step itself must use at
 * most 12 * (n - p) limbs.  When n is below 88, the step may use 192 limbs more.  At most nine
 * levels of recursion are left at that size, so the 2,048 covers 9 * 192 plus Classic's 256. */
INLINE size_t part_scratch(size_t n) { return 12 * n + 2048; }

/* Returns the table row with this name, which must exist.  If the name is a constant, the lookup
 * happens at compile time. */
INLINE const algorithm *algorithm_named(const char *name);
