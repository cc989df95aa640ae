/* The binding between Python and the C library in algorithms/: the module ssatest._native. */
#ifndef BINDING_H
#define BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "algorithms.h"

#if !PY_LITTLE_ENDIAN
#error "buffers hold little-endian limbs, which the kernels read as they are"
#endif

/* An algorithm on a kernel set, with everything that it is told. */
typedef struct {
    PyObject_HEAD
    const kernel_set *kernels;
    algorithm_id algorithm;
    request for_square, for_multiply;
} Recipe;

static inline const request *recipe_request(const Recipe *recipe, bool square) {
    return square ? &recipe->for_square : &recipe->for_multiply;
}

/* recipe.c */
extern PyType_Spec recipe_spec;
bool recipe_outline(const Recipe *recipe, shape shape, outline *result);

/* buffers.c: the buffers of one product, checked, with the longer operand first. */
typedef struct {
    Py_buffer out, a, b;
    const void *longer, *shorter; /* shorter is NULL for a square */
    shape shape;
} operands;

bool get_operands(operands *o, PyObject *out, PyObject *a, PyObject *b);
void release_operands(operands *o);

/* products.c */
PyObject *recipe_square(PyObject *self, PyObject *x);
PyObject *recipe_multiply(PyObject *self, PyObject *const *args, Py_ssize_t count);
PyObject *recipe_into(PyObject *self, PyObject *args);

/* stopwatch.c */
PyObject *recipe_time(PyObject *self, PyObject *args);
PyObject *time_foreign(PyObject *module, PyObject *args);
PyObject *read_ticks(PyObject *module, PyObject *unused);

/* residue.c */
PyObject *residue(PyObject *module, PyObject *args);

#endif
