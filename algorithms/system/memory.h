/* Working memory for a product.  For the binding: the kernels allocate nothing.
 *
 * allocate_aligned() returns `bytes` that start on a cache line, or NULL.  They go back by
 * free_aligned(). */
#ifndef SYSTEM_MEMORY_H
#define SYSTEM_MEMORY_H

#include <stdlib.h>

enum { CACHE_LINE_BYTES = 64 };

#if defined(_WIN32)
#include <malloc.h>

/* Large pages take a privilege that users do not have. */
static inline void *allocate_aligned(size_t bytes) {
    return _aligned_malloc(bytes, CACHE_LINE_BYTES);
}

static inline void free_aligned(void *memory) { _aligned_free(memory); }

#else
#include <sys/mman.h>

/* In huge pages, if it is large and the system takes that advice. */
static inline void *allocate_aligned(size_t bytes) {
    enum { HUGE_PAGE = 1 << 21 };
    void *memory = NULL;
    if (posix_memalign(&memory, bytes < HUGE_PAGE ? CACHE_LINE_BYTES : HUGE_PAGE, bytes) != 0) {
        return NULL;
    }
#if defined(MADV_HUGEPAGE)
    if (bytes >= HUGE_PAGE) {
        madvise(memory, bytes, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

static inline void free_aligned(void *memory) { free(memory); }

#endif

#endif
