/* Exact sums of products of about 100 bits, in every lane.
 *
 * A product_sum stands for low + high * 2^SPLIT_BITS, low being signed.  Each product adds less
 * than 2^52 in magnitude to either half.  A factor is made by as_factor() from an integer of at
 * most 51 bits (52 with IFMA), or by add_factors() if it stays below 2^51.5.
 *
 *     product_sum sum = start_sum(count);      then exactly `count` times:
 *     add_product(&sum, x, y); */
typedef struct {
    vint low, high;
} product_sum;

#if HAS_FMA && !defined(__AVX512IFMA__) && !defined(EMULATE_IFMA)

/* In doubles.  x*y + 2^103 rounds the product to a multiple of 2^51: the high half.  A second fused
 * multiply-add gives what was rounded off, exactly, on top of ROUNDER.  Both results have a fixed
 * exponent, so their bit patterns add up as integers; start_sum() takes the constants off. */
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
/* The twin of the two IFMA instructions, down to their ignoring the top 12 bits of a factor.
 * With -DEMULATE_IFMA it lets a processor without them test the avx512 set. */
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
