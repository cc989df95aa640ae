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

/* Rows of every length in registers: whichever twins this set uses, against the plain ones. */
static void check_registers(size_t n) {
    limb *a = hard_operand(n), *m = hard_operand(2), *above = hard_operand(2 * n);
    limb sum[2 * MAX_SHORT_LIMBS], twin[2 * MAX_SHORT_LIMBS];
    CHAIN(first_row)(sum, a, n, m[0]);
    CHAIN(next_row)(sum + 1, a, n, m[1]);
    plain_first_row(twin, a, n, m[0]);
    plain_next_row(twin + 1, a, n, m[1]);
    expect(memcmp(sum, twin, (n + 2) * sizeof(limb)) == 0, "two rows of %zu limbs", n);
    CHAIN(add_diagonal)(sum, above, a, n);
    plain_add_diagonal(twin, above, a, n);
    expect(memcmp(sum, twin, 2 * n * sizeof(limb)) == 0, "a diagonal of %zu limbs", n);
    free(a);
    free(m);
    free(above);
}

/* Classic's fast forms against the rows that a student reads.  A length of 0 stands for a square.
 */
static void check_against_rows(size_t an, size_t b_length) {
    const options in_rows = {.tuning = {.vector_classic = SIZE_MAX}};
    size_t bn = b_length ? b_length : an;
    limb *a = hard_operand(an), *b = b_length ? hard_operand(bn) : NULL;
    limb *r = junk(an + bn), *expected = junk(an + bn), *scratch = junk(classic_scratch(an));
    classic(r, a, an, b, bn, scratch, &in_rows, NULL);
    multiply_rows(expected, a, an, b ? b : a, bn);
    expect(memcmp(r, expected, (an + bn) * sizeof(limb)) == 0, "Classic on %zu by %zu limbs", an,
           b_length);
    free(a);
    free(b);
    free(r);
    free(expected);
    free(scratch);
}

static void check_classic(void) {
    for (size_t round = 0; round < 20; round++) {
        for (size_t an = 1; an <= 2 * MAX_SHORT_LIMBS + 2; an++) {
            check_registers((an - 1) % MAX_SHORT_LIMBS + 1);
            for (size_t bn = 0; bn <= an; bn++) {
                check_against_rows(an, bn);
            }
        }
    }
    for (size_t n = 1; n <= 3 * MAX_ADX_LIMBS + 2; n++) {
        check_against_rows(n, 0);
    }
    for (size_t past = 1; past <= MAX_SHORT_LIMBS + 1; past++) { /* a short last block */
        check_against_rows(512 + past, 0);
        check_against_rows(1024 + past, 512 + past);
    }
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
