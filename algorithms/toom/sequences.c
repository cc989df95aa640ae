/* The code that Toom-3 and Toom-4 share.  Each adds only its own sequences of additions, shifts and
 * divisions, for evaluation and interpolation.
 *
 * The operands are cut into pieces of m limbs, of which the last may be short or empty.  A value at
 * a point has m + 1 limbs.  A product of two values fits in 2m + 1 limbs, and so does every
 * intermediate result of the interpolation.  The products at 0 and infinity are themselves
 * coefficients, so they are computed directly into their place in the result. */
#pragma once
#include "../arithmetic/divide.c"
#include "../dispatch.h"

enum { MOST_PIECES = 4, MOST_INNER_POINTS = 2 * MOST_PIECES - 3 };

typedef struct {
    limb *limbs;
    size_t n;
} span;

/* Sets r = x + weight * y mod B^r.n.  r must be at least as long as x and y, and may be x or y. */
INLINE void set_sum(span r, span x, int64_t weight, span y) {
    ASSERT(x.n <= r.n && y.n <= r.n);
    size_t i = min_size(x.n, y.n);
    int64_t carry = limbs_add_multiple(r.limbs, x.limbs, y.limbs, i, weight);
    for (; i < (r.limbs == x.limbs && x.n == r.n ? y.n : r.n); i++) {
        signed_wide sum = (signed_wide)(i < y.n ? y.limbs[i] : 0) * weight + carry;
        sum += i < x.n ? x.limbs[i] : 0;
        r.limbs[i] = (limb)sum;
        carry = (int64_t)(sum >> 64);
    }
    limbs_carry(r.limbs + i, r.n - i, carry);
}

INLINE void add_to(span r, int64_t weight, span y) { set_sum(r, r, weight, y); }
INLINE void shift_down(span r, unsigned bits) { limbs_shift_down(r.limbs, r.n, bits); }
INLINE void divide_by(span r, limb d) { limbs_divide_by_factor(r.limbs, r.n, d); }

/* Computes a polynomial's values at x and -x.  On entry, `plus` holds the sum of the even terms and
 * `odd` the sum of the odd terms.  On return, `plus` holds the value at x, and `minus` the
 * magnitude of the value at -x.  Returns the sign of the value at -x. */
static int evaluate_pair(span plus, span minus, span odd) {
    bool negative = limbs_distance(minus.limbs, plus.limbs, plus.n, odd.limbs, odd.n);
    add_to(plus, 1, odd);
    return negative ? -1 : 1;
}

/* Writes the magnitudes of the values at the points other than 0 and infinity, and multiplies
 * sign[i] by the sign of value i. */
typedef void evaluation(const span value[], int sign[], const span piece[], span spare);

/* Turns w[i], the magnitude of product i, into coefficient i + 1. */
typedef void interpolation(const span w[], const int sign[], span lowest, span highest);

INLINE span piece_of(const limb *a, size_t an, size_t m, size_t i) {
    size_t start = min_size(an, i * m);
    return (span){(limb *)a + start, min_size(m, an - start)};
}

/* Multiplies by one level of Toom with the given sequences, for an < 2 * bn. */
INLINE void toom_by_sequence(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                             limb *scratch, const options *options, const algorithm *self,
                             size_t pieces, evaluation evaluate, interpolation interpolate) {
    ASSERT_PRODUCT(r, a, an, b, bn);
    ASSERT(an < 2 * bn);
    size_t m = ceil_div(an, pieces), rn = an + bn, points = 2 * pieces - 3, slot = 2 * m + 2;

    /* Slot i + 1 holds the two values at point i, and their product goes to slot i. */
    limb *slots = take(&scratch, (points + 1) * slot);
    span w[MOST_INNER_POINTS], piece[MOST_PIECES], value[MOST_INNER_POINTS];
    int sign[MOST_INNER_POINTS] = {1, 1, 1, 1, 1};
    for (size_t operand = 0; operand < (b ? 2 : 1); operand++) {
        EACH(i, pieces) {
            piece[i] = piece_of(operand ? b : a, operand ? bn : an, m, i);
        }
        EACH(i, points) {
            value[i] = (span){slots + (i + 1) * slot + operand * (m + 1), m + 1};
        }
        evaluate(value, sign, piece, (span){slots, m + 1});
    }
    for (size_t i = 0; i < points; i++) {
        const limb *x = slots + (i + 1) * slot;
        w[i] = (span){slots + i * slot, 2 * m + 1};
        multiply_part(w[i].limbs, x, m + 1, b ? x + m + 1 : NULL, m + 1, scratch, options, self);
        sign[i] = b ? sign[i] : 1;
    }

    span a_top = piece_of(a, an, m, pieces - 1), b_top = piece_of(b ? b : a, bn, m, pieces - 1);
    span lowest = {r, 2 * m}, highest = {r + rn, 0};
    multiply_part(r, a, m, b, m, scratch, options, self);
    if (b_top.n > 0) {
        highest = (span){r + (points + 1) * m, a_top.n + b_top.n};
        multiply_part(highest.limbs, a_top.limbs, a_top.n, b ? b_top.limbs : NULL, b_top.n, scratch,
                      options, self);
    }
    interpolate(w, sign, lowest, highest);

    /* Assemble the result.  The low 2m limbs of the even coefficients exactly fill the gap between
     * `lowest` and `highest`, so copy them there.  Then add their top limbs, and the odd
     * coefficients. */
    for (size_t i = 2; i <= points && i * m < rn; i += 2) {
        limbs_copy(r + i * m, w[i - 1].limbs, min_size(2 * m, rn - i * m));
    }
    if (b_top.n == 0 && (points + 1) * m < rn) {
        limbs_zero(r + (points + 1) * m, rn - (points + 1) * m);
    }
    for (size_t i = 1; i <= points; i++) {
        size_t copied = i % 2 == 0 ? 2 * m : 0, start = min_size(rn, i * m + copied);
        limbs_add_into(r + start, rn - start, w[i - 1].limbs + copied, 2 * m + 1 - copied);
    }
}

/* Plans Toom-3 or Toom-4.  It reads the number of pieces from self->ceiling. */
static plan plan_toom_by_sequence(lengths lengths, const options *options, const algorithm *self) {
    (void)options;
    size_t m = ceil_div(lengths.an, self->ceiling), slots = 2 * (size_t)self->ceiling - 2;
    return (plan){.scratch = in_lines(slots * (2 * m + 2)) + part_scratch(m + 1), .threads = 1};
}
