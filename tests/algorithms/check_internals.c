/* One kernel set together with the checks of its static functions.  The C checks compile this in
 * place of kernel_set.c. */
#include "kernel_set.c"

#include "check.h"

/* n vectors of junk, aligned as vectors must be. */
static void *junk_vectors(size_t n) {
    void *x = aligned_alloc(sizeof(vint), n * sizeof(vint));
    if (!x) {
        abort();
    }
    return memset(x, 0xa5, n * sizeof(vint));
}

/* Within `bound` of zero, and at one of the two ends half of the time. */
static int64_t signed_draw(int64_t bound) {
    int64_t magnitude = draw() % 2 ? bound : (int64_t)between(0, (size_t)bound);
    return draw() % 2 ? magnitude : -magnitude;
}

#include "check_arithmetic.c"
#include "check_ssa.c"
#include "check_ntt.c"
#include "check_fft.c"
#include "check_wrapping.c"

#define NAME_FOR(set) check_internals_##set
#define CHECK_INTERNALS(set) NAME_FOR(set)

void CHECK_INTERNALS(KERNELS)(void) {
    check_arithmetic();
    check_classic();
    check_ssa();
    check_ntt();
    check_fft();
    check_wrapping();
}
