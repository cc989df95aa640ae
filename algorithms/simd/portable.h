/* The vector functions in plain C.  The comments here are their contracts, which also hold for the
 * versions in avx2.h, avx512.h and neon.h. */

/* These load or store only the first min(count, LANES) lanes.  The load sets the other lanes to
 * zero. */
INLINE vint load_first(const limb *from, size_t count) {
    return (vint){count > 0 ? from[0] : 0, count > 1 ? from[1] : 0};
}
INLINE void store_first(limb *to, vint v, size_t count) {
    for (size_t lane = 0; lane < min_size(count, LANES); lane++) {
        to[lane] = v[lane];
    }
}

/* Shifts by a count for each lane.  A count of 64 or more gives zero. */
INLINE vint shift_left(vint v, vint count) {
    return (vint){count[0] < 64 ? v[0] << count[0] : 0, count[1] < 64 ? v[1] << count[1] : 0};
}
INLINE vint shift_right(vint v, vint count) {
    return (vint){count[0] < 64 ? v[0] >> count[0] : 0, count[1] < 64 ? v[1] >> count[1] : 0};
}

/* Shifts all lanes by the same count, which is below 64.  shift_signed() rounds down. */
INLINE vint shift_all_left(vint v, unsigned count) { return v << count; }
INLINE vint shift_all_right(vint v, unsigned count) { return v >> count; }
INLINE vint shift_signed(vint v, unsigned count) { return (vint)((vsigned)v >> count); }

/* Multiplies the low 32 bits of x by the low 32 bits of y, in each lane. */
INLINE vint multiply_halves(vint x, vint y) { return (x & UINT32_MAX) * (y & UINT32_MAX); }

/* Lane i of the result is lane from[i] mod LANES of v, where order = lane_order(from). */
INLINE vint lane_order(vint from) { return from & (LANES - 1); }
INLINE vint permute(vint v, vint order) { return (vint){v[order[0]], v[order[1]]}; }

/* Lane i of the result is the 64 bits of v from bit 32 * word[i] on, where order =
 * window_order(word) and word[i] < 2 * LANES - 1. */
INLINE vint window_order(vint word) { return word; }
INLINE vint windows(vint v, vint order) {
    const limb starting_at[] = {v[0], v[0] >> 32 | v[1] << 32, v[1]};
    return (vint){starting_at[order[0]], starting_at[order[1]]};
}

/* Returns table[index[i]] in lane i, for index[i] < 2 * LANES.  It may read all of
 * table[0..2*LANES), whatever the indices are. */
INLINE vint look_up(const limb *table, vint index) {
    return (vint){table[index[0]], table[index[1]]};
}

/* Returns v moved up by one lane, with the last lane of `before` in lane 0. */
INLINE vint slide_in(vint before, vint v) { return (vint){before[1], v[0]}; }

/* A set of lanes.  lanes_with() selects the lanes in which x has the single bit `bit` set. */
typedef vint lane_choice;
INLINE lane_choice lanes_with(vint x, uint64_t bit) { return (vint)((x & bit) != 0); }
INLINE vint negate_lanes(vint v, lane_choice chosen) { return (v ^ chosen) - chosen; }

INLINE bool any_bit(vint v) { return (v[0] | v[1]) != 0; }

/* Swaps lanes and rows of a LANES by LANES matrix. */
INLINE void transpose(vint v[LANES]) {
    vint first = {v[0][0], v[1][0]}, second = {v[0][1], v[1][1]};
    v[0] = first;
    v[1] = second;
}

#if defined(__FP_FAST_FMA)
#define HAS_FMA 1
/* x * y + z, rounded once. */
INLINE vreal fused(vreal x, vreal y, vreal z) {
    return (vreal){__builtin_fma(x[0], y[0], z[0]), __builtin_fma(x[1], y[1], z[1])};
}
#else
#define HAS_FMA 0
#endif

/* Only avx2.h and avx512.h have the following functions.  With two lanes, the arithmetic that would
 * use them is done one limb at a time.
 *
 *     lanes_below(x, y), lanes_equal(x, y)   bit i tells how lane i compares, unsigned
 *     add_bits(v, bits), subtract_bits       adds or subtracts bit i in lane i
 *     running_sum(v)                         lane i is the sum of lanes 0 to i */
