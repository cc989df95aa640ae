/* Whole products: every algorithm on hard inputs under random tunings, and every width of the NTT.
 * Each buffer is its own allocation of exactly the promised size, and starts as junk. */
#include "check.h"

/* Frees the operands. */
static void check_product(const kernel_set *set, const algorithm *row, const options *q, limb *a,
                          size_t an, limb *b, size_t bn) {
    limb *r = junk(an + bn), *scratch = junk(set->plan((lengths){an, bn, !b}, q, row).scratch);
    set->multiply(r, a, an, b, bn, scratch, q, row);
    bool right = is_product(r, a, an, b ? b : a, bn);
    r[between(0, an + bn - 1)] ^= (limb)1 << between(0, 63);
    bool can_fail = !is_product(r, a, an, b ? b : a, bn);
    expect(right && can_fail, "%s on %zu by %zu limbs (square %d, k %u, NTT width %u)", row->name,
           an, bn, !b, q->k, q->ntt_width);
    free(a);
    free(b);
    free(r);
    free(scratch);
}

static void check_hard_product(const kernel_set *set, const algorithm *row, size_t an) {
    bool square = draw() % 2;
    size_t bn = square || draw() % 3 == 0 ? an : between(1, an);
    options q = random_options(set, row, (lengths){an, bn, square});
    limb *a = hard_operand(an), *b = square ? NULL : hard_operand(bn);
    check_product(set, row, &q, a, an, b, bn);
}

/* An operand that a transform takes in slices. */
static void check_slices(const kernel_set *set, const algorithm *row, size_t an, size_t bn,
                         unsigned threads) {
    options q = random_options(set, row, (lengths){bn, bn, false});
    q.k = 0;
    q.dyadic.method = DYADIC_TUNED;
    q.threads = threads;
    plan planned = set->plan((lengths){an, bn, false}, &q, row);
    expect(planned.slice < an && planned.threads == threads, "%s does not slice %zu by %zu limbs",
           row->name, an, bn);
    check_product(set, row, &q, hard_operand(an), an, hard_operand(bn), bn);
}

static limb *ones_or_random(size_t n, bool ones) {
    limb *x = junk(n);
    for (size_t i = 0; i < n; i++) {
        x[i] = ones ? UINT64_MAX : draw();
    }
    return x;
}

/* At up to `limbs`, or else at the last length that the width allows. */
static void check_ntt_width(const kernel_set *set, unsigned width, size_t limbs) {
    size_t bn = limbs;
    while (set->ntt_width(bn) < width) {
        bn--;
    }
    const options q = {.threads = 1, .ntt_width = width};
    const algorithm *ntt = find_row(set, "ntt");
    for (int ones = 0; ones < 2; ones++) {
        check_product(set, ntt, &q, ones_or_random(bn, ones), bn, NULL, bn);
        check_product(set, ntt, &q, ones_or_random(limbs, ones), limbs, ones_or_random(bn, ones),
                      bn);
    }
}

void check_products(const kernel_set *set) {
    for (size_t n = 0; n < set->algorithm_count; n++) {
        const algorithm *row = &set->algorithms[n];
        for (size_t i = 1; i <= 140; i++) {
            check_hard_product(set, row, i <= 80 ? i : between(81, i <= 125 ? 400 : 1800));
        }
        for (size_t i = 0; i < 14 && row->kind == TRANSFORM; i++) {
            check_hard_product(set, row, i < 9 ? between(2000, 20000) : between(33000, 150000));
        }
        if (row->kind == TRANSFORM) {
            check_slices(set, row, between(20000, 30000), between(1, 9), 1);
            check_slices(set, row, between(20000, 30000), between(10, 1000), 1);
            check_slices(set, row, between(100000, 110000), between(100, 3000), 3);
        }
    }
    for (unsigned width = min_ntt_width(set); width <= set->ntt_width(1); width++) {
        check_ntt_width(set, width, between(1, 40));
        check_ntt_width(set, width, between(400, 1500));
    }
}
