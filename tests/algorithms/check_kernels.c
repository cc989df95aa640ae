/* The kernels without Python, for the sanitizers and for other processors: `make sanitize`.
 * Runs every check on every kernel set.  The argument multiplies the effort. */
#include <stdio.h>

#include "check.h"

/* check_internals.c, as compiled for each set. */
#define X(set) void check_internals_##set(void);
BUILT_SETS
#undef X

#define X(set) check_internals_##set,
static void (*const check_internals[])(void) = {BUILT_SETS};
#undef X

int main(int argc, char **argv) {
    size_t rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 1;
    const kernel_set *set = NULL;
    (void)setvbuf(stdout, NULL, _IOLBF, 0); /* an assertion aborts without flushing */
    for (size_t index = 0; (set = usable_kernel_set(index)) != NULL; index++) {
        printf("kernel set %s\n", set->name);
        check_contracts(set);
        for (size_t round = 0; round < rounds; round++) {
            check_internals[index]();
            check_products(set);
            check_float_state(set);
        }
    }
    return report() ? 0 : 1;
}
