/* The module object.  ssatest/_native.pyi describes what it holds. */
#include "binding.h"

static PyMethodDef functions[] = {
    {"time_foreign", time_foreign, METH_VARARGS, NULL},
    {"ticks", read_ticks, METH_NOARGS, NULL},
    {"residue", residue, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "ssatest._native",
                                        .m_size = -1, .m_methods = functions};

#if defined(__clang__)
#define COMPILER "clang " __clang_version__
#else
#define COMPILER "gcc " __VERSION__
#endif

static PyObject *kernel_set_names(void) {
    Py_ssize_t count = 0;
    while (usable_kernel_set((size_t)count)) {
        count++;
    }
    PyObject *names = PyTuple_New(count);
    for (Py_ssize_t i = 0; names && i < count; i++) {
        PyObject *name = PyUnicode_FromString(usable_kernel_set((size_t)i)->name);
        if (!name || PyTuple_SetItem(names, i, name) < 0) {
            Py_CLEAR(names);
        }
    }
    return names;
}

/* Adds `value`, which may be NULL after an error, and gives up the reference to it. */
static bool add(PyObject *module, const char *name, PyObject *value) {
    int status = PyModule_AddObjectRef(module, name, value);
    Py_XDECREF(value);
    return status == 0;
}

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && !(add(module, "NativeMultiplier", PyType_FromSpec(&multiplier_spec)) &&
                    add(module, "KERNEL_SETS", kernel_set_names()) &&
                    add(module, "KERNEL_REVISION", PyLong_FromLong(KERNEL_REVISION)) &&
                    add(module, "COMPILER", PyUnicode_FromString(COMPILER)))) {
        Py_CLEAR(module);
    }
    return module;
}
