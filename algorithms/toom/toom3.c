/* Toom-3 at the points 0, -1, 1, 2 and infinity, by Bodrato's sequence.  The interpolation needs
 * one division by 3, and none of its intermediate results is negative.  The product is c0 + c1
 * x + ... + c4 x^4. */
#pragma once
#include "sequences.c"

static void evaluate_3(const span value[], int sign[], const span a[], span spare) {
    (void)spare;
    span at_minus_1 = value[0], at_1 = value[1], at_2 = value[2];
    set_sum(at_1, a[0], 1, a[2]);
    sign[0] *= evaluate_pair(at_1, at_minus_1, a[1]);
    set_sum(at_2, a[1], 2, a[2]);
    set_sum(at_2, a[0], 2, at_2);
}

static void interpolate_3(const span w[], const int sign[], span c0, span c4) {
    span c1 = w[0], c2 = w[1], c3 = w[2]; /* the products at -1, 1 and 2 */

    add_to(c3, -sign[0], c1);
    divide_by(c3, 3); /* c1 + c2 + 3 c3 + 5 c4 */
    set_sum(c1, c2, -sign[0], c1);
    shift_down(c1, 1);  /* c1 + c3 */
    add_to(c2, -1, c0); /* c1 + c2 + c3 + c4 */
    add_to(c3, -1, c2);
    shift_down(c3, 1); /* c3 + 2 c4 */

    add_to(c3, -2, c4);
    add_to(c2, -1, c1);
    add_to(c2, -1, c4);
    add_to(c1, -1, c3);
}

static void toom3(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                  const options *options, const algorithm *self) {
    toom_by_sequence(r, a, an, b, bn, scratch, options, self, 3, evaluate_3, interpolate_3);
}
