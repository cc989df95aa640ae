/* The NTT's field, transforms and remainders, against integer arithmetic mod p. */

enum { TWIDDLES = 1 << 13 };

/* One of the two primes, with its tables. */
typedef struct {
    int64_t p;
    const double *roots;
    ntt_prime prime;
} test_field;

/* ---- The integer arithmetic ---- */

static int64_t modulo(signed_wide x, int64_t p) {
    int64_t rest = (int64_t)(x % p);
    return rest < 0 ? rest + p : rest;
}

static int64_t times_modulo(int64_t x, int64_t y, int64_t p) {
    return modulo((signed_wide)x * y, p);
}

static int64_t bound_of(int64_t p, double bound) { return (int64_t)(bound * (double)p); }

/* Whether x is an integer that is `expected` mod p, within bound * p.  The 2 allows for a quotient
 * that is rounded the wrong way at a tie. */
static bool stands_for(double x, int64_t expected, int64_t p, double bound) {
    int64_t most = bound_of(p, bound) + 2;
    return x >= (double)-most && x <= (double)most && x == (double)(int64_t)x &&
           ((int64_t)x - expected) % p == 0;
}

/* Any of the numbers within bound * p, at least p/2, that are x mod p. */
static double any_form(int64_t x, int64_t p, double bound) {
    int64_t most = bound_of(p, bound), lowest = modulo(x + most, p) - most;
    return (double)(lowest + p * (int64_t)between(0, (size_t)((most - lowest) / p)));
}

/* w[b], as field.c defines it. */
static int64_t plain_twiddle(const test_field *t, size_t b) {
    int64_t w = 1;
    for (size_t l = 0; b >> l != 0; l++) {
        w = b >> l & 1 ? times_modulo(w, (int64_t)t->roots[l + 2], t->p) : w;
    }
    return w;
}

/* Block b holds a polynomial mod x^m - this. */
static int64_t block_constant(const test_field *t, size_t b) {
    int64_t w = plain_twiddle(t, b);
    return times_modulo(w, w, t->p);
}

/* Coefficient i of input[0..n) mod x^m - c. */
static int64_t plain_remainder(const int64_t *input, size_t n, size_t m, size_t i, int64_t c,
                               int64_t p) {
    int64_t sum = 0;
    for (size_t j = n / m; j > 0; j--) {
        sum = modulo((signed_wide)sum * c + input[(j - 1) * m + i], p);
    }
    return sum;
}

static int64_t *random_values(size_t n, int64_t p, double bound) {
    int64_t *x = (int64_t *)junk(n);
    for (size_t i = 0; i < n; i++) {
        x[i] = signed_draw(bound_of(p, bound));
    }
    return x;
}

/* Fills `size` vectors with values[0..n), and then with NaN, which spoils whatever reads it. */
static void put_values(vreal *x, size_t size, const int64_t *values, size_t n) {
    for (size_t i = 0; i < size * LANES; i++) {
        x[i / LANES][i % LANES] = i < n ? (double)values[i] : __builtin_nan("");
    }
}

static bool all_stand_for(const vreal *x, const int64_t *values, size_t n, size_t factor, int64_t p,
                          double bound) {
    bool right = true;
    for (size_t i = 0; i < n; i++) {
        right &= stands_for(x[i / LANES][i % LANES], (int64_t)factor * values[i], p, bound);
    }
    return right;
}

/* ---- The field ---- */

static void check_field_bounds(const test_field *t) {
    const field f = t->prime.tables.field;
    const int64_t p = t->p;
    for (size_t i = 0; i < 4000; i++) {
        int64_t near_tie = (int64_t)between(0, 10) * p + p / 2 + signed_draw(3);
        int64_t x = i % 2 ? signed_draw(11 * p) : near_tie;
        expect(stands_for(reduce(f, splat_real((double)x))[i % LANES], x, p, 0.5), "reduce(%ld)",
               (long)x);

        x = signed_draw(4 * p);
        vreal shrunk = splat_real((double)x);
        shrink_each(f, &shrunk, 1);
        expect(stands_for(shrunk[i % LANES], x, p, 2), "shrink(%ld)", (long)x);

        x = signed_draw(bound_of(p, 5.2) - (int64_t)i);
        int64_t w = signed_draw(bound_of(p, 0.53) - (int64_t)i);
        vreal product = times(f, splat_real((double)x), splat_real((double)w));
        expect(stands_for(product[i % LANES], times_modulo(x, w, p), p,
                          0.5 + (double)llabs(x) / (double)p / 20),
               "times(%ld, %ld)", (long)x, (long)w);
    }
}

static void check_twiddles(const test_field *t) {
    const ntt_tables *tables = &t->prime.tables;
    for (size_t b = 0; b < TWIDDLES; b++) {
        int64_t w = plain_twiddle(t, b), inverse = (int64_t)tables->inverse[b];
        expect(stands_for(tables->forward[b], w, t->p, 0.53) &&
                   llabs(inverse) <= bound_of(t->p, 0.53) && times_modulo(w, inverse, t->p) == 1,
               "twiddle %zu", b);
    }
}

/* ---- The transforms.  Sizes are in vectors, as there. ---- */

/* Evaluates at up to 40 places.  The way back shows that the others hold the input as well. */
static void check_whole_transform(const test_field *t, size_t size, size_t b, size_t stop) {
    size_t n = size * LANES, m = stop * LANES, parts = size / stop;
    int64_t *input = random_values(n, t->p, 3.4);
    vreal *x = junk_vectors(size);
    put_values(x, size, input, n);
    ntt_forward(&t->prime.tables, x, size, b, stop);
    bool right = values_within((double)t->p, x, size, 3.4);
    for (size_t tries = 0; tries < 40; tries++) {
        size_t i = between(0, n - 1);
        int64_t c = block_constant(t, b * parts + i / m);
        right &= stands_for(x[i / LANES][i % LANES], plain_remainder(input, n, m, i % m, c, t->p),
                            t->p, 3.4);
    }
    expect(right, "NTT forward of block %zu from %zu to %zu", b, size, stop);

    for (size_t i = 0; i < n; i++) {
        x[i / LANES][i % LANES] = any_form((int64_t)x[i / LANES][i % LANES], t->p, 1.26);
    }
    ntt_inverse(&t->prime.tables, x, size, b, stop);
    expect(all_stand_for(x, input, n, parts, t->p, 1.26),
           "NTT inverse of block %zu from %zu to %zu", b, stop, size);
    free(input);
    free(x);
}

/* The inputs come in `stop` vectors at a time, and each time the transforms are cut at every point.
 */
static void check_truncated_transforms(const test_field *t, size_t parts, size_t b) {
    const ntt_tables *tables = &t->prime.tables;
    const size_t stop = BUNDLE, m = stop * LANES, size = parts * stop, n = parts * m;
    int64_t *input = random_values(n, t->p, 3.4), *value = (int64_t *)junk(n);
    vreal *x = junk_vectors(size);
    for (size_t filled = 1; filled <= parts; filled++) {
        for (size_t part = 0; part < parts; part++) {
            int64_t c = block_constant(t, b * parts + part);
            for (size_t i = 0; i < m; i++) {
                value[part * m + i] = (int64_t)any_form(
                    plain_remainder(input, filled * m, m, i, c, t->p), t->p, 1.26);
            }
        }
        for (size_t wanted = 1; wanted <= parts; wanted++) {
            put_values(x, size, input, filled * m);
            ntt_forward_truncated(tables, x, size, b, stop, filled * stop, wanted * stop);
            expect(all_stand_for(x, value, wanted * m, 1, t->p, 3.4),
                   "NTT forward of block %zu in %zu: %zu filled, %zu wanted", b, parts, filled,
                   wanted);
        }
        if (b == 0 && 2 * filled > parts) {
            put_values(x, size, value, filled * m);
            ntt_inverse_top(tables, x, size, stop, filled * stop);
            expect(all_stand_for(x, input, filled * m, parts, t->p, 2.6),
                   "NTT inverse of the top in %zu: %zu known", parts, filled);
        }
    }
    for (size_t known = 1; known <= parts; known++) {
        put_values(x, size, value, known * m);
        for (size_t i = known * m; i < n; i++) {
            x[i / LANES][i % LANES] = any_form((int64_t)parts * input[i], t->p, 1.9);
        }
        ntt_inverse_truncated(tables, x, size, b, stop, known * stop);
        expect(all_stand_for(x, input, known * m, parts, t->p, 1.26),
               "NTT inverse of block %zu in %zu: %zu known", b, parts, known);
    }
    free(input);
    free(value);
    free(x);
}

/* At up to 40 coefficients of the product mod x^n - w[b]^2. */
static void check_convolution(const test_field *t, size_t size, size_t b, bool square) {
    size_t n = size * LANES;
    int64_t *u = random_values(n, t->p, 3.4), *v = random_values(n, t->p, 3.4);
    vreal *x = junk_vectors(size), *y = junk_vectors(size);
    put_values(x, size, u, n);
    put_values(y, size, v, n);
    ntt_convolve(&t->prime, x, square ? NULL : y, false, size, b);
    bool right = true;
    for (size_t tries = 0; tries < 40; tries++) {
        size_t i = between(0, n - 1);
        signed_wide sums[2] = {0, 0}; /* of what stays in place, and of what wraps around */
        for (size_t j = 0; j < n; j++) {
            sums[j > i] += (signed_wide)u[j] * (square ? u : v)[(i - j) & (n - 1)];
        }
        int64_t c =
            modulo(sums[0], t->p) + times_modulo(modulo(sums[1], t->p), block_constant(t, b), t->p);
        right &=
            stands_for(x[i / LANES][i % LANES], times_modulo(c, (int64_t)n / 2, t->p), t->p, 1.26);
    }
    expect(right, "NTT convolution of block %zu of %zu (square %d)", b, size, square);
    free(u);
    free(v);
    free(x);
    free(y);
}

static void check_prime(size_t which) {
    const ntt_sizes sizes = {.blocks = TWIDDLES, .groups = TWIDDLES};
    const field f = make_field(ntt_primes[which].p);
    double *forward = (double *)junk(2 * (size_t)TWIDDLES),
           *inverse = (double *)junk(2 * (size_t)TWIDDLES);
    const test_field t = {(int64_t)ntt_primes[which].p,
                          ntt_primes[which].roots,
                          {{f, forward, inverse},
                           make_direction(f, forward, &sizes, ntt_primes[which].roots),
                           make_direction(f, inverse, &sizes, ntt_primes[which].inverse_roots)}};
    check_field_bounds(&t);
    check_twiddles(&t);
    for (size_t size = MIN_ROW / LANES; size <= 4 * (size_t)CACHED_VECTORS; size *= 2) {
        check_whole_transform(&t, size, 0, MIN_ROW / LANES);
        check_whole_transform(&t, size, between(1, 7), LEAF / LANES);
        check_convolution(&t, size, between(0, 7), true);
        check_convolution(&t, size, between(0, 7), false);
    }
    for (size_t parts = 1; parts <= 32; parts *= 2) {
        check_truncated_transforms(&t, parts, 0);
        check_truncated_transforms(&t, parts, between(1, 7));
    }
    free(forward);
    free(inverse);
}

/* ---- From residues to limbs ---- */

/* A coefficient up to `largest`: near either end, near a multiple of a prime, or anywhere. */
static wide hard_coefficient(wide largest) {
    wide anywhere = ((wide)draw() << 64 | draw()) % (largest - 1);
    switch (between(0, 3)) {
    case 0:
        return between(0, 2);
    case 1:
        return largest - between(0, 2);
    case 2: {
        wide multiple = anywhere - anywhere % ntt_primes[draw() % 2].p;
        return multiple + between(0, 2) - (multiple > 0);
    }
    default:
        return anywhere;
    }
}

/* Only the largest products of a width have coefficients near the bound, so they are made up here:
 * all at the bound, or mixed.  They fill several runs, and their residues are 2^e times too large.
 */
static void check_remainders(unsigned width, unsigned e, bool all_largest) {
    const size_t count = 2 * NTT_RUN + 128, rn = ceil_div(count * width + PRODUCT_BITS, 64);
    const size_t room_size = column_room(NTT_RUN + 2 * (size_t)BUNDLE * LANES);
    const wide digit = pow2(width) - 1, largest = digit * digit << (PRODUCT_BITS - 2 * width);
    ntt_job job = {.plan = {.width = width, .k = e + 1, .rows = 1, .row = count / LANES},
                   .residue = {junk_vectors(count / LANES), junk_vectors(count / LANES)}};
    limb *r = junk(rn), *room = junk(room_size), *carries = junk(count_runs(rn, width, NTT_RUN));
    limb *expected = memset(junk(rn + 1), 0, (rn + 1) * sizeof(limb));
    wide pending = 0;
    for (size_t i = 0; i * width < 64 * rn; i++, pending >>= width) {
        wide c = i >= count ? 0 : all_largest ? largest : hard_coefficient(largest);
        for (size_t which = 0; which < 2 && i < count; which++) {
            int64_t p = (int64_t)ntt_primes[which].p;
            int64_t residue = times_modulo(modulo((signed_wide)c, p), (int64_t)pow2(e), p);
            job.residue[which][i / LANES][i % LANES] = any_form(residue, p, 2.6);
        }
        pending += c;
        wide placed = (pending & digit) << i * width % 64;
        expected[i * width / 64] |= (limb)placed;
        expected[i * width / 64 + 1] |= (limb)(placed >> 64);
    }
    pack_in_runs(
        &(packing_job){r, rn, width, NTT_RUN, join_residues, &job, room, room_size, carries}, NULL);
    expect(memcmp(r, expected, rn * sizeof(limb)) == 0, "remainders at width %u, e = %u", width, e);
    free(job.residue[0]);
    free(job.residue[1]);
    free(r);
    free(room);
    free(carries);
    free(expected);
}

static void check_ntt(void) {
    check_prime(0);
    check_prime(1);
    for (unsigned width = ntt_width(MAX_PRODUCT_LIMBS / 2); width <= ntt_width(1); width++) {
        check_remainders(width, 31, true);
        check_remainders(width, (unsigned)between(5, 31), false);
    }
}
