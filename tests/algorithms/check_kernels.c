/* The kernels without Python, for the sanitizers and for other processors: `make sanitize`.
 *
 * Every algorithm on every kernel set, on hard inputs, under random tunings.  Each buffer is its
 * own allocation of exactly the promised size, and starts as junk.  The argument multiplies the
 * effort. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algorithms.h"

__extension__ typedef unsigned __int128 pair;

static uint64_t state = 1;

static uint64_t draw(void) { /* SplitMix64 */
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static size_t between(size_t low, size_t high) { return low + draw() % (high - low + 1); }

static limb *junk(size_t n) {
    limb *x = malloc(n ? n * sizeof(limb) : 1);
    if (!x) {
        abort();
    }
    return memset(x, 0xa5, n * sizeof(limb));
}

static limb *hard_operand(size_t n) {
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

static bool is_product(const limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    static const limb primes[] = {0x3d4d2c1b9e3779c7, 0x2545f4914f6cdd55};
    for (size_t i = 0; i < 2; i++) {
        limb p = primes[i];
        if ((pair)residue(a, an, p) * residue(b, bn, p) % p != residue(r, an + bn, p)) {
            return false;
        }
    }
    return true;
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
static tuning random_tuning(const kernel_set *set, shape shape) {
    static const dyadic_method direct[] = {DYADIC_CLASSIC, DYADIC_KARATSUBA, DYADIC_TOOM3};
    tuning t = {.vector_classic = between(1, 40), .level_cost = 20, .costed_k = 5};
    for (size_t i = 0; i < set->algorithm_count && t.thresholds.count < MAX_HANDOVERS; i++) {
        if (set->algorithms[i].kind == SPLITTING && draw() % 5 != 0) {
            t.thresholds.entry[t.thresholds.count++] =
                (handover){shape.an / 40 + between(0, 60), &set->algorithms[i]};
        }
    }
    t.automatic.count = 2;
    t.automatic.entry[0] =
        (handover){between(1, 50), random_algorithm(set, SPLITTING, draw() % 2 ? BASE : TRANSFORM)};
    t.automatic.entry[1] =
        (handover){between(51, 400), random_algorithm(set, TRANSFORM, TRANSFORM)};
    t.dyadic_rows = 2;
    t.dyadic_row[0] = (dyadic_row){48 * between(8, 128), {direct[between(0, 2)], 0}, 500};
    t.dyadic_row[1] = (dyadic_row){48 * 256, {DYADIC_NEGACYCLIC, between(3, 9)}, 5000};
    return t;
}

static options random_options(const kernel_set *set, const algorithm *row, shape shape) {
    static const dyadic_method methods[] = {DYADIC_TUNED, DYADIC_CLASSIC,    DYADIC_KARATSUBA,
                                            DYADIC_TOOM3, DYADIC_NEGACYCLIC, DYADIC_ACYCLIC};
    options q = {.tuning = random_tuning(set, shape), .threads = (unsigned)between(1, 3)};
    if (strcmp(row->name, "ssa") == 0 && draw() % 4 != 0) {
        unsigned most = set->ssa_max_k(shape);
        q.k = (unsigned)between(shape.an < 2000 ? MIN_K : most - 4, most);
        q.dyadic = (dyadic_choice){methods[between(0, 5)], between(2, 10)};
    }
    return q;
}

static bool check(const kernel_set *set, const algorithm *row, size_t an) {
    bool square = draw() % 2;
    shape shape = {an, square || draw() % 3 == 0 ? an : between(1, an), square};
    options q = random_options(set, row, shape);
    limb *a = hard_operand(an), *b = square ? NULL : hard_operand(shape.bn);
    limb *r = junk(an + shape.bn), *scratch = junk(set->plan(shape, &q, row).scratch);

    set->function(row)(r, a, an, b, shape.bn, scratch, &q, row);
    bool right = is_product(r, a, an, b ? b : a, shape.bn);
    r[between(0, an + shape.bn - 1)] ^= (limb)1 << between(0, 63);
    bool can_fail = !is_product(r, a, an, b ? b : a, shape.bn);
    if (!right || !can_fail) {
        printf("%s on %s: wrong on %zu by %zu limbs (square %d, k %u)\n", row->name, set->name, an,
               shape.bn, square, q.k);
    }
    free(a);
    free(b);
    free(r);
    free(scratch);
    return right && can_fail;
}

int main(int argc, char **argv) {
    size_t count[2] = {0, 0}, rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 1;
    const kernel_set *set = NULL;
    for (size_t index = 0; (set = usable_kernel_set(index)) != NULL; index++) {
        printf("kernel set %s\n", set->name);
        for (size_t round = 0; round < rounds; round++) {
            for (size_t n = 0; n < set->algorithm_count; n++) {
                const algorithm *row = &set->algorithms[n];
                for (size_t i = 1; i <= 140; i++) {
                    count[check(set, row, i <= 80 ? i : between(81, i <= 125 ? 400 : 1800))]++;
                }
                for (size_t i = 0; i < 14 && row->kind == TRANSFORM; i++) {
                    count[check(set, row, i < 9 ? between(2000, 20000) : between(33000, 150000))]++;
                }
            }
        }
    }
    printf("%zu passed, %zu failed\n", count[true], count[false]);
    return count[false] != 0 || count[true] == 0;
}
