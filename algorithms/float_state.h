/* Sets the floating-point state that the kernels need, whatever state their caller is in: rounding
 * to nearest, no traps, and no flushing of subnormal numbers to zero.
 *
 *     float_state callers = enter_default_float_state();
 *     ...a call through a pointer, which the compiler cannot move out from between the two...
 *     restore_float_state(callers);
 *
 * restore_float_state() also restores the exception flags.  Writing a control register is slow, so
 * a register is written only if its value must change.  Usually it need not: most callers are in
 * the default state, and already have the "inexact" flag raised. */
#ifndef FLOAT_STATE_H
#define FLOAT_STATE_H

#include <stdint.h>

#if defined(__x86_64__)

/* The state is the MXCSR register.  The kernels have no x87 instructions, so the x87 state does not
 * matter.  glibc's fegetround() is of no use here, because it reads only the x87 state. */
typedef uint32_t float_state;

enum { MXCSR_FLAGS = 0x3f, DEFAULT_MXCSR = 0x1f80 };

static inline uint32_t read_mxcsr(void) {
    uint32_t mxcsr;
    __asm__ volatile("stmxcsr %0" : "=m"(mxcsr) : : "memory");
    return mxcsr;
}

static inline void write_mxcsr(uint32_t mxcsr) {
    __asm__ volatile("ldmxcsr %0" : : "m"(mxcsr) : "memory");
}

static inline float_state enter_default_float_state(void) {
    float_state callers = read_mxcsr();
    if ((callers & ~MXCSR_FLAGS) != DEFAULT_MXCSR) {
        write_mxcsr(DEFAULT_MXCSR);
    }
    return callers;
}

static inline void restore_float_state(float_state callers) {
    if (read_mxcsr() != callers) {
        write_mxcsr(callers);
    }
}

#elif defined(__aarch64__)

typedef struct {
    uint64_t fpcr, fpsr; /* the control bits and the flags */
} float_state;

enum { DEFAULT_FPCR = 0 };

static inline float_state read_float_state(void) {
    float_state state;
    __asm__ volatile("mrs %0, fpcr\n mrs %1, fpsr"
                     : "=r"(state.fpcr), "=r"(state.fpsr)
                     :
                     : "memory");
    return state;
}

static inline void write_fpcr(uint64_t fpcr) {
    __asm__ volatile("msr fpcr, %0" : : "r"(fpcr) : "memory");
}

static inline void write_fpsr(uint64_t fpsr) {
    __asm__ volatile("msr fpsr, %0" : : "r"(fpsr) : "memory");
}

static inline float_state enter_default_float_state(void) {
    float_state callers = read_float_state();
    if (callers.fpcr != DEFAULT_FPCR) {
        write_fpcr(DEFAULT_FPCR);
    }
    return callers;
}

static inline void restore_float_state(float_state callers) {
    float_state current = read_float_state();
    if (current.fpsr != callers.fpsr) {
        write_fpsr(callers.fpsr);
    }
    if (current.fpcr != callers.fpcr) {
        write_fpcr(callers.fpcr);
    }
}

#else
#include <fenv.h>

typedef fenv_t float_state;

static inline float_state enter_default_float_state(void) {
    float_state callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    return callers;
}

static inline void restore_float_state(float_state callers) { fesetenv(&callers); }

#endif

#endif
