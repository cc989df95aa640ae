/* Classic for operands of up to 512 bits: a function without loops for each pair of lengths.
 *
 * At these lengths, setting up a loop costs as much as the products do.  The compiler generates
 * each function by unrolling multiply_short() or square_short().  classic_short() looks the
 * function up in a table. */
#pragma once
#include "registers.c"

INLINE void multiply_short(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    limb sum[2 * MAX_SHORT_LIMBS];
    CHAIN(first_row)(sum, a, an, b[0]);
    EACH(j, bn - 1) {
        move_limbs(r + j, sum + j, 1);
        CHAIN(next_row)(sum + j + 1, a, an, b[j + 1]);
    }
    move_limbs(r + bn - 1, sum + bn - 1, an + 1);
}

INLINE void square_short(limb *r, const limb *a, size_t n) {
    limb sum[2 * MAX_SHORT_LIMBS];
    EACH(i, n - 1) {
        if (i == 0) {
            CHAIN(first_row)(sum + 1, a + 1, n - 1, a[0]);
        } else {
            CHAIN(next_row)(sum + 2 * i + 1, a + i + 1, n - i - 1, a[i]);
        }
    }
    CHAIN(add_diagonal)(r, sum, a, n);
}

/* Aligns a generated function to a cache line.  The function is only a few cache lines long, so it
 * should not start in the middle of a line. */
#define FIXED static __attribute__((aligned(64)))

/* A product for a fixed bn.  Its arguments are the first four of a product_function, so that they
 * can stay in their registers during the call. */
typedef void fixed_function(limb *r, const limb *a, size_t an, const limb *b);

/* clang-format off */

#define EACH_SHORT_LENGTH(X) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8)
#define EACH_SHORT_PAIR(X)                                                                         \
    X(1, 1)                                                                                        \
    X(2, 1) X(2, 2)                                                                                \
    X(3, 1) X(3, 2) X(3, 3)                                                                        \
    X(4, 1) X(4, 2) X(4, 3) X(4, 4)                                                                \
    X(5, 1) X(5, 2) X(5, 3) X(5, 4) X(5, 5)                                                        \
    X(6, 1) X(6, 2) X(6, 3) X(6, 4) X(6, 5) X(6, 6)                                                \
    X(7, 1) X(7, 2) X(7, 3) X(7, 4) X(7, 5) X(7, 6) X(7, 7)                                        \
    X(8, 1) X(8, 2) X(8, 3) X(8, 4) X(8, 5) X(8, 6) X(8, 7) X(8, 8)

#define SHORT_SQUARE(n)                                                                            \
    FIXED void short_square_##n(limb *r, const limb *a) { square_short(r, a, n); }
#define SHORT_PRODUCT(an, bn)                                                                      \
    FIXED void short_##an##_by_##bn(limb *r, const limb *a, size_t length, const limb *b) {       \
        ASSERT(length == (an));                                                                    \
        multiply_short(r, a, an, b, bn);                                                           \
    }
#define SHORT_SQUARE_ENTRY(n) [n] = short_square_##n,
#define SHORT_PRODUCT_ENTRY(an, bn) [MAX_SHORT_LIMBS * (an) + (bn)] = short_##an##_by_##bn,

EACH_SHORT_LENGTH(SHORT_SQUARE)
EACH_SHORT_PAIR(SHORT_PRODUCT)

static void (*const short_squares[])(limb *r, const limb *a) = {EACH_SHORT_LENGTH(SHORT_SQUARE_ENTRY)};
static fixed_function *const short_products[] = {EACH_SHORT_PAIR(SHORT_PRODUCT_ENTRY)};

/* clang-format on */

/* Multiplies as a product_function does, for an <= MAX_SHORT_LIMBS. */
INLINE void classic_short(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    ASSERT_PRODUCT(r, a, an, b, bn);
    ASSERT(an <= MAX_SHORT_LIMBS);
    if (b) {
        short_products[MAX_SHORT_LIMBS * an + bn](r, a, an, b);
    } else {
        short_squares[an](r, a);
    }
}
