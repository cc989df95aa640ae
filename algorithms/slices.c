/* Multiplication of a long operand by a short one.  The long operand is cut into *slices*. Each
 * slice is multiplied by the short operand, and that product is added to the result at the slice's
 * offset. */
#pragma once
#include "dispatch.h"
#include "slices.h"

/* ---- By a splitting algorithm, one slice after the other ---- */

/* Multiplies a by b in slices of `slice` limbs.  It needs bn limbs of scratch more than one step
 * does. */
static void split_slices(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                         const options *options, const algorithm *self, size_t slice) {
    ASSERT(bn <= slice && 2 * slice <= an);
    limb *overlap = take(&scratch, bn);
    self->step(r, a, slice, b, bn, scratch, options, self);
    for (size_t done = slice; done < an; done += slice) {
        size_t n = min_size(slice, an - done);
        limbs_copy(overlap, r + done, bn);
        if (n < slice) {
            multiply_part(r + done, a + done, n, b, bn, scratch, options, self);
        } else {
            self->step(r + done, a + done, n, b, bn, scratch, options, self);
        }
        limbs_add_into(r + done, n + bn, overlap, bn);
    }
}

static plan plan_split_slices(lengths whole, const options *options, const algorithm *self,
                              size_t slice) {
    plan result = self->plan((lengths){slice, whole.bn, false}, options, self);
    result.scratch = max_size(result.scratch, part_scratch(slice)) + in_lines(whole.bn);
    return result;
}

/* ---- By a transform, in any order ----
 *
 * The top bn limbs of a slice's product are its *tail*, which overlaps the next slice's product.
 * The tails are kept apart and added at the end, so no two threads write to the same limb. */

typedef struct {
    const slice_method *method;
    short_operand b;
    limb *r;
    const limb *a;
    size_t an, count;
    unsigned threads;
    slice_memory memory;
    size_t product_size; /* each thread has this many limbs for a product, and then its scratch */
    limb *tails, *work;
} slices_job;

/* Returns a job with its sizes and thread counts filled in.  The caller sets the pointers to the
 * operands, the result and the scratch. */
static slices_job lay_out_slices(lengths whole, const options *options, const algorithm *self,
                                 size_t slice) {
    ASSERT(whole.bn <= slice && slice < whole.an);
    slice_threads threads = share_threads(whole, slice, options);
    slices_job job = {.method = self->constants,
                      .b = {.step = {slice, whole.bn, false},
                            .options = options,
                            .threads = threads.within_slice},
                      .an = whole.an,
                      .count = ceil_div(whole.an, slice),
                      .threads = threads.across_slices,
                      .product_size = in_lines(slice + whole.bn)};
    job.memory = job.method->memory(&job.b);
    return job;
}

INLINE size_t work_size(const slices_job *job) {
    return job->product_size + in_lines(job->memory.scratch);
}

INLINE size_t tails_size(const slices_job *job) { return (job->count - 1) * job->b.step.bn; }

static void multiply_slice(void *argument, size_t item, unsigned worker) {
    const slices_job *job = argument;
    size_t bn = job->b.step.bn, start = item * job->b.step.an;
    size_t n = min_size(job->b.step.an, job->an - start);
    limb *product = job->work + worker * work_size(job);
    LIMIT_SCRATCH(product, work_size(job));
    job->method->multiply(&job->b, product, job->a + start, n, product + job->product_size);
    limbs_copy(job->r + start, product, n);
    limbs_copy(item + 1 < job->count ? job->tails + item * bn : job->r + job->an, product + n, bn);
}

/* Multiplies a by b in slices of `slice` limbs, and transforms b only once. */
static void transform_slices(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                             limb *scratch, const options *options, const algorithm *self,
                             size_t slice) {
    slices_job job = lay_out_slices((lengths){an, bn, false}, options, self, slice);
    job.r = r;
    job.a = a;
    job.b.b = b;
    scratch = align_scratch(scratch);
    job.b.transformed = take(&scratch, job.memory.transformed);
    job.tails = take(&scratch, tails_size(&job));
    job.work = take(&scratch, job.threads * work_size(&job));

    thread_team team;
    start_team(&team, job.threads * job.b.threads);
    job.b.team = job.b.threads > 1 ? &team : NULL;
    job.method->transform(&job.b, job.work, job.work + job.product_size);
    parallel_for(job.threads > 1 ? &team : NULL, job.count, multiply_slice, &job);
    stop_team(&team);
    for (size_t item = 1; item < job.count; item++) {
        limbs_add_into(r + item * slice, an + bn - item * slice, job.tails + (item - 1) * bn, bn);
    }
}

static plan plan_transform_slices(lengths whole, const options *options, const algorithm *self,
                                  size_t slice) {
    slices_job job = lay_out_slices(whole, options, self, slice);
    plan result = self->plan(job.b.step, options, self);
    result.scratch = LINE + in_lines(job.memory.transformed) + in_lines(tails_size(&job)) +
                     job.threads * work_size(&job);
    result.threads = job.threads * job.b.threads;
    return result;
}
