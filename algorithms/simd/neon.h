/* The vector functions on aarch64's NEON.  portable.h states their contracts. */
#include <arm_neon.h>

#define HAS_FMA 1

INLINE vint load_first(const limb *from, size_t count) {
    return count >= LANES ? load(from) : (vint){count > 0 ? from[0] : 0, 0};
}
INLINE void store_first(limb *to, vint v, size_t count) {
    if (count >= LANES) {
        store(to, v);
    } else if (count > 0) {
        to[0] = v[0];
    }
}

/* Shifts each lane by the signed low byte of its count: left if that is positive, and right if it
 * is negative.  This is NEON's only variable shift. */
INLINE vint shift_by_byte(vint v, vint count) {
    return (vint)vshlq_u64((uint64x2_t)v, (int64x2_t)count);
}
INLINE vint shift_left(vint v, vint count) { return shift_by_byte(v, count) & (vint)(count < 64); }
INLINE vint shift_right(vint v, vint count) {
    return shift_by_byte(v, -count) & (vint)(count < 64);
}

INLINE vint shift_all_left(vint v, unsigned count) { return v << count; }
INLINE vint shift_all_right(vint v, unsigned count) { return v >> count; }
INLINE vint shift_signed(vint v, unsigned count) { return (vint)((vsigned)v >> count); }

INLINE vint multiply_halves(vint x, vint y) {
    return (vint)vmull_u32(vmovn_u64((uint64x2_t)x), vmovn_u64((uint64x2_t)y));
}

/* Returns, in each lane, the byte indices `first` to first + 7.  NEON's only variable permute moves
 * bytes, so it selects a lane by the indices of its eight bytes. */
INLINE vint eight_bytes_from(vint first) {
    const vint low_bytes = {0, 0x0808080808080808};
    return (vint)vqtbl1q_u8((uint8x16_t)first, (uint8x16_t)low_bytes) + 0x0706050403020100;
}

INLINE vint lane_order(vint from) { return eight_bytes_from((from & (LANES - 1)) << 3); }
INLINE vint permute(vint v, vint order) {
    return (vint)vqtbl1q_u8((uint8x16_t)v, (uint8x16_t)order);
}

INLINE vint window_order(vint word) { return eight_bytes_from(word << 2); }
INLINE vint windows(vint v, vint order) { return permute(v, order); }

INLINE vint look_up(const limb *table, vint index) {
    uint8x16x2_t both = {{(uint8x16_t)load(table), (uint8x16_t)load(table + LANES)}};
    return (vint)vqtbl2q_u8(both, (uint8x16_t)eight_bytes_from(index << 3));
}

INLINE vint slide_in(vint before, vint v) {
    return (vint)vextq_u64((uint64x2_t)before, (uint64x2_t)v, 1);
}

typedef vint lane_choice;
INLINE lane_choice lanes_with(vint x, uint64_t bit) {
    return (vint)vtstq_u64((uint64x2_t)x, (uint64x2_t)splat(bit));
}
INLINE vint negate_lanes(vint v, lane_choice chosen) { return (v ^ chosen) - chosen; }

INLINE bool any_bit(vint v) { return vmaxvq_u32((uint32x4_t)v) != 0; }

INLINE void transpose(vint v[LANES]) {
    uint64x2_t first = (uint64x2_t)v[0], second = (uint64x2_t)v[1];
    v[0] = (vint)vzip1q_u64(first, second);
    v[1] = (vint)vzip2q_u64(first, second);
}

INLINE vreal fused(vreal x, vreal y, vreal z) {
    return (vreal)vfmaq_f64((float64x2_t)z, (float64x2_t)x, (float64x2_t)y);
}
