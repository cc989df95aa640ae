/* The loops that carry, and the two steps of Toom's interpolation up to their limits: further than
 * the tables go. */

/* Whichever twin this set uses, against wide sums.  The result is made in the place of a or b. */
static void check_add_multiple(size_t n, int64_t weight) {
    limb *a = hard_operand(n + 1), *b = hard_operand(n + 1), *expected = junk(n + 1);
    limb *r = draw() % 2 ? a : b;
    signed_wide sum = 0;
    for (size_t i = 0; i < n; i++, sum >>= 64) {
        sum += (signed_wide)b[i] * weight + a[i];
        expected[i] = (limb)sum;
    }
    expected[n] = r[n];
    int64_t top = limbs_add_multiple(r, a, b, n, weight);
    expect(top == sum && memcmp(r, expected, (n + 1) * sizeof(limb)) == 0,
           "a + %ld * b on %zu limbs", (long)weight, n);
    free(a);
    free(b);
    free(expected);
}

/* Only the AVX-512 sets hand these a carry, and they may not be able to run here. */
static void check_carry_in(size_t n, limb carry) {
    limb *a = hard_operand(n + 1), *b = hard_operand(n + 1), *r = junk(n), *twin = junk(n);
    bool right = CHAIN(add)(r, a, b, n, carry) == plain_add(twin, a, b, n, carry) &&
                 memcmp(r, twin, n * sizeof(limb)) == 0 &&
                 CHAIN(subtract)(r, a, b, n, carry) == plain_subtract(twin, a, b, n, carry) &&
                 memcmp(r, twin, n * sizeof(limb)) == 0;
    expect(right, "a carry of %d into %zu limbs", (int)carry, n);
    free(a);
    free(b);
    free(r);
    free(twin);
}

/* In lanes where the odd part divides ALL_ODD_PARTS, and limb by limb where it does not. */
static void check_exact_division(void divide(limb *, size_t, limb), limb divisor, size_t n) {
    limb *quotient = hard_operand(n), *x = junk(n + 1);
    multiply_rows(x, quotient, n, &divisor, 1);
    divide(x, n + 1, divisor);
    expect(x[n] == 0 && memcmp(x, quotient, n * sizeof(limb)) == 0,
           "exact division of %zu limbs by %zu", n + 1, (size_t)divisor);
    free(quotient);
    free(x);
}

static void check_largest_weights(int64_t first, int64_t second, size_t n) {
    limb *x = hard_operand(n), *y = hard_operand(n), *r = junk(n);
    int64_t top = limbs_combine(r, n, (term[]){{x, first}, {y, second}}, 2);
    signed_wide sum = 0;
    bool right = true;
    for (size_t i = 0; i < n; i++, sum >>= 64) {
        sum += (signed_wide)x[i] * first + (signed_wide)y[i] * second;
        right &= r[i] == (limb)sum;
    }
    expect(right && top == sum, "a sum with weights %ld and %ld", (long)first, (long)second);
    free(x);
    free(y);
    free(r);
}

static void check_arithmetic(void) {
    static const limb divisors[] = {1, 2, 3, 11, 27, 1575, 1577, 12600, 1008000, 54486432000};
    for (size_t i = 0; i < sizeof divisors / sizeof divisors[0]; i++) {
        check_exact_division(limbs_divide_exactly, divisors[i], between(1, 40));
        check_exact_division(limbs_divide_exactly, divisors[i], between(1100, 2200));
    }
    for (size_t i = 0; i < 400; i++) {
        check_carry_in(i % 20, draw() % 2);
        check_add_multiple(i % 20, signed_draw(i % 3 ? 2 : INT64_MAX / 2));
        check_exact_division(limbs_divide_by_factor, draw() % 2 ? 3 : 15, i % 20 + 1);
    }
    for (size_t i = 0; i < 200; i++) {
        int64_t first = signed_draw(MAX_TOTAL_WEIGHT), rest = MAX_TOTAL_WEIGHT - llabs(first);
        check_largest_weights(first, draw() % 2 ? rest : -rest, between(1, 40));
    }
}
