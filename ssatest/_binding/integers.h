/* Conversion between limbs and Python's integers, which are arrays of 30-bit digits.
 *
 * Python's public conversion goes through bytes, one byte at a time, and would take longer than the
 * product.  So this file reads and writes the digits directly.  From Python 3.14, it writes them
 * through the public PyLongWriter interface. */

typedef struct {
    const digit *digits;
    size_t count;
    size_t limbs; /* at least 1 */
    bool negative;
} integer;

/* Before Python 3.12, a negative integer has a negative digit count.  From 3.12, the sign and the
 * digit count are bit fields of one tag. */
#if PY_VERSION_HEX < 0x030C0000
#define DIGITS_OF(x) (((PyLongObject *)(x))->ob_digit)
#define DIGIT_COUNT(x) ((size_t)Py_ABS(Py_SIZE(x)))
#define IS_NEGATIVE(x) (Py_SIZE(x) < 0)
#define MAKE_NEGATIVE(x) Py_SET_SIZE(x, -Py_SIZE(x))
#else
#define TAG_OF(x) (((PyLongObject *)(x))->long_value.lv_tag)
#define DIGITS_OF(x) (((PyLongObject *)(x))->long_value.ob_digit)
#define DIGIT_COUNT(x) (TAG_OF(x) >> _PyLong_NON_SIZE_BITS)
#define IS_NEGATIVE(x) ((TAG_OF(x) & _PyLong_SIGN_MASK) == 2)
#define MAKE_NEGATIVE(x) (TAG_OF(x) |= 2)
#endif

/* Returns a view of the digits of x, without copying them. */
static integer view_integer(PyObject *x) {
    integer view = {DIGITS_OF(x), DIGIT_COUNT(x), 1, IS_NEGATIVE(x)};
    if (view.count > 0) {
        size_t top_bits = 32 - (size_t)__builtin_clz(view.digits[view.count - 1]);
        view.limbs = ((view.count - 1) * PyLong_SHIFT + top_bits + 63) / 64;
    }
    return view;
}

static void integer_to_limbs(limb *r, integer x) {
    limb pending = 0, *end = r + x.limbs;
    unsigned bits = 0;
    for (size_t i = 0; i < x.count; i++) {
        pending |= (limb)x.digits[i] << bits;
        bits += PyLong_SHIFT;
        if (bits >= 64) {
            *r++ = pending;
            bits -= 64;
            pending = (limb)x.digits[i] >> (PyLong_SHIFT - bits);
        }
    }
    if (r < end) {
        *r = pending;
    }
}

/* Converts a, a number of `bits` bits, into `count` Python digits.  Each digit is read with an
 * eight-byte load from the byte in which it starts.  So one limb past the end of a must be
 * readable. */
static void limbs_to_digits(digit *digits, size_t count, const limb *a, size_t bits) {
    for (size_t i = 0; i < count; i++) {
        limb window = 0;
        memcpy(&window, (const char *)a + i * PyLong_SHIFT / 8, sizeof window);
        digits[i] = (digit)(window >> i * PyLong_SHIFT % 8) & PyLong_MASK;
    }
    digits[count - 1] &= ((digit)1 << (bits - (count - 1) * PyLong_SHIFT)) - 1;
}

static PyObject *integer_from_limbs(const limb *a, size_t n, bool negative) {
    while (n > 1 && a[n - 1] == 0) {
        n--;
    }
    if (n == 1 && a[0] <= INT64_MAX) {
        return PyLong_FromLongLong(negative ? -(long long)a[0] : (long long)a[0]);
    }
    size_t bits = 64 * n - (size_t)__builtin_clzll(a[n - 1]);
    size_t count = (bits + PyLong_SHIFT - 1) / PyLong_SHIFT;
#if PY_VERSION_HEX >= 0x030E0000
    void *digits = NULL;
    PyLongWriter *writer = PyLongWriter_Create(negative, (Py_ssize_t)count, &digits);
    if (!writer) {
        return NULL;
    }
    limbs_to_digits(digits, count, a, bits);
    return PyLongWriter_Finish(writer);
#else
    PyLongObject *result = _PyLong_New((Py_ssize_t)count);
    if (result) {
        limbs_to_digits(DIGITS_OF(result), count, a, bits);
        if (negative) {
            MAKE_NEGATIVE(result);
        }
    }
    return (PyObject *)result;
#endif
}
