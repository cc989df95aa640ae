/* An exact number-theoretic transform: the convolution mod two primes, joined by the Chinese
 * remainder theorem.
 *
 * The operands are cut into digits of `width` bits.  A coefficient of the product is a sum of
 * terms, and each term is a product of two digits, below 2^(2 * width).  There are at most as many
 * terms as the shorter operand has digits.  The product of the two primes exceeds 2^99, so a
 * coefficient's two residues determine it if
 *
 *     terms <= 2^(99 - 2 * width).
 *
 * The digits are as wide as that allows: 42 bits at a million bits, 36 at four billion.
 *
 * As in SSA, the coefficients form a matrix, and only the rows that the product needs are stored.
 * The columns are transformed one *strip* of adjacent columns at a time, in a buffer that fits the
 * cache. */
#pragma once
#include "../arithmetic/digits.c"
#include "../slices.h"
#include "pointwise.c"
#include "remainders.c"
#include "truncated.c"

/* pack_in_runs() carries this many digits of the product at a time. */
enum { NTT_RUN = 1024 };

/* A matrix of up to 2^WHOLE_K coefficients is a single strip, and is transformed in place. */
enum { WHOLE_K = 18, STRIP_K = 15, MIN_ROW = LANES == 8 ? 128 : 64 };

typedef struct {
    unsigned width, k;
    size_t column_length, rows;
    size_t row, strip; /* the width of a row and of a strip, in vectors */
} ntt_plan;

/* Returns the largest digit width that keeps the coefficients exact, if the shorter operand has bn
 * limbs. */
static unsigned ntt_width(size_t bn) {
    unsigned width = (unsigned)min_size(MAX_WIDTH, (PRODUCT_BITS - floor_log2(bn)) / 2);
    while (64 * bn > width * pow2(PRODUCT_BITS - 2 * width)) {
        width--;
    }
    return width;
}

static ntt_plan choose_ntt_plan(lengths lengths, const options *options) {
    ntt_plan plan = {.width = options->ntt_width != 0 ? options->ntt_width : ntt_width(lengths.bn)};
    size_t count =
        ceil_div(64 * lengths.an, plan.width) + ceil_div(64 * lengths.bn, plan.width) - 1;
    plan.k = ceil_log2(max_size(count, MIN_ROW));
    ASSERT(plan.width <= ntt_width(lengths.bn));
    ASSERT(plan.k < sizeof ntt_primes[0].roots / sizeof(double));

    /* The transform is truncated to whole rows, so take enough rows to waste little.  Also leave
     * each row an even number of levels above its leaves, as levels go two at a time. */
    unsigned column_k = plan.k > WHOLE_K ? 6 + (plan.k + 1) % 2 : 5 + plan.k % 2;
    column_k = (unsigned)min_size(column_k, plan.k - floor_log2(MIN_ROW));
    plan.column_length = pow2(column_k);
    plan.row = pow2(plan.k - column_k) / LANES;
    plan.strip = plan.k > WHOLE_K ? pow2(STRIP_K - column_k) / LANES : plan.row;
    plan.rows = ((count - 1) >> (plan.k - column_k)) + 1;
    return plan;
}

/* How the scratch is divided, in limbs. */
typedef struct {
    size_t matrix, blocks, groups, tables, work, total;
    bool tables_in_result; /* r is idle until the residues are joined */
} ntt_sizes;

/* Works out how the scratch is divided.  `matrices` is 2, for the product mod each prime, or 3 if
 * the second operand needs a matrix too. */
static ntt_sizes ntt_scratch_layout(const ntt_plan *plan, lengths lengths, size_t matrices,
                                    unsigned threads) {
    size_t stored = plan->rows * plan->row * LANES, rn = lengths.an + lengths.bn;
    bool whole = plan->strip == plan->row;
    ntt_sizes s = {.matrix = whole ? pow2(plan->k) : stored,
                   .blocks = in_lines(stored / (2 * (size_t)LEAF)),
                   .groups = in_lines(stored / GROUP),
                   .work =
                       whole ? column_room(NTT_RUN + 2 * (size_t)BUNDLE * LANES) : pow2(STRIP_K)};
    s.tables = 2 * (s.blocks + s.groups);
    s.tables_in_result = !whole && s.tables <= rn;
    s.total = LINE + matrices * s.matrix + (s.tables_in_result ? 0 : s.tables) + threads * s.work +
              count_runs(rn, plan->width, NTT_RUN);
    return s;
}

typedef struct {
    ntt_prime prime;
    ntt_plan plan;
    const limb *operand[2];
    size_t length[2];
    vreal *matrix[2];  /* of the two operands for this prime; the second is NULL for a square */
    vreal *residue[2]; /* of the product, for the two primes */
    bool second_is_transformed;
    vreal *buffers;   /* a strip for each thread; NULL if the matrix is one strip */
    unsigned threads; /* how many threads have scratch */
    thread_team *team;
    ntt_sizes sizes;
    double *tables;
    limb *work, *carries;
} ntt_job;

INLINE vreal *strip_buffer(const ntt_job *job, vreal *matrix, unsigned worker) {
    return job->buffers ? job->buffers + worker * pow2(STRIP_K) / LANES : matrix;
}

static void copy_strip(const ntt_plan *plan, vreal *to, size_t to_row, const vreal *from,
                       size_t from_row) {
    for (size_t row = 0; to != from && row < plan->rows; row++) {
        for (size_t i = 0; i < plan->strip; i++) {
            to[row * to_row + i] = from[row * from_row + i];
        }
    }
}

/* Loads one strip of an operand's digits, and transforms its columns.  The items number the strips
 * of the first operand, and then those of the second. */
static void ntt_forward_strip(void *argument, size_t item, unsigned worker) {
    const ntt_job *job = argument;
    const ntt_plan *plan = &job->plan;
    size_t which = item * plan->strip >= plan->row, left = item * plan->strip & (plan->row - 1);
    const limb *a = job->operand[which];
    size_t an = job->length[which], filled = 0, step = (size_t)LANES * plan->width;
    vreal *x = strip_buffer(job, job->matrix[which], worker);

    for (size_t at = left; at * step < 64 * an || filled == 0; at += plan->row) {
        for (size_t i = 0; i < plan->strip; i++) {
            x[filled++] = to_real(digits_at(a, an, (at + i) * step, plan->width));
        }
    }
    ntt_forward_truncated(&job->prime.tables, x, plan->column_length * plan->strip, 0, plan->strip,
                          filled, plan->rows * plan->strip);
    copy_strip(plan, job->matrix[which] + left, plan->row, x, plan->strip);
}

static void ntt_convolve_row(void *argument, size_t row, unsigned worker) {
    (void)worker;
    const ntt_job *job = argument;
    size_t size = job->plan.row;
    ntt_convolve(&job->prime, job->matrix[0] + row * size,
                 job->matrix[1] ? job->matrix[1] + row * size : NULL, job->second_is_transformed,
                 size, row);
}

static void ntt_forward_row(void *argument, size_t row, unsigned worker) {
    (void)worker;
    const ntt_job *job = argument;
    size_t size = job->plan.row;
    ntt_forward(&job->prime.tables, job->matrix[0] + row * size, size, row, LEAF / LANES);
}

static void ntt_inverse_strip(void *argument, size_t item, unsigned worker) {
    const ntt_job *job = argument;
    const ntt_plan *plan = &job->plan;
    vreal *top = job->matrix[0] + item * plan->strip, *x = strip_buffer(job, top, worker);
    copy_strip(plan, x, plan->strip, top, plan->row);
    ntt_inverse_top(&job->prime.tables, x, plan->column_length * plan->strip, plan->strip,
                    plan->rows * plan->strip);
    copy_strip(plan, top, plan->row, x, plan->strip);
}

/* Computes columns of the product from the two primes' residues.  This is a column_source. */
static limb *join_residues(const void *argument, size_t first, size_t count, limb *room) {
    const ntt_job *job = argument;
    return residues_to_columns(room, job->residue, job->plan.rows * job->plan.row, first, count,
                               job->plan.width, job->plan.k - 1);
}

/* Fills `table` with the twiddles of one direction, forward or inverse, depending on `roots`.
 * Returns the twiddles that pointwise.c needs for its groups. */
static group_twiddles make_direction(field f, double *table, const ntt_sizes *sizes,
                                     const double *roots) {
    make_twiddles(f, table, sizes->blocks, roots);
    make_twiddles(f, table + sizes->blocks, sizes->groups, roots + floor_log2(2 * (size_t)LANES));
    return (group_twiddles){table + sizes->blocks, first_twiddles(f, roots + 1),
                            splat_real(roots[2])};
}

/* ---- The steps of a product ---- */

/* Divides the scratch among the job's arrays. r must have room for a product of these lengths,
 * because it may hold the twiddle tables. */
INLINE void set_up_ntt(ntt_job *job, lengths lengths, size_t matrices, limb *r, limb *scratch) {
    job->sizes = ntt_scratch_layout(&job->plan, lengths, matrices, job->threads);
    const ntt_sizes *sizes = &job->sizes;
    scratch = align_scratch(scratch);
    job->residue[0] = take(&scratch, sizes->matrix);
    job->residue[1] = take(&scratch, sizes->matrix);
    job->matrix[1] = matrices == 3 ? take(&scratch, sizes->matrix) : NULL;
    job->tables = sizes->tables_in_result ? (double *)r : take(&scratch, sizes->tables);
    job->work = take(&scratch, job->threads * sizes->work);
    job->buffers = job->plan.strip < job->plan.row ? (vreal *)job->work : NULL;
    job->carries = scratch;
}

/* Switches the job to prime i, and computes that prime's twiddle tables. */
static void take_prime(ntt_job *job, size_t i) {
    field f = make_field(ntt_primes[i].p);
    double *forward = job->tables, *inverse = forward + job->sizes.tables / 2;
    job->prime = (ntt_prime){{f, forward, inverse},
                             make_direction(f, forward, &job->sizes, ntt_primes[i].roots),
                             make_direction(f, inverse, &job->sizes, ntt_primes[i].inverse_roots)};
}

INLINE size_t ntt_strips(const ntt_plan *plan) { return plan->row >> floor_log2(plan->strip); }

/* Fills residue[i] with the product's coefficients mod prime i. */
static void convolve_mod_prime(ntt_job *job, size_t i) {
    size_t strips = ntt_strips(&job->plan), operands = job->operand[1] ? 2 : 1;
    take_prime(job, i);
    job->matrix[0] = job->residue[i];
    parallel_for(job->team, operands * strips, ntt_forward_strip, job);
    parallel_for(job->team, job->plan.rows, ntt_convolve_row, job);
    parallel_for(job->team, strips, ntt_inverse_strip, job);
}

static void pack_residues(const ntt_job *job, limb *r, size_t rn) {
    pack_in_runs(&(packing_job){.r = r,
                                .rn = rn,
                                .width = job->plan.width,
                                .run = NTT_RUN,
                                .source = join_residues,
                                .job = job,
                                .rooms = job->work,
                                .room_size = job->sizes.work,
                                .carries = job->carries},
                 job->team);
}

/* ---- The whole product ---- */

/* Returns how many threads to use: `wanted`, or 1 if the matrix is a single strip. */
static unsigned ntt_threads(const ntt_plan *plan, unsigned wanted) {
    return plan->strip == plan->row ? 1 : wanted;
}

static void ntt(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    lengths whole = {an, bn, !b};
    ntt_job job = {.plan = choose_ntt_plan(whole, options), .operand = {a, b}, .length = {an, bn}};
    job.threads = ntt_threads(&job.plan, threads_worth_starting(whole, options));
    set_up_ntt(&job, whole, b ? 3 : 2, r, scratch);
    thread_team team;
    start_team(&team, job.threads);
    job.team = &team;
    convolve_mod_prime(&job, 0);
    convolve_mod_prime(&job, 1);
    pack_residues(&job, r, an + bn);
    stop_team(&team);
}

static plan plan_ntt(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    ntt_plan chosen = choose_ntt_plan(lengths, options);
    unsigned threads = ntt_threads(&chosen, threads_worth_starting(lengths, options));
    return (plan){.scratch =
                      ntt_scratch_layout(&chosen, lengths, lengths.square ? 2 : 3, threads).total,
                  .threads = threads};
}

/* ---- Long by short.  The transformed operand is a matrix for each prime. ---- */

/* Returns the job that transforms a[0..an), which is a slice or the short operand. */
static ntt_job ntt_slice_job(const short_operand *s, const limb *a, size_t an) {
    ntt_job job = {.plan = choose_ntt_plan(s->step, s->options), .operand = {a}, .length = {an}};
    job.threads = ntt_threads(&job.plan, s->threads);
    job.team = job.threads > 1 ? s->team : NULL;
    return job;
}

static slice_memory ntt_slice_memory(const short_operand *s) {
    ntt_job job = ntt_slice_job(s, NULL, 0);
    ntt_sizes sizes = ntt_scratch_layout(&job.plan, s->step, 2, job.threads);
    return (slice_memory){2 * sizes.matrix, sizes.total};
}

static void ntt_transform_short(const short_operand *s, limb *r, limb *scratch) {
    ntt_job job = ntt_slice_job(s, s->b, s->step.bn);
    set_up_ntt(&job, s->step, 2, r, scratch);
    for (size_t i = 0; i < 2; i++) {
        take_prime(&job, i);
        job.matrix[0] = (vreal *)(s->transformed + i * job.sizes.matrix);
        parallel_for(job.team, ntt_strips(&job.plan), ntt_forward_strip, &job);
        parallel_for(job.team, job.plan.rows, ntt_forward_row, &job);
    }
}

static void ntt_multiply_slice(const short_operand *s, limb *r, const limb *a, size_t an,
                               limb *scratch) {
    ntt_job job = ntt_slice_job(s, a, an);
    set_up_ntt(&job, s->step, 2, r, scratch);
    job.second_is_transformed = true;
    for (size_t i = 0; i < 2; i++) {
        job.matrix[1] = (vreal *)(s->transformed + i * job.sizes.matrix);
        convolve_mod_prime(&job, i);
    }
    pack_residues(&job, r, an + s->step.bn);
}

static const slice_method ntt_slice_method = {ntt_slice_memory, ntt_transform_short,
                                              ntt_multiply_slice};
