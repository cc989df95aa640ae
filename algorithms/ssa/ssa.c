/* Schönhage-Strassen: the product as an acyclic convolution of pieces, mod 2^n + 1.
 *
 * The container is treated as a matrix.  The work then falls into four passes over memory, and each
 * pass into tasks that fit the cache and can go to any thread.  A task is a column, a row, or a
 * *run* of consecutive coefficients:
 *
 *     every column   load the pieces; the first levels of the forward transform
 *     every row      the other levels; the dyadic stage; the first levels of the inverse
 *     every column   the other levels of the inverse; divide by 2^k
 *     every run      add the coefficients up, and carry */
#pragma once
#include "../slices.h"
#include "container.c"

static void run_passes(ssa_job *job, limb *r, size_t rn) {
    const ssa_plan *plan = &job->plan;
    size_t operands = job->operand[1] ? 2 : 1;
    parallel_for(job->team, operands * plan->row_length, ssa_forward_column, job);
    parallel_for(job->team, plan->rows, ssa_convolve_row, job);
    parallel_for(job->team, plan->row_length, ssa_inverse_column, job);
    pack_coefficients(job, r, rn);
}

static ssa_job choose_ssa_job(lengths lengths, const options *options, unsigned threads) {
    return (ssa_job){
        .plan = choose_ssa_plan(lengths, options), .options = options, .threads = threads};
}

INLINE void give_operand(ssa_job *job, size_t which, const limb *x, size_t n) {
    job->operand[which] = x;
    job->length[which] = n;
}

static void ssa(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    lengths whole = {an, bn, !b};
    ssa_job job = choose_ssa_job(whole, options, threads_worth_starting(whole, options));
    set_up_containers(&job, whole, b ? 2 : 1, scratch);
    give_operand(&job, 0, a, an);
    give_operand(&job, 1, b, bn);
    thread_team team;
    start_team(&team, job.threads);
    job.team = &team;
    run_passes(&job, r, an + bn);
    stop_team(&team);
}

static plan plan_ssa(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    prepare_roots();
    ssa_job job = choose_ssa_job(lengths, options, threads_worth_starting(lengths, options));
    const ssa_plan *chosen = &job.plan;
    return (plan){.scratch = ssa_scratch_layout(&job, lengths, lengths.square ? 1 : 2).total,
                  .threads = job.threads,
                  .k = chosen->k,
                  .elements = stored_elements(chosen),
                  .element_bits = chosen->digits * DIGIT_BITS,
                  .content_bits = chosen->content * DIGIT_BITS,
                  .dyadic = chosen->dyadic,
                  .cost = plan_cost(chosen, &options->tuning)};
}

/* ---- Long by short.  The transformed operand is its elements, in order. ---- */

/* Returns the slice length, as a slicing_rule.  If the options force k, the operand is not sliced,
 * because that k is meant for the whole product. */
static size_t ssa_slices(lengths whole, const options *options, const algorithm *self) {
    return options->k != 0 ? whole.an : long_slices(whole, options, self);
}

static slice_memory ssa_slice_memory(const short_operand *s) {
    ssa_job job = choose_ssa_job(s->step, s->options, s->threads);
    return (slice_memory){stored_elements(&job.plan) * job.plan.digits,
                          ssa_scratch_layout(&job, s->step, 1).total};
}

static void ssa_forward_row(void *argument, size_t row, unsigned worker) {
    const ssa_job *job = argument;
    forward_row(&job->plan, &job->workers[worker].ring,
                job->container[0] + row * job->plan.row_length);
}

/* Transforms the short operand into s->transformed.  The elements are copied there at the end,
 * because a transform swaps its elements with spare elements in the scratch as it goes. */
static void ssa_transform_short(const short_operand *s, limb *r, limb *scratch) {
    (void)r;
    ssa_job job = choose_ssa_job(s->step, s->options, s->threads);
    job.team = s->team;
    set_up_containers(&job, s->step, 1, scratch);
    give_operand(&job, 0, s->b, s->step.bn);
    parallel_for(job.team, job.plan.row_length, ssa_forward_column, &job);
    parallel_for(job.team, job.plan.rows, ssa_forward_row, &job);
    for (size_t j = 0, digits = job.plan.digits; j < stored_elements(&job.plan); j++) {
        limbs_copy(s->transformed + j * digits, (const limb *)job.container[0][j], digits);
    }
}

static void ssa_multiply_slice(const short_operand *s, limb *r, const limb *a, size_t an,
                               limb *scratch) {
    ssa_job job = choose_ssa_job(s->step, s->options, s->threads);
    job.team = s->team;
    set_up_containers(&job, s->step, 1, scratch);
    give_operand(&job, 0, a, an);
    for (size_t j = 0; j < stored_elements(&job.plan); j++) {
        job.container[1][j] = (element)(s->transformed + j * job.plan.digits);
    }
    run_passes(&job, r, an + s->step.bn);
}

static const slice_method ssa_slice_method = {ssa_slice_memory, ssa_transform_short,
                                              ssa_multiply_slice};
