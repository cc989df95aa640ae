/* The FFT's proof against its code: the roots, and the real error on the worst inputs. */
#include <math.h>
#include <stdio.h>

/* ---- The roots.  A long double has at least 11 bits more. ---- */

static bool is_rounded(double found, long double exact) {
    double other = nextafter(found, exact > found ? 2 : -2);
    return fabsl(exact - found) <= fabsl(exact - other) + 0x1p-59L;
}

static void check_roots_of(size_t b) {
    block_roots room;
    const block_roots *roots = roots_of(b, &room);
    long double fraction = 0;
    for (unsigned bit = 0; b >> bit != 0; bit++) {
        fraction += (long double)(b >> bit & 1) / (long double)pow2(bit + 1);
    }
    bool right = true;
    for (size_t j = 0; j < POWERS; j++) {
        long double angle = atanl(1) * fraction * (long double)j;
        right &= is_rounded(roots->own.re[j], cosl(angle)) &&
                 is_rounded(roots->own.im[j], sinl(angle)) &&
                 is_rounded(roots->of_first_part.re[j], cosl(angle / 8)) &&
                 is_rounded(roots->of_first_part.im[j], sinl(angle / 8));
    }
    expect(right, "the roots of block %zu", b);
}

static void check_roots(void) {
    expect(is_rounded(SQRT_HALF, sqrtl(0.5L)) && !is_rounded(nextafter(SQRT_HALF, 0), sqrtl(0.5L)),
           "a root that is off in its last bit passes");
    for (unsigned depth = 0; depth < 8 * BLOCK_BYTES - 4; depth++) {
        for (size_t i = 0; i < 8; i++) {
            check_roots_of(pow2(depth + 1) + between(0, pow2(depth) - 1));
        }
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

/* Returns the real error, or 1 if the product is wrong. */
static double real_error(lengths lengths, fft_plan plan, worst_kind kind) {
    size_t an = lengths.an, bn = lengths.bn, points = fft_points(&plan);
    limb *a = worst_operand(an, plan.width, kind);
    limb *b = lengths.square ? NULL : worst_operand(bn, plan.width, kind);
    limb *r = junk(an + bn), *scratch = junk(fft_scratch(&plan, lengths));
    fft_by_plan(r, a, an, b, bn, scratch, &plan, 1);
    double error = is_product(r, a, an, b ? b : a, bn)
                       ? largest_error((vcomplex *)align_scratch(scratch), points / LANES, points)
                       : 1;
    free(a);
    free(b);
    free(r);
    free(scratch);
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
            largest = fmax(largest, check_error(lengths, choose_fft_plan(lengths)));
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
    for (unsigned width = choose_fft_plan(largest).width; width < MAX_FFT_WIDTH; width++) {
        size_t full = width * between(5, 8), an = between(1, 200);
        lengths shapes[] = {{full, full, draw() % 2}, {an, between(1, an), false}};
        for (size_t i = 0; i < 2; i++) {
            check_error(shapes[i], fft_plan_for_width(shapes[i], width));
        }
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
    for (size_t digits = 8; digits <= 1024; digits++) {
        if (suits_fft(digits)) {
            check_elements(digits, true);
            check_elements(digits, false);
        }
    }
}
