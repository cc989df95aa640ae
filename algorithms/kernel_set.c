/* One kernel set: the whole library as a single translation unit.
 *
 * The build compiles this file once for each instruction set, with -DKERNELS=<name> and that set's
 * flags.  Everything but the table at the end is static, so the copies cannot get mixed up.
 * Each file includes those that it uses, and entry.c reaches them all. */
#include "arithmetic/digits.c"
#include "slices.h"

/* Compile the NTT with gcc's early instruction scheduler.  The scheduler avoids register moves and
 * spills there, which saves nearly a tenth of the NTT's time.  It slows SSA, so it is not on
 * everywhere.  Before gcc 12, the pragma would also undo the command line's flags.  The code that
 * the NTT shares with other algorithms is included above, so that it keeps the usual flags. */
#if !defined(__clang__) && __GNUC__ >= 12
#pragma GCC push_options
#pragma GCC optimize("schedule-insns", "sched-pressure")
#include "ntt/ntt.c"
#pragma GCC pop_options
#endif

#include "entry.c"

#define QUOTED(name) #name
#define KERNEL_SET(set)                                                                            \
    const kernel_set set##_kernels = {.name = QUOTED(set),                                         \
                                      .algorithms = algorithms,                                    \
                                      .algorithm_count = ALGORITHM_COUNT,                          \
                                      .plan = plan_in_any_state,                                   \
                                      .multiply = multiply_in_any_state,                           \
                                      .bare_function = bare_function,                              \
                                      .ssa_max_k = ssa_max_k,                                      \
                                      .ntt_width = ntt_width,                                      \
                                      .fft_width = fft_width}
#define DEFINE_KERNEL_SET(set) KERNEL_SET(set)

DEFINE_KERNEL_SET(KERNELS);
