/* Long by short: what the algorithms need to know of slices.c. */
#pragma once
#include "arithmetic/parallel.c"

/* ---- The splitting algorithms ---- */

/* `slice`, if the longer operand has room for two of those, and otherwise all of it. */
INLINE size_t slice_if_twice(lengths whole, size_t slice) {
    return whole.an / 2 >= slice ? slice : whole.an;
}

/* The slicing_rule of an algorithm that wants operands of equal length. */
static size_t equal_slices(lengths whole, const options *options, const algorithm *self) {
    (void)options;
    (void)self;
    return slice_if_twice(whole, whole.bn);
}

/* ---- The transforms, which transform the short operand once for all slices ---- */

typedef struct {
    lengths step; /* of a whole slice and of the short operand */
    const options *options;
    unsigned threads;  /* for one call of the functions below */
    thread_team *team; /* of at most so many; NULL if that is one */
    const limb *b;
    limb *transformed; /* starts on a cache line */
} short_operand;

/* In limbs.  The scratch is that of one call. */
typedef struct {
    size_t transformed, scratch;
} slice_memory;

/* The `constants` of a TRANSFORM.  In both calls, r has room for the product of a whole slice. */
typedef struct {
    slice_memory (*memory)(const short_operand *);

    /* Fills `transformed`.  It may use r as scratch. */
    void (*transform)(const short_operand *, limb *r, limb *scratch);

    /* r[0..an+bn) = a[0..an) * b, for 1 <= an <= step.an.  It only reads `transformed`. */
    void (*multiply)(const short_operand *, limb *r, const limb *a, size_t an, limb *scratch);
} slice_method;

/* The threads either take a slice each, or else work on every slice together. */
typedef struct {
    unsigned across_slices, within_slice;
} slice_threads;

/* Working together needs less memory, but it pays only if each thread gets plenty of a slice. */
static slice_threads share_threads(lengths whole, size_t slice, const options *options) {
    unsigned threads = threads_worth_starting(whole, options);
    if (slice + whole.bn >= 4 * (size_t)LIMBS_PER_THREAD * threads) {
        return (slice_threads){1, threads};
    }
    return (slice_threads){(unsigned)min_size(threads, ceil_div(whole.an, slice)), 1};
}

/* A slice takes a forward transform, the products, an inverse transform and the carrying.  That is
 * as long as about this many forward transforms, as estimated from the FFT's profile. */
#define SLICE_COST 2.6

/* How long the product takes, in forward transforms on one thread.  The first is that of b. */
static double transforms_in_turn(lengths whole, size_t slice, const options *options) {
    slice_threads threads = share_threads(whole, slice, options);
    size_t rounds = ceil_div(ceil_div(whole.an, slice), threads.across_slices);
    return (1 + SLICE_COST * (double)rounds) / threads.within_slice;
}

/* The slicing_rule of a truncated transform, which suits any length: equal slices.
 *
 * Each slice is padded by bn limbs, so long slices waste less, but they take more levels and more
 * cache.  The count of operations changes little from 6 to 16 times bn.  Below SHORTEST_SLICE
 * limbs, a transform spends a noticeable part of its time on setting up. */
static size_t long_slices(lengths whole, const options *options, const algorithm *self) {
    (void)self;
    enum { SHORTEST_SLICE = 4096 };
    size_t count = whole.an / max_size(8 * whole.bn, SHORTEST_SLICE);
    if (count < 2) {
        return whole.an;
    }
    count = round_up(count, share_threads(whole, ceil_div(whole.an, count), options).across_slices);
    return ceil_div(whole.an, count);
}
