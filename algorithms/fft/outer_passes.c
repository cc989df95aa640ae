/* The FFT's first pass, which also reads the digits, and its last pass, which also carries.
 *
 * The first pass cuts the N points into 3, 5, 7 or 8 *parts* of M points, where M is a power of
 * two.  For an odd radix r, the modulus is x^N - i^r, which serves as well as x^N - i.  With
 * w = exp(2 pi i / r), the factors of that modulus are x^M - i w^k.  Some power v of w has
 * v^M = w^k, and substituting vx for x turns factor k into x^M - i.  So each of the r parts is
 * block 2 of the same tree (see roots.c), and the twiddles v^j repeat with period r. */
#pragma once
#include "../arithmetic/parallel.c"
#include "plan.c"

/* Both passes work on one *strip* at a time: this many consecutive points of each part. */
enum { STRIP_POINTS = EXCERPT_DIGITS };

INLINE size_t count_strips(const fft_plan *plan) {
    return ceil_div(part_points(plan), STRIP_POINTS);
}

/* What the steps of one product share. */
typedef struct {
    fft_plan plan;
    thread_team *team;
    const odd_powers *twiddles[MAX_RADIX]; /* v^j for each part but the first, if r is odd */
    limb *notes; /* notes_size() limbs: first the strips' squared norms, later the runs' carries */
} fft_setup;

INLINE size_t notes_size(const fft_plan *plan) { return 2 * fft_points(plan) / TILE; }

INLINE void set_up_fft(fft_setup *setup, const fft_plan *plan, thread_team *team, limb *notes) {
    setup->plan = *plan;
    setup->team = team;
    setup->notes = notes;
    if (plan->radix != 8) { /* v = w^e belongs to the part k = eM mod r */
        unsigned radix = (unsigned)plan->radix, step = (unsigned)(part_points(plan) % radix);
        for (unsigned e = 1, k = step; e < radix; e++, k += step - (k + step < radix ? 0 : radix)) {
            setup->twiddles[k] = &odd_roots[radix / 2 - 1][e - 1];
        }
    }
}

INLINE vcomplex odd_twiddle(const odd_powers *v, size_t phase) {
    return load_complex(v->re + phase, v->im + phase);
}

INLINE size_t next_phase(size_t phase, size_t radix) {
    phase += LANES % radix;
    return phase < radix ? phase : phase - radix;
}

/* ---- The first pass ---- */

typedef struct {
    digit_reader reader;
    const fft_setup *setup;
    size_t digits;
    vcomplex *points;
    bool measures_norm;
} loading_job;

INLINE vreal sum_of_squares(const vcomplex v[], size_t n, bool imaginary) {
    vreal sum = imaginary ? v[0].im * v[0].im : v[0].re * v[0].re;
    EACH(j, n - 1) {
        vreal x = imaginary ? v[j + 1].im : v[j + 1].re;
        sum = multiply_add(x, x, sum);
    }
    return sum;
}

/* Reads the digits of the strip that starts at point `first`, and makes the first pass on them.
 * Returns the sum of the squares of those digits.  The sum is below 2^49, and so it is exact.
 *
 * from[j] is the excerpt for the real parts of part j, and from[radix + j] for the imaginary parts.
 * The latter are needed only if the operand reaches them. */
INLINE double load_strip_of_radix(const loading_job *job, const char *const from[], size_t first,
                                  size_t radix, bool measures_norm) {
    const fft_setup *setup = job->setup;
    const size_t m = part_points(&setup->plan), stride = m / LANES, width = setup->plan.width;
    const size_t end = min_size(m, first + STRIP_POINTS);
    size_t phase = first % radix;
    vreal squares = splat_real(0);
    vcomplex w[8];
    twiddles_of(w, &tabled_roots[RIGHT_ANGLE_BLOCK].own, 8);
    for (size_t point = first; point < end; point += LANES, phase = next_phase(phase, radix)) {
        const digit_pattern *pattern = &job->reader.pattern[point % 8 / LANES];
        size_t byte = (point - first) / 8 * width;
        vcomplex v[MAX_RADIX], *x = job->points + point / LANES;
        EACH(j, radix) {
            v[j].re = read_digits(pattern, from[j] + byte);
            v[j].im = splat_real(0);
        }
        if (measures_norm) {
            squares += sum_of_squares(v, radix, false);
        }
        if (radix * m + point < job->digits) {
            EACH(j, radix) {
                vreal upper = read_digits(pattern, from[radix + j] + byte);
                v[j].im = radix % 4 == 3 ? -upper : upper;
            }
            if (measures_norm) {
                squares += sum_of_squares(v, radix, true);
            }
        }
        if (radix == 8) {
            split_values(x, stride, v, w, 8);
            continue;
        }
        EACH(j, radix) {
            v[j] = quarter_turns(v[j], j);
        }
        dft(v, radix);
        EACH(k, radix) {
            x[k * stride] =
                k == 0 ? v[0] : product_of(v[k], odd_twiddle(setup->twiddles[k], phase));
        }
    }
    double sum = squares[0];
    EACH(lane, LANES - 1) {
        sum += squares[lane + 1];
    }
    return sum;
}

/* Calls load_strip_of_radix() with constants, so that the compiler writes a loop for each case. */
INLINE double load_strip_of_any_radix(const loading_job *job, const char *const from[],
                                      size_t first, bool measures_norm) {
    switch (job->setup->plan.radix) {
    case 3:
        return load_strip_of_radix(job, from, first, 3, measures_norm);
    case 5:
        return load_strip_of_radix(job, from, first, 5, measures_norm);
    case 7:
        return load_strip_of_radix(job, from, first, 7, measures_norm);
    default:
        return load_strip_of_radix(job, from, first, 8, measures_norm);
    }
}

static void load_strip(void *argument, size_t strip, unsigned worker) {
    (void)worker;
    const loading_job *job = argument;
    double *norm = (double *)job->setup->notes + strip;
    const fft_plan *plan = &job->setup->plan;
    size_t first = strip * STRIP_POINTS, m = part_points(plan);
    size_t bytes = min_size(m, STRIP_POINTS) / 8 * plan->width + sizeof(vint);
    size_t excerpts = fft_points(plan) + first < job->digits ? 2 * plan->radix : plan->radix;
    excerpt_room rooms[2 * MAX_RADIX];
    const char *from[2 * MAX_RADIX];
    for (size_t j = 0; j < excerpts; j++) {
        from[j] = excerpt(&job->reader, (first + j * m) / 8 * plan->width, bytes, &rooms[j]);
    }
    if (job->measures_norm) {
        *norm = load_strip_of_any_radix(job, from, first, true);
    } else {
        load_strip_of_any_radix(job, from, first, false);
    }
}

/* Cuts a[0..an) into digits, and makes the first pass on them.  Returns their squared norm |x|^2
 * if `measures_norm` is set, and 0 otherwise. */
static double load_points(const fft_setup *setup, vcomplex *points, const limb *a, size_t an,
                          bool measures_norm) {
    loading_job job;
    open_reader(&job.reader, a, an, setup->plan.width);
    job.setup = setup;
    job.digits = balanced_digits(an, setup->plan.width);
    job.points = points;
    job.measures_norm = measures_norm;
    size_t strips = count_strips(&setup->plan);
    parallel_for(setup->team, strips, load_strip, &job);
    double norm = 0;
    for (size_t strip = 0; measures_norm && strip < strips; strip++) {
        norm += ((const double *)setup->notes)[strip];
    }
    return norm;
}

/* ---- The last pass ---- */

typedef struct {
    const fft_setup *setup;
    vcomplex *points;
    carrier carrier;
} finishing_job;

/* Undoes a first pass of odd radix, on `count` vectors of each part from point `first` on. */
INLINE void join_odd(const finishing_job *job, size_t first, size_t count, size_t radix) {
    const size_t stride = part_points(&job->setup->plan) / LANES;
    const odd_powers *const *twiddles = job->setup->twiddles;
    vcomplex *x = job->points + first / LANES;
    for (size_t i = 0, phase = first % radix; i < count; i++, phase = next_phase(phase, radix)) {
        vcomplex v[MAX_RADIX];
        EACH(k, radix) {
            v[k] = x[i + k * stride];
            v[k] = k == 0 ? v[0] : quotient_of(v[k], odd_twiddle(twiddles[k], phase));
        }
        inverse_dft(v, radix);
        EACH(j, radix) {
            x[i + j * stride] = quarter_turns(v[j], 3 * j);
        }
    }
}

/* Makes the last pass on one strip, and adds up the strip's coefficients into limbs. */
static void finish_strip(void *argument, size_t strip, unsigned worker) {
    (void)worker;
    const finishing_job *job = argument;
    const fft_plan *plan = &job->setup->plan;
    size_t radix = plan->radix, m = part_points(plan), first = strip * STRIP_POINTS;
    size_t count = min_size(m, STRIP_POINTS) / LANES;
    switch (radix) {
    case 3:
        join_odd(job, first, count, 3);
        break;
    case 5:
        join_odd(job, first, count, 5);
        break;
    case 7:
        join_odd(job, first, count, 7);
        break;
    default:
        fft_join(job->points + first / LANES, m / LANES, count,
                 &tabled_roots[RIGHT_ANGLE_BLOCK].own, 8);
    }
    for (size_t point = first; point < radix * m; point += max_size(m, STRIP_POINTS)) {
        add_up_runs(&job->carrier, point / TILE);
    }
}

/* Returning to every run for its carry would fetch a long product from memory a second time.  So
 * a long product is finished in *bands* of adjacent strips, and the carries inside a band are added
 * while it is in the cache.  One carry for each band is left for the end. */
enum { BAND_STRIPS = 8, BAND_RUNS = BAND_STRIPS * STRIP_POINTS / TILE, FEWEST_BANDS = 16 };

static void finish_band(void *argument, size_t band, unsigned worker) {
    const finishing_job *job = argument;
    const carrier *c = &job->carrier;
    for (size_t i = 0; i < BAND_STRIPS; i++) {
        finish_strip(argument, band * BAND_STRIPS + i, worker);
    }
    size_t runs_of_part = part_points(&job->setup->plan) / TILE;
    for (size_t run = band * BAND_RUNS; run < 2 * c->tiles; run += runs_of_part) {
        c->carries[run + BAND_RUNS - 1] = (limb)add_carries(c, run, run + BAND_RUNS, 1, 0);
    }
}

/* Makes the last pass on the points of a * b, and adds the coefficients up in r[0..an+bn).
 *
 * If the product is longer than the transform's capacity, only that many limbs are written, and
 * the result is the signed carry out of them.  wrapping.c completes such a product. */
static int64_t finish_points(const fft_setup *setup, limb *r, vcomplex *points, const limb *a,
                             size_t an, const limb *b, size_t bn) {
    const fft_plan *plan = &setup->plan;
    size_t rn = min_size(an + bn, fft_capacity(plan)), width = plan->width;
    double scale = 1 / (double)fft_points(plan);
    finishing_job job = {setup,
                         points,
                         {.points = points,
                          .tiles = fft_points(plan) / TILE,
                          .width = plan->width,
                          .scale = {scale, plan->radix % 4 == 3 ? -scale : scale},
                          .bias = bias_for(plan->width),
                          .r = r,
                          .rn = rn,
                          .carries = setup->notes}};
    size_t bands = count_strips(plan) / BAND_STRIPS, step = 1;
    if (bands >= FEWEST_BANDS) {
        parallel_for(setup->team, bands, finish_band, &job);
        step = BAND_RUNS;
    } else {
        parallel_for(setup->team, count_strips(plan), finish_strip, &job);
    }

    /* If both operands end exactly at the end of a digit, and the product fills the transform, then
     * the product of their top bits is a coefficient number 2N. As x^2N = -1, the transform has
     * subtracted that coefficient from coefficient 0.  The first carry adds it back. */
    bool wraps = an + bn == fft_capacity(plan) && 64 * an % width == 0;
    int64_t carry = wraps ? (int64_t)((a[an - 1] & b[bn - 1]) >> 63) : 0;
    return add_carries(&job.carrier, 0, 2 * job.carrier.tiles, step, carry);
}
