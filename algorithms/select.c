/* Which kernel sets this machine can run.  Compiled for the baseline instruction set.
 *
 * The build lists the sets that it made, slowest first: -DBUILT_SETS="X(portable) X(avx2)". */
#include "algorithms.h"

/* can_run_NAME() tells whether the processor has all that flags.mk allows the set NAME. */
#define CAN_RUN(set) static __attribute__((unused)) bool can_run_##set(void)

CAN_RUN(portable) { return true; }

#if defined(EMULATE_AVX512)
CAN_RUN(avx512f) { return true; }
CAN_RUN(avx512) { return true; }
#elif defined(__x86_64__)
#include <cpuid.h>

/* __builtin_cpu_supports also asks whether the operating system saves the wide registers. */
CAN_RUN(avx2) {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
           __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_ADX);
}

CAN_RUN(avx512f) {
    return can_run_avx2() && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512dq");
}

#if defined(EMULATE_IFMA)
CAN_RUN(avx512) { return can_run_avx512f(); }
#else
CAN_RUN(avx512) { return can_run_avx512f() && __builtin_cpu_supports("avx512ifma"); }
#endif
#endif

#define X(set) extern const kernel_set set##_kernels;
BUILT_SETS
#undef X

static const struct {
    const kernel_set *set;
    bool (*can_run)(void);
} built[] = {
#define X(set) {&set##_kernels, can_run_##set},
    BUILT_SETS
#undef X
};

/* Each set needs all that the ones before it need, so the usable ones come first. */
const kernel_set *usable_kernel_set(size_t index) {
    return index < sizeof built / sizeof built[0] && built[index].can_run() ? built[index].set
                                                                            : NULL;
}
