/* Which kernel sets this machine can run.  Compiled for the baseline instruction set.
 *
 * The build lists the sets that it made, slowest first: -DBUILT_SETS="X(portable) X(avx2)". */
#include <string.h>

#include "algorithms.h"

#if defined(__x86_64__)
#include "system/x86.h"
#endif

/* can_run_NAME() returns whether the processor has every instruction that flags.mk enables for the
 * kernel set NAME. */
#define CAN_RUN(set) static __attribute__((unused)) bool can_run_##set(void)

CAN_RUN(portable) { return true; }

#if defined(EMULATE_AVX512)
CAN_RUN(avx512f) { return true; }
CAN_RUN(avx512) { return true; }
#elif defined(__x86_64__)
static bool suits_avx2(x86_features has) {
    return has.avx2 && has.fma && has.bmi && has.bmi2 && has.adx;
}

static bool suits_avx512f(x86_features has) {
    return suits_avx2(has) && has.avx512f && has.avx512dq;
}

CAN_RUN(avx2) { return suits_avx2(usable_features()); }
CAN_RUN(avx512f) { return suits_avx512f(usable_features()); }

#if defined(EMULATE_IFMA)
CAN_RUN(avx512) { return can_run_avx512f(); }
#else
CAN_RUN(avx512) {
    x86_features has = usable_features();
    return suits_avx512f(has) && has.avx512ifma;
}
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

/* Each set needs every instruction that the sets before it need.  So the usable sets come first in
 * `built`, and `index` can be used as it is. */
const kernel_set *usable_kernel_set(size_t index) {
    return index < sizeof built / sizeof built[0] && built[index].can_run() ? built[index].set
                                                                            : NULL;
}

processor_name this_processor(void) {
    processor_name name = {"", 0, 0};
#if defined(__x86_64__)
    unsigned eax = 0, vendor[3] = {0};
    __cpuid(0, eax, vendor[0], vendor[2], vendor[1]);
    memcpy(name.vendor, vendor, sizeof vendor);
    __cpuid(1, eax, vendor[0], vendor[1], vendor[2]);
    name.family = (eax >> 8 & 0xf) + (eax >> 20 & 0xff);
    name.model = (eax >> 4 & 0xf) + (eax >> 12 & 0xf0);
#endif
    return name;
}
