/* The system's highest-resolution monotonic clock.  Only the binding uses it: the kernels never
 * read a clock. */
#ifndef SYSTEM_CLOCK_H
#define SYSTEM_CLOCK_H

#include <stdint.h>

enum { NANOSECONDS_PER_SECOND = 1000000000 };

#if defined(_WIN32)
#include "windows_api.h"

/* Reads the performance counter, which usually advances in steps of 100 ns.  Whole seconds are
 * converted separately, because count * NANOSECONDS_PER_SECOND would overflow. */
static inline uint64_t nanoseconds(void) {
    LARGE_INTEGER counter, frequency;
    QueryPerformanceCounter(&counter);
    QueryPerformanceFrequency(&frequency);
    uint64_t count = (uint64_t)counter.QuadPart, rate = (uint64_t)frequency.QuadPart;
    return count / rate * NANOSECONDS_PER_SECOND + count % rate * NANOSECONDS_PER_SECOND / rate;
}

#elif defined(__APPLE__)
#include <time.h>

/* Reads CLOCK_UPTIME_RAW, because on macOS CLOCK_MONOTONIC has only whole microseconds. */
static inline uint64_t nanoseconds(void) { return clock_gettime_nsec_np(CLOCK_UPTIME_RAW); }

#else
#include <time.h>

static inline uint64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NANOSECONDS_PER_SECOND + (uint64_t)now.tv_nsec;
}

#endif

#endif
