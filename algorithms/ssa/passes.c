/* SSA's four passes over its container, as tasks for parallel_for().  ssa.c lists them. */
#pragma once
#include "dyadic.c"
#include "layout.c"

/* The last pass adds up the coefficients in runs of this many. */
enum { RUN_ELEMENTS = 16 };

/* What one thread has to itself. */
typedef struct {
    _Alignas(64) ring ring;
    element *column; /* the current column; from plan.rows on, the thread's own elements */
    limb *scratch;
} ssa_worker;

typedef struct {
    ssa_plan plan;
    const options *options;
    const limb *operand[2]; /* the second is NULL if there is nothing to load into its container */
    size_t length[2];
    element *container[2]; /* the second is NULL for a square */
    ssa_worker *workers;
    unsigned threads; /* how many threads have scratch */
    thread_team *team;
    size_t work;   /* limbs of scratch for each worker; these areas are consecutive */
    limb *carries; /* for pack_in_runs() */
} ssa_job;

static twiddles column_twiddles(const ssa_plan *plan, size_t column) {
    size_t root = plan->digits * DIGIT_BITS * 4 >> plan->k;
    return (twiddles){column * root, plan->row_length * root};
}

static void fetch_column(const ssa_plan *plan, element *column, const element *top) {
    for (size_t row = 0; row < plan->rows; row++) {
        column[row] = top[row * plan->row_length];
    }
}

static void return_column(const ssa_plan *plan, element *top, const element *column) {
    for (size_t row = 0; row < plan->rows; row++) {
        top[row * plan->row_length] = column[row];
    }
}

/* Loads the pieces of one column, and transforms the column.  The items number the columns of the
 * first operand, and then those of the second. */
static void ssa_forward_column(void *argument, size_t item, unsigned worker) {
    const ssa_job *job = argument;
    const ssa_plan *plan = &job->plan;
    ssa_worker *own = &job->workers[worker];
    size_t which = item >= plan->row_length, column = item & (plan->row_length - 1);
    size_t pieces = pieces_of(job->length[which], plan->content), filled = 0;

    fetch_column(plan, own->column, job->container[which] + column);
    for (size_t piece = column; piece < pieces || filled == 0; piece += plan->row_length) {
        load_piece(&own->ring, own->column[filled++], job->operand[which], job->length[which],
                   piece);
    }
    forward_truncated(&own->ring, own->column, plan->column_length, column_twiddles(plan, column),
                      filled, plan->rows);
    return_column(plan, job->container[which] + column, own->column);
}

/* Normalises the elements of a row, if the transform has more than MAX_LEVELS levels. */
static void normalise_if_deep(const ssa_plan *plan, const ring *ring, element row[]) {
    for (size_t j = 0; plan->k > MAX_LEVELS && j < plan->row_length; j++) {
        ring_normalise(ring, row[j]);
    }
}

/* Runs the dyadic stage on the first LANES elements of x[0..count) and y[0..count).  If there are
 * fewer than LANES, the last element is repeated to fill the lanes. */
static void multiply_batch(const ssa_job *job, limb *scratch, element *x, element *y,
                           size_t count) {
    size_t digits = job->plan.digits, rows = digits / LANES;
    vint *x_stacked = take(&scratch, digits * LANES), *y_stacked = NULL;
    element batch[LANES];
    if (y) {
        y_stacked = take(&scratch, digits * LANES);
        EACH(i, LANES) {
            batch[i] = y[min_size(i, count - 1)];
        }
        stack_elements(rows, y_stacked, batch);
    }
    EACH(i, LANES) {
        batch[i] = x[min_size(i, count - 1)];
    }
    stack_elements(rows, x_stacked, batch);
    dyadic(x_stacked, y_stacked, digits, scratch, job->options, job->plan.dyadic);
    ASSERT(digits_within(x_stacked, digits, SMALL_DIGIT));
    unstack_elements(rows, batch, x_stacked);
}

static void forward_row(const ssa_plan *plan, ring *ring, element row[]) {
    normalise_if_deep(plan, ring, row);
    forward(ring, row, plan->row_length, whole_transform(ring, plan->row_length));
}

static void ssa_convolve_row(void *argument, size_t row, unsigned worker) {
    const ssa_job *job = argument;
    ssa_worker *own = &job->workers[worker];
    LIMIT_SCRATCH(own->scratch, job->work);
    size_t length = job->plan.row_length;
    element *x = job->container[0] + row * length;
    element *y = job->container[1] ? job->container[1] + row * length : NULL;

    forward_row(&job->plan, &own->ring, x);
    if (job->operand[1]) {
        forward_row(&job->plan, &own->ring, y);
    }
    for (size_t j = 0; j < length; j += LANES) {
        multiply_batch(job, own->scratch, x + j, y ? y + j : NULL, length - j);
    }
    inverse(&own->ring, x, length, whole_transform(&own->ring, length));
    normalise_if_deep(&job->plan, &own->ring, x);
}

static void ssa_inverse_column(void *argument, size_t column, unsigned worker) {
    const ssa_job *job = argument;
    const ssa_plan *plan = &job->plan;
    ssa_worker *own = &job->workers[worker];

    fetch_column(plan, own->column, job->container[0] + column);
    inverse_truncated(&own->ring, own->column, plan->column_length, column_twiddles(plan, column),
                      plan->rows, false);
    for (size_t row = 0; row < plan->rows; row++) {
        ring_shift(&own->ring, &own->column[row], 2 * own->ring.bits - plan->k);
    }
    return_column(plan, job->container[0] + column, own->column);
}

/* Returns the limbs of `room` that add_coefficients() needs for one run. */
static size_t run_room(const ssa_plan *plan) {
    size_t elements = min_size(RUN_ELEMENTS, stored_elements(plan) + 2);
    return in_lines(plan->digits + LANES) + column_room((elements + 5) * plan->content + LINE);
}

/* Adds up the coefficients that overlap digits first to first + count - 1 of the product, without
 * carrying.  This is a column_source.  A coefficient spans a little over two pieces, so the two
 * coefficients before the run are included. */
static limb *add_coefficients(const void *argument, size_t first, size_t count, limb *room) {
    const ssa_job *job = argument;
    size_t digits = job->plan.digits, content = job->plan.content;
    size_t start = first / content, before = min_size(start, 2);
    size_t end = min_size(start + ceil_div(count, content), stored_elements(&job->plan));
    limb *c = take(&room, digits + LANES), *sum = room;

    ASSERT_SCRATCH(sum, (before + 3) * content + count);
    limbs_zero(sum, (before + 3) * content + count);
    for (size_t j = start - before; j < end; j++, sum += content) {
        unload_element(digits / LANES, c, job->container[0][j]);
        limb multiple = multiple_of_modulus(splat(c[digits - 1]))[0];
        for (size_t i = 0; i < digits; i += LANES) {
            store(sum + i, load(sum + i) + load(c + i));
        }
        sum[digits - 1] -= multiple << DIGIT_BITS;
        sum[0] -= multiple;
    }
    return room + before * content;
}

static void pack_coefficients(const ssa_job *job, limb *r, size_t rn) {
    pack_in_runs(&(packing_job){.r = r,
                                .rn = rn,
                                .width = DIGIT_BITS,
                                .run = RUN_ELEMENTS * job->plan.content,
                                .source = add_coefficients,
                                .job = job,
                                .rooms = job->workers[0].scratch,
                                .room_size = job->work,
                                .carries = job->carries},
                 job->team);
}
