/* The Chinese remainder theorem: from a coefficient's two residues to three columns of the product.
 *
 * Call the primes p and q.  The coefficient is r + p * t, where r is its residue mod p, s is its
 * residue mod q, and t = (s - r) / p mod q.  A *column* is a digit of the product before carrying
 * (see arithmetic/digits.c). */
#pragma once
#include "transform.c"

#include "primes.h"

/* The primes multiply to more than 2^PRODUCT_BITS.  A digit has at most MAX_WIDTH bits. */
enum { PRODUCT_BITS = 99, MAX_WIDTH = 48 };

/* 1 / 2^e mod p. */
INLINE vreal inverse_power_of_two(uint64_t p, unsigned e) {
    return splat_real(-(double)((p - 1) >> e));
}

/* Computes BUNDLE vectors of coefficients from their residues, which are 2^e times too large. */
INLINE void join_bundle(product_sum c[BUNDLE], const vreal *mod_f, const vreal *mod_g, unsigned e) {
    const field f = make_field(ntt_primes[0].p), g = make_field(ntt_primes[1].p);
    vreal r[BUNDLE], t[BUNDLE];
    scale_bundle(f, r, mod_f, inverse_power_of_two(ntt_primes[0].p, e));
    scale_bundle(g, t, mod_g, inverse_power_of_two(ntt_primes[1].p, e));
    EACH(i, BUNDLE) {
        r[i] = lift_negative(r[i], f.p);
    }
    EACH(i, BUNDLE) {
        t[i] -= r[i];
    }
    scale_each(g, t, splat_real(FIRST_PRIME_INVERSE), BUNDLE);
    EACH(i, BUNDLE) {
        t[i] = lift_negative(t[i], g.p);
    }
    EACH(i, BUNDLE) {
        c[i] = start_sum(1);
        c[i].low += to_int(r[i]);
        add_product(&c[i], real_as_factor(f.p), real_as_factor(t[i]));
    }
}

/* Writes columns first to first + count - 1, of `width` bits, in `room`, and returns where they
 * start.  Each array of residues has `stored` vectors.
 *
 * A coefficient spans three columns, so the coefficients just before `first` add to these columns
 * too.  The work therefore starts BUNDLE vectors early, and it may end up to that many late. */
static limb *residues_to_columns(limb *room, vreal *const residue[2], size_t stored, size_t first,
                                 size_t count, unsigned width, unsigned e) {
    ASSERT(first % ((size_t)BUNDLE * LANES) == 0 && stored % BUNDLE == 0);
    ASSERT(3 * width >= PRODUCT_BITS && width <= MAX_WIDTH);
    const limb mask = pow2(width) - 1;
    const size_t start = first == 0 ? 0 : first / LANES - BUNDLE;
    const vreal *mod_f = residue[0], *mod_g = residue[1];
    vint last_top = splat(0), last_upper = splat(0);
    for (size_t at = start; at < (first + count) / LANES; at += BUNDLE) {
        product_sum c[BUNDLE];
        if (at < stored) {
            join_bundle(c, mod_f + at, mod_g + at, e);
        } else {
            EACH(i, BUNDLE) {
                c[i] = start_sum(0);
            }
        }
        EACH(i, BUNDLE) {
            vint middle = shift_signed(c[i].low, width) +
                          (shift_all_left(c[i].high, SPLIT_BITS - width) & mask);
            vint top = shift_all_right(c[i].high, 2 * width - SPLIT_BITS);
            vint upper = middle + slide_in(last_top, top);
            store(room + (at - start + i) * LANES, (c[i].low & mask) + slide_in(last_upper, upper));
            last_top = top;
            last_upper = upper;
        }
    }
    return room + first - start * LANES;
}
