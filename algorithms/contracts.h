/* Assertions that check the functions' contracts.  They are on with -DCHECK_CONTRACTS, as in `make
 * sanitize`, and otherwise compile to nothing.  NDEBUG does not affect them, because Python's build
 * or the user controls that macro. */
#ifndef CONTRACTS_H
#define CONTRACTS_H

#include "algorithms.h"

#if defined(CHECK_CONTRACTS)
#include <stdio.h>
#include <stdlib.h>

static _Noreturn void broken_contract(const char *file, int line, const char *condition) {
    (void)fprintf(stderr, "%s:%d: broken contract: %s\n", file, line, condition);
    abort();
}

#define ASSERT(condition) ((condition) ? (void)0 : broken_contract(__FILE__, __LINE__, #condition))

/* Where this thread's scratch ends, or 0 if that is not known. */
static _Thread_local uintptr_t scratch_end;

static inline bool scratch_holds(const void *scratch, size_t limbs) {
    return scratch_end == 0 || (uintptr_t)scratch + limbs * sizeof(limb) <= scratch_end;
}

/* Moves scratch_end to the end of scratch[0..limbs), unless that would raise a known limit.
 * Returns the previous value. */
static inline uintptr_t lower_scratch_end(const limb *scratch, size_t limbs) {
    uintptr_t before = scratch_end;
    if (scratch_holds(scratch, limbs)) {
        scratch_end = (uintptr_t)scratch + limbs * sizeof(limb);
    }
    return before;
}

static inline void restore_scratch_end(const uintptr_t *before) { scratch_end = *before; }

/* Declares that this thread uses no scratch past scratch[0..limbs) until the end of the enclosing
 * block.  ASSERT_SCRATCH checks against that limit. */
#define LIMIT_SCRATCH(scratch, limbs)                                                              \
    __attribute__((cleanup(restore_scratch_end), unused)) const uintptr_t outer_scratch_end =      \
        lower_scratch_end(scratch, limbs)

#define ASSERT_SCRATCH(scratch, limbs) ASSERT(scratch_holds(scratch, limbs))

#else

/* The arguments are compiled, so that they stay valid, and never evaluated. */
#define ASSERT(condition) ((void)(false && (condition)))
#define LIMIT_SCRATCH(scratch, limbs) ASSERT((scratch) + (limbs))
#define ASSERT_SCRATCH(scratch, limbs) ASSERT((const limb *)(scratch) + (limbs))

#endif

static inline bool is_power_of_two(size_t x) { return x != 0 && (x & (x - 1)) == 0; }

/* Returns whether x[0..xn) and y[0..yn) share no limb. */
static inline bool apart(const limb *x, size_t xn, const limb *y, size_t yn) {
    return xn == 0 || yn == 0 || (uintptr_t)(x + xn) <= (uintptr_t)y ||
           (uintptr_t)(y + yn) <= (uintptr_t)x;
}

static inline bool same_or_apart(const limb *x, const limb *y, size_t n) {
    return x == y || apart(x, n, y, n);
}

/* Asserts what every product_function requires of its operands. */
#define ASSERT_PRODUCT(r, a, an, b, bn)                                                            \
    (ASSERT((an) >= (bn) && (bn) >= 1), ASSERT((b) || (an) == (bn)),                               \
     ASSERT(apart(r, (an) + (bn), a, an)), ASSERT(!(b) || apart(r, (an) + (bn), b, bn)))

#endif
