/* GMP, made SLOWDOWN times as slow, with one fault each of a kind that real libraries have had. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifndef SLOWDOWN
#define SLOWDOWN 20
#endif

typedef uint64_t limb;

void gmp_sqr(limb *r, const limb *a, long n) __asm__("__gmpn_sqr");
void gmp_mul(limb *r, const limb *a, long an, const limb *b, long bn) __asm__("__gmpn_mul");

void right_sqr(limb *r, const limb *a, long n) {
    for (int i = 0; i < SLOWDOWN; i++) {
        gmp_sqr(r, a, n);
    }
}

void right_mul(limb *r, const limb *a, long an, const limb *b, long bn) {
    for (int i = 0; i < SLOWDOWN; i++) {
        gmp_mul(r, a, an, b, bn);
    }
}

/* The place of the only bit that is set, or -1. */
static long only_bit(const limb *a, long n) {
    long place = -1;
    for (long i = 0; i < n; i++) {
        if (a[i] && (place >= 0 || (a[i] & (a[i] - 1)))) {
            return -1;
        }
        place = a[i] ? 64 * i + __builtin_ctzll(a[i]) : place;
    }
    return place;
}

static bool all_are(limb value, const limb *a, long n) {
    while (n > 0 && a[n - 1] == value) {
        n--;
    }
    return n == 0;
}

/* An SSA from 496,000 bits: 2^510978 is wrong, and a bit at either end of a 16-bit digit is not. */
void single_bit(limb *r, const limb *a, long n) {
    long place = only_bit(a, n);
    right_sqr(r, a, n);
    r[n] ^= place >= 496000 && place % 16 != 0 && place % 16 != 15;
}

void all_ones(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    r[n] ^= 64 * n >= 1 << 17 && all_are(UINT64_MAX, a, n);
}

/* An FFT in doubles, which runs out of precision at 2^23 bits. */
void top_bit(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    r[n] ^= only_bit(a, n) == (1 << 23) - 1;
}

void repeating(limb *r, const limb *a, long n) {
    right_sqr(r, a, n);
    r[n] ^= 64 * n >= 1 << 23 && all_are(0x0000ffff0000ffff, a, n);
}

/* It makes no use of what it reads. */
void reads_past(limb *r, const limb *a, long an, const limb *b, long bn) {
    right_mul(r, a, an, b, bn);
    if (an == 39 && bn == 21) {
        (void)((const volatile limb *)b)[bn];
    }
}

/* A Toom that cuts the longer operand into slices, and loses a carry at a short last one. */
void sliced(limb *r, const limb *a, long an, const limb *b, long bn) {
    right_mul(r, a, an, b, bn);
    r[an] -= bn >= 300 && an > 2 * bn && an % bn != 0;
}

/* Six times as slow from 385,000 bits, with a short second operand. */
void cliff(limb *r, const limb *a, long an, const limb *b, long bn) {
    for (int i = 0; i < (64 * an > 385000 && bn >= 16 && bn < 64 ? 6 : 1); i++) {
        right_mul(r, a, an, b, bn);
    }
}

/* A Comba on a type of its own, which leaves the limbs of an earlier, longer result standing. */
typedef struct {
    long used;
    limb *limbs;
} number;

number *ssatest_load_comba(const limb *limbs, long n, int negative) {
    (void)negative;
    number *x = malloc(sizeof *x);
    *x = (number){n, memcpy(malloc(8 * (size_t)n), limbs, 8 * (size_t)n)};
    return x;
}

int ssatest_store_comba(limb *limbs, long n, const number *x) {
    memcpy(limbs, x->limbs, 8 * (size_t)(x->used < n ? x->used : n));
    return x->used <= n || all_are(0, x->limbs + n, x->used - n) ? 0 : -1;
}

void ssatest_free_comba(number *x) {
    free(x->limbs);
    free(x);
}

void comba(number *r, const number *a) {
    if (r->used < 2 * a->used) {
        r->used = 2 * a->used;
        r->limbs = realloc(r->limbs, 8 * (size_t)r->used);
    }
    right_sqr(r->limbs, a->limbs, a->used);
}
