/* A number mod a prime, for checking results.  It shares no code with the algorithms on purpose. */
#include "binding.h"

typedef unsigned __int128 pair;

enum { BLOCK = 64 };

/* Returns the number of n limbs at `bytes`, modulo `modulus`.  It applies Horner's rule to blocks
 * of limbs.  Within a block, it takes a dot product with the powers of 2^64. */
static uint64_t remainder_of(const unsigned char *bytes, size_t n, uint64_t modulus) {
    uint64_t power[BLOCK + 1] = {1 % modulus}, remainder = 0;
    size_t block = n < BLOCK ? n : BLOCK;
    for (size_t i = 0; i < block; i++) {
        power[i + 1] = (uint64_t)(((pair)power[i] << 64) % modulus);
    }
    while (n > 0) {
        size_t count = (n - 1) % block + 1;
        pair sum = (pair)remainder * power[block];
        uint64_t overflow = 0;
        n -= count;
        for (size_t i = 0; i < count; i++) {
            uint64_t word = 0;
            memcpy(&word, bytes + 8 * (n + i), sizeof word);
            overflow += __builtin_add_overflow(sum, (pair)word * power[i], &sum);
        }
        pair top = ((pair)overflow << 64 | (uint64_t)(sum >> 64)) % modulus;
        remainder = (uint64_t)((top << 64 | (uint64_t)sum) % modulus);
    }
    return remainder;
}

PyObject *residue(PyObject *module, PyObject *args) {
    (void)module;
    Py_buffer number;
    unsigned long long modulus = 0;
    if (!PyArg_ParseTuple(args, "y*K", &number, &modulus)) {
        return NULL;
    }
    PyObject *result =
        modulus == 0 || number.len % 8 != 0
            ? PyErr_Format(PyExc_ValueError, "a residue takes whole limbs and a modulus above 0")
            : PyLong_FromUnsignedLongLong(
                  remainder_of(number.buf, (size_t)number.len / 8, modulus));
    PyBuffer_Release(&number);
    return result;
}
