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

static unsigned fft_threads(const fft_plan *plan, lengths lengths, const options *options) {
    return (unsigned)min_size(plan->radix * BLOCKS_OF_PART,
                              threads_worth_starting(lengths, options));
}

/* Returns the limbs of scratch needed for a copy of an operand with zeros around it.  That is
 * normally none, because the copy is made in r unless r is too short. */
INLINE size_t copy_scratch(lengths lengths) {
    return lengths.bn < PADDING_LIMBS ? in_lines(lengths.an + PADDING_LIMBS) : 0;
}

/* Returns the limbs of scratch needed to hold the points of `operands` operands, 1 or 2. */
static size_t fft_scratch(const fft_plan *plan, lengths lengths, size_t operands) {
    return LINE + operands * 2 * fft_points(plan) + copy_scratch(lengths) + notes_size(plan);
}

/* ---- The whole product ---- */

/* Computes the product and returns true.  Returns false instead if the squared error bound for
 * these operands is `limit` or more. */
static bool fft_by_plan(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                        const fft_plan *plan, unsigned threads, double limit) {
    size_t for_copy = copy_scratch((lengths){an, bn, !b});
    scratch = align_scratch(scratch);
    vcomplex *x = take(&scratch, 2 * fft_points(plan));
    vcomplex *y = b ? take(&scratch, 2 * fft_points(plan)) : NULL;
    limb *copy = for_copy ? take(&scratch, for_copy) : r;
    thread_team team;
    start_team(&team, threads);
    fft_setup setup;
    set_up_fft(&setup, plan, &team, take(&scratch, notes_size(plan)));

    double x_norm = load_points(&setup, x, a, an, copy);
    double y_norm = b ? load_points(&setup, y, b, bn, copy) : x_norm;
    bool is_exact = squared_error_bound(plan->error, x_norm, y_norm) < limit;
    if (is_exact) {
        walk_parts(&setup, x, y, &MULTIPLY_TILES);
        finish_points(&setup, r, x, a, an, b ? b : a, bn);
    }
    stop_team(&team);
    return is_exact;
}

/* Tries to compute the product by typical_plan().  Returns false if that plan is not provably exact
 * for these operands. */
static bool try_typical_fft(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                            limb *scratch, const options *options) {
    lengths whole = {an, bn, !b};
    fft_plan plan = typical_plan(whole);
    return fft_by_plan(r, a, an, b, bn, scratch, &plan, fft_threads(&plan, whole, options), 0.25);
}

static void fft(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    if (!try_typical_fft(r, a, an, b, bn, scratch, options)) {
        lengths whole = {an, bn, !b};
        fft_plan plan = worst_case_plan(whole);
        fft_by_plan(r, a, an, b, bn, scratch, &plan, fft_threads(&plan, whole, options), INFINITY);
    }
}

static plan as_plan(const fft_plan *chosen, lengths lengths, const options *options) {
    prepare_roots();
    return (plan){.scratch = fft_scratch(chosen, lengths, lengths.square ? 1 : 2),
                  .threads = fft_threads(chosen, lengths, options)};
}

static plan plan_typical_fft(lengths lengths, const options *options) {
    fft_plan chosen = typical_plan(lengths);
    return as_plan(&chosen, lengths, options);
}

static plan plan_fft(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    fft_plan chosen = worst_case_plan(lengths);
    return as_plan(&chosen, lengths, options);
}

/* ---- Long by short.  All slices need one digit width, so they use worst_case_plan(). ---- */

static slice_memory fft_slice_memory(const short_operand *s) {
    fft_plan plan = worst_case_plan(s->step);
    return (slice_memory){2 * fft_points(&plan), fft_scratch(&plan, s->step, 1)};
}

static void fft_transform_short(const short_operand *s, limb *r, limb *scratch) {
    fft_plan plan = worst_case_plan(s->step);
    size_t for_copy = copy_scratch(s->step);
    limb *copy = for_copy ? take(&scratch, for_copy) : r;
    fft_setup setup;
    set_up_fft(&setup, &plan, s->team, take(&scratch, notes_size(&plan)));
    load_points(&setup, (vcomplex *)s->transformed, s->b, s->step.bn, copy);
    walk_parts(&setup, (vcomplex *)s->transformed, NULL, &TRANSFORM_TILES);
}

static void fft_multiply_slice(const short_operand *s, limb *r, const limb *a, size_t an,
                               limb *scratch) {
    fft_plan plan = worst_case_plan(s->step);
    size_t for_copy = copy_scratch(s->step);
    scratch = align_scratch(scratch);
    vcomplex *x = take(&scratch, 2 * fft_points(&plan));
    limb *copy = for_copy ? take(&scratch, for_copy) : r;
    fft_setup setup;
    set_up_fft(&setup, &plan, s->team, take(&scratch, notes_size(&plan)));
    load_points(&setup, x, a, an, copy);
    walk_parts(&setup, x, (vcomplex *)s->transformed, &MULTIPLY_BY_TRANSFORMED_TILES);
    finish_points(&setup, r, x, a, an, s->b, s->step.bn);
}

static const slice_method fft_slice_method = {fft_slice_memory, fft_transform_short,
                                              fft_multiply_slice};

/* Estimates the time of one transform, in points times levels.  The tiles and the outer passes
 * together take as long as about 12 levels. */
static double fft_cost(const fft_plan *plan) {
    return (double)fft_points(plan) * (plan->levels + 12.0);
}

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
    fft_plan plan = typical_plan(whole);
    size_t best = whole.an;
    double best_cost = (1 + SLICE_COST) * fft_cost(&plan) / threads_worth_starting(whole, options);
    for (size_t slice = first; slice <= last; slice++) {
        plan = worst_case_plan((lengths){slice, whole.bn, false});
        slice = fft_capacity(&plan) - whole.bn;
        if (slice >= whole.an) {
            break;
        }
        plan = worst_case_plan((lengths){slice, whole.bn, false});
        double cost = transforms_in_turn(whole, slice, options) * fft_cost(&plan);
        if (cost < best_cost) {
            best = slice;
            best_cost = cost;
        }
    }
    return best;
}
