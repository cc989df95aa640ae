/* Checking the buffers of a product, before any kernel sees them. */
#include "binding.h"

static bool is_one_of(char letter, const char *letters) {
    return letter != 0 && strchr(letters, letter);
}

/* Returns whether a buffer's items are bytes, strings of bytes, or little-endian integers.
 * `format` is in the notation of Python's struct module. */
static bool holds_integers(const char *format, Py_ssize_t item_size) {
    bool big_endian = is_one_of(*format, ">!");
    format += is_one_of(*format, "@=<|>!");
    if (strcmp(format + strspn(format, "0123456789"), "s") == 0) {
        return true;
    }
    if (strlen(format) != 1) {
        return false;
    }
    /* ctypes gives the format B to unions and packed structures of any size. */
    return is_one_of(*format, "bBc") ? item_size == 1
                                     : is_one_of(*format, "hHiIlLqQnN") && !big_endian;
}

#define MUST_HOLD_INTEGERS "%s must hold little-endian integers or bytes, not "

/* Replaces the pending exception with a clearer TypeError, if the object does provide a buffer when
 * no format is requested.  NumPy's arrays of dates and durations behave that way. */
static void explain_missing_format(PyObject *object, const char *name) {
    PyObject *type = NULL, *value = NULL, *traceback = NULL;
    Py_buffer view;
    PyErr_Fetch(&type, &value, &traceback);
    if (PyObject_GetBuffer(object, &view, PyBUF_STRIDES) == 0) {
        PyBuffer_Release(&view);
        PyErr_Format(PyExc_TypeError, MUST_HOLD_INTEGERS "items without a format (%S)", name,
                     value);
    }
    Py_XDECREF(type);
    Py_XDECREF(value);
    Py_XDECREF(traceback);
}

/* Gets the object's buffer, and checks that it can be read as limbs.  `name` is the argument's
 * name, for error messages. */
static bool get_limbs(Py_buffer *view, PyObject *object, const char *name) {
    if (PyObject_GetBuffer(object, view, PyBUF_STRIDES | PyBUF_FORMAT) < 0) {
        explain_missing_format(object, name);
        return false;
    }
    if (view->format && !holds_integers(view->format, view->itemsize)) {
        bool disguised = strcmp(view->format, "B") == 0;
        PyErr_Format(PyExc_TypeError, MUST_HOLD_INTEGERS "%s of format '%s'", name,
                     disguised ? "structures" : "items", view->format);
        return false;
    }
    if (!PyBuffer_IsContiguous(view, 'C')) {
        PyErr_Format(PyExc_ValueError, "%s is not contiguous in memory", name);
        return false;
    }
    if (view->len % (Py_ssize_t)sizeof(limb) != 0) {
        PyErr_Format(PyExc_ValueError, "%s has %zd bytes, which is no whole number of 8-byte limbs",
                     name, view->len);
        return false;
    }
    return true;
}

static bool overlap(const Py_buffer *x, const Py_buffer *y) {
    uintptr_t x_start = (uintptr_t)x->buf, y_start = (uintptr_t)y->buf;
    return x->len > 0 && y->len > 0 && x_start < y_start + (size_t)y->len &&
           y_start < x_start + (size_t)x->len;
}

static bool check_output(const operands *o) {
    size_t needed = o->lengths.an + o->lengths.bn, there = (size_t)o->out.len / sizeof(limb);
    if (o->out.readonly) {
        PyErr_SetString(PyExc_TypeError, "out is read-only");
    } else if (there < needed) {
        PyErr_Format(PyExc_ValueError, "out is too short: it has %zu limbs and needs %zu", there,
                     needed);
    } else if (overlap(&o->out, &o->a) || overlap(&o->out, &o->b)) {
        PyErr_SetString(PyExc_ValueError, "out overlaps an operand");
    } else {
        return true;
    }
    return false;
}

/* Gets and checks the three buffers.  b is None for a square.  On success, the caller must call
 * release_operands(). */
bool get_operands(operands *o, PyObject *out, PyObject *a, PyObject *b) {
    bool square = b == Py_None;
    memset(o, 0, sizeof *o);
    if (get_limbs(&o->out, out, "out") && get_limbs(&o->a, a, "a") &&
        (square || get_limbs(&o->b, b, "b"))) {
        const Py_buffer *longer = o->b.len > o->a.len ? &o->b : &o->a;
        const Py_buffer *shorter = square || longer == &o->b ? &o->a : &o->b;
        o->longer = longer->buf;
        o->shorter = square ? NULL : shorter->buf;
        o->lengths = (lengths){(size_t)longer->len / sizeof(limb),
                               (size_t)shorter->len / sizeof(limb), square};
        if (check_output(o)) {
            return true;
        }
    }
    release_operands(o);
    return false;
}

void release_operands(operands *o) {
    PyBuffer_Release(&o->out);
    PyBuffer_Release(&o->a);
    PyBuffer_Release(&o->b);
}
