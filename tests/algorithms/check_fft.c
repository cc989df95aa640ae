/* The FFT's proof against its code: the roots, and the real error on the worst inputs. */
#include <math.h>
#include <stdio.h>

/* ---- The roots.  A long double has at least 11 bits more. ---- */

static bool is_rounded(double found, long double exact) {
    double other = nextafter(found, exact > found ? 2 : -2);
    return fabsl(exact - found) <= fabsl(exact - other) + 0x1p-59L;
}

/* Every root is within the bound of the proof, and one in the table is also rounded correctly. */
static bool is_root(const root_powers *w, size_t j, long double angle, bool tabled) {
    long double re = cosl(angle), im = sinl(angle);
    long double bound = (ROOT_ERROR + (tabled ? 0 : UNTABLED_ROOT_ERROR)) * 0x1p-53L + 0x1p-61L;
    return hypotl(w->re[j] - re, w->im[j] - im) <= bound &&
           (!tabled || (is_rounded(w->re[j], re) && is_rounded(w->im[j], im)));
}

static void check_roots_of(size_t b) {
    block_roots room;
    const block_roots *roots = roots_of(b, &room);
    long double fraction = 0;
    for (unsigned bit = 0; b >> bit != 0; bit++) {
        fraction += (long double)(b >> bit & 1) / (long double)pow2(bit + 1);
    }
    bool right = true, tabled = untabled_error(b, 0) == 0;
    for (size_t j = 0; j < POWERS; j++) {
        long double angle = atanl(1) * fraction * (long double)j;
        right &= is_root(&roots->own, j, angle, tabled) &&
                 is_root(&roots->of_first_part, j, angle / 8, tabled);
    }
    bool can_fail = !is_root(&roots->own, 1, atanl(1) * fraction + 0x1p-52L, tabled);
    expect(right && can_fail, "the roots of block %zu", b);
}

static void check_roots(void) {
    expect(is_rounded(SQRT_HALF, sqrtl(0.5L)) && !is_rounded(nextafter(SQRT_HALF, 0), sqrtl(0.5L)),
           "a root that is off in its last bit passes");
    for (unsigned depth = 0; depth < 8 * BLOCK_BYTES - 4; depth++) {
        for (size_t i = 0; i < 32; i++) {
            check_roots_of(pow2(depth + 1) + between(0, pow2(depth) - 1));
        }
        check_roots_of(3 * pow2(depth) - 1); /* its upper bytes turn the furthest */
    }
}

/* ---- The error ---- */

/* How far the coefficients in x[0..count), which carry a factor `points`, are from integers. */
static double largest_error(const vcomplex *x, size_t count, size_t points) {
    double largest = 0;
    for (size_t i = 0; i < count * LANES; i++) {
        double re = x[i / LANES].re[i % LANES], im = x[i / LANES].im[i % LANES];
        largest = fmax(largest, fmax(fabs(remainder(re, (double)points)),
                                     fabs(remainder(im, (double)points))));
    }
    return largest / (double)points;
}

/* Digits of the largest magnitude: all of one sign, alternating, or at random.  Or all ones. */
typedef enum { ONE_SIGN, ALTERNATING, RANDOM_SIGNS, ALL_ONES, WORST_KINDS } worst_kind;

static limb *worst_operand(size_t n, unsigned width, worst_kind kind) {
    limb *x = memset(junk(n), 0, n * sizeof(limb));
    for (size_t start = 0; start < 64 * n; start += width) {
        bool positive =
            kind == ALTERNATING ? start / width % 2 : kind == RANDOM_SIGNS && draw() % 2;
        limb digit = kind == ALL_ONES ? pow2(width) - 1 : pow2(width - 1) - positive;
        x[start / 64] |= digit << start % 64;
        if (start % 64 + width > 64 && start / 64 + 1 < n) {
            x[start / 64 + 1] |= digit >> (64 - start % 64);
        }
    }
    return x;
}

/* Returns how far the transform's coefficients of a * b are from integers. */
static double coefficient_error(const fft_plan *plan, const limb *a, size_t an, const limb *b,
                                size_t bn) {
    size_t points = fft_points(plan);
    vcomplex *x = junk_vectors(2 * points / LANES), *y = junk_vectors(2 * points / LANES);
    limb *r = junk(an + bn), *notes = junk(notes_size(plan));
    fft_setup setup;
    set_up_fft(&setup, plan, NULL, notes);
    load_points(&setup, x, a, an, false);
    if (b) {
        load_points(&setup, y, b, bn, false);
    }
    walk_parts(&setup, x, b ? y : NULL, &MULTIPLY_TILES);
    finish_points(&setup, r, x, a, an, b ? b : a, bn);
    double error = largest_error(x, points / LANES, points);
    free(x);
    free(y);
    free(r);
    free(notes);
    return error;
}

/* Returns whether fft_by_plan() gives a * b, within the scratch that it is promised. */
static bool is_right_by_plan(const fft_plan *plan, const limb *a, size_t an, const limb *b,
                             size_t bn) {
    const options q = {.threads = 1};
    limb *r = junk(an + bn), *scratch = junk(fft_scratch(plan, b ? 2 : 1));
    fft_by_plan(r, a, an, b, bn, scratch, plan, &q, false);
    bool right = is_product(r, a, an, b ? b : a, bn);
    free(r);
    free(scratch);
    return right;
}

/* Returns the real error, or 1 if the product is wrong. */
static double real_error(lengths lengths, fft_plan plan, worst_kind kind) {
    size_t an = lengths.an, bn = lengths.bn;
    limb *a = worst_operand(an, plan.width, kind);
    limb *b = lengths.square ? NULL : worst_operand(bn, plan.width, kind);
    double error =
        is_right_by_plan(&plan, a, an, b, bn) ? coefficient_error(&plan, a, an, b, bn) : 1;
    free(a);
    free(b);
    return error;
}

/* Returns the largest share of the bound that an input reaches. */
static double check_error(lengths lengths, fft_plan plan) {
    double bound = sqrt(squared_fft_error(&plan, lengths)), largest = 0;
    for (worst_kind kind = 0; kind < WORST_KINDS; kind++) {
        double error = real_error(lengths, plan, kind);
        expect(error <= bound && bound < 0.5,
               "FFT of %zu by %zu limbs at width %u: error %g, bound %g", lengths.an, lengths.bn,
               plan.width, error, bound);
        largest = fmax(largest, error / bound);
    }
    return largest;
}

/* The bound is nearest to 1/2 at the last length of a width.  The octave below has every radix. */
static void check_widest_digits(void) {
    double largest = 0;
    for (size_t n = 1; n < 4000; n++) {
        for (size_t eighths = 4; eighths <= 8 && fft_width(n + 1) < fft_width(n); eighths++) {
            lengths lengths = {n * eighths / 8, n * eighths / 8, eighths % 2 == 0};
            largest = fmax(largest, check_error(lengths, widest_fft_plan(lengths, WORST_CASE)));
        }
    }
    printf("the FFT's real error reaches %.1f%% of its bound\n", 100 * largest);
    expect(largest > 0.01, "the worst inputs cause no error");

    lengths too_long = {20000, 20000, true};
    expect(real_error(too_long, fft_plan_for_width(too_long, MAX_FFT_WIDTH), ALTERNATING) == 1,
           "digits that are four bits too wide give the right product");
}

/* The narrow widths belong to huge operands, so they are forced.  The first product fills the
 * transform to the last bit. */
static void check_every_width(void) {
    lengths largest = {MAX_PRODUCT_LIMBS / 2, MAX_PRODUCT_LIMBS / 2, true};
    /* cheapest_fft_plan() may take one bit less than the widest digits. */
    for (unsigned width = widest_fft_plan(largest, WORST_CASE).width - 1; width < MAX_FFT_WIDTH;
         width++) {
        size_t full = width * between(5, 8), an = between(1, 200);
        lengths shapes[] = {{full, full, draw() % 2}, {an, between(1, an), false}};
        for (size_t i = 0; i < 2; i++) {
            check_error(shapes[i], fft_plan_for_width(shapes[i], width));
        }
    }
}

/* ---- The wider digits of typical operands ---- */

/* |x|^2 of Booth's digits, taken bit by bit. */
static double norm_of(const limb *x, size_t n, unsigned width) {
    double norm = 0;
    for (size_t start = 0; start <= 64 * n; start += width) {
        int64_t digit = start > 0 ? (int64_t)(x[(start - 1) / 64] >> (start - 1) % 64 & 1) : 0;
        for (size_t bit = start; bit < min_size(start + width, 64 * n); bit++) {
            int64_t value = (int64_t)((x[bit / 64] >> bit % 64 & 1) << (bit - start));
            digit += bit == start + width - 1 ? -value : value;
        }
        norm += (double)(digit * digit);
    }
    return norm;
}

static void check_measured_norm(size_t n, unsigned width) {
    lengths whole = {n, n, true};
    fft_plan plan = fft_plan_for_width(whole, width);
    limb *a = hard_operand(n), *notes = junk(notes_size(&plan));
    vcomplex *points = junk_vectors(2 * fft_points(&plan) / LANES);
    fft_setup setup;
    set_up_fft(&setup, &plan, NULL, notes);
    expect(load_points(&setup, points, a, n, true) == norm_of(a, n, width),
           "the norm of %zu limbs at width %u", n, width);
    free(a);
    free(notes);
    free(points);
}

/* Squares an operand whose lowest limbs have the largest digits, so many that the squared bound is
 * `share` of its limit.  The other limbs are zero. */
static void check_near_the_limit(size_t n, worst_kind kind, double share) {
    const options q = {.threads = 1};
    lengths whole = {n, n, true};
    fft_plan plan = cheapest_fft_plan(whole, TYPICAL);
    size_t filled = (size_t)((double)n * sqrt(share * 0.25 / squared_fft_error(&plan, whole)));
    limb *a = worst_operand(n, plan.width, kind), *r = junk(2 * n);
    limb *scratch = junk(plan_fft(whole, &q, NULL).scratch);
    limbs_zero(a + filled, n - filled);

    bool accepted = try_typical_fft(r, a, n, NULL, n, scratch, &q);
    double norm = norm_of(a, n, plan.width), bound = squared_error_bound(plan.error, norm, norm);
    double error = coefficient_error(&plan, a, n, NULL, n);
    expect(accepted == (share < 1) && error * error <= bound,
           "the typical plan for %zu limbs, at %g of its limit: error %g", n, share, error);
    fft(r, a, n, NULL, n, scratch, &q, NULL);
    expect(is_product(r, a, n, a, n), "the FFT of %zu limbs, at %g of its limit", n, share);

    limb *other = junk(plan_fft_or_ntt(whole, &q, NULL).scratch);
    fft_or_ntt(memset(r, 0, 2 * n * sizeof(limb)), a, n, NULL, n, other, &q, NULL);
    expect(is_product(r, a, n, a, n), "the FFT or NTT of %zu limbs, at %g of its limit", n, share);
    free(a);
    free(r);
    free(scratch);
    free(other);
}

/* Returns whether some operands of n limbs exceed the limit of the typical plan by 10% or more. */
static bool can_exceed_limit(size_t n) {
    lengths whole = {n, n, true};
    fft_plan plan = cheapest_fft_plan(whole, TYPICAL);
    return squared_fft_error(&plan, whole) > 1.1 * 0.25;
}

/* Checks the last length of the first few ranges in which the norms decide. */
static void check_typical_plans(void) {
    size_t edges = 0;
    for (size_t n = 200; n < 12000 && edges < 5; n++) {
        if (can_exceed_limit(n) && !can_exceed_limit(n + 1)) {
            edges++;
            for (worst_kind kind = 0; kind < ALL_ONES; kind++) {
                check_near_the_limit(n, kind, 0.95);
                check_near_the_limit(n, kind, 1.05);
            }
        }
    }
    expect(edges == 5, "only %zu ranges of lengths need the check of the norms", edges);
    for (size_t i = 0; i < 60; i++) {
        check_measured_norm(between(1, 500), (unsigned)between(10, MAX_FFT_WIDTH));
    }
}

/* The search for a width must not start below the widest that is exact. */
static void check_search_start(void) {
    for (size_t i = 0; i < 2000; i++) {
        size_t an = between(1, pow2(between(1, 30))), bn = draw() % 2 ? an : between(1, an);
        unsigned slack = draw() % 2 ? TYPICAL : WORST_CASE,
                 width = widest_fft_plan((lengths){an, bn, false}, slack).width;
        fft_plan wider = fft_plan_for_width((lengths){an, bn, false}, width + 1);
        expect(width == MAX_FFT_WIDTH || squared_fft_error(&wider, (lengths){an, bn, false}) >=
                                             0.25 * (double)pow2(slack),
               "%zu by %zu limbs could have wider digits than %u bits", an, bn, width);
    }
}

/* ---- SSA's elements ---- */

static bool same_elements(const vint *x, const vint *y, size_t digits) {
    bool same = true;
    for (size_t lane = 0; lane < LANES; lane++) {
        /* The difference is some small multiple of 2^n + 1. */
        int64_t top = (int64_t)(x[digits - 1][lane] - y[digits - 1][lane]);
        int64_t multiple = (int64_t)multiple_of_modulus(splat((limb)top))[0], carry = -multiple;
        for (size_t i = 0; i < digits; i++, carry >>= DIGIT_BITS) {
            carry += (int64_t)(x[i][lane] - y[i][lane]);
            same &= ((limb)carry & DIGIT_MASK) == 0;
        }
        same &= carry == multiple;
    }
    return same;
}

/* Lane 0 has every FFT digit at its most negative, and the others have the largest digits. */
static vint *worst_elements(size_t digits) {
    vint *x = junk_vectors(digits);
    for (size_t i = 0; i < digits * LANES; i++) {
        x[i / LANES][i % LANES] = i % LANES ? (limb)signed_draw(LARGEST_DIGIT) : 0;
    }
    size_t width = element_fft_width(digits);
    for (size_t bit = width - 1; bit < digits * DIGIT_BITS; bit += width) {
        x[bit / DIGIT_BITS][0] -= pow2(bit % DIGIT_BITS);
    }
    return x;
}

static void check_elements(size_t digits, bool square) {
    const options plain = {.tuning = {.vector_classic = 1}};
    size_t points = element_points(digits);
    vint *x = worst_elements(digits), *y = square ? NULL : worst_elements(digits);
    vint *expected = memcpy(junk_vectors(digits), x, digits * sizeof(vint));
    vint *scratch = junk_vectors(by_fft_scratch(digits, square) / LANES);
    limb *other_scratch = junk(as_limbs_scratch(digits, square, &plain, DYADIC_CLASSIC));

    multiply_by_fft(x, y, digits, (limb *)scratch);
    double error = largest_error((vcomplex *)scratch, points, points);
    multiply_as_limbs(expected, y, digits, other_scratch, &plain, DYADIC_CLASSIC);
    bool right = same_elements(x, expected, digits) && digits_within(x, digits, SMALL_DIGIT);
    x[between(0, digits - 1)][LANES - 1]++;
    expect(right && !same_elements(x, expected, digits) &&
               error * error <= squared_element_error(digits),
           "SSA's elements of %zu digits by the FFT: error %g", digits, error);
    free(x);
    free(y);
    free(expected);
    free(scratch);
    free(other_scratch);
}

static void check_fft(void) {
    prepare_roots();
    check_roots();
    check_widest_digits();
    check_every_width();
    check_typical_plans();
    check_search_start();
    for (size_t digits = 8; digits <= 1024; digits++) {
        if (suits_fft(digits)) {
            check_elements(digits, true);
            check_elements(digits, false);
        }
    }
}
