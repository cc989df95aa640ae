/* SSA's ring and transforms, against plain arithmetic mod 2^n + 1 that shares no code with them. */

enum { MOST_DIGITS = 24, LONGEST = 32 };

/* ---- The plain arithmetic ---- */

typedef struct {
    size_t digits;
    signed_wide digit[MOST_DIGITS];
} number;

/* One pass of carries.  What leaves the top comes back in negated. */
static void carry_around(number *x) {
    signed_wide carry = 0;
    for (size_t i = 0; i < x->digits; i++, carry >>= DIGIT_BITS) {
        carry += x->digit[i];
        x->digit[i] = carry & DIGIT_MASK;
    }
    x->digit[0] -= carry;
}

/* x + factor * y. */
static number plus(number x, int64_t factor, number y) {
    for (size_t i = 0; i < x.digits; i++) {
        x.digit[i] += factor * y.digit[i];
    }
    carry_around(&x);
    return x;
}

static number multiple(int64_t factor, number x) {
    return plus((number){.digits = x.digits}, factor, x);
}

/* A multiple of 2^n + 1 is 0 or 2^n + 1 after one pass of carries, and 0 after two. */
static bool congruent(number x, number y) {
    number difference = plus(x, -1, y);
    carry_around(&difference);
    bool zero = true;
    for (size_t i = 0; i < x.digits; i++) {
        zero &= difference.digit[i] == 0;
    }
    return zero;
}

static number times_power_of_two(number x, size_t e) {
    number moved = {.digits = x.digits};
    for (size_t i = 0; i < x.digits; i++) {
        size_t place = i + e / DIGIT_BITS;
        moved.digit[place % x.digits] = place / x.digits % 2 ? -x.digit[i] : x.digit[i];
    }
    carry_around(&moved);
    return multiple((int64_t)1 << e % DIGIT_BITS, moved);
}

/* x * sqrt(2)^h, where sqrt(2) = 2^(3n/4) - 2^(n/4). */
static number times_root(number x, size_t h) {
    size_t quarter = x.digits * DIGIT_BITS / 4;
    x = times_power_of_two(x, h / 2);
    return h % 2 ? plus(times_power_of_two(x, 3 * quarter), -1, times_power_of_two(x, quarter)) : x;
}

static number random_number(size_t digits, int64_t bound) {
    number x = {.digits = digits};
    for (size_t i = 0; i < digits; i++) {
        x.digit[i] = signed_draw(bound);
    }
    return x;
}

/* ---- Numbers in elements ---- */

/* A ring and LONGEST elements.  Of stacked elements, one lane is looked at. */
typedef struct {
    ring ring;
    size_t digits, lane;
    bool spread;
    element x[LONGEST];
} test_ring;

static test_ring open_ring(size_t digits, bool spread) {
    size_t rows = spread ? digits / LANES : digits;
    test_ring t = {make_ring(digits, spread, junk_vectors(rows)),
                   digits,
                   between(0, LANES - 1),
                   spread,
                   {NULL}};
    for (size_t j = 0; j < LONGEST; j++) {
        t.x[j] = junk_vectors(rows);
    }
    return t;
}

static void close_ring(test_ring *t) {
    free(t->ring.spare);
    for (size_t j = 0; j < LONGEST; j++) {
        free(t->x[j]);
    }
}

/* The other lanes of a stacked element get other values, which must not mix in. */
static void put(test_ring *t, size_t j, const number *value) {
    for (size_t i = 0, rows = t->ring.rows; i < t->digits; i++) {
        if (!t->spread) {
            t->x[j][i] = splat(draw() & DIGIT_MASK);
        }
        t->x[j][i % rows][t->spread ? i / rows : t->lane] = (limb)value->digit[i];
    }
}

static void put_junk(test_ring *t, size_t j) { memset(t->x[j], 0xa5, t->ring.rows * sizeof(vint)); }

static bool holds(const test_ring *t, size_t j, number expected) {
    number found = {.digits = t->digits};
    for (size_t i = 0, rows = t->ring.rows; i < t->digits; i++) {
        found.digit[i] = (int64_t)t->x[j][i % rows][t->spread ? i / rows : t->lane];
    }
    return congruent(found, expected);
}

/* ---- The checks ---- */

static void check_plain_arithmetic(size_t digits) {
    number x = random_number(digits, SMALL_DIGIT), one = {digits, {1}};
    expect(congruent(times_root(times_root(x, 1), 1), multiple(2, x)), "sqrt(2)^2 is not 2");
    expect(congruent(times_power_of_two(x, digits * DIGIT_BITS), multiple(-1, x)), "2^n is not -1");
    expect(!congruent(x, plus(x, 1, one)), "x is x + 1");
}

static void check_shifts(test_ring *t) {
    for (size_t e = 0; e <= 2 * t->ring.bits; e++) {
        number x = random_number(t->digits, e % 2 ? LARGEST_DIGIT : SMALL_DIGIT);
        put(t, 0, &x);
        ring_shift(&t->ring, &t->x[0], e);
        expect(holds(t, 0, times_power_of_two(x, e)), "shift by %zu of %zu bits", e, t->ring.bits);
        put(t, 0, &x);
        ring_normalise(&t->ring, t->x[0]);
        expect(holds(t, 0, x) && digits_within(t->x[0], t->ring.rows, SMALL_DIGIT),
               "normalising %zu bits", t->ring.bits);
    }
}

static void check_butterflies(test_ring *t) {
    for (size_t h = 0; h < 4 * t->ring.bits; h++) {
        number x = random_number(t->digits, LARGEST_DIGIT / 8),
               y = random_number(t->digits, LARGEST_DIGIT / 8);
        put(t, 0, &x);
        put(t, 1, &y);
        ring_twiddle(&t->ring, &t->x[2], t->x[0], h);
        expect(holds(t, 2, times_root(x, h)) && holds(t, 0, x), "twiddle %zu of %zu bits", h,
               t->ring.bits);
        forward_butterfly(&t->ring, t->x[0], &t->x[1], h);
        expect(holds(t, 0, plus(x, 1, y)) && holds(t, 1, times_root(plus(x, -1, y), h)),
               "forward butterfly %zu of %zu bits", h, t->ring.bits);

        number turned_back = times_root(y, 4 * t->ring.bits - h);
        put(t, 0, &x);
        put(t, 1, &y);
        inverse_butterfly(&t->ring, t->x[0], &t->x[1], h);
        expect(holds(t, 0, plus(x, 1, turned_back)) && holds(t, 1, plus(x, -1, turned_back)),
               "inverse butterfly %zu of %zu bits", h, t->ring.bits);
    }
}

static size_t reversed(size_t i, size_t length) {
    size_t result = 0;
    for (; length > 1; length /= 2, i /= 2) {
        result = 2 * result + i % 2;
    }
    return result;
}

/* Puts values[0..count) in the first elements, and junk in the others. */
static void put_all(test_ring *t, const number values[], size_t count) {
    for (size_t j = 0; j < LONGEST; j++) {
        j < count ? put(t, j, &values[j]) : put_junk(t, j);
    }
}

static bool all_hold(const test_ring *t, const number values[], size_t count, size_t factor) {
    bool right = true;
    for (size_t j = 0; j < count; j++) {
        right &= holds(t, j, multiple((int64_t)factor, values[j]));
    }
    return right;
}

/* Value i of a transform is the sum of input[j] * sqrt(2)^(twiddle(j) * reversed(i)).  The inputs
 * come in one by one, and each time the transforms are cut at every point. */
static void check_transforms(test_ring *t, size_t length, twiddles w) {
    number input[LONGEST], value[LONGEST];
    for (size_t i = 0; i < length; i++) {
        value[i] = (number){.digits = t->digits};
    }
    for (size_t filled = 1; filled <= length; filled++) {
        input[filled - 1] = random_number(t->digits, SMALL_DIGIT);
        for (size_t i = 0; i < length; i++) {
            size_t h = (w.start + (filled - 1) * w.step) * reversed(i, length);
            value[i] = plus(value[i], 1, times_root(input[filled - 1], h));
        }
        for (size_t wanted = 1; wanted <= length; wanted++) {
            put_all(t, input, filled);
            forward_truncated(&t->ring, t->x, length, w, filled, wanted);
            expect(all_hold(t, value, wanted, 1), "SSA forward of %zu: %zu filled, %zu wanted",
                   length, filled, wanted);
        }
        put_all(t, value, filled);
        inverse_truncated(&t->ring, t->x, length, w, filled, false);
        expect(all_hold(t, input, filled, length), "SSA inverse of %zu: %zu known", length, filled);
    }

    for (size_t known = 1; known <= length; known++) {
        put_all(t, value, known);
        for (size_t j = known; j < length; j++) {
            number tail = multiple((int64_t)length, input[j]);
            put(t, j, &tail);
        }
        inverse_truncated(&t->ring, t->x, length, w, known, true);
        expect(all_hold(t, input, known, length), "SSA inverse of %zu: %zu known, and a tail",
               length, known);
    }

    put_all(t, input, length);
    forward(&t->ring, t->x, length, w);
    expect(all_hold(t, value, length, 1), "SSA forward of %zu", length);
    inverse(&t->ring, t->x, length, w);
    expect(all_hold(t, input, length, length), "SSA inverse of %zu", length);
}

static void check_ring(size_t digits, bool spread) {
    test_ring t = open_ring(digits, spread);
    check_plain_arithmetic(digits);
    check_shifts(&t);
    check_butterflies(&t);
    for (size_t length = 1; length <= LONGEST; length *= 2) {
        twiddles w = whole_transform(&t.ring, length);
        check_transforms(&t, length, w);
        w.start = between(0, w.step - 1) | 1; /* a column, with odd powers of sqrt(2) */
        check_transforms(&t, length, w);
    }
    close_ring(&t);
}

static void check_ssa(void) {
    check_ring(8, true);
    check_ring(MOST_DIGITS, true);
    check_ring(6, false);
}
