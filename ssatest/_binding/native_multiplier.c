/* The NativeMultiplier type: Python's settings turned into options that the kernels can trust. */
#include "binding.h"

static const char *const dyadic_names[DYADIC_METHOD_COUNT] = {
    [DYADIC_TUNED] = "",      [DYADIC_CLASSIC] = "classic",       [DYADIC_KARATSUBA] = "karatsuba",
    [DYADIC_TOOM3] = "toom3", [DYADIC_NEGACYCLIC] = "negacyclic", [DYADIC_ACYCLIC] = "acyclic"};

static bool refuse(const char *what) {
    PyErr_Format(PyExc_ValueError, "the kernels cannot take this %s", what);
    return false;
}

static bool find_algorithm(const kernel_set *kernels, const char *name, algorithm_id *id) {
    for (*id = CLASSIC; *id < ALGORITHM_COUNT; (*id)++) {
        if (strcmp(kernels->algorithm_name(*id), name) == 0) {
            return true;
        }
    }
    return refuse("algorithm");
}

static bool find_dyadic(const char *name, unsigned char k, dyadic_choice *choice) {
    for (uint64_t method = 0; method < DYADIC_METHOD_COUNT; method++) {
        if (strcmp(dyadic_names[method], name) == 0) {
            *choice = (dyadic_choice){method, k};
            return true;
        }
    }
    return refuse("dyadic method");
}

/* Reads a tuple of (limbs, algorithm). */
static bool read_steps(const kernel_set *kernels, PyObject *tuple, auto_step *steps,
                       uint64_t *count) {
    if (PyTuple_GET_SIZE(tuple) > MAX_AUTO_STEPS) {
        return refuse("many steps");
    }
    for (*count = 0; *count < (uint64_t)PyTuple_GET_SIZE(tuple); (*count)++) {
        unsigned long long from = 0;
        const char *name = NULL;
        algorithm_id id = CLASSIC;
        if (!PyArg_Parse(PyTuple_GET_ITEM(tuple, *count), "(Ks)", &from, &name) ||
            !find_algorithm(kernels, name, &id) || (id == AUTO && !refuse("step"))) {
            return false;
        }
        steps[*count] = (auto_step){from, id};
    }
    return true;
}

/* Reads a tuple of (bits, method, k, cost).  Acyclic SSA is no tuned choice: it need not end. */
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
    PyObject *thresholds = NULL, *steps = NULL, *rows = NULL;
    auto_step handovers[MAX_AUTO_STEPS];
    uint64_t count = 0;
    if (!PyArg_Parse(tuple, "(KO!O!ddO!)", &vector_classic, &PyTuple_Type, &thresholds,
                     &PyTuple_Type, &steps, &tuning->level_cost, &tuning->level_cost_per_bit,
                     &PyTuple_Type, &rows) ||
        !read_steps(kernels, thresholds, handovers, &count) ||
        !read_steps(kernels, steps, tuning->auto_step, &tuning->auto_steps) ||
        !read_dyadic_rows(rows, tuning)) {
        return false;
    }
    tuning->vector_classic = vector_classic;
    memset(tuning->threshold, 0xff, sizeof tuning->threshold);
    for (uint64_t i = 0; i < count; i++) {
        if (handovers[i].algorithm > TOOM5) {
            return refuse("threshold");
        }
        tuning->threshold[handovers[i].algorithm] = handovers[i].from;
    }
    return true;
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
    (void)keywords;
    const char *kernels = NULL, *algorithm = NULL, *method = NULL;
    PyObject *square = NULL, *multiply = NULL;
    unsigned char k = 0, inner_k = 0;
    int threads = 1;
    if (!PyArg_ParseTuple(args, "ssOOb(sb)i", &kernels, &algorithm, &square, &multiply, &k, &method,
                          &inner_k, &threads)) {
        return NULL;
    }
    NativeMultiplier *self = (NativeMultiplier *)type->tp_alloc(type, 0);
    if (!self) {
        return NULL;
    }
    options common = {.k = k, .threads = (unsigned)Py_MAX(1, Py_MIN(threads, MAX_THREADS))};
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

/* Sizes up to here cannot overflow, and are within the reach of the NTT's roots of unity. */
#define MAX_PRODUCT_LIMBS ((size_t)1 << 31)

bool multiplier_plan(const NativeMultiplier *multiplier, shape shape, plan *result) {
    if (shape.an + shape.bn > MAX_PRODUCT_LIMBS) {
        PyErr_SetString(PyExc_MemoryError, "a product can have at most 2^37 bits");
        return false;
    }
    const options *options = multiplier_options(multiplier, shape.square);
    if (options->k != 0 &&
        (options->k < MIN_K || options->k > multiplier->kernels->ssa_max_k(shape))) {
        PyErr_Format(PyExc_ValueError, "that k is impossible at this size: k can be %d to %u",
                     MIN_K, multiplier->kernels->ssa_max_k(shape));
        return false;
    }
    *result = multiplier->kernels->plan(multiplier->algorithm, shape, options);
    return true;
}

static bool read_shape(PyObject *args, shape *result) {
    Py_ssize_t an = 0, bn = 0;
    int square = 0;
    if (!PyArg_ParseTuple(args, "nnp", &an, &bn, &square)) {
        return false;
    }
    *result = (shape){(size_t)Py_MAX(an, bn), (size_t)Py_MIN(an, bn), square != 0};
    return (an > 0 && bn > 0) || refuse("length");
}

static PyObject *plan_method(PyObject *self, PyObject *args) {
    const NativeMultiplier *multiplier = (const NativeMultiplier *)self;
    shape shape;
    plan o;
    if (!read_shape(args, &shape) || !multiplier_plan(multiplier, shape, &o)) {
        return NULL;
    }
    return Py_BuildValue(
        "snnI(InnnsId)", multiplier->kernels->algorithm_name(o.algorithm), (Py_ssize_t)o.scratch,
        (Py_ssize_t)o.slice, o.threads, o.k, (Py_ssize_t)o.elements, (Py_ssize_t)o.element_bits,
        (Py_ssize_t)o.content_bits, dyadic_names[o.dyadic.method], (unsigned)o.dyadic.k, o.cost);
}

static PyObject *k_range_method(PyObject *self, PyObject *args) {
    shape shape;
    if (!read_shape(args, &shape)) {
        return NULL;
    }
    return Py_BuildValue("iI", MIN_K, ((const NativeMultiplier *)self)->kernels->ssa_max_k(shape));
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
