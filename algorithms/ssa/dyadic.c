/* The dyadic stage: x = x * y mod 2^n + 1, or x^2 if y is NULL, on LANES stacked elements at once.
 * The digits of x come out small (ring.c defines *stacked* and *small*).  y keeps its value, but
 * its digits may be carried, or converted by as_factor(). */
#pragma once
#include "../arithmetic/digits.c"
#include "../dispatch.h"
#include "parameters.c"
#include "transform.c"
#if LANES > 2
#include "lane_products.c"
#endif

static void dyadic(vint *x, vint *y, size_t digits, limb *scratch, const options *options,
                   dyadic_choice choice);
static size_t dyadic_scratch(size_t digits, bool square, const options *options,
                             dyadic_choice choice);
static product_function ssa;
static plan_function plan_ssa;

static const dyadic_choice AS_TUNED = {DYADIC_TUNED, 0};

/* Makes every digit small and not negative, and converts it by as_factor() if `as_factors`.
 *
 * A digit's *excess* is its part from bit 48 up, which is carried into the next digit.  Adding
 * 2^15 * (2^48 - 1) to each digit first makes every excess positive.  In all, that adds
 * 2^15 * (2^n - 1) = -2^16 to the element, so 2^16 is added to the lowest digit to make up.  The
 * top digit's excess wraps around and is subtracted from the lowest digit, but it is less than that
 * 2^16. */
INLINE void make_positive(vint *x, size_t digits, bool as_factors) {
    ASSERT(digits_within(x, digits, LARGEST_DIGIT));
    const uint64_t bias = DIGIT_MASK << 15;
    vint excess = pow2(16) - ((x[digits - 1] + bias) >> DIGIT_BITS);
    for (size_t i = 0; i < digits; i++) {
        vint biased = x[i] + bias, digit = (biased & DIGIT_MASK) + excess;
        excess = biased >> DIGIT_BITS;
        x[i] = as_factors ? as_factor(digit) : digit;
    }
}

/* ---- One element at a time, as limbs, by Classic, Karatsuba, Toom-3 or acyclic SSA ---- */

INLINE size_t element_limbs(size_t digits) { return digits * DIGIT_BITS / 64 + 1; }

/* Returns the options for an acyclic SSA within the dyadic stage.  That SSA runs on one thread,
 * chooses its own k, and takes the method of its own dyadic stage from the tuning. */
static options inner_options(const options *outer) {
    return (options){.tuning = outer->tuning, .threads = 1};
}

static const algorithm *algorithm_for(dyadic_method method) {
    switch (method) {
    case DYADIC_CLASSIC:
        return algorithm_named("classic");
    case DYADIC_KARATSUBA:
        return algorithm_named("karatsuba");
    default:
        return algorithm_named("toom3");
    }
}

static void lane_to_limbs(limb *r, const vint *x, size_t lane, size_t digits, limb *columns) {
    size_t n = element_limbs(digits);
    for (size_t i = 0; i < digits; i++) {
        columns[i] = x[i][lane];
    }
    limbs_zero(columns + digits, columns_for(n, DIGIT_BITS) - digits);
    pack_columns(r, n, columns, DIGIT_BITS);
}

static size_t limb_columns(size_t digits) { return column_room(2 * digits + 2 * (size_t)LANES); }

static void multiply_as_limbs(vint *x, vint *y, size_t digits, limb *scratch, const options *outer,
                              dyadic_method method) {
    size_t n = element_limbs(digits);
    limb *a = take(&scratch, n), *b = take(&scratch, n), *r = take(&scratch, 2 * n);
    limb *columns = take(&scratch, limb_columns(digits));
    make_positive(x, digits, false);
    if (y) {
        make_positive(y, digits, false);
    } else {
        b = NULL;
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        lane_to_limbs(a, x, lane, digits, columns);
        if (y) {
            lane_to_limbs(b, y, lane, digits, columns);
        }
        if (method == DYADIC_ACYCLIC) {
            options inner = inner_options(outer);
            ssa(r, a, n, b, n, scratch, &inner, algorithm_named("ssa"));
        } else {
            const algorithm *by = algorithm_for(method);
            by->step(r, a, n, b, n, scratch, outer, by);
        }
        for (size_t i = 0; i <= 2 * digits; i += LANES) {
            store(columns + i, digits_at(r, 2 * n, i * DIGIT_BITS, DIGIT_BITS));
        }
        columns[0] += columns[2 * digits]; /* 2^n = -1, and 2^(2n) = 1 */
        for (size_t i = 0; i < digits; i++) {
            x[i][lane] = columns[i] - columns[digits + i];
        }
    }
}

static size_t as_limbs_scratch(size_t digits, bool square, const options *outer,
                               dyadic_method method) {
    size_t n = element_limbs(digits),
           own = 2 * in_lines(n) + in_lines(2 * n) + limb_columns(digits);
    if (method == DYADIC_ACYCLIC) {
        options inner = inner_options(outer);
        return own + plan_ssa((lengths){n, n, square}, &inner, algorithm_named("ssa")).scratch;
    }
    const algorithm *by = algorithm_for(method);
    return own + by->plan((lengths){n, n, square}, outer, by).scratch;
}

/* ---- Negacyclic SSA ----
 *
 * This form computes the product mod 2^n + 1 directly, with every element of the container filled.
 * Piece j is weighted by the j-th power of a root of unity of order 2 * length.  The terms that
 * wrap around then change sign, as 2^n = -1 demands. */

/* Cuts x into `length` pieces, weights them, and applies the forward transform. */
static void load_weighted(ring *ring, element pieces[], size_t length, vint *x, size_t digits) {
    size_t content = digits >> floor_log2(length), weight = 2 * ring->bits >> floor_log2(length);
    make_positive(x, digits, false);
    for (size_t j = 0; j < length; j++) {
        memcpy(pieces[j], x + j * content, content * sizeof(vint));
        memset(pieces[j] + content, 0, (ring->rows - content) * sizeof(vint));
        ring_twiddle(ring, &pieces[j], pieces[j], j * weight);
    }
    forward(ring, pieces, length, whole_transform(ring, length));
}

/* Unweights the coefficients, divides them by 2^k, and adds them up in x.  Their digits are below
 * 2^(k+49).  Up to k = 8, at most ten such digits are added into one digit of x, which can hold
 * their sum.  For a larger k, each coefficient is normalised first. */
static void unload_weighted(ring *ring, element pieces[], unsigned k, vint *x, size_t digits) {
    size_t content = digits >> k, weight = 2 * ring->bits >> k;
    memset(x, 0, digits * sizeof(vint));
    for (size_t j = 0; j < pow2(k); j++) {
        ring_twiddle(ring, &pieces[j], pieces[j], 4 * ring->bits - j * weight - 2 * (size_t)k);
        element c = pieces[j];
        if (k > 8) {
            ring_normalise(ring, c);
        }
        vint multiple = multiple_of_modulus(c[ring->rows - 1]);
        c[ring->rows - 1] -= multiple << DIGIT_BITS;
        c[0] -= multiple;

        size_t start = j * content, unwrapped = min_size(ring->rows, digits - start);
        for (size_t i = 0; i < unwrapped; i++) {
            x[start + i] += c[i];
        }
        for (size_t i = unwrapped; i < ring->rows; i++) {
            x[i - unwrapped] -= c[i];
        }
    }
}

static void multiply_negacyclic(vint *x, vint *y, size_t digits, limb *scratch,
                                const options *options, unsigned k) {
    ASSERT(k >= MIN_K && k <= MAX_LEVELS && digits % pow2(k) == 0);
    ASSERT(inner_digits(digits, k) < digits);
    size_t length = pow2(k), inner = inner_digits(digits, k), count = y ? 2 * length : length;
    element *xs = take(&scratch, count), *ys = xs + length;
    for (size_t j = 0; j < count; j++) {
        xs[j] = take(&scratch, inner * LANES);
    }
    ring inner_ring = make_ring(inner, false, take(&scratch, inner * LANES));
    dyadic_choice choice = choose_dyadic(&options->tuning, inner, AS_TUNED);

    load_weighted(&inner_ring, xs, length, x, digits);
    if (y) {
        load_weighted(&inner_ring, ys, length, y, digits);
    }
    for (size_t j = 0; j < length; j++) {
        dyadic(xs[j], y ? ys[j] : NULL, inner, scratch, options, choice);
    }
    inverse(&inner_ring, xs, length, whole_transform(&inner_ring, length));
    unload_weighted(&inner_ring, xs, k, x, digits);

    ring outer_ring = make_ring(digits, false, NULL);
    ring_normalise(&outer_ring, x);
}

static size_t negacyclic_scratch(size_t digits, bool square, const options *options, unsigned k) {
    size_t inner = inner_digits(digits, k), count = pow2(square ? k : k + 1);
    return in_lines(count) + (count + 1) * in_lines(inner * LANES) +
           dyadic_scratch(inner, square, options, choose_dyadic(&options->tuning, inner, AS_TUNED));
}

/* ---- The choice ---- */

static void dyadic(vint *x, vint *y, size_t digits, limb *scratch, const options *options,
                   dyadic_choice choice) {
    ASSERT(choice.method != DYADIC_TUNED);
    if (choice.method == DYADIC_NEGACYCLIC) {
        multiply_negacyclic(x, y, digits, scratch, options, (unsigned)choice.k);
        return;
    }
    if (choice.method == DYADIC_FFT) {
        multiply_by_fft(x, y, digits, scratch);
        return;
    }
#if LANES > 2
    bool has_lane_form = choice.method == DYADIC_CLASSIC || choice.method == DYADIC_KARATSUBA;
    if (has_lane_form && digits <= MAX_LANE_DIGITS) {
        make_positive(x, digits, true);
        if (y) {
            make_positive(y, digits, true);
        }
        multiply_in_lanes(x, y, digits, (vint *)scratch, choice.method == DYADIC_KARATSUBA);
        return;
    }
#endif
    multiply_as_limbs(x, y, digits, scratch, options, choice.method);
}

static size_t dyadic_scratch(size_t digits, bool square, const options *options,
                             dyadic_choice choice) {
    if (choice.method == DYADIC_NEGACYCLIC) {
        return negacyclic_scratch(digits, square, options, (unsigned)choice.k);
    }
    if (choice.method == DYADIC_FFT) {
        return by_fft_scratch(digits, square);
    }
    size_t as_limbs = as_limbs_scratch(digits, square, options, choice.method);
#if LANES > 2
    return max_size(as_limbs, digits <= MAX_LANE_DIGITS ? 6 * digits * LANES : 0);
#else
    return as_limbs;
#endif
}
