/* The FFT on products that wrap around.  This uses the helpers of check_fft.c. */

/* Real products seldom have a negative V, or a carry that runs through all m limbs.  So this starts
 * from a product P and a V near its top limbs, and works out S = P - V - V * B^m. */
static void check_unwrap(size_t m, size_t d) {
    limb *p = hard_operand(m + d), *v = junk(d + 1), *r = junk(m + d);
    if (draw() % 2) {
        memset(p, draw() % 2 ? 0xff : 0, m * sizeof(limb));
    }
    if (draw() % 2) {
        limbs_zero(p + m, d);
    }
    int64_t excess = signed_draw((int64_t)pow2(49));
    limbs_copy(v, p + m, d);
    int64_t top = limbs_carry(v, d, excess);
    limbs_copy(r, p, m);
    int64_t borrow = (int64_t)limbs_subtract(r, r, v, d);
    int64_t carry = limbs_carry(r + d, m - d, -borrow - top) - excess;

    unwrap(r, m, carry, p, d, v);
    expect(memcmp(r, p, (m + d) * sizeof(limb)) == 0, "unwrapping %zu limbs from %zu", d, m);
    free(p);
    free(v);
    free(r);
}

/* Half of the time, the top limbs of one operand are zero, so that little or nothing wraps. */
static void check_wrapped_product(lengths whole, const fft_plan *plan) {
    size_t an = whole.an, bn = whole.bn;
    limb *a = hard_operand(an), *b = whole.square ? NULL : hard_operand(bn);
    size_t zeros = draw() % 2 ? 0 : min_size(an, between(0, 2 * wrapped_limbs(plan, whole)));
    limbs_zero(a + an - zeros, zeros);
    expect(is_right_by_plan(plan, a, an, b, bn), "%zu by %zu limbs, of which %zu wrap around", an,
           bn, wrapped_limbs(plan, whole) - 1);
    free(a);
    free(b);
}

static void check_wrapped_products(void) {
    size_t wrapped = 0;
    for (size_t i = 0; i < 120; i++) {
        size_t an = between(520, 1400), bn = draw() % 2 ? an : between(100, an);
        lengths whole = {an, bn, an == bn && draw() % 2};
        fft_plan plan = cheapest_fft_plan(whole, WORST_CASE);
        if (wrapped_limbs(&plan, whole) > 0) {
            check_wrapped_product(whole, &plan);
            if (wrapped++ % 8 == 0) {
                check_error(whole, plan);
            }
        }
    }
    expect(wrapped >= 10, "only %zu products wrap around", wrapped);

    /* The least that can wrap, on forced plans of every radix. */
    for (size_t i = 0; i < 200; i++) {
        fft_plan plan = fft_plan_for_tiles(between(17, 32), (unsigned)between(10, 16));
        size_t rn = fft_capacity(&plan) + between(1, 3),
               bn = draw() % 2 ? rn / 2 : between(4, rn / 2);
        check_wrapped_product((lengths){rn - bn, bn, rn == 2 * bn && draw() % 2}, &plan);
    }
}

/* The small product must fit in the scratch of the large one, at every size. */
static void check_scratch_for_wrapping(void) {
    const options q = {.threads = 1};
    for (size_t i = 0; i < 4000; i++) {
        size_t an = between(1, pow2(between(9, 29))), bn = draw() % 2 ? an : between(1, an);
        lengths whole = {an, bn, an == bn && draw() % 2};
        fft_plan plan = cheapest_fft_plan(whole, draw() % 2 ? TYPICAL : WORST_CASE);
        lengths low = low_lengths(&plan, whole);
        expect(low.an == 0 || in_lines(2 * low.an) + plan_fft(low, &q, NULL).scratch <=
                                  fft_scratch(&plan, whole.square ? 1 : 2) * 3 / 4,
               "the scratch for the small product of %zu by %zu limbs", an, bn);
    }
}

static void check_wrapping(void) {
    for (size_t i = 0; i < 400; i++) {
        size_t d = between(1, 5);
        check_unwrap(d + between(1, 5), d);
    }
    check_wrapped_products();
    check_scratch_for_wrapping();
}
