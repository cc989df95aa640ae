/* The functions of registers.c in x86-64 assembly.  The compiler chooses the registers.
 *
 * A row needs two carry chains, one for the low halves of its products and one for the high halves.
 * adcx keeps its carry in the carry flag, adox keeps its carry in the overflow flag, and mulx
 * touches neither flag.  Compilers do not generate such code, and theirs runs at half the speed. */
#pragma once
#include "../simd/simd.h"

/* clang-format off */

/* LIMBS_n(X) is X(j, j + 1) for j from 0 to n - 1. */
#define LIMBS_0(X)
#define LIMBS_1(X) LIMBS_0(X) X(0, 1)
#define LIMBS_2(X) LIMBS_1(X) X(1, 2)
#define LIMBS_3(X) LIMBS_2(X) X(2, 3)
#define LIMBS_4(X) LIMBS_3(X) X(3, 4)
#define LIMBS_5(X) LIMBS_4(X) X(4, 5)
#define LIMBS_6(X) LIMBS_5(X) X(5, 6)
#define LIMBS_7(X) LIMBS_6(X) X(6, 7)
#define LIMBS_8(X) LIMBS_7(X) X(7, 8)

/* Runs STEP(n, n - 1).  The length is a constant wherever this is inlined. */
#define FOR_LENGTH(n, STEP)                                                                        \
    switch (n) {                                                                                   \
    case 1: STEP(1, 0); break;                                                                     \
    case 2: STEP(2, 1); break;                                                                     \
    case 3: STEP(3, 2); break;                                                                     \
    case 4: STEP(4, 3); break;                                                                     \
    case 5: STEP(5, 4); break;                                                                     \
    case 6: STEP(6, 5); break;                                                                     \
    case 7: STEP(7, 6); break;                                                                     \
    default: STEP(8, 7); break;                                                                    \
    }

/* Addresses a[j] in a row of .Ln limbs, relative to the end of the row.  All rows of a square end
 * at the same limb, so they can share that one pointer. */
#define LIMB(j) "8*(" #j "-.Ln)(%[end])"

/* The first row needs only one chain: the high half of each product starts a new limb. */
#define FIRST_PRODUCT(j, next)                                                                     \
    ".if " #j " == 0\n mulx " LIMB(0) ", %[s0], %[s1]\n .else\n"                                   \
    "  mulx " LIMB(j) ", %[low], %[s" #next "]\n"                                                  \
    "  .if " #j " == 1\n add %[low], %[s1]\n .else\n adc %[low], %[s" #j "]\n .endif\n"            \
    ".endif\n"
#define WRITTEN(j, next) [s##j] "=&r"(sum[j]),

#define FIRST_ROW(n, last)                                                                         \
    __asm__(".set .Ln, " #n "\n"                                                                   \
            LIMBS_##n(FIRST_PRODUCT) ".if " #last "\n adc $0, %[s" #n "]\n .endif\n"               \
            : LIMBS_##n(WRITTEN) [s##n] "=&r"(sum[n]), [low] "=&r"(low)                            \
            : [end] "r"(a + (n)), "d"(m) : "cc", "memory")

#define NEXT_PRODUCT(j, next)                                                                      \
    "mulx " LIMB(j) ", %[low], %[high]\n"                                                          \
    "adcx %[low], %[s" #j "]\n"                                                                    \
    "adox %[high], %[s" #next "]\n"
#define UPDATED(j, next) [s##j] "+&r"(sum[j]),

/* The xor that clears the new top limb also clears both flags.  A row of one limb uses plain add
 * and adc, and does not need the flags cleared. */
#define NEXT_ROW(n, last)                                                                          \
    __asm__(".set .Ln, " #n "\n"                                                                   \
            ".if " #last "\n xor %k[s" #n "], %k[s" #n "]\n" LIMBS_##n(NEXT_PRODUCT)               \
            ".else\n mulx " LIMB(0) ", %[low], %[s1]\n add %[low], %[s0]\n .endif\n"               \
            "adc $0, %[s" #n "]\n"                                                                 \
            : LIMBS_##n(UPDATED) [s##n] "=&r"(sum[n]), [low] "=&r"(low), [high] "=&r"(high)        \
            : [end] "r"(a + (n)), "d"(m) : "cc", "memory")

/* Stores half + 2 * limb in r[at].  Each of the two carry chains adds the limb once. */
#define ADD_TWICE(limb, half, at)                                                                  \
    "adcx %[" limb "], %[" half "]\n adox %[" limb "], %[" half "]\n"                              \
    "mov %[" half "], 8*(" at ")(%[r])\n"
#define SQUARE_OF(j) "mov " LIMB(j) ", %%rdx\n mulx %%rdx, %[low], %[high]\n"
#define NEXT_SQUARE(j, next)                                                                       \
    ADD_TWICE("odd" #j, "high", "2*" #j "+1") SQUARE_OF(next) ADD_TWICE("even" #j, "low", "2*" #next)

/* The sum of a longer square does not fit the registers, so its lowest limbs may be in memory. */
#define IN_REGISTERS(j, next) , [odd##j] "r"(sum[2 * (j) + 1]), [even##j] "r"(sum[2 * (j) + 2])
#define ANYWHERE(j, next) , [odd##j] "rm"(sum[2 * (j) + 1]), [even##j] "rm"(sum[2 * (j) + 2])
#define PLACE_0 IN_REGISTERS
#define PLACE_1 IN_REGISTERS
#define PLACE_2 IN_REGISTERS
#define PLACE_3 IN_REGISTERS
#define PLACE_4 IN_REGISTERS
#define PLACE_5 ANYWHERE
#define PLACE_6 ANYWHERE
#define PLACE_7 ANYWHERE

#define DIAGONAL(n, last)                                                                          \
    __asm__ volatile(".set .Ln, " #n "\n"                                                          \
                     ".if " #last "\n xor %k[low], %k[low]\n .endif\n"                             \
                     SQUARE_OF(0) "mov %[low], (%[r])\n"                                           \
                     LIMBS_##last(NEXT_SQUARE)                                                     \
                     ".if " #last "\n"                                                             \
                     "  mov $0, %%edx\n adox %%rdx, %[high]\n adc $0, %[high]\n"                   \
                     ".endif\n"                                                                    \
                     "mov %[high], 8*(2*" #n "-1)(%[r])\n"                                         \
                     : [low] "=&r"(low), [high] "=&r"(high)                                        \
                     : [r] "r"(r), [end] "r"(a + (n)) LIMBS_##last(PLACE_##last)                   \
                     : "rdx", "cc", "memory")

/* clang-format on */

INLINE void adx_first_row(limb sum[], const limb *a, size_t n, limb m) {
    limb low = 0;
    FOR_LENGTH(n, FIRST_ROW)
}

INLINE void adx_next_row(limb sum[], const limb *a, size_t n, limb m) {
    limb low = 0, high = 0;
    FOR_LENGTH(n, NEXT_ROW)
}

INLINE void adx_add_diagonal(limb *r, const limb sum[], const limb *a, size_t n) {
    limb low = 0, high = 0;
    FOR_LENGTH(n, DIAGONAL)
}
