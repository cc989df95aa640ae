/* Classic's steps on a sum that stays in registers, in plain C.  registers_adx.c has the same
 * functions in assembly.
 *
 * The steps do what rows.c does.  But the sum is a local array and every length is a constant, so
 * the compiler unrolls the loops, and each limb of the product goes to memory only once. */
#pragma once
#include "../arithmetic/limbs.c"

/* x86-64 has 15 registers, and a row needs 7 of them for its pointers and its products. */
enum { MAX_SHORT_LIMBS = 8 };

/* sum[0..n] = sum[0..n) + a[0..n) * m. */
INLINE void plain_next_row(limb sum[], const limb *a, size_t n, limb m) {
    limb carry = 0;
    EACH(j, n) {
        wide product = (wide)a[j] * m;
        limb low = (limb)product, high = (limb)(product >> 64);
        high += __builtin_add_overflow(low, sum[j], &low);
        high += __builtin_add_overflow(low, carry, &low);
        sum[j] = low;
        carry = high;
    }
    sum[n] = carry;
}

/* sum[0..n] = a[0..n) * m. */
INLINE void plain_first_row(limb sum[], const limb *a, size_t n, limb m) {
    EACH(j, n) {
        sum[j] = 0;
    }
    plain_next_row(sum, a, n, m);
}

/* r[0..2n) = 2 * sum + the squares on the diagonal.  Only sum[1..2n-1) is read. */
INLINE void plain_add_diagonal(limb *r, const limb sum[], const limb *a, size_t n) {
    limb carry = 0, shifted_out = 0;
    EACH(i, n) {
        wide diagonal = (wide)a[i] * a[i];
        EACH(half, 2) {
            size_t j = 2 * i + half;
            limb above = j == 0 || j == 2 * n - 1 ? 0 : sum[j], total = 0;
            limb overflow = __builtin_add_overflow(above << 1 | shifted_out,
                                                   (limb)(diagonal >> 64 * half), &total);
            carry = overflow + __builtin_add_overflow(total, carry, &total);
            r[j] = total;
            shifted_out = above >> 63;
        }
    }
}

#if HAS_ADX
#include "registers_adx.c"
#endif

/* Copies limbs one by one, lowest first.  The empty assembly statement hides each value from the
 * compiler.  Without it, the compiler would gather the limbs into a vector or call memmove(), and
 * either would take them out of their registers. */
INLINE void move_limbs(limb *to, const limb from[], size_t n) {
    EACH(j, n) {
        limb value = from[j];
        __asm__("" : "+r"(value));
        to[j] = value;
    }
}
