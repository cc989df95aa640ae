/* A fixed piece of scalar work, whose time shows how fast the machine is running at this moment.
 *
 * The yardstick shares no code with the algorithms, so that a change to an algorithm does not
 * affect it.  A change to the yardstick makes its times incomparable with stored times. */
#include "binding.h"

#include "system/clock.h"

typedef unsigned __int128 pair;

enum { LIMBS = 32, PRODUCTS = 32 };

/* Sets r[0..2*LIMBS) = a * b, row by row.  The function is aligned, so that a change to other code
 * cannot shift its loops across the boundaries of the instruction caches. */
static __attribute__((noinline, aligned(64))) void multiply_rows(uint64_t *r, const uint64_t *a,
                                                                 const uint64_t *b) {
    memset(r, 0, LIMBS * sizeof *r);
    for (size_t j = 0; j < LIMBS; j++) {
        uint64_t carry = 0;
        for (size_t i = 0; i < LIMBS; i++) {
            pair sum = (pair)a[i] * b[j] + r[i + j] + carry;
            r[i + j] = (uint64_t)sum;
            carry = (uint64_t)(sum >> 64);
        }
        r[j + LIMBS] = carry;
    }
}

PyObject *yardstick(PyObject *module, PyObject *unused) {
    (void)module;
    (void)unused;
    _Alignas(64) uint64_t a[LIMBS], b[LIMBS], r[2 * LIMBS];
    for (size_t i = 0; i < LIMBS; i++) {
        a[i] = 0x9e3779b97f4a7c15 * (2 * i + 1);
        b[i] = ~a[i];
    }
    uint64_t start = nanoseconds();
    for (size_t i = 0; i < PRODUCTS; i++) {
        multiply_rows(r, a, b);
        /* Keep the compiler from dropping or merging the calls: it must assume that this statement
         * reads the product and changes the operands. */
        __asm__ volatile("" : : "r"(r), "r"(a), "r"(b) : "memory");
    }
    return PyLong_FromUnsignedLongLong(nanoseconds() - start);
}
