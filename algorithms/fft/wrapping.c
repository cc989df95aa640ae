/* Letting a product wrap around, in order to use a shorter transform.
 *
 * The transform's lengths lie up to 25% apart.  A product that is just too long for one length
 * would waste nearly that much on the next.  So it may use the shorter length, which holds m limbs.
 * The transform works mod x^2N + 1, so the coefficients beyond 2N wrap around and are subtracted
 * from the lowest ones.  Say that those high coefficients add up to V, and the others to U.  Then
 *
 *     the product is  P = U + V * B^m,    the transform gives  S = U - V,
 *
 * and so P = S + V + V * B^m.  If P has m + d limbs, V is a signed number of d + 1 limbs.  The
 * lowest d + 1 limbs of P follow from a small product, that of the operands' lowest d + 1 limbs.
 * V is their difference from the lowest limbs of S.
 *
 * The proof in error_bound.c holds for S as it stands: it never assumes that nothing wraps. */
#pragma once
#include "plan.c"

/* Returns d + 1, or 0 if the plan holds the whole product. */
INLINE size_t wrapped_limbs(const fft_plan *plan, lengths lengths) {
    size_t rn = lengths.an + lengths.bn, m = fft_capacity(plan);
    return rn > m ? rn - m + 1 : 0;
}

/* Returns the lengths of the small product. */
INLINE lengths low_lengths(const fft_plan *plan, lengths whole) {
    size_t n = wrapped_limbs(plan, whole);
    return (lengths){n, n, whole.square};
}

/* Estimates the time of a whole product, in the units of fft_cost().  Wrapping adds the small
 * product, and an estimated 2% for planning it and for unwrap(). */
static double wrapped_cost(const fft_plan *plan, lengths whole) {
    if (wrapped_limbs(plan, whole) == 0) {
        return fft_cost(plan);
    }
    fft_plan low = fft_plan_for_width(low_lengths(plan, whole), plan->width);
    return 1.02 * (fft_cost(plan) + fft_cost(&low));
}

/* Returns the next shorter transform with the same digits, if that is exact too and costs less.
 * Otherwise returns the plan as it is. */
static fft_plan wrapped_if_cheaper(fft_plan plan, lengths whole, unsigned slack) {
    size_t tiles = fft_points(&plan) / TILE;
    fft_plan shorter = fft_plan_for_tiles(tiles - pow2(ceil_log2(tiles) - 3), plan.width);
    bool is_possible =
        wrapped_limbs(&shorter, whole) <= whole.bn && is_exact_with(&shorter, whole, slack);
    return is_possible && wrapped_cost(&shorter, whole) < fft_cost(&plan) ? shorter : plan;
}

/* Returns the plan for a whole product. */
static fft_plan cheapest_fft_plan(lengths whole, unsigned slack) {
    /* Below this many limbs, even the shortest transform costs about as much as wrapping saves. */
    enum { SHORTEST_WRAPPED = 1024 };
    fft_plan plan = widest_fft_plan(whole, slack);
    if (whole.an + whole.bn >= SHORTEST_WRAPPED) {
        plan = wrapped_if_cheaper(plan, whole, slack);
    }

    /* If there is room, narrower digits cost nothing, and may spare us the check of the norms. */
    fft_plan narrower = plan;
    narrower.width--;
    return wrapped_limbs(&narrower, whole) == 0 ? narrower : plan;
}

/* Turns S into P.  On entry, S is r[0..m) + carry * B^m, and low[0..d] holds the lowest limbs of P.
 * On return, r[0..m+d) is P.  `v` is scratch of d + 1 limbs. */
static void unwrap(limb *r, size_t m, int64_t carry, const limb *low, size_t d, limb *v) {
    ASSERT(d >= 1 && d < m);
    int64_t borrow = (int64_t)limbs_subtract(v, low, r, d + 1), is_negative = (int64_t)(v[d] >> 63);

    /* Add V.  That turns the lowest limbs into `low`, with a carry if the subtraction borrowed. */
    limbs_copy(r, low, d + 1);
    carry += limbs_carry(r + d + 1, m - d - 1, borrow - is_negative);

    /* Add V * B^m. */
    limbs_copy(r + m, v, d);
    limbs_carry(r + m, d, carry);
}
