/* Classic for a long operand times an operand of only a few limbs.
 *
 * Each row is the short operand times one limb of the long one.  If such short rows were added in
 * memory, each row would have to wait until the previous row was stored.  So the limbs of the sum
 * that can still change stay in registers. */
#pragma once
#include "short.c"

/* From 7 limbs up, adding the rows in memory is just as fast. */
enum { MAX_THIN_LIMBS = 6 };

/* r[0..an+bn) = a[0..an) * b[0..bn), for a constant bn. */
INLINE void multiply_thin(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    if (bn == 1) { /* a single row along a, which keeps its carry in the flag */
        r[an] = CHAIN(multiple)(r, a, an, b[0]);
        return;
    }
    limb sum[MAX_THIN_LIMBS + 1];
    CHAIN(first_row)(sum, b, bn, a[0]);
    _Pragma("GCC unroll 2") for (size_t i = 1; i < an; i++) {
        r[i - 1] = sum[0];
        move_limbs(sum, sum + 1, bn);
        CHAIN(next_row)(sum, b, bn, a[i]);
    }
    move_limbs(r + an - 1, sum, bn + 1);
}

#define EACH_THIN_LENGTH(X) X(1) X(2) X(3) X(4) X(5) X(6)
#define THIN_FUNCTION(bn)                                                                          \
    static void thin_by_##bn(limb *r, const limb *a, size_t an, const limb *b) {                   \
        multiply_thin(r, a, an, b, bn);                                                            \
    }
#define THIN_ENTRY(bn) [bn] = thin_by_##bn,

EACH_THIN_LENGTH(THIN_FUNCTION)

static fixed_function *const thin_products[MAX_THIN_LIMBS + 1] = {EACH_THIN_LENGTH(THIN_ENTRY)};
