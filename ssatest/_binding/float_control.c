/* Reads and writes this thread's floating-point control state as one integer.  Python uses it to
 * detect that a routine has changed the state, and to restore the state.  The integer does not
 * include the exception flags. */
#include "binding.h"

#if defined(__x86_64__)
#include "system/x86.h"

#include <stdatomic.h>

/* MXCSR in the low half, the x87 control word in the high half. */
const uint64_t default_float_state = (uint64_t)DEFAULT_X87_CONTROL << 32 | DEFAULT_MXCSR;

static uint64_t read_control(void) {
    uint16_t x87 = 0;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    return (uint64_t)x87 << 32 | (read_mxcsr() & ~(uint32_t)MXCSR_FLAGS);
}

/* Returns the bits of MXCSR that this processor supports.  Setting any other bit crashes the
 * process. */
static uint32_t mxcsr_mask(void) {
    struct {
        _Alignas(16) uint32_t words[128];
    } saved = {{0}};
    __asm__ volatile("fxsave %0" : "+m"(saved));
    return saved.words[7] != 0 ? saved.words[7] : 0xffbf;
}

/* Returns whether AVX can be used.  The answer is cached, because asking the processor is slow.  A
 * race is harmless: every thread stores the same value. */
static bool has_avx(void) {
    enum { UNKNOWN, ABSENT, PRESENT };
    static atomic_int known;
    if (atomic_load(&known) == UNKNOWN) {
        atomic_store(&known, usable_features().avx ? PRESENT : ABSENT);
    }
    return atomic_load(&known) == PRESENT;
}

static bool write_control(uint64_t state) {
    uint32_t mxcsr = (uint32_t)state;
    uint16_t x87 = (uint16_t)(state >> 32);
    if (state >> 48 != 0 || (mxcsr & MXCSR_FLAGS) != 0 || (mxcsr & ~mxcsr_mask()) != 0) {
        return false;
    }
    /* fninit clears the x87 exception flags without raising the pending exceptions, and empties the
     * x87 registers. */
    __asm__ volatile("fninit\n fldcw %0" : : "m"(x87) : "memory");
    write_mxcsr(mxcsr);
    if (has_avx()) {
        __asm__ volatile("vzeroupper"); /* upper halves that are left in use slow SSE code */
    }
    return true;
}

#elif defined(__aarch64__)

/* FPCR. */
const uint64_t default_float_state = DEFAULT_FPCR;

static uint64_t read_control(void) { return read_float_state().fpcr; }

static bool write_control(uint64_t state) {
    if (state >> 32 != 0) {
        return false;
    }
    write_fpcr(state);
    write_fpsr(0);
    return true;
}

#else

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
