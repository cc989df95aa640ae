/* The binding between Python and the C library in algorithms/: the module ssatest._native. */
#ifndef BINDING_H
#define BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "algorithms.h"
#include "float_state.h"

#if !PY_LITTLE_ENDIAN
#error "buffers hold little-endian limbs, which the kernels read as they are"
#endif

_Static_assert(SIZEOF_VOID_P == sizeof(void *) && SIZEOF_LONG == sizeof(long),
               "pyconfig.h describes another platform");

/* An algorithm on a kernel set, with its options for squaring and for multiplying. */
typedef struct {
    PyObject_HEAD
    const kernel_set *kernels;
    const algorithm *algorithm;
    options for_square, for_multiply;
} NativeMultiplier;

static inline const options *multiplier_options(const NativeMultiplier *multiplier, bool square) {
    return square ? &multiplier->for_square : &multiplier->for_multiply;
}

/* native_multiplier.c */
extern PyType_Spec multiplier_spec;
bool multiplier_plan(const NativeMultiplier *multiplier, lengths lengths, plan *result);

/* buffers.c: the buffers of one product, checked, with the longer operand first. */
typedef struct {
    Py_buffer out, a, b;
    const void *longer, *shorter; /* shorter is NULL for a square */
    lengths lengths;
} operands;

bool get_operands(operands *o, PyObject *out, PyObject *a, PyObject *b);
void release_operands(operands *o);

/* working_memory.c: the memory for one call, which is on the stack if that is enough. */
enum { STACK_LIMBS = 1024 };

typedef struct {
    limb *limbs;
    struct block *block; /* NULL if `limbs` points to `stack` */
    limb stack[STACK_LIMBS];
} working_memory;

bool open_memory(working_memory *memory, size_t limbs);
void close_memory(working_memory *memory);

/* products.c */
PyObject *multiplier_square(PyObject *self, PyObject *x);
PyObject *multiplier_multiply(PyObject *self, PyObject *const *args, Py_ssize_t count);
PyObject *multiplier_into(PyObject *self, PyObject *args);

/* timing.c */
PyObject *multiplier_time(PyObject *self, PyObject *args);
PyObject *time_foreign(PyObject *module, PyObject *args);
PyObject *read_ticks(PyObject *module, PyObject *unused);

/* yardstick.c */
PyObject *yardstick(PyObject *module, PyObject *unused);

/* float_control.c */
extern const uint64_t default_float_state;
PyObject *get_float_state(PyObject *module, PyObject *unused);
PyObject *set_float_state(PyObject *module, PyObject *state);

/* crashes.c */
PyObject *note_stack_overflow(PyObject *module, PyObject *address);

/* residue.c */
PyObject *residue(PyObject *module, PyObject *args);

#endif
