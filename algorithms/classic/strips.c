/* Classic in scalar rows that are longer than the assembly: in strips of nearly equal width. */

/* The width of the next strip, when n limbs are left. */
INLINE size_t strip_width(size_t n) {
    return n <= MAX_ADX_LIMBS ? n : n < 2 * (size_t)MAX_ADX_LIMBS ? (n + 1) / 2 : MAX_ADX_LIMBS;
}

/* From the top down: the square of a strip, plus twice its product with all above it. */
static void square_strips(limb *r, const limb *a, size_t n, limb *scratch) {
    limb *cross = take(&scratch, n);
    for (size_t end = n, start = 0; end > 0; end = start) {
        size_t width = strip_width(end), above = n - end;
        start = end - width;
        short_rows(r + 2 * start, a + start, width, NULL, width);
        if (above > 0) {
            limb *to = r + start + end;
            short_rows(cross, a + end, above, a + start, width);
            limbs_carry(to + width + above, above,
                        limbs_add_multiple(to, to, cross, width + above, 2));
        }
    }
}

/* A product_function for any lengths, in either order.  Takes an limbs of scratch. */
static void classic_strips(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                           limb *scratch) {
    if (!b) {
        square_strips(r, a, an, scratch);
        return;
    }
    limb *overlap = take(&scratch, an);
    short_rows(r, a, an, b, strip_width(bn));
    for (size_t done = strip_width(bn), width = 0; done < bn; done += width) {
        width = strip_width(bn - done);
        limbs_copy(overlap, r + done, an);
        short_rows(r + done, a, an, b + done, width);
        limbs_add_into(r + done, an + width, overlap, an);
    }
}
