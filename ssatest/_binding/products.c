/* The library's calls: products of Python integers, and of buffers. */
#include "binding.h"

#include "integers.h"

/* Up to this length, releasing the GIL would take longer than the product itself. */
enum { SHORT_PRODUCT_LIMBS = 64 };

/* Calls the kernels to multiply, and releases the GIL meanwhile unless the product is short. */
static void run(const NativeMultiplier *multiplier, limb *r, const limb *a, const limb *b,
                lengths lengths, limb *scratch) {
    PyThreadState *thread =
        lengths.an + lengths.bn > SHORT_PRODUCT_LIMBS ? PyEval_SaveThread() : NULL;
    multiplier->kernels->multiply(r, a, lengths.an, b, lengths.bn, scratch,
                                  multiplier_options(multiplier, lengths.square),
                                  multiplier->algorithm);
    if (thread) {
        PyEval_RestoreThread(thread);
    }
}

/* Returns a * b, or a^2 if b is NULL. */
static PyObject *product_of_integers(const NativeMultiplier *multiplier, PyObject *a, PyObject *b) {
    integer x = view_integer(a), y = b ? view_integer(b) : x;
    if (x.limbs < y.limbs) {
        integer longer = y;
        y = x;
        x = longer;
    }
    lengths lengths = {x.limbs, y.limbs, !b};
    size_t rn = lengths.an + lengths.bn;
    plan planned;
    working_memory memory;
    if (!multiplier_plan(multiplier, lengths, &planned) ||
        !open_memory(&memory, 2 * rn + planned.scratch)) {
        return NULL;
    }
    limb *r = memory.limbs, *xs = r + rn, *ys = b ? xs + lengths.an : NULL;
    integer_to_limbs(xs, x);
    if (b) {
        integer_to_limbs(ys, y);
    }
    run(multiplier, r, xs, ys, lengths, r + 2 * rn);
    PyObject *result = integer_from_limbs(r, rn, x.negative != y.negative);
    close_memory(&memory);
    return result;
}

PyObject *multiplier_square(PyObject *self, PyObject *x) {
    PyObject *a = PyNumber_Index(x);
    PyObject *result = a ? product_of_integers((const NativeMultiplier *)self, a, NULL) : NULL;
    Py_XDECREF(a);
    return result;
}

PyObject *multiplier_multiply(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    if (count != 2) {
        return PyErr_Format(PyExc_TypeError, "multiply takes two integers");
    }
    PyObject *a = PyNumber_Index(args[0]), *b = a ? PyNumber_Index(args[1]) : NULL;
    PyObject *result = b ? product_of_integers((const NativeMultiplier *)self, a, b) : NULL;
    Py_XDECREF(a);
    Py_XDECREF(b);
    return result;
}

/* Multiplies the operands into o->out.  Nothing is copied, unless a buffer starts at an address
 * that is not a multiple of 8. */
static bool product_of_buffers(const NativeMultiplier *multiplier, const operands *o) {
    size_t an = o->lengths.an, bn = o->lengths.bn;
    bool aligned =
        ((uintptr_t)o->out.buf | (uintptr_t)o->a.buf | (uintptr_t)o->b.buf) % sizeof(limb) == 0;
    plan planned;
    working_memory memory;
    if (!multiplier_plan(multiplier, o->lengths, &planned) ||
        !open_memory(&memory, planned.scratch + (aligned ? 0 : 2 * (an + bn)))) {
        return false;
    }
    if (aligned) {
        run(multiplier, o->out.buf, o->longer, o->shorter, o->lengths, memory.limbs);
    } else {
        limb *r = memory.limbs, *a = r + an + bn, *b = o->shorter ? a + an : NULL;
        memcpy(a, o->longer, an * sizeof(limb));
        if (b) {
            memcpy(b, o->shorter, bn * sizeof(limb));
        }
        run(multiplier, r, a, b, o->lengths, a + an + bn);
        memcpy(o->out.buf, r, (an + bn) * sizeof(limb));
    }
    close_memory(&memory);
    return true;
}

PyObject *multiplier_into(PyObject *self, PyObject *args) {
    PyObject *out = NULL, *a = NULL, *b = NULL;
    operands o;
    if (!PyArg_ParseTuple(args, "OOO", &out, &a, &b) || !get_operands(&o, out, a, b)) {
        return NULL;
    }
    size_t written = o.lengths.bn == 0 ? 0 : (o.lengths.an + o.lengths.bn) * sizeof(limb);
    bool ok = written == 0 || product_of_buffers((const NativeMultiplier *)self, &o);
    if (ok && (size_t)o.out.len > written) {
        memset((char *)o.out.buf + written, 0, (size_t)o.out.len - written);
    }
    release_operands(&o);
    return ok ? Py_NewRef(Py_None) : NULL;
}
