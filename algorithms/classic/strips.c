/* Classic in scalar code, for operands of any length.
 *
 * The assembly handles rows of at most MAX_ADX_LIMBS limbs.  So a longer operand is cut into
 * *strips* of at most that width, which are multiplied one at a time. */
#pragma once
#include "rows.c"
#include "thin.c"
#if HAS_ADX
#include "rows_adx.c"
#endif

/* Sets r[0..an+bn) = a * b, or a^2 if b is NULL, in rows of bn limbs.  b must fit in one strip, and
 * may be the longer or the shorter operand. */
INLINE void one_strip(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    ASSERT(bn > MAX_THIN_LIMBS && bn <= MAX_ADX_LIMBS);
#if HAS_ADX
    if (b) {
        adx_multiplies[bn](r, b, a, an);
    } else {
        adx_squares[an](r, a);
    }
#else
    classic_rows(r, a, an, b, bn);
#endif
}

/* Returns the width of the next strip when n limbs are left.  The last two strips get nearly equal
 * widths, so that neither is very narrow. */
INLINE size_t strip_width(size_t n) {
    return n <= MAX_ADX_LIMBS ? n : n < 2 * (size_t)MAX_ADX_LIMBS ? (n + 1) / 2 : MAX_ADX_LIMBS;
}

/* Sets r[0..2n) = a[0..n)^2, starting at the most significant strip.  Each strip adds its own
 * square, plus twice its product with all the limbs above it. */
static void square_strips(limb *r, const limb *a, size_t n, limb *scratch) {
    limb *cross = take(&scratch, n);
    for (size_t end = n, start = 0; end > 0; end = start) {
        size_t width = strip_width(end), above = n - end;
        start = end - width;
        one_strip(r + 2 * start, a + start, width, NULL, width);
        if (above > 0) {
            limb *to = r + start + end;
            one_strip(cross, a + end, above, a + start, width);
            limbs_carry(to + width + above, above,
                        limbs_add_multiple(to, to, cross, width + above, 2));
        }
    }
}

/* Sets r[0..an+bn) = a * b, or a^2 if b is NULL, for any lengths in either order.  It needs `an`
 * limbs of scratch. */
static void classic_strips(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                           limb *scratch) {
    if (!b && an <= MAX_SHORT_LIMBS) { /* the last block of a long operand */
        classic_short(r, a, an, b, bn);
        return;
    }
    if (!b) {
        square_strips(r, a, an, scratch);
        return;
    }
    limb *overlap = take(&scratch, an);
    if (bn <= MAX_THIN_LIMBS) { /* the last block of a long operand */
        thin_products[bn](r, a, an, b);
        return;
    }
    one_strip(r, a, an, b, strip_width(bn));
    for (size_t done = strip_width(bn), width = 0; done < bn; done += width) {
        width = strip_width(bn - done);
        limbs_copy(overlap, r + done, an);
        one_strip(r + done, a, an, b + done, width);
        limbs_add_into(r + done, an + width, overlap, an);
    }
}
