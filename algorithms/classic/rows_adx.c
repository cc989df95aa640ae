/* The functions of rows.c in x86-64 assembly.  The assembler unrolls them fully for each length.
 *
 * These rows are too long to keep their sum in registers, so they add to r in memory.  They use the
 * two carry chains that registers_adx.c explains. */
#pragma once
#include "../simd/simd.h"

/* clang-format off */

/* Computes limb .Lj of a row: the low half of a[.Lfrom + .Lj] * rdx, plus the high half of the
 * previous product, plus r[.Lto + .Lj] if .Ladd is set.  The sum goes to r[.Lto + .Lj]. */
#define ROW_STEP(high, previous)                                                                   \
    "mulx 8*(.Lfrom+.Lj)(%[a]), %%rax, %%" high "\n"                                               \
    ".if .Lj\n adcx %%" previous ", %%rax\n .endif\n"                                              \
    ".if .Ladd\n adox 8*(.Lto+.Lj)(%[r]), %%rax\n .endif\n"                                        \
    "mov %%rax, 8*(.Lto+.Lj)(%[r])\n"                                                              \
    ".if .Lj == .Llength-1\n"                                                                      \
    "  adcx %%r10, %%" high "\n"                                                                   \
    "  .if .Ladd\n adox %%r10, %%" high "\n .endif\n"                                              \
    "  mov %%" high ", 8*(.Lto+.Llength)(%[r])\n"                                                  \
    ".endif\n"

/* Does add_row(r + .Lto, a + .Lfrom, .Llength, rdx).  With .Ladd = 0, it treats r as zero. */
#define ROW                                                                                        \
    "xor %%r10d, %%r10d\n"                                                                         \
    ".set .Lj, 0\n"                                                                                \
    ".rept .Llength\n"                                                                             \
    "  .if .Lj & 1\n" ROW_STEP("r8", "r9") ".else\n" ROW_STEP("r9", "r8") ".endif\n"               \
    "  .set .Lj, .Lj+1\n"                                                                          \
    ".endr\n"

/* Sets r[.Lto] = 2 * r[.Lto] + half, and advances .Lto.  The first and the last limb of r count as
 * zero, because no row has written them. */
#define DOUBLE_AND_ADD(half)                                                                       \
    ".if .Lto == 0 || .Lto == 2*.Ln-1\n mov %%r10, %%rax\n"                                        \
    ".else\n mov 8*.Lto(%[r]), %%rax\n .endif\n"                                                   \
    "adcx %%rax, %%rax\n"                                                                          \
    "adox %%" half ", %%rax\n"                                                                     \
    "mov %%rax, 8*.Lto(%[r])\n"                                                                    \
    ".set .Lto, .Lto+1\n"

#define SQUARE                                                                                     \
    ".set .Lfrom, 1\n .set .Ladd, 0\n"                                                             \
    ".rept .Ln-1\n"                                                                                \
    "  .set .Lto, 2*.Lfrom-1\n .set .Llength, .Ln-.Lfrom\n"                                        \
    "  mov 8*(.Lfrom-1)(%[a]), %%rdx\n" ROW                                                        \
    "  .set .Lfrom, .Lfrom+1\n .set .Ladd, 1\n"                                                    \
    ".endr\n"                                                                                      \
    "xor %%r10d, %%r10d\n"                                                                         \
    ".set .Lto, 0\n"                                                                               \
    ".rept .Ln\n"                                                                                  \
    "  mov 4*.Lto(%[a]), %%rdx\n"                                                                  \
    "  mulx %%rdx, %%r8, %%r9\n" DOUBLE_AND_ADD("r8") DOUBLE_AND_ADD("r9")                         \
    ".endr\n"

#define WHOLE_ROW(n, add)                                                                          \
    ".set .Lfrom, 0\n .set .Lto, 0\n .set .Llength, " #n "\n .set .Ladd, " #add "\n" ROW

#define CLOBBERED "rax", "r8", "r9", "r10", "cc", "memory"

/* adx_square_N: r[0..2N) = a[0..N)^2.  adx_multiply_N: r[0..N+bn) = a[0..N) * b[0..bn). */
#define ADX_ROUTINES(n)                                                                            \
    static void adx_square_##n(limb *r, const limb *a) {                                           \
        __asm__ volatile(".set .Ln, " #n "\n" SQUARE                                               \
                         : : [r] "r"(r), [a] "r"(a) : "rdx", CLOBBERED);                           \
    }                                                                                              \
    static void adx_multiply_##n(limb *r, const limb *a, const limb *b, size_t bn) {               \
        __asm__ volatile(WHOLE_ROW(n, 0) : : [r] "r"(r), [a] "r"(a), "d"(b[0]) : CLOBBERED);       \
        for (size_t j = 1; j < bn; j++) {                                                          \
            __asm__ volatile(WHOLE_ROW(n, 1)                                                       \
                             : : [r] "r"(r + j), [a] "r"(a), "d"(b[j]) : CLOBBERED);               \
        }                                                                                          \
    }

/* Shorter rows are left to short.c and thin.c. */
#define EACH_LENGTH(X)                                                                             \
    X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16) X(17) X(18) X(19) X(20)               \
    X(21) X(22) X(23) X(24) X(25) X(26) X(27) X(28) X(29) X(30) X(31) X(32)
#define SQUARE_ENTRY(n) [n] = adx_square_##n,
#define MULTIPLY_ENTRY(n) [n] = adx_multiply_##n,

EACH_LENGTH(ADX_ROUTINES)

/* clang-format on */

static void (*const adx_squares[])(limb *, const limb *) = {EACH_LENGTH(SQUARE_ENTRY)};
static void (*const adx_multiplies[])(limb *, const limb *, const limb *,
                                      size_t) = {EACH_LENGTH(MULTIPLY_ENTRY)};
_Static_assert(sizeof adx_squares / sizeof adx_squares[0] == MAX_ADX_LIMBS + 1,
               "EACH_LENGTH must run to MAX_ADX_LIMBS");
