/* The dyadic stage by the complex FFT, on stacked elements: LANES products at once.
 *
 * Mod 2^n + 1, the right-angle convolution (see fft/fft.c) needs no padding, because 2^(n/2) plays
 * the role of i.  The lower half of an element gives the real parts, and the upper half the
 * imaginary parts.  So the points, whose number is a power of two, must hold exactly n bits.
 *
 * An element of 3 * 2^j digits therefore takes *wide* FFT digits of 18 bits, as long as the error
 * bound allows them.  An element of 2^j digits takes *narrow* FFT digits of 12 bits.  Either way,
 * eight FFT digits make a whole number of the element's 48-bit digits. */
#pragma once
#include "../fft/plan.c"
#include "ring.c"

enum { WIDE_FFT_DIGIT = 18, NARROW_FFT_DIGIT = 12 };

static void multiply_stacked_leaf(vcomplex *x, vcomplex *y, const block_roots *roots) {
    vcomplex a[8], b[8], w[8];
    EACH(j, 8) {
        a[j] = x[j];
    }
    twiddles_of(w, &roots->own, 8);
    if (y) {
        EACH(j, 8) {
            b[j] = y[j];
        }
        leaf_values(b, w);
        multiply_leaf(a, b, w);
    } else {
        multiply_leaf(a, NULL, w);
    }
    EACH(j, 8) {
        x[j] = a[j];
    }
}

static const tree_walk MULTIPLY_STACKED_LEAVES = {multiply_stacked_leaf, 8, true, true};

INLINE unsigned element_fft_width(size_t digits) {
    return is_power_of_two(digits) ? NARROW_FFT_DIGIT : WIDE_FFT_DIGIT;
}
INLINE size_t element_points(size_t digits) { return pow2(floor_log2(digits) + 1); }

/* Returns the square of the FFT's error bound, for elements of `digits` digits.  The lowest FFT
 * digit receives a carry of at most 2, and the bound allows for that by counting one more digit. */
static double squared_element_error(size_t digits) {
    size_t points = element_points(digits);
    unsigned levels = floor_log2(points) - 3;
    double leaf_error = pass_error(8) + untabled_error(RIGHT_ANGLE_BLOCK, levels);
    double norm = largest_norm(2 * points + 1, element_fft_width(digits));
    return squared_error_bound(tree_error(RIGHT_ANGLE_BLOCK, levels) + leaf_error, norm, norm);
}

static bool suits_fft(size_t digits) {
    size_t points = element_points(digits), width = element_fft_width(digits);
    return points >= 16 && 2 * points * width == digits * DIGIT_BITS &&
           squared_element_error(digits) < 0.25;
}

/* Rounds `digits` up to a size that has wide FFT digits and is a multiple of 2^e.  Returns `digits`
 * unchanged if there is no such size. */
static size_t size_for_wide_fft(size_t digits, unsigned e) {
    size_t size = 3 * pow2(max_size(ceil_log2(ceil_div(digits, 3)), e));
    return suits_fft(size) ? size : digits;
}

/* Does what size_for_wide_fft() does, but accepts narrow FFT digits too.  `digits` must be a
 * multiple of 2^e. */
static size_t size_for_fft(size_t digits, unsigned e) {
    size_t power = pow2(ceil_log2(digits)), between = size_for_wide_fft(digits, e);
    return suits_fft(between) && between < power ? between : suits_fft(power) ? power : digits;
}

/* Returns where the FFT digits of the element's lower half (0) or upper half (1) start.  The lower
 * half is in the real parts of the points and the upper half in the imaginary parts, so consecutive
 * FFT digits lie two vectors apart. */
INLINE vreal *fft_digits(vcomplex *points, size_t half) { return &points->re + half; }

/* Cuts x into balanced FFT digits, and stores them in the points.  To balance the FFT digits, it
 * adds 2^(width-1) to each, carries, and subtracts 2^(width-1) again.  The bias keeps the carries
 * positive, as in make_positive(). */
INLINE void element_to_points(vcomplex *points, const vint *x, size_t digits, size_t width) {
    ASSERT(digits_within(x, digits, LARGEST_DIGIT));
    const size_t group = 8 * width / DIGIT_BITS;
    const uint64_t bias = DIGIT_MASK << 15;
    const vint top_excess = shift_signed(x[digits - 1], DIGIT_BITS);
    vint carry = pow2(15) - top_excess;
    for (size_t half = 0; half < 2; half++) {
        vreal *to = fft_digits(points, half);
        for (size_t i = 0; i < digits / 2; i += group, x += group, to += 16) {
            vint digit[3];
            EACH(d, group) {
                uint64_t halves = 0;
                EACH(j, 8) {
                    size_t bit = (j + 1) * width - 1;
                    halves |= bit / DIGIT_BITS == d ? pow2(bit % DIGIT_BITS) : 0;
                }
                digit[d] = x[d] + (bias + halves) + carry;
                carry = digit[d] >> DIGIT_BITS;
            }
            EACH(j, 8) {
                size_t d = j * width / DIGIT_BITS, bit = j * width % DIGIT_BITS;
                vint bits = bit + width <= DIGIT_BITS ? digit[d] >> bit
                                                      : (digit[d] & DIGIT_MASK) >> bit |
                                                            digit[d + 1] << (DIGIT_BITS - bit);
                bits = (bits & (pow2(width) - 1)) | (vint)splat_real(0x1p52);
                to[2 * j] = (vreal)bits - (0x1p52 + (double)pow2(width - 1));
            }
        }
    }
    vint rest = carry - pow2(15) - top_excess; /* the carry out of the top, less top_excess */
    points[0].re -= (vreal)(rest + (vint)splat_real(ROUNDER)) - ROUNDER;
}

/* Converts the points back to the digits of x.  It rounds and carries as add_up_runs() does. */
INLINE void points_to_element(vint *x, vcomplex *points, size_t digits, size_t width) {
    const limb bias = bias_for((unsigned)width);
    const vreal rounder = (vreal)splat(bias * (pow2(width) - 1));
    const vreal scale = splat_real(1 / (double)element_points(digits));
    vint *out = x, current = splat(bias), upper = current;
    for (size_t half = 0; half < 2; half++) {
        const vreal *from = fft_digits(points, half);
        for (size_t i = element_points(digits) / 8; i > 0; i--, from += 16) {
            EACH(j, 8) {
                size_t bit = j * width % DIGIT_BITS;
                vint coefficient = (vint)multiply_add(from[2 * j], scale, rounder);
                upper += coefficient;
                current += coefficient << bit;
                if (bit + width >= DIGIT_BITS) {
                    *out++ = current & DIGIT_MASK;
                    current = upper >> (DIGIT_BITS - bit);
                }
                upper >>= width;
            }
        }
    }
    vint lowest = x[0] - (upper - bias);
    x[0] = lowest & DIGIT_MASK;
    x[1] += shift_signed(lowest, DIGIT_BITS);
}

INLINE void multiply_at_width(vint *x, const vint *y, size_t digits, vcomplex *points,
                              size_t width) {
    size_t count = element_points(digits);
    for (size_t i = 0; i < (y ? 2 : 1); i++) {
        element_to_points(points + i * count, i ? y : x, digits, width);
    }
    walk_tree(points, y ? points + count : NULL, RIGHT_ANGLE_BLOCK, floor_log2(count) - 3,
              &MULTIPLY_STACKED_LEAVES);
    points_to_element(x, points, digits, width);
}

static size_t by_fft_scratch(size_t digits, bool square) {
    return element_points(digits) * (square ? 2 : 4) * LANES;
}

static void multiply_by_fft(vint *x, const vint *y, size_t digits, limb *scratch) {
    ASSERT(suits_fft(digits));
    vcomplex *points = take(&scratch, by_fft_scratch(digits, !y));
    if (element_fft_width(digits) == WIDE_FFT_DIGIT) {
        multiply_at_width(x, y, digits, points, WIDE_FFT_DIGIT);
    } else {
        multiply_at_width(x, y, digits, points, NARROW_FFT_DIGIT);
    }
}
