/* A sum of small multiples of numbers, in one pass: a row of a Toom matrix times a column. */
#pragma once
#include "limbs.c"
#include "../toom/sizes.h"

enum { MAX_TERMS = TOOM_MAX_POINTS };

/* The magnitudes of the weights may add up to at most this.  Then no weighted sum of 32-bit halves
 * of limbs reaches 2^63. */
enum { MAX_TOTAL_WEIGHT = INT32_MAX };

typedef struct {
    const limb *limbs;
    int64_t weight;
} term;

static inline uint64_t total_weight(const term *terms, size_t count) {
    uint64_t total = 0;
    for (size_t t = 0; t < count; t++) {
        total += (uint64_t)(terms[t].weight < 0 ? -terms[t].weight : terms[t].weight);
    }
    return total;
}

#if LANES > 2
/* Does limbs_combine() in vector lanes, for n a multiple of LANES.
 *
 * The low and the high 32-bit halves of the limbs are summed separately, so that the sums cannot
 * overflow.  The excess, which is the part of a sum above its 64 bits, may be negative.  Adding a
 * bias of 2^31 makes the excess positive, so that one unsigned addition can add it to the next
 * limb.  The same bias is subtracted from that next limb. */
static int64_t combine_lanes(limb *r, size_t n, const term *terms, size_t count) {
    const uint64_t bias = pow2(31);
    const limb *from[MAX_TERMS];
    vint weight[MAX_TERMS];
    size_t added = 0, subtracted = count;
    for (size_t t = 0; t < count; t++) {
        size_t place = terms[t].weight < 0 ? --subtracted : added++;
        from[place] = terms[t].limbs;
        weight[place] = splat((uint64_t)(terms[t].weight < 0 ? -terms[t].weight : terms[t].weight));
    }
    vint previous = splat(bias);
    limb carry = 0;
    for (size_t i = 0; i < n; i += LANES) {
        vint low = splat(-bias), high = splat(bias << 32);
        for (size_t t = 0; t < added; t++) {
            vint x = load(from[t] + i);
            low += multiply_halves(x, weight[t]);
            high += multiply_halves(x >> 32, weight[t]);
        }
        for (size_t t = added; t < count; t++) {
            vint x = load(from[t] + i);
            low -= multiply_halves(x, weight[t]);
            high -= multiply_halves(x >> 32, weight[t]);
        }
        vint excess = (high + shift_signed(low, 32)) >> 32;
        store(r + i, add_lanes(low + (high << 32), slide_in(previous, excess), &carry));
        previous = excess;
    }
    return (int64_t)(previous[LANES - 1] + carry - bias);
}
#endif

/* Sets r[0..n) to the sum of weight * limbs[0..n) over the terms, and returns the signed carry out.
 * r may be one of the terms. */
static int64_t limbs_combine(limb *r, size_t n, const term *terms, size_t count) {
    ASSERT(count <= MAX_TERMS && total_weight(terms, count) <= MAX_TOTAL_WEIGHT);
    int64_t carry = 0;
    size_t i = 0;
#if LANES > 2
    i = n - n % LANES;
    carry = combine_lanes(r, i, terms, count);
#endif
    for (; i < n; i++) {
        signed_wide sum = carry;
        for (size_t t = 0; t < count; t++) {
            sum += (signed_wide)terms[t].limbs[i] * terms[t].weight;
        }
        r[i] = (limb)sum;
        carry = (int64_t)(sum >> 64);
    }
    return carry;
}
