/* Stops a build whose flags would give wrong products, or would enable instructions that select.c
 * does not check the processor for.  setup.py removes such flags.  This file catches the flags that
 * setup.py cannot see, such as those in a compiler's wrapper script. */
#ifndef COMPILER_CHECKS_H
#define COMPILER_CHECKS_H

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    __FINITE_MATH_ONLY__
#error "the kernels need exact floating point: compile without -Ofast, -ffast-math or their parts"
#endif

#if __FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ < 0
#error "the kernels need exact floating point: compile without -mfpmath=387"
#endif

_Static_assert(
    sizeof 0.5 == sizeof(double),
    "the kernels need exact floating point: compile without -fsingle-precision-constant");

/* Instruction sets are ranked in levels.  ENABLED_LEVEL is the level that the compiler's flags
 * enable.  It must not exceed LEVEL_OF(KERNELS), the level of the kernel set being compiled. */
#if defined(__LZCNT__) || defined(__MOVBE__) || defined(__AVX512VL__) || defined(__AVX512BW__)
#define ENABLED_LEVEL 5 /* no kernel set has these */
#elif defined(__AVX512IFMA__)
#define ENABLED_LEVEL 4
#elif defined(__AVX512F__)
#define ENABLED_LEVEL 3
#elif defined(__AVX__) || defined(__BMI__) || defined(__BMI2__) || defined(__ADX__) ||             \
    defined(__SSE4_2__) || defined(__POPCNT__)
#define ENABLED_LEVEL 2
#else
#define ENABLED_LEVEL 1
#endif

#define LEVEL_KERNELS 1 /* KERNELS is not defined: select.c and the binding */
#define LEVEL_portable 1
#define LEVEL_avx2 2
#define LEVEL_avx512f 3
#define LEVEL_avx512 4
#define LEVEL_NAMED(set) LEVEL_##set
#define LEVEL_OF(set) LEVEL_NAMED(set)

#if ENABLED_LEVEL > LEVEL_OF(KERNELS)
#error "more instructions are enabled than flags.mk allows here: compile without -march or the like"
#endif

#endif
