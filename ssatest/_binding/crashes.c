/* Lets the worker record that it crashed because of a stack overflow. */
#include "binding.h"

#include "system/stack.h"

PyObject *note_stack_overflow(PyObject *module, PyObject *address) {
    (void)module;
    int64_t *flag = PyLong_AsVoidPtr(address);
    if (!flag) {
        return PyErr_Format(PyExc_ValueError, "that is not the address of a flag");
    }
    watch_stack(flag);
    Py_RETURN_NONE;
}
