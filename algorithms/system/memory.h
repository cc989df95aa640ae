/* Working memory for a product.  Only the binding uses this file: the kernels allocate nothing.
 *
 * allocate_aligned() returns a block of `bytes` bytes that starts on a cache line, or NULL.
 * free_aligned() frees the block. */
#ifndef SYSTEM_MEMORY_H
#define SYSTEM_MEMORY_H

#include <stdlib.h>

enum { CACHE_LINE_BYTES = 64 };

#if defined(_WIN32)
#include <malloc.h>

/* Allocates ordinary pages.  On Windows, large pages need a privilege that users do not have. */
static inline void *allocate_aligned(size_t bytes) {
    return _aligned_malloc(bytes, CACHE_LINE_BYTES);
}

static inline void free_aligned(void *memory) { _aligned_free(memory); }

#else
#include <sys/mman.h>

/* Allocates a block, and advises the system to use huge pages for it if the block is large. */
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
