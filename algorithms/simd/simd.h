/* Vectors of LANES 64-bit lanes, so that one body of code serves every instruction set.
 *
 * C's operators work lane by lane on `vint` (unsigned, wrapping) and `vreal`.  Every other
 * operation is a small function, written once for each instruction set.  portable.h has the plain C
 * versions, and states their contracts. */
#ifndef SIMD_H
#define SIMD_H

#include <string.h>

#include "../algorithms.h"
#include "../contracts.h"

#define INLINE static inline __attribute__((always_inline))
#if defined(__SANITIZE_ADDRESS__) /* instrumenting the unrolled loops takes minutes */
#define UNROLL
#elif defined(__clang__) /* given a count, clang would unroll before it knows the length */
#define UNROLL _Pragma("clang loop unroll(full)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define UNROLL _Pragma("GCC unroll 32")
#endif

/* A loop of constant length that must be fully unrolled, so that its arrays can live in
 * registers. */
#define EACH(i, n) UNROLL for (size_t i = 0; (i) < (n); (i)++)

#if defined(__AVX512F__) || defined(EMULATE_AVX512)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif

/* Whether the x86-64 assembly is in use.  With EMULATE_AVX512 it is not, so that the emulated
 * kernel sets run on any processor. */
#if LANES > 2 && !defined(EMULATE_AVX512)
#define HAS_ADX 1
#else
#define HAS_ADX 0
#endif

__extension__ typedef unsigned __int128 wide;
__extension__ typedef __int128 signed_wide;

typedef uint64_t vint __attribute__((vector_size(8 * LANES)));
typedef int64_t vsigned __attribute__((vector_size(8 * LANES)));
typedef double vreal __attribute__((vector_size(8 * LANES)));

INLINE size_t min_size(size_t x, size_t y) { return x < y ? x : y; }
INLINE size_t max_size(size_t x, size_t y) { return x > y ? x : y; }
INLINE size_t ceil_div(size_t x, size_t y) { return (x + y - 1) / y; }
INLINE size_t round_up(size_t x, size_t multiple) { return ceil_div(x, multiple) * multiple; }
INLINE size_t pow2(size_t exponent) { return (size_t)1 << exponent; }
INLINE unsigned floor_log2(size_t x) { return 63 - (unsigned)__builtin_clzll(x); }
INLINE unsigned ceil_log2(size_t x) { return x <= 1 ? 0 : floor_log2(x - 1) + 1; }

/* Scratch is a stack that is handed out in whole cache lines of LINE limbs. */
enum { LINE = 8 };
INLINE size_t in_lines(size_t limbs) { return round_up(limbs, LINE); }
INLINE limb *align_scratch(limb *scratch) { return scratch + (-(uintptr_t)scratch / 8) % LINE; }
/* Returns the next `limbs` limbs of scratch, and advances *scratch by whole cache lines. */
INLINE void *take(limb **scratch, size_t limbs) {
    limb *taken = *scratch;
    ASSERT_SCRATCH(taken, limbs);
    *scratch += in_lines(limbs);
    return taken;
}

INLINE vint splat(uint64_t x) { return (vint){0} + x; }
INLINE vreal splat_real(double x) { return x - (vreal){0}; }

/* Loads and stores that need no alignment. */
INLINE vint load(const void *from) {
    vint v;
    memcpy(&v, from, sizeof v);
    return v;
}
INLINE void store(void *to, vint v) { memcpy(to, &v, sizeof v); }
INLINE vreal load_real(const double *from) { return (vreal)load(from); }
INLINE void store_real(double *to, vreal v) { store(to, (vint)v); }

/* 0, 1, 2, ... */
INLINE vint lane_numbers(void) {
    static const uint64_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers);
}

#if LANES == 8
#include "avx512.h"
#elif LANES == 4
#include "avx2.h"
#elif defined(__aarch64__)
#include "neon.h"
#else
#include "portable.h"
#endif

/* Adding ROUNDER to an x with |x| < 2^51 rounds x to an integer.  That integer is then in the low
 * bits of the sum's bit pattern. */
#define ROUNDER 0x1.8p52

/* Exact conversions, for 0 <= x < 2^52. */
INLINE vreal to_real(vint x) { return (vreal)(x | (vint)splat_real(0x1p52)) - 0x1p52; }
INLINE vint to_int(vreal x) { return (vint)(x + 0x1p52) ^ (vint)splat_real(0x1p52); }

/* Returns x + m in the lanes where x is negative, and x in the others. */
INLINE vreal lift_negative(vreal x, vreal m) { return x + (vreal)((vint)(x < 0) & (vint)m); }

#include "products.h"

#endif
