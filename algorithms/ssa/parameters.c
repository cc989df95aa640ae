/* Choosing k, the element size, and the method of the dyadic stage.  All these functions are
 * pure. */
#pragma once
#include "fft_products.c"

/* Digits start at 2^48 and must stay below 2^62.  They grow by one bit at each level of a
 * transform, and by two more bits in all for sqrt(2) and truncation.  So they are normalised at
 * least once every MAX_LEVELS levels. */
enum { MAX_LEVELS = 11, MAX_K = 2 * MAX_LEVELS };

/* These return x / 2^e rounded up, and x rounded up to a multiple of 2^e.  They use shifts, because
 * a division would cost more than a butterfly. */
INLINE size_t shifted_up(size_t x, size_t e) { return (x + pow2(e) - 1) >> e; }
INLINE size_t multiple_of_pow2(size_t x, size_t e) { return shifted_up(x, e) << e; }

/* lane_products.c has an unrolled Classic for every size from 4 digits up to this size. */
enum { WRITTEN_OUT_DIGITS = 12 };

/* Returns how often Karatsuba must halve an element to reach WRITTEN_OUT_DIGITS or fewer digits.
 * An element's size is made a multiple of 2 to that power. */
INLINE size_t halvings(size_t digits) { return ceil_log2(ceil_div(digits, WRITTEN_OUT_DIGITS)); }

/* Returns the size of the inner elements, when negacyclic SSA cuts stacked elements of `digits`
 * digits into 2^k pieces.
 *
 * If a piece has p bits, a coefficient is below 2^(k+2) * 2^(2p).  So twice a piece's digits and
 * one more hold a coefficient, with room to spare.  That size is rounded up for two reasons.  The
 * weights are powers of sqrt(2)^(2n / 2^k), so 2^k must divide 2n.  And Karatsuba should be able to
 * halve an inner element once or twice. */
static size_t inner_digits(size_t digits, unsigned k) {
    size_t least = 2 * (digits >> k) + 1;
    size_t for_karatsuba = max_size(1, min_size(halvings(least), 2));
    return multiple_of_pow2(least, max_size(for_karatsuba, k < 5 ? 0 : k - 5));
}

/* Returns the first row of the tuning whose elements have at least `digits` digits, or the last row
 * if there is none. */
static const dyadic_row *tuned_row(const tuning *tuning, size_t digits) {
    ASSERT(tuning->dyadic_rows >= 1 && tuning->dyadic_rows <= MAX_DYADIC_ROWS);
    const dyadic_row *row = tuning->dyadic_row, *last = row + tuning->dyadic_rows - 1;
    while (row < last && row->bits < digits * DIGIT_BITS) {
        row++;
    }
    return row;
}

/* Returns `forced` or, if its method is DYADIC_TUNED, the choice that the tuning prefers.  Past the
 * tuning's last row, 2^k grows with the square root of the element size. */
static dyadic_choice preferred_dyadic(const tuning *tuning, size_t digits, dyadic_choice forced) {
    if (forced.method == DYADIC_TUNED) {
        const dyadic_row *row = tuned_row(tuning, digits);
        forced = row->choice;
        if (digits * DIGIT_BITS > row->bits) {
            forced.k += floor_log2(digits * DIGIT_BITS / row->bits) / 2;
        }
    }
    forced.k = forced.method == DYADIC_NEGACYCLIC ? min_size(forced.k, MAX_LEVELS) : 0;
    return forced;
}

/* Returns the preferred choice, adjusted to what this size allows.  The FFT needs a size that
 * passes suits_fft().  Negacyclic SSA lowers its k until the pieces are whole digits and the inner
 * elements are smaller than the outer.  If the preferred method is impossible, the choice is
 * Karatsuba. */
static dyadic_choice choose_dyadic(const tuning *tuning, size_t digits, dyadic_choice forced) {
    dyadic_choice choice = preferred_dyadic(tuning, digits, forced);
    if (choice.method == DYADIC_FFT ? suits_fft(digits) : choice.method != DYADIC_NEGACYCLIC) {
        return choice;
    }
    for (; choice.k >= MIN_K; choice.k--) {
        if (digits % pow2(choice.k) == 0 && inner_digits(digits, choice.k) < digits) {
            return choice;
        }
    }
    return (dyadic_choice){DYADIC_KARATSUBA, 0};
}

/* Estimates the cost of one element at k = tuning->costed_k.  Between two measured sizes it
 * interpolates linearly, and past the last measured size the cost grows as n log n. */
static double element_cost(const tuning *tuning, size_t digits) {
    const dyadic_row *row = tuned_row(tuning, digits);
    size_t bits = digits * DIGIT_BITS;
    if (bits > row->bits) {
        double growth = (double)bits / (double)row->bits;
        return row->cost * growth * (1 + 0.15 * floor_log2(bits / row->bits));
    }
    if (row == tuning->dyadic_row) {
        return row->cost;
    }
    double back = (double)(row->bits - bits) / (double)(row->bits - row[-1].bits);
    return row->cost + back * (row[-1].cost - row->cost);
}

/* The container is a matrix of 2^k elements, stored by rows.  The columns are transformed first,
 * and only their transforms are truncated.  So only the rows that the product needs are stored. */
typedef struct {
    unsigned k;
    size_t digits;  /* of an element */
    size_t content; /* digits of a piece */
    size_t column_length, row_length, rows;
    dyadic_choice dyadic;
} ssa_plan;

INLINE size_t stored_elements(const ssa_plan *plan) { return plan->rows * plan->row_length; }

INLINE size_t pieces_of(size_t limbs, size_t content) {
    return ceil_div(64 * limbs, DIGIT_BITS * content);
}

/* Returns the plan for this k and elements of `digits` digits.  An element has room for the product
 * of two pieces, and two spare digits for the sum of 2^k such products. */
static ssa_plan plan_for_size(lengths lengths, unsigned k, size_t digits, const options *options) {
    /* The transform is truncated to whole rows, so take at least 32 rows to waste little.  But keep
     * 8 elements in a row where possible, to fill the lanes. */
    unsigned column_k = (unsigned)min_size(max_size(k / 2, 5), k < 3 ? 0 : k - 3);
    ssa_plan plan = {.k = k,
                     .digits = digits,
                     .content = digits / 2 - 1,
                     .column_length = pow2(column_k),
                     .row_length = pow2(k - column_k),
                     .dyadic = choose_dyadic(&options->tuning, digits, options->dyadic)};
    size_t coefficients =
        pieces_of(lengths.an, plan.content) + pieces_of(lengths.bn, plan.content) - 1;
    plan.rows = shifted_up(coefficients, k - column_k);
    ASSERT(coefficients <= pow2(k) && 4 * digits * DIGIT_BITS % pow2(k) == 0);
    return plan;
}

static double plan_cost(const ssa_plan *plan, const tuning *tuning) {
    double level =
        tuning->level_cost + tuning->level_cost_per_bit * DIGIT_BITS * (double)plan->digits;
    return (double)stored_elements(plan) *
           (element_cost(tuning, plan->digits) + level * ((double)plan->k - tuning->costed_k));
}

/* Returns e such that an element's size must be a multiple of 2^e digits.  The lanes need a
 * multiple of 8.  A multiple of 2^k / 64 ensures that some power of sqrt(2) has order 2^k. */
INLINE unsigned size_unit_log2(unsigned k) { return k < 9 ? 3 : k - 6; }

/* Returns the plan with the smallest elements for which the two operands together have at most
 * 2^k + 1 pieces. */
static ssa_plan smallest_plan(lengths lengths, unsigned k, const options *options) {
    ASSERT(k >= MIN_K && k <= MAX_K);
    size_t content = shifted_up(ceil_div(64 * (lengths.an + lengths.bn), DIGIT_BITS), k);
    size_t digits = multiple_of_pow2(2 * content + 2, size_unit_log2(k));
    /* The largest elements that are multiplied in lanes, of 256 digits, are halved five times. */
    digits = multiple_of_pow2(digits, min_size(halvings(digits), 5));
    dyadic_choice preferred = preferred_dyadic(&options->tuning, digits, options->dyadic);
    digits = preferred.method == DYADIC_FFT ? size_for_fft(digits, size_unit_log2(k))
                                            : multiple_of_pow2(digits, preferred.k);
    return plan_for_size(lengths, k, digits, options);
}

/* Returns `smallest`, or a plan with the same k and larger elements if that is cheaper.  Fewer and
 * larger elements can be cheaper if their size lets the FFT use its wide digits.  Elements of twice
 * the size or more are not tried, because that would amount to using k - 1. */
static ssa_plan cheapest_size(lengths lengths, ssa_plan smallest, const options *options) {
    size_t digits = size_for_wide_fft(smallest.digits, size_unit_log2(smallest.k));
    if (options->dyadic.method != DYADIC_TUNED || digits == smallest.digits ||
        digits >= 2 * smallest.digits ||
        tuned_row(&options->tuning, digits)->choice.method != DYADIC_FFT) {
        return smallest;
    }
    ssa_plan larger = plan_for_size(lengths, smallest.k, digits, options);
    return plan_cost(&larger, &options->tuning) < plan_cost(&smallest, &options->tuning) ? larger
                                                                                         : smallest;
}

/* Returns the largest k allowed for these lengths.  Past 2^k = 8 * sqrt(bits of the product),
 * nearly all of the container would be padding. */
static unsigned ssa_max_k(lengths lengths) {
    return (unsigned)min_size(max_size(6, floor_log2(64 * (lengths.an + lengths.bn)) / 2 + 3),
                              MAX_K);
}

/* Returns the cheapest plan, for options->k if that is set.  Otherwise it tries every plausible k,
 * because the cost is a sawtooth in k, and hill climbing could miss the minimum.  The search stops
 * at a k that leaves half its container empty, since such a k is no better than k - 1. */
static ssa_plan choose_ssa_plan(lengths lengths, const options *options) {
    ASSERT(options->k <= ssa_max_k(lengths));
    if (options->k != 0) {
        return cheapest_size(lengths, smallest_plan(lengths, options->k, options), options);
    }
    unsigned last = ssa_max_k(lengths), first = last < 11 ? 3 : last - 8;
    ssa_plan best = cheapest_size(lengths, smallest_plan(lengths, first, options), options);
    double best_cost = plan_cost(&best, &options->tuning);
    for (unsigned k = first + 1; k <= last; k++) {
        ssa_plan plan = smallest_plan(lengths, k, options);
        if (2 * plan.rows <= plan.column_length || plan.column_length == 1) {
            break;
        }
        plan = cheapest_size(lengths, plan, options);
        double cost = plan_cost(&plan, &options->tuning);
        if (cost < best_cost) {
            best = plan;
            best_cost = cost;
        }
    }
    return best;
}
