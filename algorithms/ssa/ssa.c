/* Schönhage-Strassen: the product as an acyclic convolution of pieces, mod 2^n + 1.
 *
 * With the container as a matrix, the work falls into four passes over memory, and each pass into
 * tasks that fit the cache and can go to any thread:
 *
 *     every column   load the pieces; the first levels of the forward transform
 *     every row      the other levels; the dyadic stage; the first levels of the inverse
 *     every column   the other levels of the inverse; divide by 2^k
 *     every run      add the coefficients up, and carry */
#include "ring.c"

#include "transform.c"
#include "layout.c"
#include "fft_products.c"
#include "parameters.c"
#include "dyadic.c"

enum { RUN_ELEMENTS = 16 };

/* What one thread has to itself. */
typedef struct {
    _Alignas(64) ring ring;
    element *column; /* from plan.rows on, elements for the part of a column that is never stored */
    limb *scratch;
} ssa_worker;

typedef struct {
    ssa_plan plan;
    const options *options;
    const limb *operand[2];
    size_t length[2];
    element *container[2]; /* the second is NULL for a square */
    ssa_worker *workers;
    size_t work; /* limbs of each worker's scratch */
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

static void normalise_if_deep(const ssa_plan *plan, const ring *ring, element row[]) {
    for (size_t j = 0; plan->k > MAX_LEVELS && j < plan->row_length; j++) {
        ring_normalise(ring, row[j]);
    }
}

/* The dyadic stage on x[0..count), which repeats its last element if there are fewer than LANES. */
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

static void ssa_convolve_row(void *argument, size_t row, unsigned worker) {
    const ssa_job *job = argument;
    ssa_worker *own = &job->workers[worker];
    LIMIT_SCRATCH(own->scratch, job->work);
    size_t length = job->plan.row_length;
    twiddles t = whole_transform(&own->ring, length);
    element *x = job->container[0] + row * length;
    element *y = job->container[1] ? job->container[1] + row * length : NULL;

    normalise_if_deep(&job->plan, &own->ring, x);
    forward(&own->ring, x, length, t);
    if (y) {
        normalise_if_deep(&job->plan, &own->ring, y);
        forward(&own->ring, y, length, t);
    }
    for (size_t j = 0; j < length; j += LANES) {
        multiply_batch(job, own->scratch, x + j, y ? y + j : NULL, length - j);
    }
    inverse(&own->ring, x, length, t);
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

static size_t run_room(const ssa_plan *plan) {
    size_t elements = min_size(RUN_ELEMENTS, plan->rows * plan->row_length + 2);
    return in_lines(plan->digits + LANES) + column_room((elements + 5) * plan->content + LINE);
}

/* A column_source.  A coefficient spans a little over two pieces, so the two before the run count.
 */
static limb *add_coefficients(const void *argument, size_t first, size_t count, limb *room) {
    const ssa_job *job = argument;
    size_t digits = job->plan.digits, content = job->plan.content;
    size_t start = first / content, before = min_size(start, 2);
    size_t end = min_size(start + ceil_div(count, content), job->plan.rows * job->plan.row_length);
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

/* Without a cache line after each row, the elements of a column would all start in one cache set.
 */
enum { ROW_GAP = LINE };

/* How the scratch is divided, in limbs. */
typedef struct {
    size_t pointers, elements, column, work, carries, total;
} ssa_sizes;

static ssa_sizes ssa_scratch_layout(const ssa_plan *plan, lengths lengths, const options *options,
                                    unsigned threads) {
    size_t operands = lengths.square ? 1 : 2, stored = operands * plan->rows * plan->row_length;
    size_t for_rows = operands * plan->digits * LANES +
                      dyadic_scratch(plan->digits, lengths.square, options, plan->dyadic);
    ssa_sizes s = {
        .pointers = in_lines(stored),
        .elements = (stored + threads * (plan->column_length - plan->rows + 1)) * plan->digits +
                    operands * plan->rows * ROW_GAP,
        .column = in_lines(plan->column_length),
        .work = in_lines(max_size(for_rows, run_room(plan))),
        .carries = count_runs(lengths.an + lengths.bn, DIGIT_BITS, RUN_ELEMENTS * plan->content)};
    s.total = LINE + s.pointers + s.elements + s.carries +
              threads * (sizeof(ssa_worker) / sizeof(limb) + s.column + s.work);
    return s;
}

static void ssa(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    lengths whole = {an, bn, !b};
    ssa_job job = {
        choose_ssa_plan(whole, options), options, {a, b}, {an, bn}, {NULL, NULL}, NULL, 0};
    const ssa_plan *plan = &job.plan;
    unsigned threads = threads_worth_starting(whole, options);
    ssa_sizes sizes = ssa_scratch_layout(plan, whole, options, threads);
    size_t stored = plan->rows * plan->row_length, operands = b ? 2 : 1;

    scratch = align_scratch(scratch);
    job.container[0] = take(&scratch, sizes.pointers);
    job.container[1] = b ? job.container[0] + stored : NULL;
    for (size_t j = 0; j < operands * stored; j++) {
        job.container[0][j] = take(&scratch, plan->digits);
        if (((j + 1) & (plan->row_length - 1)) == 0) {
            scratch += ROW_GAP;
        }
    }
    job.workers = take(&scratch, threads * sizeof(ssa_worker) / sizeof(limb));
    job.work = sizes.work;
    limb *work = take(&scratch, threads * sizes.work);
    for (unsigned t = 0; t < threads; t++) {
        ssa_worker *own = &job.workers[t];
        own->ring = make_ring(plan->digits, true, take(&scratch, plan->digits));
        own->scratch = work + t * sizes.work;
        own->column = take(&scratch, sizes.column);
        for (size_t row = plan->rows; row < plan->column_length; row++) {
            own->column[row] = take(&scratch, plan->digits);
        }
    }

    parallel_for(threads, operands * plan->row_length, ssa_forward_column, &job);
    parallel_for(threads, plan->rows, ssa_convolve_row, &job);
    parallel_for(threads, plan->row_length, ssa_inverse_column, &job);
    pack_in_runs(&(packing_job){r, an + bn, DIGIT_BITS, RUN_ELEMENTS * plan->content,
                                add_coefficients, &job, work, sizes.work, scratch},
                 threads);
}

/* A slicing_rule.  A forced k is meant for the whole product. */
static size_t ssa_slices(size_t bn, const options *options, const algorithm *self) {
    return options->k != 0 ? SIZE_MAX : long_slices(bn, options, self);
}

static plan plan_ssa(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    prepare_roots();
    ssa_plan chosen = choose_ssa_plan(lengths, options);
    unsigned threads = threads_worth_starting(lengths, options);
    return (plan){.scratch = ssa_scratch_layout(&chosen, lengths, options, threads).total,
                  .threads = threads,
                  .k = chosen.k,
                  .elements = chosen.rows * chosen.row_length,
                  .element_bits = chosen.digits * DIGIT_BITS,
                  .content_bits = chosen.content * DIGIT_BITS,
                  .dyadic = chosen.dyadic,
                  .cost = plan_cost(&chosen, &options->tuning)};
}
