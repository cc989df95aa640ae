/* The functions of chains.c in x86-64 assembly.  Compilers cannot keep a carry in the flags from
 * one iteration of a loop to the next. */
#pragma once
#include "../simd/simd.h"

/* clang-format off */

/* Runs `step` on count * width limbs, unrolled `width` times.  In `step`, .Li is the limb's offset
 * in bytes.  The loop's own instructions leave the flags alone. */
#define STEPS(step, width, count)                                                                  \
    "mov " count ", %%rcx\n jmp 2f\n"                                                              \
    "1:\n .set .Li, 0\n"                                                                           \
    ".rept " #width "\n" step ".set .Li, .Li+8\n .endr\n"                                          \
    "lea .Li(%[r]), %[r]\n lea .Li(%[a]), %[a]\n lea .Li(%[b]), %[b]\n lea -1(%%rcx), %%rcx\n"     \
    "2:\n jrcxz 3f\n jmp 1b\n"                                                                     \
    "3:\n"

/* Clears the carry and overflow flags.  Then runs `before`, runs `step` on each of the n limbs of
 * r, a and b, and runs `after`. */
#define CHAIN_LOOP(before, step, after, m)                                                         \
    __asm__ volatile("xor %%eax, %%eax\n" before                                                   \
                     STEPS(step, 4, "%[fours]") STEPS(step, 1, "%[ones]") "\n" after               \
                     : [r] "+&r"(r), [a] "+&r"(a), [b] "+&r"(b), [carry] "+&r"(carry)              \
                     : [fours] "r"(n / 4), [ones] "r"(n % 4), "d"(m)                               \
                     : "rax", "rcx", "r8", "r9", "cc", "memory")

#define WITH_CARRY(instruction)                                                                    \
    CHAIN_LOOP("neg %[carry]\n",                                                                   \
               "mov .Li(%[a]), %%rax\n" instruction " .Li(%[b]), %%rax\n mov %%rax, .Li(%[r])\n",  \
               "mov %%rcx, %[carry]\n adc %%rcx, %[carry]\n", 0)

/* Sets rax to the next limb of m * b.  It carries through the overflow flag, which leaves the carry
 * flag free for an addition. */
#define NEXT_OF_PRODUCT "mulx .Li(%[b]), %%rax, %%r8\n adox %[carry], %%rax\n mov %%r8, %[carry]\n"
#define BOTH_CARRIES "adox %%rcx, %[carry]\n adcx %%rcx, %[carry]\n"

INLINE limb adx_add(limb *r, const limb *a, const limb *b, size_t n, limb carry) {
    WITH_CARRY("adc");
    return carry;
}

INLINE limb adx_subtract(limb *r, const limb *a, const limb *b, size_t n, limb carry) {
    WITH_CARRY("sbb");
    return carry;
}

INLINE limb adx_multiple(limb *r, const limb *b, size_t n, limb m) {
    const limb *a = b;
    limb carry = 0;
    CHAIN_LOOP("", NEXT_OF_PRODUCT "mov %%rax, .Li(%[r])\n", "adox %%rcx, %[carry]\n", m);
    return carry;
}

INLINE limb adx_add_multiple(limb *r, const limb *a, const limb *b, size_t n, limb m) {
    limb carry = 0;
    CHAIN_LOOP("", NEXT_OF_PRODUCT "adcx .Li(%[a]), %%rax\n mov %%rax, .Li(%[r])\n",
               BOTH_CARRIES, m);
    return carry;
}

/* Subtracts by adding the complement plus 1, because every subtraction instruction would overwrite
 * the overflow flag. */
INLINE limb adx_subtract_multiple(limb *r, const limb *a, const limb *b, size_t n, limb m) {
    limb carry = 0;
    CHAIN_LOOP("stc\n", NEXT_OF_PRODUCT "not %%rax\n adcx .Li(%[a]), %%rax\n mov %%rax, .Li(%[r])\n",
               "cmc\n" BOTH_CARRIES, m);
    return carry;
}

/* Does what plain_divide() does.  r9 holds the most recent limb of the quotient. */
INLINE void adx_divide(limb *r, size_t n, limb m) {
    const limb *a = r, *b = r;
    limb carry = 0;
    CHAIN_LOOP("xor %%r9d, %%r9d\n stc\n",
               NEXT_OF_PRODUCT "not %%rax\n adcx %%rax, %%r9\n mov %%r9, .Li(%[r])\n", "", m);
}

/* clang-format on */
