/* Dividing SSA's scratch: the containers, and what each thread has to itself. */
#pragma once
#include "passes.c"

/* Each row is followed by a gap of one cache line.  Without the gap, the elements of a column would
 * all start in the same cache set. */
enum { ROW_GAP = LINE };

/* How the scratch is divided, in limbs. */
typedef struct {
    size_t pointers, elements, column, work, carries, total;
} ssa_sizes;

/* Works out how the scratch is divided, with room for the elements of `loaded` containers, 1 or 2.
 * Unless the product is a square, there is room for the pointers of two containers even if `loaded`
 * is 1. */
static ssa_sizes ssa_scratch_layout(const ssa_job *job, lengths lengths, size_t loaded) {
    const ssa_plan *plan = &job->plan;
    size_t operands = lengths.square ? 1 : 2, spare = plan->column_length - plan->rows + 1;
    size_t for_rows = operands * plan->digits * LANES +
                      dyadic_scratch(plan->digits, lengths.square, job->options, plan->dyadic);
    ssa_sizes s = {
        .pointers = in_lines(operands * stored_elements(plan)),
        .elements = (loaded * stored_elements(plan) + job->threads * spare) * plan->digits +
                    loaded * plan->rows * ROW_GAP,
        .column = in_lines(plan->column_length),
        .work = in_lines(max_size(for_rows, run_room(plan))),
        .carries = count_runs(lengths.an + lengths.bn, DIGIT_BITS, RUN_ELEMENTS * plan->content)};
    s.total = LINE + s.pointers + s.elements + s.carries +
              job->threads * (sizeof(ssa_worker) / sizeof(limb) + s.column + s.work);
    return s;
}

static void take_elements(const ssa_plan *plan, element container[], size_t count, limb **scratch) {
    for (size_t j = 0; j < count; j++) {
        container[j] = take(scratch, plan->digits);
        if (((j + 1) & (plan->row_length - 1)) == 0) {
            *scratch += ROW_GAP;
        }
    }
}

static void take_workers(ssa_job *job, const ssa_sizes *sizes, limb **scratch) {
    const ssa_plan *plan = &job->plan;
    job->workers = take(scratch, job->threads * sizeof(ssa_worker) / sizeof(limb));
    job->work = sizes->work;
    limb *work = take(scratch, job->threads * sizes->work);
    for (unsigned t = 0; t < job->threads; t++) {
        ssa_worker *own = &job->workers[t];
        own->ring = make_ring(plan->digits, true, take(scratch, plan->digits));
        own->scratch = work + t * sizes->work;
        own->column = take(scratch, sizes->column);
        for (size_t row = plan->rows; row < plan->column_length; row++) {
            own->column[row] = take(scratch, plan->digits);
        }
    }
}

/* Divides the scratch as ssa_scratch_layout() says. */
static void set_up_containers(ssa_job *job, lengths lengths, size_t loaded, limb *scratch) {
    ssa_sizes sizes = ssa_scratch_layout(job, lengths, loaded);
    size_t stored = stored_elements(&job->plan);
    scratch = align_scratch(scratch);
    job->container[0] = take(&scratch, sizes.pointers);
    job->container[1] = lengths.square ? NULL : job->container[0] + stored;
    take_elements(&job->plan, job->container[0], loaded * stored, &scratch);
    take_workers(job, &sizes, &scratch);
    job->carries = scratch;
}
