/* The vector functions on AVX-512 F and DQ.  portable.h states their contracts. */
#if defined(EMULATE_AVX512)
#include "avx512_emulated.h"
#else
#include <immintrin.h>
#endif

#define HAS_FMA 1

INLINE __mmask8 first_lanes(size_t count) { return (__mmask8)(pow2(min_size(count, LANES)) - 1); }
INLINE vint load_first(const limb *from, size_t count) {
    return (vint)_mm512_maskz_loadu_epi64(first_lanes(count), from);
}
INLINE void store_first(limb *to, vint v, size_t count) {
    _mm512_mask_storeu_epi64(to, first_lanes(count), (__m512i)v);
}

INLINE vint shift_left(vint v, vint count) {
    return (vint)_mm512_sllv_epi64((__m512i)v, (__m512i)count);
}
INLINE vint shift_right(vint v, vint count) {
    return (vint)_mm512_srlv_epi64((__m512i)v, (__m512i)count);
}
INLINE vint shift_all_left(vint v, unsigned count) { return shift_left(v, splat(count)); }
INLINE vint shift_all_right(vint v, unsigned count) { return shift_right(v, splat(count)); }
INLINE vint shift_signed(vint v, unsigned count) {
    return (vint)_mm512_srav_epi64((__m512i)v, (__m512i)splat(count));
}

INLINE vint multiply_halves(vint x, vint y) {
    return (vint)_mm512_mul_epu32((__m512i)x, (__m512i)y);
}

INLINE vint lane_order(vint from) { return from; }
INLINE vint permute(vint v, vint order) {
    return (vint)_mm512_permutexvar_epi64((__m512i)order, (__m512i)v);
}

INLINE vint window_order(vint word) { return word | (word + 1) << 32; }
INLINE vint windows(vint v, vint order) {
    return (vint)_mm512_permutexvar_epi32((__m512i)order, (__m512i)v);
}

INLINE vint from_two(vint low, vint high, vint index) {
    return (vint)_mm512_permutex2var_epi64((__m512i)low, (__m512i)index, (__m512i)high);
}
INLINE vint look_up(const limb *table, vint index) {
    return from_two(load(table), load(table + LANES), index);
}

INLINE vint slide_in(vint before, vint v) {
    return (vint)_mm512_alignr_epi64((__m512i)v, (__m512i)before, 7);
}

typedef __mmask8 lane_choice;
INLINE lane_choice lanes_with(vint x, uint64_t bit) {
    return _mm512_test_epi64_mask((__m512i)x, (__m512i)splat(bit));
}
INLINE vint negate_lanes(vint v, lane_choice chosen) {
    return (vint)_mm512_mask_sub_epi64((__m512i)v, chosen, _mm512_setzero_si512(), (__m512i)v);
}

INLINE bool any_bit(vint v) { return _mm512_test_epi64_mask((__m512i)v, (__m512i)v) != 0; }

/* Transposes in three rounds.  Rows that are 1 apart exchange single lanes, then rows 2 apart
 * exchange blocks of 2 lanes, and then rows 4 apart exchange blocks of 4. */
INLINE void transpose(vint v[LANES]) {
    __m512i t[LANES], u[LANES];
    UNROLL for (int i = 0; i < LANES; i += 2) {
        t[i] = _mm512_unpacklo_epi64((__m512i)v[i], (__m512i)v[i + 1]);
        t[i + 1] = _mm512_unpackhi_epi64((__m512i)v[i], (__m512i)v[i + 1]);
    }
    EACH(pair, 4) {
        size_t i = pair + (pair & 2);
        u[i] = _mm512_shuffle_i64x2(t[i], t[i + 2], 0x88);
        u[i + 2] = _mm512_shuffle_i64x2(t[i], t[i + 2], 0xdd);
    }
    EACH(i, 4) {
        v[i] = (vint)_mm512_shuffle_i64x2(u[i], u[i + 4], 0x88);
        v[i + 4] = (vint)_mm512_shuffle_i64x2(u[i], u[i + 4], 0xdd);
    }
}

INLINE vreal fused(vreal x, vreal y, vreal z) { return _mm512_fmadd_pd(x, y, z); }

INLINE unsigned lanes_below(vint x, vint y) {
    return _mm512_cmplt_epu64_mask((__m512i)x, (__m512i)y);
}
INLINE unsigned lanes_equal(vint x, vint y) {
    return _mm512_cmpeq_epu64_mask((__m512i)x, (__m512i)y);
}
INLINE vint add_bits(vint v, unsigned bits) {
    return (vint)_mm512_mask_add_epi64((__m512i)v, (__mmask8)bits, (__m512i)v, (__m512i)splat(1));
}
INLINE vint subtract_bits(vint v, unsigned bits) {
    return (vint)_mm512_mask_sub_epi64((__m512i)v, (__mmask8)bits, (__m512i)v, (__m512i)splat(1));
}

INLINE vint running_sum(vint v) {
    v += slide_in(splat(0), v);
    v += (vint)_mm512_alignr_epi64((__m512i)v, _mm512_setzero_si512(), 6);
    return v + (vint)_mm512_alignr_epi64((__m512i)v, _mm512_setzero_si512(), 4);
}
