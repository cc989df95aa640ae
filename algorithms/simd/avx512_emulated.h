/* The intrinsics that avx512.h uses, in plain C.  With -DEMULATE_AVX512 the C checks run the
 * eight-lane code on any processor.  Masked-off lanes are not touched, as in the processor. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
typedef vint __m512i;
typedef uint8_t __mmask8;

/* For speed, the sanitizers instrument only the functions that touch memory.  No function is
 * inlined, so there is only one copy of each to instrument. */
#define ON_MEMORY static __attribute__((noinline, unused))
#define EMULATED ON_MEMORY __attribute__((no_sanitize("address", "undefined")))

/* The body of a function whose result is `expression` in each lane i, or in each bit i. */
#define LANE_BY_LANE(type, expression)                                                             \
    type result;                                                                                   \
    for (unsigned i = 0; i < LANES; i++) {                                                         \
        result[i] = (expression);                                                                  \
    }                                                                                              \
    return result
#define BIT_BY_BIT(expression)                                                                     \
    unsigned result = 0;                                                                           \
    for (unsigned i = 0; i < LANES; i++) {                                                         \
        result |= (unsigned)(expression) << i;                                                     \
    }                                                                                              \
    return (__mmask8)result

EMULATED vint _mm512_setzero_si512(void) { return splat(0); }

ON_MEMORY vint _mm512_maskz_loadu_epi64(__mmask8 mask, const limb *from) {
    LANE_BY_LANE(vint, mask >> i & 1 ? from[i] : 0);
}
ON_MEMORY void _mm512_mask_storeu_epi64(limb *to, __mmask8 mask, vint v) {
    for (unsigned i = 0; i < LANES; i++) {
        if (mask >> i & 1) {
            to[i] = v[i];
        }
    }
}

EMULATED vint _mm512_sllv_epi64(vint v, vint count) {
    LANE_BY_LANE(vint, count[i] < 64 ? v[i] << count[i] : 0);
}
EMULATED vint _mm512_srlv_epi64(vint v, vint count) {
    LANE_BY_LANE(vint, count[i] < 64 ? v[i] >> count[i] : 0);
}
EMULATED vint _mm512_srav_epi64(vint v, vint count) {
    LANE_BY_LANE(vint, (uint64_t)((int64_t)v[i] >> min_size(count[i], 63)));
}

EMULATED vint _mm512_mul_epu32(vint x, vint y) { return (x & UINT32_MAX) * (y & UINT32_MAX); }
EMULATED vint _mm512_mask_add_epi64(vint others, __mmask8 mask, vint x, vint y) {
    LANE_BY_LANE(vint, mask >> i & 1 ? x[i] + y[i] : others[i]);
}
EMULATED vint _mm512_mask_sub_epi64(vint others, __mmask8 mask, vint x, vint y) {
    LANE_BY_LANE(vint, mask >> i & 1 ? x[i] - y[i] : others[i]);
}
EMULATED vreal _mm512_fmadd_pd(vreal x, vreal y, vreal z) {
    LANE_BY_LANE(vreal, __builtin_fma(x[i], y[i], z[i]));
}

EMULATED __mmask8 _mm512_test_epi64_mask(vint x, vint y) { BIT_BY_BIT((x[i] & y[i]) != 0); }
EMULATED __mmask8 _mm512_cmplt_epu64_mask(vint x, vint y) { BIT_BY_BIT(x[i] < y[i]); }
EMULATED __mmask8 _mm512_cmpeq_epu64_mask(vint x, vint y) { BIT_BY_BIT(x[i] == y[i]); }

EMULATED vint _mm512_permutexvar_epi64(vint index, vint v) { LANE_BY_LANE(vint, v[index[i] & 7]); }
EMULATED limb half_lane(vint v, limb index) {
    return v[index / 2 & 7] >> index % 2 * 32 & UINT32_MAX;
}
EMULATED vint _mm512_permutexvar_epi32(vint index, vint v) {
    LANE_BY_LANE(vint, half_lane(v, index[i]) | half_lane(v, index[i] >> 32) << 32);
}
EMULATED vint _mm512_permutex2var_epi64(vint low, vint index, vint high) {
    LANE_BY_LANE(vint, index[i] & 8 ? high[index[i] & 7] : low[index[i] & 7]);
}
EMULATED vint _mm512_alignr_epi64(vint high, vint low, unsigned count) {
    return _mm512_permutex2var_epi64(low, lane_numbers() + count, high);
}
EMULATED vint _mm512_unpacklo_epi64(vint x, vint y) { LANE_BY_LANE(vint, i & 1 ? y[i - 1] : x[i]); }
EMULATED vint _mm512_unpackhi_epi64(vint x, vint y) { LANE_BY_LANE(vint, i & 1 ? y[i] : x[i + 1]); }

/* Returns two pairs of lanes from x and then two from y.  Two bits of `pairs` choose each pair. */
EMULATED vint _mm512_shuffle_i64x2(vint x, vint y, unsigned pairs) {
    LANE_BY_LANE(vint, (i < 4 ? x : y)[2 * (pairs >> (i & 6) & 3) + (i & 1)]);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
