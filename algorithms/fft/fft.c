/* A complex FFT in doubles, on digits so narrow that error_bound.c proves every rounding right.
 *
 * A real product of 2N coefficients is taken mod x^N - i, the right-angle convolution: coefficient
 * j comes out as the real part of point j, and coefficient N + j as its imaginary part.
 *
 * N is 3, 5, 7 or 8 times M, a power of two.  The first pass has that radix, and reads the digits;
 * its inverse is the last, and goes on to carry.
 *
 * For an odd radix r, take the modulus x^N - i^r, which is as good.  With w = exp(2 pi i / r), its
 * factors are x^M - i w^k.  Some power v of w has v^M = w^k, and putting vx for x turns that factor
 * into x^M - i.  So all r parts are block 2 of the one tree, and the twiddles v^j have period r. */
#include "constants.h"

#include "complex.c"
#include "roots.c"
#include "transform.c"
#include "digits.c"
#include "error_bound.c"

enum { RIGHT_ANGLE_BLOCK = 2 };

typedef struct {
    unsigned width, levels; /* M is 2^levels tiles */
    size_t radix;
} fft_plan;

INLINE size_t part_points(const fft_plan *plan) { return (size_t)TILE << plan->levels; }
INLINE size_t fft_points(const fft_plan *plan) { return plan->radix * part_points(plan); }

/* Booth's digits can be one more than the bits need. */
INLINE size_t balanced_digits(size_t limbs, unsigned width) { return 64 * limbs / width + 1; }

/* The shortest transform that holds the product: a tile holds 2 * width limbs. */
static fft_plan fft_plan_for_width(lengths lengths, unsigned width) {
    size_t tiles = max_size(ceil_div(lengths.an + lengths.bn, 2 * (size_t)width), 5);
    unsigned levels = ceil_log2(tiles) - 3;
    size_t radix = (tiles + pow2(levels) - 1) >> levels;
    return radix == 6 ? (fft_plan){width, levels + 1, 3} : (fft_plan){width, levels, radix};
}

static double squared_fft_error(const fft_plan *plan, lengths lengths) {
    double first = plan->radix == 8 ? pass_error(8) : odd_pass_error(plan->radix);
    return squared_error_bound(first + tree_error(plan->levels) + tile_error(),
                               balanced_digits(lengths.an, plan->width),
                               balanced_digits(lengths.bn, plan->width), plan->width);
}

/* The widest digits that are exact.  The search starts at most one bit above them. */
static fft_plan choose_fft_plan(lengths lengths) {
    size_t width = min_size(MAX_FFT_WIDTH, (91 - floor_log2(lengths.an * lengths.bn)) / 4);
    for (;; width--) {
        fft_plan plan = fft_plan_for_width(lengths, (unsigned)width);
        if (squared_fft_error(&plan, lengths) < 0.25) {
            return plan;
        }
    }
}

static unsigned fft_width(size_t n) { return choose_fft_plan((lengths){n, n, true}).width; }

/* ---- The first pass and the last.  They go by strips: these points of each part. ---- */

enum { STRIP_POINTS = TILE * LANES / 2 };

typedef struct {
    digit_reader reader; /* of the operand that is being loaded, */
    size_t digits;       /* its length, */
    vcomplex *loaded;    /* and its points */
    fft_plan plan;
    vcomplex *points[2];                   /* the second is NULL for a square */
    const odd_powers *twiddles[MAX_RADIX]; /* v^j for each part but the first, if r is odd */
    carrier carrier;
} fft_job;

INLINE vcomplex odd_twiddle(const odd_powers *v, size_t phase) {
    return load_complex(v->re + phase, v->im + phase);
}

INLINE size_t next_phase(size_t phase, size_t radix) {
    phase += LANES % radix;
    return phase < radix ? phase : phase - radix;
}

INLINE void load_strip_of_radix(const fft_job *job, size_t first, size_t radix) {
    const size_t m = part_points(&job->plan), stride = m / LANES, width = job->plan.width;
    const size_t end = min_size(m, first + STRIP_POINTS), part_bytes = m / 8 * width;
    size_t phase = first % radix;
    vcomplex w[8];
    twiddles_of(w, &tabled_roots[RIGHT_ANGLE_BLOCK].own, 8);
    for (size_t point = first; point < end; point += LANES, phase = next_phase(phase, radix)) {
        const digit_pattern *pattern = &job->reader.pattern[point % 8 / LANES];
        size_t byte = point / 8 * width;
        vcomplex v[MAX_RADIX], *x = job->loaded + point / LANES;
        EACH(j, radix) {
            v[j].re = read_digits(&job->reader, pattern, byte + j * part_bytes);
            v[j].im = splat_real(0);
        }
        if (radix * m + point < job->digits) {
            EACH(j, radix) {
                vreal upper = read_digits(&job->reader, pattern, byte + (radix + j) * part_bytes);
                v[j].im = radix % 4 == 3 ? -upper : upper;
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
            x[k * stride] = k == 0 ? v[0] : product_of(v[k], odd_twiddle(job->twiddles[k], phase));
        }
    }
}

static void load_strip(void *argument, size_t strip, unsigned worker) {
    (void)worker;
    const fft_job *job = argument;
    size_t radix = job->plan.radix, first = strip * STRIP_POINTS;
    radix == 3   ? load_strip_of_radix(job, first, 3)
    : radix == 5 ? load_strip_of_radix(job, first, 5)
    : radix == 7 ? load_strip_of_radix(job, first, 7)
                 : load_strip_of_radix(job, first, 8);
}

INLINE void join_odd(const fft_job *job, size_t first, size_t count, size_t radix) {
    const size_t stride = part_points(&job->plan) / LANES;
    vcomplex *x = job->points[0] + first / LANES;
    for (size_t i = 0, phase = first % radix; i < count; i++, phase = next_phase(phase, radix)) {
        vcomplex v[MAX_RADIX];
        EACH(k, radix) {
            v[k] = x[i + k * stride];
            v[k] = k == 0 ? v[0] : quotient_of(v[k], odd_twiddle(job->twiddles[k], phase));
        }
        inverse_dft(v, radix);
        EACH(j, radix) {
            x[i + j * stride] = quarter_turns(v[j], 3 * j);
        }
    }
}

static void finish_strip(void *argument, size_t strip, unsigned worker) {
    (void)worker;
    const fft_job *job = argument;
    size_t radix = job->plan.radix, m = part_points(&job->plan), first = strip * STRIP_POINTS;
    size_t count = min_size(m, STRIP_POINTS) / LANES;
    radix == 3   ? join_odd(job, first, count, 3)
    : radix == 5 ? join_odd(job, first, count, 5)
    : radix == 7 ? join_odd(job, first, count, 7)
                 : fft_join(job->points[0] + first / LANES, m / LANES, count,
                            &tabled_roots[RIGHT_ANGLE_BLOCK].own, 8);
    for (size_t point = first; point < radix * m; point += max_size(m, STRIP_POINTS)) {
        add_up_runs(&job->carrier, point / TILE);
    }
}

/* ---- The whole product ---- */

static void convolve_part(void *argument, size_t k, unsigned worker) {
    (void)worker;
    const fft_job *job = argument;
    size_t start = k * part_points(&job->plan) / LANES;
    fft_convolve(job->points[0] + start, job->points[1] ? job->points[1] + start : NULL,
                 job->plan.radix == 8 ? 8 * (size_t)RIGHT_ANGLE_BLOCK + k : RIGHT_ANGLE_BLOCK,
                 job->plan.levels, &TILES);
}

static unsigned fft_threads(const fft_plan *plan, lengths lengths, const options *options) {
    return (unsigned)min_size(plan->radix, threads_worth_starting(lengths, options));
}

/* An operand is copied to r, with zeros around it, unless r is too short for that. */
INLINE size_t copy_scratch(lengths lengths) {
    return lengths.bn < PADDING_LIMBS ? in_lines(lengths.an + PADDING_LIMBS) : 0;
}

static size_t fft_scratch(const fft_plan *plan, lengths lengths) {
    size_t points = fft_points(plan);
    return LINE + (lengths.square ? 2 : 4) * points + copy_scratch(lengths) + 2 * points / TILE;
}

static void fft_by_plan(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                        const fft_plan *plan, unsigned threads) {
    size_t points = fft_points(plan), tiles = points / TILE, rn = an + bn, width = plan->width;
    size_t strips = ceil_div(part_points(plan), STRIP_POINTS),
           for_copy = copy_scratch((lengths){an, bn, !b});
    fft_job job;
    job.plan = *plan;
    scratch = align_scratch(scratch);
    job.points[0] = take(&scratch, 2 * points);
    job.points[1] = b ? take(&scratch, 2 * points) : NULL;
    limb *copy = for_copy ? take(&scratch, for_copy) : r;
    if (plan->radix != 8) { /* v = w^e belongs to the part k = eM mod r */
        unsigned radix = (unsigned)plan->radix, step = (unsigned)(part_points(plan) % radix);
        for (unsigned e = 1, k = step; e < radix; e++, k += step - (k + step < radix ? 0 : radix)) {
            job.twiddles[k] = &odd_roots[radix / 2 - 1][e - 1];
        }
    }

    for (size_t i = 0; i < (b ? 2 : 1); i++) {
        open_reader(&job.reader, copy, i ? b : a, i ? bn : an, plan->width);
        job.digits = balanced_digits(i ? bn : an, plan->width);
        job.loaded = job.points[i];
        parallel_for(threads, strips, load_strip, &job);
    }
    parallel_for(threads, plan->radix, convolve_part, &job);
    double scale = 1 / (double)points;
    job.carrier = (carrier){
        job.points[0],         tiles, plan->width, {scale, plan->radix % 4 == 3 ? -scale : scale},
        bias_for(plan->width), r,     rn,          take(&scratch, 2 * tiles)};
    parallel_for(threads, strips, finish_strip, &job);

    /* If both operands end just where a digit does, and fill the transform, their top bits give a
     * coefficient 2N.  As x^2N = -1, it has been taken off coefficient 0. */
    bool wraps = rn == 2 * tiles * width && 64 * an % width == 0;
    int64_t carry = wraps ? (int64_t)((a[an - 1] & (b ? b : a)[bn - 1]) >> 63) : 0;
    for (size_t run = 0; run * width < rn; run++) {
        carry = limbs_carry(r + run * width, min_size(width, rn - run * width), carry) +
                (int64_t)job.carrier.carries[run];
    }
}

static void fft(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                const options *options, const algorithm *self) {
    (void)self;
    ASSERT_PRODUCT(r, a, an, b, bn);
    lengths whole = {an, bn, !b};
    fft_plan plan = choose_fft_plan(whole);
    fft_by_plan(r, a, an, b, bn, scratch, &plan, fft_threads(&plan, whole, options));
}

static plan plan_fft(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    prepare_roots();
    fft_plan chosen = choose_fft_plan(lengths);
    return (plan){.scratch = fft_scratch(&chosen, lengths),
                  .threads = fft_threads(&chosen, lengths, options)};
}
