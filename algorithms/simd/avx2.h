/* The vector functions on AVX2.  portable.h states their contracts. */
#include <immintrin.h>

#define HAS_FMA 1

INLINE __m256i first_lanes(size_t count) {
    return (__m256i)((vsigned)lane_numbers() < (vsigned)splat(count));
}
INLINE vint load_first(const limb *from, size_t count) {
    return (vint)_mm256_maskload_epi64((const long long *)from, first_lanes(count));
}
INLINE void store_first(limb *to, vint v, size_t count) {
    _mm256_maskstore_epi64((long long *)to, first_lanes(count), (__m256i)v);
}

INLINE vint shift_left(vint v, vint count) {
    return (vint)_mm256_sllv_epi64((__m256i)v, (__m256i)count);
}
INLINE vint shift_right(vint v, vint count) {
    return (vint)_mm256_srlv_epi64((__m256i)v, (__m256i)count);
}
INLINE vint shift_all_left(vint v, unsigned count) { return shift_left(v, splat(count)); }
INLINE vint shift_all_right(vint v, unsigned count) { return shift_right(v, splat(count)); }

/* Shifts right with sign extension, for which AVX2 has no 64-bit instruction.  It adds 2^63, shifts
 * unsigned, and subtracts 2^63 >> count. */
INLINE vint shift_signed(vint v, unsigned count) {
    const vint sign = splat((uint64_t)1 << 63);
    return shift_all_right(v ^ sign, count) - shift_all_right(sign, count);
}

INLINE vint multiply_halves(vint x, vint y) {
    return (vint)_mm256_mul_epu32((__m256i)x, (__m256i)y);
}

/* AVX2's only variable permute across the whole vector moves 32-bit halves.  So the order selects
 * lane i as the two halves 2i and 2i + 1. */
INLINE vint lane_order(vint from) {
    return (vint)_mm256_shuffle_epi32((__m256i)(from + from), 0xa0) | splat((uint64_t)1 << 32);
}
INLINE vint permute(vint v, vint order) {
    return (vint)_mm256_permutevar8x32_epi32((__m256i)v, (__m256i)order);
}

INLINE vint window_order(vint word) { return word | (word + 1) << 32; }
INLINE vint windows(vint v, vint order) { return permute(v, order); }

INLINE vint look_up(const limb *table, vint index) {
    vint order = lane_order(index);
    vint low = permute(load(table), order), high = permute(load(table + LANES), order);
    return (vint)_mm256_blendv_pd((__m256d)low, (__m256d)high, (__m256d)(index << 61));
}

INLINE vint slide_in(vint before, vint v) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)before, (__m256i)v, 0x21);
    return (vint)_mm256_alignr_epi8((__m256i)v, middle, 8);
}

typedef vint lane_choice;
INLINE lane_choice lanes_with(vint x, uint64_t bit) { return (vint)((x & bit) == bit); }
INLINE vint negate_lanes(vint v, lane_choice chosen) { return (v ^ chosen) - chosen; }

INLINE bool any_bit(vint v) { return !_mm256_testz_si256((__m256i)v, (__m256i)v); }

INLINE void transpose(vint v[LANES]) {
    __m256i even01 = _mm256_unpacklo_epi64((__m256i)v[0], (__m256i)v[1]);
    __m256i odd01 = _mm256_unpackhi_epi64((__m256i)v[0], (__m256i)v[1]);
    __m256i even23 = _mm256_unpacklo_epi64((__m256i)v[2], (__m256i)v[3]);
    __m256i odd23 = _mm256_unpackhi_epi64((__m256i)v[2], (__m256i)v[3]);
    v[0] = (vint)_mm256_permute2x128_si256(even01, even23, 0x20);
    v[1] = (vint)_mm256_permute2x128_si256(odd01, odd23, 0x20);
    v[2] = (vint)_mm256_permute2x128_si256(even01, even23, 0x31);
    v[3] = (vint)_mm256_permute2x128_si256(odd01, odd23, 0x31);
}

INLINE vreal fused(vreal x, vreal y, vreal z) { return _mm256_fmadd_pd(x, y, z); }

INLINE unsigned lanes_below(vint x, vint y) {
    return (unsigned)_mm256_movemask_pd((__m256d)(x < y));
}
INLINE unsigned lanes_equal(vint x, vint y) {
    return (unsigned)_mm256_movemask_pd((__m256d)(x == y));
}

INLINE vint bits_as_lanes(unsigned bits) {
#define BITS(n) {(n) & 1, (n) >> 1 & 1, (n) >> 2 & 1, (n) >> 3}
#define FOUR(n) BITS(n), BITS((n) + 1), BITS((n) + 2), BITS((n) + 3)
    static const vint table[] = {FOUR(0), FOUR(4), FOUR(8), FOUR(12)};
#undef FOUR
#undef BITS
    return table[bits % 16];
}
INLINE vint add_bits(vint v, unsigned bits) { return v + bits_as_lanes(bits); }
INLINE vint subtract_bits(vint v, unsigned bits) { return v - bits_as_lanes(bits); }

INLINE vint running_sum(vint v) {
    v += slide_in(splat(0), v);
    return v + (vint)_mm256_permute2x128_si256((__m256i)v, (__m256i)v, 0x08);
}
