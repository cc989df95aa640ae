/* The timing loop: the same for our algorithms, for GMP and for C plug-ins. */
#include "binding.h"

#include "system/clock.h"

#if defined(__x86_64__)
#include <x86intrin.h>
#endif

/* Reads the time-stamp counter, or returns 0 if there is none.  The fences keep the processor from
 * moving other instructions across the read. */
static uint64_t ticks(void) {
    uint64_t now = 0;
#if defined(__x86_64__)
    _mm_lfence();
    now = __rdtsc();
    _mm_lfence();
#elif defined(__aarch64__)
    __asm__ volatile("isb\n mrs %0, cntvct_el0\n isb" : "=r"(now) : : "memory");
#endif
    return now;
}

PyObject *read_ticks(PyObject *module, PyObject *unused) {
    (void)module;
    (void)unused;
    return PyLong_FromUnsignedLongLong(ticks());
}

/* Runs `call` `calls` times without the GIL, and sets `taken` to the total time in nanoseconds. */
#define TIME_CALLS(taken, calls, call)                                                             \
    do {                                                                                           \
        PyThreadState *thread = PyEval_SaveThread();                                               \
        unsigned long long start = nanoseconds();                                                  \
        for (Py_ssize_t i = 0; i < (calls); i++) {                                                 \
            call;                                                                                  \
        }                                                                                          \
        (taken) = nanoseconds() - start;                                                           \
        PyEval_RestoreThread(thread);                                                              \
    } while (0)

/* Does get_operands(), and also rejects unaligned or empty buffers.  The harness never passes
 * those, so they mean a mistake in the caller. */
static bool get_timed_operands(operands *o, PyObject *out, PyObject *a, PyObject *b) {
    if (!get_operands(o, out, a, b)) {
        return false;
    }
    uintptr_t addresses = (uintptr_t)o->out.buf | (uintptr_t)o->a.buf | (uintptr_t)o->b.buf;
    if (o->lengths.bn == 0 || addresses % sizeof(limb) != 0) {
        release_operands(o);
        PyErr_SetString(PyExc_ValueError, "timed operands must be aligned and not empty");
        return false;
    }
    return true;
}

/* Times `calls` products in the caller's scratch, and returns the total time in nanoseconds. */
static PyObject *time_in_scratch(const NativeMultiplier *multiplier, PyObject *out, PyObject *a,
                                 PyObject *b, const Py_buffer *scratch, Py_ssize_t calls) {
    operands o;
    plan planned;
    if (!get_timed_operands(&o, out, a, b)) {
        return NULL;
    }
    if (!multiplier_plan(multiplier, o.lengths, &planned)) {
        release_operands(&o);
        return NULL;
    }
    if ((size_t)scratch->len / sizeof(limb) < planned.scratch ||
        (uintptr_t)scratch->buf % sizeof(limb) != 0) {
        release_operands(&o);
        return PyErr_Format(PyExc_ValueError, "scratch must be %zu aligned limbs", planned.scratch);
    }
    const algorithm *row = multiplier->algorithm;
    product_function *function = multiplier->kernels->bare_function(row);
    const options *options = multiplier_options(multiplier, o.lengths.square);
    unsigned long long taken = 0;
    float_state callers = enter_default_float_state();
    TIME_CALLS(taken, calls,
               function(o.out.buf, o.longer, o.lengths.an, o.shorter, o.lengths.bn, scratch->buf,
                        options, row));
    restore_float_state(callers);
    release_operands(&o);
    return PyLong_FromUnsignedLongLong(taken);
}

PyObject *multiplier_time(PyObject *self, PyObject *args) {
    PyObject *out = NULL, *a = NULL, *b = NULL;
    Py_buffer scratch;
    Py_ssize_t calls = 0;
    if (!PyArg_ParseTuple(args, "OOOw*n", &out, &a, &b, &scratch, &calls)) {
        return NULL;
    }
    PyObject *result = time_in_scratch((const NativeMultiplier *)self, out, a, b, &scratch, calls);
    PyBuffer_Release(&scratch);
    return result;
}

/* A foreign function, such as GMP's or a plug-in's, takes up to six pointers and lengths.  It is
 * always called with six.  That is safe for a function that takes fewer: each argument has its own
 * register or stack slot, and the caller cleans up the stack.  The return value is read as an int.
 * It has a meaning only if the function returns an overflow flag. */
typedef unsigned long long word;
typedef int foreign_function(word, word, word, word, word, word);

PyObject *time_foreign(PyObject *module, PyObject *args) {
    (void)module;
    PyObject *address = NULL, *arguments = NULL;
    Py_ssize_t calls = 0;
    word w[6] = {0};
    if (!PyArg_ParseTuple(args, "OO!n", &address, &PyTuple_Type, &arguments, &calls) ||
        !PyArg_ParseTuple(arguments, "|KKKKKK", &w[0], &w[1], &w[2], &w[3], &w[4], &w[5])) {
        return NULL;
    }
    foreign_function *function = (foreign_function *)PyLong_AsVoidPtr(address);
    if (!function) {
        return PyErr_Format(PyExc_ValueError, "that is not the address of a function");
    }
    unsigned long long taken = 0;
    int returned = 0;
    TIME_CALLS(taken, calls, returned = function(w[0], w[1], w[2], w[3], w[4], w[5]));
    return Py_BuildValue("Ki", taken, returned);
}
