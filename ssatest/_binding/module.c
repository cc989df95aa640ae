/* The module object.  ssatest/_native.pyi describes what it holds. */
#include "binding.h"

static PyMethodDef functions[] = {
    {"time_foreign", time_foreign, METH_VARARGS, NULL},
    {"ticks", read_ticks, METH_NOARGS, NULL},
    {"yardstick", yardstick, METH_NOARGS, NULL},
    {"float_state", get_float_state, METH_NOARGS, NULL},
    {"set_float_state", set_float_state, METH_O, NULL},
    {"note_stack_overflow", note_stack_overflow, METH_O, NULL},
    {"residue", residue, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "ssatest._native",
                                        .m_size = -1, .m_methods = functions};

#if defined(__clang__)
#define COMPILER_NAME "clang " __clang_version__
#else
#define COMPILER_NAME "gcc " __VERSION__
#endif

/* Appends `item` to *list, and releases the reference to `item`.  `item` may be NULL after an
 * error.  After any error, *list is NULL. */
static void append(PyObject **list, PyObject *item) {
    if (!item || PyList_Append(*list, item) < 0) {
        Py_CLEAR(*list);
    }
    Py_XDECREF(item);
}

/* Converts `list` to a tuple, and releases the reference to the list.  `list` may be NULL after an
 * error, and then the result is NULL too. */
static PyObject *as_tuple(PyObject *list) {
    PyObject *tuple = list ? PyList_AsTuple(list) : NULL;
    Py_XDECREF(list);
    return tuple;
}

static PyObject *kernel_set_names(void) {
    PyObject *names = PyList_New(0);
    const kernel_set *set = NULL;
    for (size_t i = 0; names && (set = usable_kernel_set(i)) != NULL; i++) {
        append(&names, PyUnicode_FromString(set->name));
    }
    return as_tuple(names);
}

static PyObject *algorithm_names(const kernel_set *set) {
    PyObject *names = PyList_New(0);
    for (size_t i = 0; names && i < set->algorithm_count; i++) {
        append(&names, PyUnicode_FromString(set->algorithms[i].name));
    }
    return as_tuple(names);
}

/* Returns a tuple that holds, for each digit width of a transform, the greatest length that uses
 * that width.  The widest comes first.  The binary search assumes that the width falls as the
 * length grows.  Where the width briefly steps back up, the search finds one of the lengths after
 * which the width falls. */
static PyObject *width_edges(unsigned width_at(size_t)) {
    PyObject *edges = PyList_New(0);
    for (unsigned width = width_at(1); edges && width >= width_at(MAX_PRODUCT_LIMBS / 2); width--) {
        size_t last = 1, past = MAX_PRODUCT_LIMBS / 2 + 1;
        while (past - last > 1) {
            size_t middle = (last + past) / 2;
            *(width_at(middle) >= width ? &last : &past) = middle;
        }
        append(&edges, PyLong_FromSize_t(last));
    }
    return as_tuple(edges);
}

/* Returns the fastest usable kernel set.  The module reports the FFT's widths for this set.  They
 * differ between sets, because a fused multiply-add changes the rounding errors. */
static const kernel_set *best_kernel_set(void) {
    size_t count = 1;
    while (usable_kernel_set(count)) {
        count++;
    }
    return usable_kernel_set(count - 1);
}

/* Adds `value` to the module, and releases the reference to `value`.  `value` may be NULL after an
 * error. */
static bool add(PyObject *module, const char *name, PyObject *value) {
    int status = PyModule_AddObjectRef(module, name, value);
    Py_XDECREF(value);
    return status == 0;
}

static bool add_number(PyObject *module, const char *name, uint64_t value) {
    return add(module, name, PyLong_FromUnsignedLongLong(value));
}

static bool fill(PyObject *module) {
    /* Every kernel set has the same algorithms and NTT widths as the portable set. */
    const kernel_set *portable = usable_kernel_set(0);
    processor_name processor = this_processor();
    return add(module, "NativeMultiplier", PyType_FromSpec(&multiplier_spec)) &&
           add(module, "KERNEL_SETS", kernel_set_names()) &&
           add(module, "ALGORITHMS", algorithm_names(portable)) &&
           add(module, "NTT_WIDTH_EDGES", width_edges(portable->ntt_width)) &&
           add(module, "FFT_WIDTH_EDGES", width_edges(best_kernel_set()->fft_width)) &&
           add(module, "PROCESSOR",
               Py_BuildValue("yII", processor.vendor, processor.family, processor.model)) &&
           add(module, "COMPILER", PyUnicode_FromString(COMPILER_NAME)) &&
           add_number(module, "KERNEL_REVISION", KERNEL_REVISION) &&
           add_number(module, "LONGEST_ROW_LIMBS", MAX_ADX_LIMBS) &&
           add_number(module, "MAX_HANDOVERS", MAX_HANDOVERS) &&
           add_number(module, "MAX_DYADIC_ROWS", MAX_DYADIC_ROWS) &&
           add_number(module, "MAX_PRODUCT_LIMBS", MAX_PRODUCT_LIMBS) &&
           add_number(module, "MAX_THREADS", MAX_THREADS) &&
           add_number(module, "DEFAULT_FLOAT_STATE", default_float_state);
}

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && !fill(module)) {
        Py_CLEAR(module);
    }
#if defined(Py_GIL_DISABLED)
    /* The module needs no GIL: a multiplier never changes, and all state that calls share is
     * accessed through atomics. */
    if (module && PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED) < 0) {
        Py_CLEAR(module);
    }
#endif
    return module;
}
