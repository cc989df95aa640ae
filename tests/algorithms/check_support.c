/* Counting, random operands and tunings, and the test of a product. */
#include <stdarg.h>
#include <stdio.h>

#include "check.h"

static size_t counts[2];

void expect(bool passed, const char *format, ...) {
    counts[passed]++;
    if (!passed && counts[false] <= 50) {
        va_list arguments;
        va_start(arguments, format);
        printf("FAILED: ");
        vprintf(format, arguments); /* NOLINT: the analyzer misses va_start after the first file */
        printf("\n");
        va_end(arguments);
    }
}

bool report(void) {
    printf("%zu passed, %zu failed\n", counts[true], counts[false]);
    return counts[true] > 0 && counts[false] == 0;
}

static uint64_t state = 1;

uint64_t draw(void) { /* SplitMix64 */
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

size_t between(size_t low, size_t high) {
    if (high < low || high - low + 1 == 0) {
        abort();
    }
    return low + draw() % (high - low + 1);
}

limb *junk(size_t n) {
    limb *x = malloc(n ? n * sizeof(limb) : 1);
    if (!x) {
        abort();
    }
    return memset(x, 0xa5, n * sizeof(limb));
}

limb *hard_operand(size_t n) {
    static const limb extremes[] = {0, 1, (limb)1 << 63, UINT64_MAX - 1, UINT64_MAX};
    limb *x = junk(n);
    size_t kind = between(0, 5), period = (n + 1) / between(2, 5) + 1;
    for (size_t i = 0; i < n; i++) {
        x[i] = kind == 0                  ? UINT64_MAX
               : kind == 1                ? 0
               : kind == 2                ? extremes[between(0, 4)]
               : kind == 3 && i >= period ? x[i - period]
                                          : draw();
    }
    if (kind == 1) { /* a single bit, often at the start of a 48-bit digit */
        size_t bit = between(0, 64 * n - 1);
        bit -= draw() % 2 ? bit % 48 : 0;
        x[bit / 64] = (limb)1 << bit % 64;
    }
    return x;
}

static limb residue(const limb *x, size_t n, limb p) {
    pair r = 0;
    while (n-- > 0) {
        r = (r << 64 | x[n]) % p;
    }
    return (limb)r;
}

bool is_product(const limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    static const limb primes[] = {0x3d4d2c1b9e3779c7, 0x2545f4914f6cdd55};
    for (size_t i = 0; i < 2; i++) {
        limb p = primes[i];
        if ((pair)residue(a, an, p) * residue(b, bn, p) % p != residue(r, an + bn, p)) {
            return false;
        }
    }
    return true;
}

const algorithm *find_row(const kernel_set *set, const char *name) {
    for (size_t i = 0; i < set->algorithm_count; i++) {
        if (strcmp(set->algorithms[i].name, name) == 0) {
            return &set->algorithms[i];
        }
    }
    abort();
}

static const algorithm *random_algorithm(const kernel_set *set, algorithm_kind kind,
                                         algorithm_kind or_kind) {
    for (;;) {
        const algorithm *row = &set->algorithms[between(0, set->algorithm_count - 1)];
        if (row->kind == kind || row->kind == or_kind) {
            return row;
        }
    }
}

/* Thresholds low enough that short operands recurse, but not so low that long ones take minutes.
 * A splitting algorithm is sometimes left out. */
static tuning random_tuning(const kernel_set *set, lengths lengths) {
    static const dyadic_method direct[] = {DYADIC_CLASSIC, DYADIC_KARATSUBA, DYADIC_TOOM3,
                                           DYADIC_FFT};
    tuning t = {
        .vector_classic = draw() % 3 ? between(1, 40) : SIZE_MAX, .level_cost = 20, .costed_k = 5};
    for (size_t i = 0; i < set->algorithm_count && t.thresholds.count < MAX_HANDOVERS; i++) {
        if (set->algorithms[i].kind == SPLITTING && draw() % 5 != 0) {
            t.thresholds.entry[t.thresholds.count++] =
                (handover){lengths.an / 40 + between(0, 60), &set->algorithms[i]};
        }
    }
    t.automatic.count = 2;
    t.automatic.entry[0] =
        (handover){between(1, 50), random_algorithm(set, SPLITTING, draw() % 2 ? BASE : TRANSFORM)};
    t.automatic.entry[1] =
        (handover){between(51, 400), random_algorithm(set, TRANSFORM, TRANSFORM)};
    t.dyadic_rows = 2;
    t.dyadic_row[0] = (dyadic_row){48 * between(8, 128), {direct[between(0, 3)], 0}, 500};
    t.dyadic_row[1] = (dyadic_row){(uint64_t)48 * 256, {DYADIC_NEGACYCLIC, between(3, 9)}, 5000};
    return t;
}

options random_options(const kernel_set *set, const algorithm *row, lengths lengths) {
    static const dyadic_method methods[] = {DYADIC_TUNED, DYADIC_CLASSIC,    DYADIC_KARATSUBA,
                                            DYADIC_TOOM3, DYADIC_NEGACYCLIC, DYADIC_ACYCLIC,
                                            DYADIC_FFT};
    options q = {.tuning = random_tuning(set, lengths), .threads = (unsigned)between(1, 3)};
    if (row == find_row(set, "ssa") && draw() % 4 != 0) {
        unsigned most = set->ssa_max_k(lengths);
        q.k = (unsigned)between(lengths.an < 2000 ? MIN_K : most - 4, most);
        q.dyadic = (dyadic_choice){methods[between(0, 6)], between(2, 10)};
        if (q.dyadic.method == DYADIC_ACYCLIC && lengths.an >= 2000) {
            /* A large k would pad every inner element, and one product would take a minute. */
            q.tuning.dyadic_row[1].choice.k = 3;
        }
    }
    return q;
}
