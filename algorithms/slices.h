/* What the algorithms need from slices.c, which multiplies a long operand by a short one in
 * slices. */
#pragma once
#include "arithmetic/parallel.c"

/* ---- The splitting algorithms ---- */

/* Returns `slice` if the longer operand holds at least two such slices, and otherwise the operand's
 * whole length. */
INLINE size_t slice_if_twice(lengths whole, size_t slice) {
    return whole.an / 2 >= slice ? slice : whole.an;
}

/* Chooses slices as long as the shorter operand, for an algorithm that wants equal lengths. */
static size_t equal_slices(lengths whole, const options *options, const algorithm *self) {
    (void)options;
    (void)self;
    return slice_if_twice(whole, whole.bn);
}

/* ---- The transforms, which transform the short operand once for all slices ---- */

typedef struct {
    lengths step; /* the lengths of a full slice and of the short operand */
    const options *options;
    unsigned threads;  /* threads for one call of a slice_method function */
    thread_team *team; /* has at most `threads` threads; NULL if `threads` is 1 */
    const limb *b;
    limb *transformed; /* starts on a cache line */
} short_operand;

/* The sizes, in limbs, of the transformed short operand and of the scratch for one call. */
typedef struct {
    size_t transformed, scratch;
} slice_memory;

/* The `constants` of a TRANSFORM.  In both `transform` and `multiply`, r has room for the product
 * of a full slice and the short operand. */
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

/* Decides how the threads divide the work.  Working on one slice together needs less memory, but it
 * is worthwhile only if each thread gets a large share of the slice. */
static slice_threads share_threads(lengths whole, size_t slice, const options *options) {
    unsigned threads = threads_worth_starting(whole, options);
    if (slice + whole.bn >= 4 * (size_t)LIMBS_PER_THREAD * threads) {
        return (slice_threads){1, threads};
    }
    return (slice_threads){(unsigned)min_size(threads, ceil_div(whole.an, slice)), 1};
}

/* The time for one slice, in units of one forward transform.  A slice needs a forward transform,
 * the pointwise products, an inverse transform and carry propagation.  The number is an estimate
 * from profiling the FFT. */
#define SLICE_COST 2.6

/* Estimates the time of the whole product, in units of one forward transform on one thread.  The 1
 * in the formula is the transform of b. */
static double transforms_in_turn(lengths whole, size_t slice, const options *options) {
    slice_threads threads = share_threads(whole, slice, options);
    size_t rounds = ceil_div(ceil_div(whole.an, slice), threads.across_slices);
    return (1 + SLICE_COST * (double)rounds) / threads.within_slice;
}

/* Chooses slices of equal length for a truncated transform, which is efficient at any length.
 *
 * Each slice is padded by bn limbs, so long slices waste less.  But long slices also need more
 * levels and more cache.  The operation count changes little for slices of 6 to 16 times bn.  Below
 * SHORTEST_SLICE limbs, a transform spends a noticeable part of its time on setting up. */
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
