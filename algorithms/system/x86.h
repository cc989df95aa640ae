/* Finds the instructions that an x86-64 processor has and that its operating system lets a program
 * use.
 *
 * __builtin_cpu_supports would need the compiler's run-time library, which the Windows build does
 * not link. */
#ifndef SYSTEM_X86_H
#define SYSTEM_X86_H

#include <cpuid.h>
#include <stdbool.h>

/* The bits of XCR0 for the registers that the system must save when it switches threads. */
enum { AVX_REGISTERS = 0x06, AVX512_REGISTERS = 0xe6 };

/* Returns whether the system saves these registers.  Call it only if cpuid reports OSXSAVE. */
static inline bool system_saves(unsigned registers) {
    unsigned low = 0, high = 0;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (low & registers) == registers;
}

#if defined(__APPLE__)
#include <stdlib.h>
#include <sys/sysctl.h>

/* Asks the macOS kernel whether AVX-512 can be used.  XCR0 does not tell, because macOS sets its
 * AVX-512 bits only once a thread has used AVX-512.  Returns false before Darwin 21.3 (macOS 12.2),
 * where a signal could wipe the mask registers. */
static inline bool system_allows_avx512(void) {
    int supported = 0;
    char release[64] = "", *rest = NULL;
    size_t size = sizeof supported, length = sizeof release - 1;
    if (sysctlbyname("hw.optional.avx512f", &supported, &size, NULL, 0) != 0 ||
        sysctlbyname("kern.osrelease", release, &length, NULL, 0) != 0) {
        return false;
    }
    long major = strtol(release, &rest, 10), minor = *rest == '.' ? strtol(rest + 1, NULL, 10) : 0;
    return supported && (major > 21 || (major == 21 && minor >= 3));
}
#else
static inline bool system_allows_avx512(void) { return system_saves(AVX512_REGISTERS); }
#endif

/* The x87 control word that a process starts with: Windows rounds to 53 bits, the others to 64. */
#if defined(_WIN32)
enum { DEFAULT_X87_CONTROL = 0x027f };
#else
enum { DEFAULT_X87_CONTROL = 0x037f };
#endif

typedef struct {
    bool avx, avx2, fma, bmi, bmi2, adx, avx512f, avx512dq, avx512ifma;
} x86_features;

/* Returns the features that a program can use.  In a virtual machine this call takes many
 * microseconds. */
static inline x86_features usable_features(void) {
    unsigned basic = 0, extended = 0, eax = 0, ebx = 0, ecx = 0, edx = 0;
    __cpuid(1, eax, ebx, basic, edx);
    __get_cpuid_count(7, 0, &eax, &extended, &ecx, &edx);
    bool avx = (basic & bit_AVX) && (basic & bit_OSXSAVE) && system_saves(AVX_REGISTERS);
    bool avx512 = avx && (extended & bit_AVX512F) && system_allows_avx512();
    return (x86_features){.avx = avx,
                          .avx2 = avx && (extended & bit_AVX2),
                          .fma = avx && (basic & bit_FMA),
                          .bmi = extended & bit_BMI,
                          .bmi2 = extended & bit_BMI2,
                          .adx = extended & bit_ADX,
                          .avx512f = avx512,
                          .avx512dq = avx512 && (extended & bit_AVX512DQ),
                          .avx512ifma = avx512 && (extended & bit_AVX512IFMA)};
}

#endif
