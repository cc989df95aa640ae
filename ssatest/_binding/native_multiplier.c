/* The NativeMultiplier type.  It validates the settings from Python and turns them into `options`,
 * which the kernels use without further checks. */
#include "binding.h"

static const struct {
    const char *name;
    dyadic_method method;
} dyadic_methods[] = {
    {"", DYADIC_TUNED},      {"classic", DYADIC_CLASSIC},       {"karatsuba", DYADIC_KARATSUBA},
    {"toom3", DYADIC_TOOM3}, {"negacyclic", DYADIC_NEGACYCLIC}, {"acyclic", DYADIC_ACYCLIC},
    {"fft", DYADIC_FFT},
};

enum { DYADIC_METHOD_COUNT = sizeof dyadic_methods / sizeof dyadic_methods[0] };

/* Sets a ValueError that names `what`, and returns false. */
static bool refuse(const char *what) {
    PyErr_Format(PyExc_ValueError, "the kernels cannot take this %s", what);
    return false;
}

static bool find_algorithm(const kernel_set *kernels, const char *name, const algorithm **found) {
    for (size_t i = 0; i < kernels->algorithm_count; i++) {
        if (strcmp(kernels->algorithms[i].name, name) == 0) {
            *found = &kernels->algorithms[i];
            return true;
        }
    }
    PyErr_Format(PyExc_ValueError, "the kernels have no algorithm '%s'", name);
    return false;
}

static bool find_dyadic(const char *name, unsigned char k, dyadic_choice *choice) {
    for (size_t i = 0; i < DYADIC_METHOD_COUNT; i++) {
        if (strcmp(dyadic_methods[i].name, name) == 0) {
            *choice = (dyadic_choice){dyadic_methods[i].method, k};
            return true;
        }
    }
    return refuse("dyadic method");
}

static const char *dyadic_name(dyadic_method method) {
    for (size_t i = 0; i < DYADIC_METHOD_COUNT; i++) {
        if (dyadic_methods[i].method == method) {
            return dyadic_methods[i].name;
        }
    }
    return NULL;
}

static bool can_take_parts(const algorithm *row) { return row->kind == SPLITTING; }
static bool can_be_chosen(const algorithm *row) { return row->kind != CHOICE; }

/* Reads the tuning's `field`, a tuple of (limbs, algorithm). */
static bool read_handovers(const kernel_set *kernels, PyObject *tuple, const char *field,
                           bool allowed(const algorithm *), handovers *list) {
    list->count = (size_t)PyTuple_GET_SIZE(tuple);
    if (list->count > MAX_HANDOVERS) {
        return refuse("many handovers");
    }
    for (size_t i = 0; i < list->count; i++) {
        unsigned long long from = 0;
        const char *name = NULL;
        const algorithm *row = NULL;
        if (!PyArg_Parse(PyTuple_GET_ITEM(tuple, i), "(Ks)", &from, &name) ||
            !find_algorithm(kernels, name, &row)) {
            return false;
        }
        if (!allowed(row)) {
            PyErr_Format(PyExc_ValueError, "a tuning's `%s` cannot name '%s'", field, name);
            return false;
        }
        list->entry[i] = (handover){from, row};
    }
    return true;
}

/* Reads a tuple of (bits, method, k, cost).  A row may not choose acyclic SSA, because the
 * recursion might then never end. */
static bool read_dyadic_rows(PyObject *tuple, tuning *tuning) {
    tuning->dyadic_rows = (uint64_t)PyTuple_GET_SIZE(tuple);
    if (tuning->dyadic_rows < 1 || tuning->dyadic_rows > MAX_DYADIC_ROWS) {
        return refuse("many dyadic rows");
    }
    unsigned long long previous = 0, bits = 0;
    for (uint64_t i = 0; i < tuning->dyadic_rows; i++, previous = bits) {
        dyadic_row *row = &tuning->dyadic_row[i];
        const char *name = NULL;
        unsigned char k = 0;
        if (!PyArg_Parse(PyTuple_GET_ITEM(tuple, i), "(Ksbd)", &bits, &name, &k, &row->cost) ||
            !find_dyadic(name, k, &row->choice)) {
            return false;
        }
        if (bits <= previous || row->choice.method == DYADIC_TUNED ||
            row->choice.method == DYADIC_ACYCLIC) {
            return refuse("dyadic row");
        }
        row->bits = bits;
    }
    return true;
}

static bool read_tuning(const kernel_set *kernels, PyObject *tuple, tuning *tuning) {
    unsigned long long vector_classic = 0;
    unsigned char costed_k = 0;
    PyObject *thresholds = NULL, *steps = NULL, *rows = NULL;
    if (!PyArg_Parse(tuple, "(KO!O!ddO!b)", &vector_classic, &PyTuple_Type, &thresholds,
                     &PyTuple_Type, &steps, &tuning->level_cost, &tuning->level_cost_per_bit,
                     &PyTuple_Type, &rows, &costed_k)) {
        return false;
    }
    tuning->vector_classic = vector_classic;
    tuning->costed_k = costed_k;
    return read_handovers(kernels, thresholds, "thresholds", can_take_parts, &tuning->thresholds) &&
           read_handovers(kernels, steps, "auto", can_be_chosen, &tuning->automatic) &&
           read_dyadic_rows(rows, tuning);
}

static bool find_kernels(const char *name, const kernel_set **kernels) {
    for (size_t i = 0; (*kernels = usable_kernel_set(i)) != NULL; i++) {
        if (strcmp((*kernels)->name, name) == 0) {
            return true;
        }
    }
    return refuse("kernel set on this processor");
}

static PyObject *multiplier_new(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    if (keywords && PyDict_GET_SIZE(keywords) > 0) {
        return PyErr_Format(PyExc_TypeError, "NativeMultiplier takes no keyword arguments");
    }
    const char *kernels = NULL, *algorithm = NULL, *method = NULL;
    PyObject *square = NULL, *multiply = NULL;
    unsigned char k = 0, inner_k = 0, ntt_width = 0;
    int threads = 1;
    if (!PyArg_ParseTuple(args, "ssOOb(sb)i|b", &kernels, &algorithm, &square, &multiply, &k,
                          &method, &inner_k, &threads, &ntt_width)) {
        return NULL;
    }
    NativeMultiplier *self = (NativeMultiplier *)type->tp_alloc(type, 0);
    if (!self) {
        return NULL;
    }
    options common = {.k = k,
                      .threads = (unsigned)Py_MAX(1, Py_MIN(threads, MAX_THREADS)),
                      .ntt_width = ntt_width};
    bool ok = find_kernels(kernels, &self->kernels) &&
              find_algorithm(self->kernels, algorithm, &self->algorithm) &&
              find_dyadic(method, inner_k, &common.dyadic);
    self->for_square = self->for_multiply = common;
    if (!(ok && read_tuning(self->kernels, square, &self->for_square.tuning) &&
          read_tuning(self->kernels, multiply, &self->for_multiply.tuning))) {
        Py_CLEAR(self);
    }
    return (PyObject *)self;
}

/* Plans a product.  Sets a Python exception and returns false if the product is too long, or if the
 * requested k or NTT width is impossible at these lengths. */
bool multiplier_plan(const NativeMultiplier *multiplier, lengths lengths, plan *result) {
    if (lengths.an + lengths.bn > MAX_PRODUCT_LIMBS) {
        PyErr_SetString(PyExc_MemoryError, "a product can have at most 2^37 bits");
        return false;
    }
    const options *options = multiplier_options(multiplier, lengths.square);
    if (options->k != 0 &&
        (options->k < MIN_K || options->k > multiplier->kernels->ssa_max_k(lengths))) {
        PyErr_Format(PyExc_ValueError, "that k is impossible at this size: k can be %d to %u",
                     MIN_K, multiplier->kernels->ssa_max_k(lengths));
        return false;
    }
    if (options->ntt_width != 0) {
        unsigned least = min_ntt_width(multiplier->kernels),
                 most = multiplier->kernels->ntt_width(lengths.bn);
        if (options->ntt_width < least || options->ntt_width > most) {
            PyErr_Format(PyExc_ValueError,
                         "that NTT width is impossible at this size: it can be %u to %u", least,
                         most);
            return false;
        }
    }
    *result = multiplier->kernels->plan(lengths, options, multiplier->algorithm);
    return true;
}

/* Parses the arguments (an, bn, square), and puts the longer length first. */
static bool read_shape(PyObject *args, lengths *result) {
    Py_ssize_t an = 0, bn = 0;
    int square = 0;
    if (!PyArg_ParseTuple(args, "nnp", &an, &bn, &square)) {
        return false;
    }
    *result = (lengths){(size_t)Py_MAX(an, bn), (size_t)Py_MIN(an, bn), square != 0};
    return (an > 0 && bn > 0) || refuse("length");
}

static PyObject *plan_method(PyObject *self, PyObject *args) {
    const NativeMultiplier *multiplier = (const NativeMultiplier *)self;
    lengths lengths;
    plan o;
    if (!read_shape(args, &lengths) || !multiplier_plan(multiplier, lengths, &o)) {
        return NULL;
    }
    return Py_BuildValue("snnI(InnnsId)", o.algorithm->name, (Py_ssize_t)o.scratch,
                         (Py_ssize_t)o.slice, o.threads, o.k, (Py_ssize_t)o.elements,
                         (Py_ssize_t)o.element_bits, (Py_ssize_t)o.content_bits,
                         dyadic_name(o.dyadic.method), (unsigned)o.dyadic.k, o.cost);
}

static PyObject *k_range_method(PyObject *self, PyObject *args) {
    lengths lengths;
    if (!read_shape(args, &lengths)) {
        return NULL;
    }
    return Py_BuildValue("iI", MIN_K,
                         ((const NativeMultiplier *)self)->kernels->ssa_max_k(lengths));
}

static PyMethodDef methods[] = {
    {"square", multiplier_square, METH_O, NULL},
    {"multiply", (PyCFunction)(void (*)(void))multiplier_multiply, METH_FASTCALL, NULL},
    {"into", multiplier_into, METH_VARARGS, NULL},
    {"time", multiplier_time, METH_VARARGS, NULL},
    {"plan", plan_method, METH_VARARGS, NULL},
    {"k_range", k_range_method, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyType_Slot slots[] = {{Py_tp_new, multiplier_new}, {Py_tp_methods, methods}, {0, NULL}};

PyType_Spec multiplier_spec = {"ssatest._native.NativeMultiplier", sizeof(NativeMultiplier), 0,
                               Py_TPFLAGS_DEFAULT, slots};
