/* This thread's floating-point control state as one integer, so that Python can tell when a routine
 * has changed it, and put it back.  The exception flags are no part of it. */
#include "binding.h"

#if defined(__x86_64__)

/* MXCSR in the low half, the x87 control word in the high half. */
enum { MXCSR_FLAGS = 0x3f };
const uint64_t default_float_state = (uint64_t)0x037f << 32 | 0x1f80;

static uint64_t read_control(void) {
    uint32_t mxcsr = 0;
    uint16_t x87 = 0;
    __asm__ volatile("stmxcsr %0\n fnstcw %1" : "=m"(mxcsr), "=m"(x87));
    return (uint64_t)x87 << 32 | (mxcsr & ~(uint32_t)MXCSR_FLAGS);
}

/* The bits of MXCSR that this processor has.  Setting any other is a fault. */
static uint32_t mxcsr_mask(void) {
    struct {
        _Alignas(16) uint32_t words[128];
    } saved = {{0}};
    __asm__ volatile("fxsave %0" : "+m"(saved));
    return saved.words[7] != 0 ? saved.words[7] : 0xffbf;
}

static bool write_control(uint64_t state) {
    uint32_t mxcsr = (uint32_t)state;
    uint16_t x87 = (uint16_t)(state >> 32);
    if (state >> 48 != 0 || (mxcsr & MXCSR_FLAGS) != 0 || (mxcsr & ~mxcsr_mask()) != 0) {
        return false;
    }
    /* fninit clears the x87 flags without delivering them, and empties its registers. */
    __asm__ volatile("fninit\n fldcw %0\n ldmxcsr %1" : : "m"(x87), "m"(mxcsr) : "memory");
    if (__builtin_cpu_supports("avx")) {
        __asm__ volatile("vzeroupper"); /* upper halves that are left in use slow SSE code */
    }
    return true;
}

#elif defined(__aarch64__)

/* FPCR. */
const uint64_t default_float_state = 0;

static uint64_t read_control(void) {
    uint64_t fpcr = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    return fpcr;
}

static bool write_control(uint64_t state) {
    if (state >> 32 != 0) {
        return false;
    }
    __asm__ volatile("msr fpcr, %0\n msr fpsr, xzr" : : "r"(state) : "memory");
    return true;
}

#else
#include <fenv.h>

/* The rounding mode, which is all that standard C can read. */
const uint64_t default_float_state = FE_TONEAREST;

static uint64_t read_control(void) { return (uint64_t)fegetround(); }

static bool write_control(uint64_t state) {
    return state <= INT_MAX && fesetround((int)state) == 0 && feclearexcept(FE_ALL_EXCEPT) == 0;
}

#endif

PyObject *get_float_state(PyObject *module, PyObject *unused) {
    (void)module;
    (void)unused;
    return PyLong_FromUnsignedLongLong(read_control());
}

PyObject *set_float_state(PyObject *module, PyObject *state) {
    (void)module;
    unsigned long long value = PyLong_AsUnsignedLongLong(state);
    if (PyErr_Occurred()) {
        return NULL;
    }
    if (!write_control(value)) {
        return PyErr_Format(PyExc_ValueError, "%R is no floating-point state of this processor",
                            state);
    }
    Py_RETURN_NONE;
}
