/* Toom-4 at 0, -1, 1, 1/2, 2, -2 and infinity.  The product is c0 + c1 x + ... + c6 x^6.
 *
 * The sum and the difference of the products at x and -x separate the even coefficients from the
 * odd ones.  That determines the even coefficients, and gives two equations for the three odd ones.
 * The point 1/2, scaled to whole numbers, gives the third equation. */
#pragma once
#include "sequences.c"

static void evaluate_4(const span value[], int sign[], const span a[], span odd) {
    span at_minus_1 = value[0], at_1 = value[1], at_half = value[2], at_2 = value[3],
         at_minus_2 = value[4];
    set_sum(at_1, a[0], 1, a[2]);
    set_sum(odd, a[1], 1, a[3]);
    sign[0] *= evaluate_pair(at_1, at_minus_1, odd);

    set_sum(at_2, a[0], 4, a[2]);
    set_sum(odd, a[1], 4, a[3]);
    add_to(odd, 1, odd);
    sign[4] *= evaluate_pair(at_2, at_minus_2, odd);

    set_sum(at_half, a[1], 2, a[0]);
    set_sum(at_half, a[2], 2, at_half);
    set_sum(at_half, a[3], 2, at_half);
}

static void interpolate_4(const span w[], const int sign[], span c0, span c6) {
    span c1 = w[0], c2 = w[1], c3 = w[2], c4 = w[3], c5 = w[4]; /* at -1, 1, 1/2, 2 and -2 */

    set_sum(c1, c2, -sign[0], c1);
    shift_down(c1, 1); /* c1 + c3 + c5 */
    set_sum(c5, c4, -sign[4], c5);
    shift_down(c5, 2); /* c1 + 4 c3 + 16 c5 */

    add_to(c2, -1, c1);
    add_to(c2, -1, c0);
    add_to(c2, -1, c6); /* c2 + c4 */
    add_to(c4, -2, c5);
    add_to(c4, -1, c0);
    add_to(c4, -64, c6);
    shift_down(c4, 2); /* c2 + 4 c4 */
    add_to(c4, -1, c2);
    divide_by(c4, 3);
    add_to(c2, -1, c4);

    add_to(c3, -64, c0);
    add_to(c3, -16, c2);
    add_to(c3, -4, c4);
    add_to(c3, -1, c6);
    shift_down(c3, 1); /* 16 c1 + 4 c3 + c5 */
    set_sum(c3, c1, -1, c3);
    add_to(c3, -1, c5);
    add_to(c3, 16, c1);
    divide_by(c3, 3); /* 3 c3 */
    add_to(c5, -1, c1);
    add_to(c5, -1, c3);
    divide_by(c5, 15);
    divide_by(c3, 3);
    add_to(c1, -1, c3);
    add_to(c1, -1, c5);
}

static void toom4(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                  const options *options, const algorithm *self) {
    toom_by_sequence(r, a, an, b, bn, scratch, options, self, 4, evaluate_4, interpolate_4);
}
