/* Adding, subtracting and shifting whole numbers.  A result may be one of the operands, except in
 * limbs_copy() and limbs_distance(). */
#pragma once
#include "chains.c"

static void limbs_zero(limb *r, size_t n) { memset(r, 0, n * sizeof(limb)); }
static void limbs_copy(limb *r, const limb *a, size_t n) {
    ASSERT(apart(r, n, a, n));
    memcpy(r, a, n * sizeof(limb));
}

#if LANES > 2
/* Returns a mask of the lanes that receive a carry, and replaces *carry with the carry out.
 *
 * `makes` has a bit for each lane that generates a carry, and `passes` has a bit for each lane that
 * would propagate one.  In the scalar sum 2 * makes + passes + *carry, the carries ripple through
 * the bits just as they would through the lanes.  The bits in which that sum differs from `passes`
 * are the lanes that receive a carry. */
INLINE unsigned ripple(unsigned makes, unsigned passes, limb *carry) {
    unsigned rippled = 2 * makes + passes + (unsigned)*carry;
    *carry = rippled >> LANES;
    return rippled ^ passes;
}

/* Returns x + y + *carry, where x and y are numbers of LANES limbs.  The carry out replaces
 * *carry. */
INLINE vint add_lanes(vint x, vint y, limb *carry) {
    vint sum = x + y;
    return add_bits(sum, ripple(lanes_below(sum, x), lanes_equal(sum, ~splat(0)), carry));
}

INLINE vint subtract_lanes(vint x, vint y, limb *borrow) {
    return subtract_bits(x - y, ripple(lanes_below(x, y), lanes_equal(x, y), borrow));
}
#endif

/* Sets r[0..n) = a[0..n) + b[0..n), and returns the carry.  Vector code is faster than the scalar
 * carry chain only with eight lanes. */
static limb limbs_add(limb *r, const limb *a, const limb *b, size_t n) {
    ASSERT(same_or_apart(r, a, n) && same_or_apart(r, b, n));
    limb carry = 0;
    size_t i = 0;
#if LANES == 8
    for (; i + LANES <= n; i += LANES) {
        store(r + i, add_lanes(load(a + i), load(b + i), &carry));
    }
#endif
    return CHAIN(add)(r + i, a + i, b + i, n - i, carry);
}

/* r[0..n) = a[0..n) - b[0..n); returns the borrow. */
static limb limbs_subtract(limb *r, const limb *a, const limb *b, size_t n) {
    ASSERT(same_or_apart(r, a, n) && same_or_apart(r, b, n));
    limb borrow = 0;
    size_t i = 0;
#if LANES == 8
    for (; i + LANES <= n; i += LANES) {
        store(r + i, subtract_lanes(load(a + i), load(b + i), &borrow));
    }
#endif
    return CHAIN(subtract)(r + i, a + i, b + i, n - i, borrow);
}

/* Sets r[0..n) = a[0..n) + weight * b[0..n), and returns the signed carry out. */
static int64_t limbs_add_multiple(limb *r, const limb *a, const limb *b, size_t n, int64_t weight) {
    ASSERT(same_or_apart(r, a, n) && same_or_apart(r, b, n));
    return weight == 1    ? (int64_t)limbs_add(r, a, b, n)
           : weight == -1 ? -(int64_t)limbs_subtract(r, a, b, n)
           : weight >= 0  ? (int64_t)CHAIN(add_multiple)(r, a, b, n, (limb)weight)
                          : -(int64_t)CHAIN(subtract_multiple)(r, a, b, n, (limb)-weight);
}

/* r[0..n) += carry, which may be negative; returns what is carried out. */
INLINE int64_t limbs_carry(limb *r, size_t n, int64_t carry) {
    for (size_t i = 0; i < n && carry != 0; i++) {
        signed_wide sum = (signed_wide)r[i] + carry;
        r[i] = (limb)sum;
        carry = (int64_t)(sum >> 64);
    }
    return carry;
}

/* r[0..rn) += a[0..an), dropping whatever falls past rn limbs. */
static void limbs_add_into(limb *r, size_t rn, const limb *a, size_t an) {
    an = min_size(an, rn);
    limbs_carry(r + an, rn - an, (int64_t)limbs_add(r, r, a, an));
}

/* Sets r[0..an) = |a[0..an) - b[0..bn)| for an >= bn, and returns whether a < b.  r must not
 * overlap a or b. */
static bool limbs_distance(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    ASSERT(an >= bn);
    ASSERT(apart(r, an, a, an) && apart(r, an, b, bn));
    size_t n = an;
    for (; n > 0 && a[n - 1] == (n > bn ? 0 : b[n - 1]); n--) {
        r[n - 1] = 0;
    }
    if (n > 0 && n <= bn && a[n - 1] < b[n - 1]) {
        limbs_subtract(r, b, a, n);
        return true;
    }
    bn = min_size(bn, n);
    limb borrow = limbs_subtract(r, a, b, bn);
    for (size_t i = bn; i < n; i++) {
        r[i] = a[i] - borrow;
        borrow = a[i] < borrow;
    }
    return false;
}

/* r[0..n) >>= bits, for 0 < bits < 64 and n >= 1. */
static void limbs_shift_down(limb *r, size_t n, unsigned bits) {
    ASSERT(n >= 1 && bits > 0 && bits < 64);
    size_t i = 0;
    for (; i + LANES < n; i += LANES) {
        store(r + i,
              shift_all_right(load(r + i), bits) | shift_all_left(load(r + i + 1), 64 - bits));
    }
    for (; i + 1 < n; i++) {
        r[i] = r[i] >> bits | r[i + 1] << (64 - bits);
    }
    r[i] >>= bits;
}
