/* Working memory for the library's calls.
 *
 * Fresh memory costs a page fault for each page, which is a large part of a long product's time.
 * So one block is kept from one call to the next, in `kept`.  A call takes the block out of `kept`
 * and later puts it back, each with one atomic exchange.  A second thread that finds `kept` empty
 * allocates its own block.  There is no lock, so a fork cannot leave one locked. */
#include "binding.h"

#include <stdatomic.h>

#include "system/memory.h"

/* Enough for the product of two integers of 2^24 bits, with its conversions. */
#define MAX_KEPT_BYTES ((size_t)64 << 20)

struct block {
    size_t bytes; /* of `limbs` */
    _Alignas(CACHE_LINE_BYTES) limb limbs[];
};

static _Atomic(struct block *) kept;

/* Returns a block of at least `bytes` bytes, or NULL.  It reuses the kept block if that is free and
 * large enough. */
static struct block *take_block(size_t bytes) {
    struct block *block = bytes <= MAX_KEPT_BYTES ? atomic_exchange(&kept, NULL) : NULL;
    if (block && block->bytes >= bytes) {
        return block;
    }
    free_aligned(block);
    block = allocate_aligned(sizeof(struct block) + bytes);
    if (block) {
        block->bytes = bytes;
    }
    return block;
}

/* Points memory->limbs at room for `limbs` limbs.  On failure, sets MemoryError and returns
 * false. */
bool open_memory(working_memory *memory, size_t limbs) {
    memory->block = NULL;
    memory->limbs = memory->stack;
    if (limbs <= STACK_LIMBS) {
        return true;
    }
    size_t bytes = limbs * sizeof(limb);
    memory->block = take_block(bytes);
    if (!memory->block) {
        PyErr_Format(PyExc_MemoryError, "could not allocate %zu bytes of working memory", bytes);
        return false;
    }
    memory->limbs = memory->block->limbs;
    return true;
}

/* Releases the memory.  A block of at most MAX_KEPT_BYTES is kept for the next call. */
void close_memory(working_memory *memory) {
    struct block *block = memory->block;
    if (block) {
        free_aligned(block->bytes <= MAX_KEPT_BYTES ? atomic_exchange(&kept, block) : block);
    }
}
