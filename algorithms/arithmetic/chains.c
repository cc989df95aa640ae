/* Carry chains: the loops that carry from one limb to the next, in plain C.  chains_adx.c has the
 * same functions in assembly, and CHAIN(name) picks the version for this kernel set.
 *
 * A result may be one of the operands, and n may be 0. */
#pragma once
#include "../simd/simd.h"

/* r[0..n) = a[0..n) + b[0..n) + carry; returns the carry out. */
INLINE limb plain_add(limb *r, const limb *a, const limb *b, size_t n, limb carry) {
    for (size_t i = 0; i < n; i++) {
        limb sum = 0, total = 0;
        limb overflow = __builtin_add_overflow(a[i], b[i], &sum);
        carry = overflow + __builtin_add_overflow(sum, carry, &total);
        r[i] = total;
    }
    return carry;
}

/* r[0..n) = a[0..n) - b[0..n) - borrow; returns the borrow out. */
INLINE limb plain_subtract(limb *r, const limb *a, const limb *b, size_t n, limb borrow) {
    for (size_t i = 0; i < n; i++) {
        limb difference = 0, total = 0;
        limb overflow = __builtin_sub_overflow(a[i], b[i], &difference);
        borrow = overflow + __builtin_sub_overflow(difference, borrow, &total);
        r[i] = total;
    }
    return borrow;
}

/* r[0..n) = m * b[0..n); returns the carry out, a whole limb. */
INLINE limb plain_multiple(limb *r, const limb *b, size_t n, limb m) {
    limb carry = 0;
    for (size_t i = 0; i < n; i++) {
        wide product = (wide)b[i] * m + carry;
        r[i] = (limb)product;
        carry = (limb)(product >> 64);
    }
    return carry;
}

/* r[0..n) = a[0..n) + m * b[0..n); returns the carry out, a whole limb. */
INLINE limb plain_add_multiple(limb *r, const limb *a, const limb *b, size_t n, limb m) {
    limb carry = 0;
    for (size_t i = 0; i < n; i++) {
        wide product = (wide)b[i] * m;
        limb low = (limb)product, high = (limb)(product >> 64);
        high += __builtin_add_overflow(low, a[i], &low);
        high += __builtin_add_overflow(low, carry, &low);
        r[i] = low;
        carry = high;
    }
    return carry;
}

/* r[0..n) = a[0..n) - m * b[0..n); returns the borrow out, a whole limb. */
INLINE limb plain_subtract_multiple(limb *r, const limb *a, const limb *b, size_t n, limb m) {
    limb borrow = 0;
    for (size_t i = 0; i < n; i++) {
        wide product = (wide)b[i] * m;
        limb low = (limb)product, high = (limb)(product >> 64);
        high += __builtin_sub_overflow(a[i], low, &low);
        high += __builtin_sub_overflow(low, borrow, &low);
        r[i] = low;
        borrow = high;
    }
    return borrow;
}

/* Divides x[0..n) by d, where d divides both x and B - 1.  The caller passes m = (B - 1) / d.
 *
 * The quotient q satisfies q = q*B - m*x.  So each limb of q is the previous limb of q minus a limb
 * of m*x.  No multiplication has to wait for the result of another. */
INLINE void plain_divide(limb *x, size_t n, limb m) {
    limb previous = 0;
    for (size_t i = 0; i < n; i++) {
        wide product = (wide)x[i] * m;
        limb quotient = 0, borrow = __builtin_sub_overflow(previous, (limb)product, &quotient);
        x[i] = quotient;
        previous = quotient - (limb)(product >> 64) - borrow;
    }
}

#if HAS_ADX
#include "chains_adx.c"
#define CHAIN(name) adx_##name
#else
#define CHAIN(name) plain_##name
#endif
