/* Multiplication by a complex FFT in doubles.  The digits are so narrow that every coefficient
 * rounds to the right integer, as error_bound.c proves.
 *
 * A product of 2N real coefficients is computed mod x^N - i, on N complex *points*. This is the
 * right-angle convolution: coefficient j comes out as the real part of point j, and coefficient
 * N + j as the imaginary part of that point.
 *
 * The error bound grows with the norms of the operands, which are measured while their digits are
 * read.  So a product first tries the wider digits that suit typical operands.  If the norms turn
 * out too large for that width, the product starts again with narrower digits, which are exact for
 * all operands. */
#pragma once
#include <math.h>

#include "../slices.h"
#include "parts.c"
#include "wrapping.c"

static unsigned fft_threads(const fft_plan *plan, lengths lengths, const options *options) {
    return (unsigned)min_size(plan->radix * BLOCKS_OF_PART,
                              threads_worth_starting(lengths, options));
}

/* Returns the limbs of scratch needed to hold the points of `operands` operands, 1 or 2. */
static size_t fft_scratch(const fft_plan *plan, size_t operands) {
    return LINE + operands * 2 * fft_points(plan) + notes_size(plan);
}

/* ---- The whole product ---- */

static product_function fft;

/* Completes a product that has wrapped around.  r and `carry` are what finish_points() gave. */
static void complete_wrapped(limb *r, int64_t carry, const limb *a, const limb *b, size_t m,
                             size_t n, limb *scratch, const options *options) {
    limb *low = take(&scratch, 2 * n);
    fft(low, a, n, b, n, scratch, options, NULL);
    unwrap(r, m, carry, low, n - 1, low + n);
}

/* Computes the product and returns true.  If `checks_norms` is set, returns false instead if
 * the operands' norms are too large for the plan.  That check takes about 3% of the time. */
static bool fft_by_plan(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                        const fft_plan *plan, const options *options, bool checks_norms) {
    lengths whole = {an, bn, !b};
    limb *unused = align_scratch(scratch);
    vcomplex *x = take(&unused, 2 * fft_points(plan));
    vcomplex *y = b ? take(&unused, 2 * fft_points(plan)) : NULL;
    thread_team team;
    start_team(&team, fft_threads(plan, whole, options));
    fft_setup setup;
    set_up_fft(&setup, plan, &team, take(&unused, notes_size(plan)));

    double x_norm = load_points(&setup, x, a, an, checks_norms);
    double y_norm = b ? load_points(&setup, y, b, bn, checks_norms) : x_norm;
    if (squared_error_bound(plan->error, x_norm, y_norm) >= 0.25) {
        stop_team(&team);
        return false;
    }
    walk_parts(&setup, x, y, &MULTIPLY_TILES);
    int64_t carry = finish_points(&setup, r, x, a, an, b ? b : a, bn);
    stop_team(&team);
    if (wrapped_limbs(plan, whole) > 0) {
        complete_wrapped(r, carry, a, b, fft_capacity(plan), wrapped_limbs(plan, whole), scratch,
                         options);
    }
    return true;
}

/* Tries to compute the product by the plan for typical operands.  Returns false if that plan is not
 * provably exact for these operands. */
static bool try_typical_fft(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                            limb *scratch, const options *options) {
    lengths whole = {an, bn, !b};
    fft_plan plan = cheapest_fft_plan(whole, TYPICAL);
    return fft_by_plan(r, a, an, b, bn, scratch, &plan, options,
                       !is_exact_with(&plan, whole, WORST_CASE));
}

static void fft(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    if (!try_typical_fft(r, a, an, b, bn, scratch, options)) {
        fft_plan plan = cheapest_fft_plan((lengths){an, bn, !b}, WORST_CASE);
        fft_by_plan(r, a, an, b, bn, scratch, &plan, options, false);
    }
}

/* Returns the scratch and the threads of fft_by_plan().  The small product that completes a wrapped
 * one reuses the scratch of the points, which is more than it needs. */
static plan as_plan(const fft_plan *chosen, lengths lengths, const options *options) {
    prepare_roots();
    return (plan){.scratch = fft_scratch(chosen, lengths.square ? 1 : 2),
                  .threads = fft_threads(chosen, lengths, options)};
}

static plan plan_typical_fft(lengths lengths, const options *options) {
    fft_plan chosen = cheapest_fft_plan(lengths, TYPICAL);
    return as_plan(&chosen, lengths, options);
}

static plan plan_fft(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    fft_plan typical = cheapest_fft_plan(lengths, TYPICAL);
    fft_plan worst = cheapest_fft_plan(lengths, WORST_CASE);
    return as_plan(fft_points(&worst) > fft_points(&typical) ? &worst : &typical, lengths, options);
}

/* ---- Long by short ---- */

/* Returns the plan for a slice of this length.  All slices need one digit width, so the plan must
 * be exact for all operands. */
static fft_plan slice_plan(size_t slice, size_t bn) {
    return widest_fft_plan((lengths){slice, bn, false}, WORST_CASE);
}

static slice_memory fft_slice_memory(const short_operand *s) {
    fft_plan plan = slice_plan(s->step.an, s->step.bn);
    return (slice_memory){2 * fft_points(&plan), fft_scratch(&plan, 1)};
}

static void fft_transform_short(const short_operand *s, limb *r, limb *scratch) {
    (void)r;
    fft_plan plan = slice_plan(s->step.an, s->step.bn);
    fft_setup setup;
    set_up_fft(&setup, &plan, s->team, take(&scratch, notes_size(&plan)));
    load_points(&setup, (vcomplex *)s->transformed, s->b, s->step.bn, false);
    walk_parts(&setup, (vcomplex *)s->transformed, NULL, &TRANSFORM_TILES);
}

static void fft_multiply_slice(const short_operand *s, limb *r, const limb *a, size_t an,
                               limb *scratch) {
    fft_plan plan = slice_plan(s->step.an, s->step.bn);
    scratch = align_scratch(scratch);
    vcomplex *x = take(&scratch, 2 * fft_points(&plan));
    fft_setup setup;
    set_up_fft(&setup, &plan, s->team, take(&scratch, notes_size(&plan)));
    load_points(&setup, x, a, an, false);
    walk_parts(&setup, x, (vcomplex *)s->transformed, &MULTIPLY_BY_TRANSFORMED_TILES);
    finish_points(&setup, r, x, a, an, s->b, s->step.bn);
}

static const slice_method fft_slice_method = {fft_slice_memory, fft_transform_short,
                                              fft_multiply_slice};

/* Returns the cheapest slice length, or whole.an if slicing does not pay.  This is a slicing_rule.
 *
 * The possible transform lengths lie far apart, so the search tries each length, with slices that
 * fill the transform.  It stops at `last`, beyond which longer slices gain nothing. */
static size_t fft_slices(lengths whole, const options *options, const algorithm *self) {
    (void)self;
    enum { SHORTEST_SLICE = 1024 }; /* an estimate of where the search starts to pay */
    size_t first = max_size(whole.bn, SHORTEST_SLICE), last = 16 * max_size(whole.bn, 256);
    if (whole.an < 2 * first) {
        return whole.an;
    }
    fft_plan plan = cheapest_fft_plan(whole, TYPICAL);
    size_t best = whole.an;
    double best_cost =
        (1 + SLICE_COST) * wrapped_cost(&plan, whole) / threads_worth_starting(whole, options);
    for (size_t slice = first; slice <= last; slice++) {
        plan = slice_plan(slice, whole.bn);
        slice = fft_capacity(&plan) - whole.bn;
        if (slice >= whole.an) {
            break;
        }
        plan = slice_plan(slice, whole.bn);
        double cost = transforms_in_turn(whole, slice, options) * fft_cost(&plan);
        if (cost < best_cost) {
            best = slice;
            best_cost = cost;
        }
    }
    return best;
}
