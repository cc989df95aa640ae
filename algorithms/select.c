/* Which kernel sets this machine can run.  Compiled for the baseline instruction set. */
#include "algorithms.h"

extern const kernel_set portable_kernels;

#if defined(__x86_64__)
#include <cpuid.h>

extern const kernel_set avx2_kernels, avx512f_kernels, avx512_kernels;

static bool has_adx(void) {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & bit_ADX);
}

/* __builtin_cpu_supports also asks whether the operating system saves the wide registers. */
static size_t usable_count(void) {
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
          __builtin_cpu_supports("bmi2") && has_adx())) {
        return 1;
    }
    if (!(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))) {
        return 2;
    }
#if defined(EMULATE_IFMA)
    return 4;
#else
    return __builtin_cpu_supports("avx512ifma") ? 4 : 3;
#endif
}

const kernel_set *usable_kernel_set(size_t index) {
    static const kernel_set *const sets[] = {&portable_kernels, &avx2_kernels, &avx512f_kernels,
                                             &avx512_kernels};
    return index < usable_count() ? sets[index] : NULL;
}
#else
const kernel_set *usable_kernel_set(size_t index) { return index == 0 ? &portable_kernels : NULL; }
#endif
