/* Toom-Cook, for any split and any points, as Zuras writes it:
 *
 *     V = Q * A            the operands, as polynomials in their pieces, evaluated at the points
 *     S = V(a) * V(b)      point by point
 *     C = D^-1 * R * S     the coefficients of the product
 *
 * Each row of Q or R is one pass of limbs_combine(), each entry of D one exact division. */
#pragma once
#include "../arithmetic/combine.c"
#include "../arithmetic/divide.c"
#include "../dispatch.h"
#include "../slices.h"

typedef struct {
    int p, q; /* the point p/q; 1/0 is infinity */
} toom_point;

/* Row i gives coefficient i of the product, the constant one first. */
typedef struct {
    size_t count;
    toom_point point[MAX_TERMS];
    limb d[MAX_TERMS];
    int r[MAX_TERMS][MAX_TERMS];
} toom_matrix;

typedef struct {
    size_t a_pieces, b_pieces;
    const toom_matrix *matrix;
} toom_method;

#include "matrices.h"

/* With k pieces, a step on n limbs uses at most 4n + 20k + 4 limbs of scratch, and its parts have
 * at most n/3 + 5/3 limbs.  That must fit the bound that part_scratch() states. */
_Static_assert(20 * TOOM_MAX_EQUAL_PIECES + 24 <= 192,
               "a Toom method has more pieces than part_scratch() allows for");
_Static_assert(TOOM_MAX_ROW_WEIGHT <= MAX_TOTAL_WEIGHT,
               "a row of a Toom matrix has larger entries than limbs_combine() can take");

/* Chooses slices of a whose pieces are as long as the pieces of b.  For example, Toom-3/2 cuts a in
 * 3 and b in 2, so it takes slices of 1.5 * bn limbs. */
static size_t toom_slices(lengths whole, const options *options, const algorithm *self) {
    (void)options;
    const toom_method *method = self->constants;
    return slice_if_twice(whole, whole.bn * method->a_pieces / method->b_pieces);
}

static size_t toom_piece_length(const toom_method *method, size_t an, size_t bn) {
    return max_size(ceil_div(an, method->a_pieces), ceil_div(bn, method->b_pieces));
}

typedef struct {
    const limb *limbs;
    size_t n;
    bool negative;
} toom_value;

/* Evaluates a[0..an) at the point p/q: returns the sum of piece[i] * p^i * q^(pieces-1-i), as a
 * magnitude and a sign.  The pieces have m limbs, but the last ones may be short or empty.  `room`
 * must hold m + 1 limbs.  The result points into `room`, or into a for the points 0 and
 * infinity. */
static toom_value toom_evaluate(limb *room, const limb *a, size_t an, size_t pieces, size_t m,
                                toom_point at) {
    ASSERT(pieces <= MAX_TERMS && an <= pieces * m);
    if (at.p == 0 || at.q == 0) {
        size_t start = min_size(an, at.p == 0 ? 0 : (pieces - 1) * m);
        return (toom_value){a + start, min_size(m, an - start), false};
    }
    term terms[MAX_TERMS] = {{0}};
    size_t whole = 0;
    int64_t power = 1;
    for (size_t i = 0; i < pieces; i++, power *= at.p) {
        for (size_t j = 0; j < i; j++) {
            terms[j].weight *= at.q;
        }
        terms[i] = (term){a + min_size(an, i * m), power};
        whole += (i + 1) * m <= an;
    }

    /* First sum the low limbs, as far as the short piece reaches.  Then sum the remaining limbs of
     * the whole pieces. */
    size_t reach = an - whole * m;
    int64_t carry = reach > 0 ? limbs_combine(room, reach, terms, whole + 1) : 0;
    for (size_t i = 0; i < whole; i++) {
        terms[i].limbs += reach;
    }
    int64_t top = limbs_combine(room + reach, m - reach, terms, whole);
    top += limbs_carry(room + reach, m - reach, carry);

    room[m] = (limb)top;
    if (top < 0) {
        limbs_combine(room, m + 1, &(term){room, -1}, 1);
    }
    return (toom_value){room, m + 1, top < 0};
}

/* Computes the product's coefficients from `values`, and sets r[0..rn) to their sum, with
 * coefficient i at limb i * m.  Each value fits in 2m + 1 limbs.  So does each coefficient, even
 * before its division. */
static void toom_interpolate(limb *r, size_t rn, size_t m, const toom_matrix *matrix,
                             const term values[], limb *coefficient) {
    limbs_zero(r, rn);
    for (size_t i = 0; i < matrix->count && i * m < rn; i++) {
        term row[MAX_TERMS];
        size_t count = 0;
        for (size_t j = 0; j < matrix->count; j++) {
            if (matrix->r[i][j] != 0) {
                row[count++] = (term){values[j].limbs, values[j].weight * matrix->r[i][j]};
            }
        }
        const limb *result = coefficient;
        if (count == 1 && row[0].weight == 1) {
            result = row[0].limbs; /* the value at zero or infinity */
        } else {
            limbs_combine(coefficient, in_lines(2 * m + 1), row, count);
            limbs_divide_exactly(coefficient, in_lines(2 * m + 1), matrix->d[i]);
        }
        limbs_add_into(r + i * m, rn - i * m, result, 2 * m + 1);
    }
}

/* Multiplies by one level of the toom_method in self->constants. */
static void toom(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                 const options *options, const algorithm *self) {
    ASSERT_PRODUCT(r, a, an, b, bn);
    const toom_method *method = self->constants;
    const toom_matrix *matrix = method->matrix;
    size_t m = toom_piece_length(method, an, bn), value_n = in_lines(2 * m + 2);
    scratch = align_scratch(scratch);
    limb *room = take(&scratch, value_n), *products = take(&scratch, matrix->count * value_n);

    /* The parts of a square are squares only if both factors are cut into the same pieces. */
    const limb *other = !b && method->a_pieces != method->b_pieces ? a : b;
    term values[MAX_TERMS];
    for (size_t i = 0; i < matrix->count; i++) {
        toom_point at = matrix->point[i];
        toom_value x = toom_evaluate(room, a, an, method->a_pieces, m, at);
        toom_value y = other ? toom_evaluate(room + m + 1, other, bn, method->b_pieces, m, at) : x;
        limb *product = products + i * value_n;
        multiply_part(product, x.limbs, x.n, other ? y.limbs : NULL, y.n, scratch, options, self);
        limbs_zero(product + x.n + y.n, value_n - x.n - y.n);
        values[i] = (term){product, x.negative == y.negative ? 1 : -1};
    }
    toom_interpolate(r, an + bn, m, matrix, values, room);
}

static plan plan_toom(lengths lengths, const options *options, const algorithm *self) {
    (void)options;
    const toom_method *method = self->constants;
    size_t m = toom_piece_length(method, lengths.an, lengths.bn);
    size_t own = LINE + (method->matrix->count + 1) * in_lines(2 * m + 2);
    return (plan){.scratch = own + part_scratch(m + 1), .threads = 1};
}
