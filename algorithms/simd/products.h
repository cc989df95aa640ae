/* Exact sums of products of about 100 bits, in every lane.
 *
 * A product_sum stands for low + high * 2^SPLIT_BITS, where low is signed.  Each product adds less
 * than 2^52 in magnitude to either half.  as_factor() makes a factor from an integer of at most 51
 * bits (52 with IFMA).  The result of add_factors() is also a valid factor if it stays below
 * 2^51.5.
 *
 *     product_sum sum = start_sum(count);      then exactly `count` times:
 *     add_product(&sum, x, y); */
typedef struct {
    vint low, high;
} product_sum;

#if HAS_FMA && !defined(__AVX512IFMA__) && !defined(EMULATE_IFMA)

/* This version computes in doubles.  x*y + 2^103 rounds the product to a multiple of 2^51, which is
 * the high half.  A second fused multiply-add gives the low half: exactly what was rounded off,
 * plus ROUNDER.  Both results have a fixed exponent, so their bit patterns can be added as
 * integers.  start_sum() subtracts the two constants in advance, once for each product. */
enum { SPLIT_BITS = 51 };
#define HIGH_ROUNDER 0x1p103

INLINE vint as_factor(vint x) { return (vint)to_real(x); }
INLINE vint real_as_factor(vreal x) { return (vint)x; }
INLINE vint add_factors(vint x, vint y) { return (vint)((vreal)x + (vreal)y); }

INLINE product_sum start_sum(size_t count) {
    return (product_sum){splat(-count * ((vint)splat_real(ROUNDER))[0]),
                         splat(-count * ((vint)splat_real(HIGH_ROUNDER))[0])};
}

INLINE void add_product(product_sum *sum, vint x, vint y) {
    vreal high = fused((vreal)x, (vreal)y, splat_real(HIGH_ROUNDER));
    sum->high += (vint)high;
    sum->low += (vint)fused((vreal)x, (vreal)y, (HIGH_ROUNDER + ROUNDER) - high);
}

#else

enum { SPLIT_BITS = 52 };

INLINE vint as_factor(vint x) { return x; }
INLINE vint real_as_factor(vreal x) { return to_int(x); }
INLINE vint add_factors(vint x, vint y) { return x + y; }

INLINE product_sum start_sum(size_t count) {
    (void)count;
    return (product_sum){splat(0), splat(0)};
}

#if defined(__AVX512IFMA__)
INLINE void add_product(product_sum *sum, vint x, vint y) {
    sum->low = (vint)_mm512_madd52lo_epu64((__m512i)sum->low, (__m512i)x, (__m512i)y);
    sum->high = (vint)_mm512_madd52hi_epu64((__m512i)sum->high, (__m512i)x, (__m512i)y);
}
#else
/* Does in plain C what the two IFMA instructions do.  Like them, it ignores the top 12 bits of a
 * factor.  With -DEMULATE_IFMA, it lets a processor without IFMA test the avx512 kernel set. */
static void add_product(product_sum *sum, vint x, vint y) {
    const uint64_t mask = pow2(SPLIT_BITS) - 1;
    for (int lane = 0; lane < LANES; lane++) {
        wide product = (wide)(x[lane] & mask) * (y[lane] & mask);
        sum->low[lane] += (uint64_t)product & mask;
        sum->high[lane] += (uint64_t)(product >> SPLIT_BITS);
    }
}
#endif

#endif
