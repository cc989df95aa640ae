/* Choosing the FFT's digits and its length. */
#pragma once
#include "digits.c"
#include "error_bound.c"

/* The block that holds a polynomial mod x^n - i. roots.c explains how blocks are numbered. */
enum { RIGHT_ANGLE_BLOCK = 2 };

typedef struct {
    unsigned width, levels; /* bits in a digit; each of the `radix` parts has 2^levels tiles */
    size_t radix;
    double error; /* E of error_bound.c */
} fft_plan;

INLINE size_t part_points(const fft_plan *plan) { return (size_t)TILE << plan->levels; }
INLINE size_t fft_points(const fft_plan *plan) { return plan->radix * part_points(plan); }

/* Returns the length of the longest product that the transform holds, in limbs.  A tile holds
 * 2 * width limbs. */
INLINE size_t fft_capacity(const fft_plan *plan) {
    return 2 * (size_t)plan->width * (plan->radix << plan->levels);
}

/* Returns how many balanced digits a number has.  Booth's recoding can take one digit more than the
 * bits alone need. */
INLINE size_t balanced_digits(size_t limbs, unsigned width) { return 64 * limbs / width + 1; }

static double fft_error(size_t radix, unsigned levels) {
    double first = radix == 8 ? pass_error(8) : odd_pass_error(radix);
    size_t last_part = radix == 8 ? 8 * RIGHT_ANGLE_BLOCK + 7 : RIGHT_ANGLE_BLOCK;
    return first + tree_error(last_part, levels) + tile_error(last_part, levels);
}

/* Returns the plan of the shortest transform that has at least this many tiles. */
INLINE fft_plan fft_plan_for_tiles(size_t tiles, unsigned width) {
    tiles = max_size(tiles, 5);
    unsigned levels = ceil_log2(tiles) - 3;
    size_t radix = (tiles + pow2(levels) - 1) >> levels;
    if (radix == 6) {
        radix = 3;
        levels++;
    }
    return (fft_plan){width, levels, radix, fft_error(radix, levels)};
}

/* Returns the plan of the shortest transform that holds the product in digits of `width` bits. */
INLINE fft_plan fft_plan_for_width(lengths lengths, unsigned width) {
    return fft_plan_for_tiles(ceil_div(lengths.an + lengths.bn, 2 * (size_t)width), width);
}

/* Estimates the time of one transform, in points times levels.  The tiles and the outer passes
 * together take as long as 11 to 13 levels, depending on the first pass.  Those figures are fitted
 * to squares of 5 to 2^16 tiles on a Zen 3. */
static double fft_cost(const fft_plan *plan) {
    static const double other_levels[] = {[3] = 11, [5] = 11.5, [7] = 13, [8] = 12};
    return (double)fft_points(plan) * (plan->levels + other_levels[plan->radix]);
}

/* Returns the square of the error bound, for the worst operands of these lengths. */
static double squared_fft_error(const fft_plan *plan, lengths lengths) {
    return squared_error_bound(plan->error,
                               largest_norm(balanced_digits(lengths.an, plan->width), plan->width),
                               largest_norm(balanced_digits(lengths.bn, plan->width), plan->width));
}

/* Returns whether a plan is exact, if |x|^2 |y|^2 is at most 2^-slack times its largest value. */
INLINE bool is_exact_with(const fft_plan *plan, lengths lengths, unsigned slack) {
    return squared_fft_error(plan, lengths) < 0.25 * (double)pow2(slack);
}

/* Returns the plan with the widest digits that is_exact_with() this slack.
 *
 * An operand of n limbs has 64n / w digits of w bits.  Write K for 3E + PRODUCT + SCALING of
 * error_bound.c, and take logarithms to base 2.  Then the bound is below 1/2 if
 *
 *     4w < 108 + slack - 2 log(K) - 2 log(64 / w) - log(an * bn).
 *
 * The terms 2 log(K) + 2 log(64 / w) come to at least 16.1, for the shortest transform, and to at
 * most 21.  The search leaves them out and puts 91 in place of 108.  So its first width is at most
 * two bits too high, and never too low. */
static fft_plan widest_fft_plan(lengths lengths, unsigned slack) {
    size_t width = min_size(MAX_FFT_WIDTH, (91 + slack - floor_log2(lengths.an * lengths.bn)) / 4);
    for (;; width--) {
        fft_plan plan = fft_plan_for_width(lengths, (unsigned)width);
        if (is_exact_with(&plan, lengths, slack)) {
            return plan;
        }
    }
}

/* The two values of `slack`.  A plan for the WORST_CASE is exact for all operands.  A plan for
 * TYPICAL operands is tried first.  The mean square of a random digit is a third of the largest
 * square, so |x|^2 |y|^2 is close to a ninth of its largest value.  TYPICAL allows an eighth. */
enum { WORST_CASE = 0, TYPICAL = 3 };

static unsigned fft_width(size_t n) {
    return widest_fft_plan((lengths){n, n, true}, WORST_CASE).width;
}
