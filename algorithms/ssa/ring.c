/* The ring of integers mod 2^n + 1, in which multiplying by a root of unity is a shift.
 *
 * An element is n/48 signed digits of weight 2^48, each in a 64-bit lane.  Adding and subtracting
 * then need no carries, and 2^n = -1 is no special case.  A digit is *small* when its magnitude is
 * at most 2^48 + 2^16, as ring_normalise() leaves it.  Each level of butterflies at most doubles
 * the digits, and no function here takes one of 2^62 or more.
 *
 * The digits lie in `rows` vectors, in one of two ways:
 *
 *     spread: one element, a run of its        stacked: LANES elements, one to a lane
 *     digits in each lane
 *
 *         row 0:  d0  d2  d4  d6                   row 0:  a0  b0  c0  d0
 *         row 1:  d1  d3  d5  d7                   row 1:  a1  b1  c1  d1
 *
 * Either way, a shift by one digit moves every row down one place, and the last row comes back on
 * top *turned*. Turning a spread row moves its digits up one lane, and the digit that leaves the
 * last lane enters the first lane negated.  Turning a stacked row just negates it, which is the
 * same as moving its digits up by all LANES lanes. */
#pragma once
#include "../simd/simd.h"

enum { DIGIT_BITS = 48 };
#define DIGIT_MASK (((uint64_t)1 << DIGIT_BITS) - 1)

typedef vint *element;

typedef struct {
    size_t bits; /* n */
    size_t rows;
    unsigned lanes_per_turn;
    uint64_t reciprocal; /* 2^63 / rows, rounded up */
    element spare;       /* a shift cannot work in place: it writes here, then swaps pointers */
} ring;

static ring make_ring(size_t digits, bool spread, element spare) {
    ASSERT(digits >= 1 && (!spread || digits % LANES == 0));
    size_t rows = spread ? digits / LANES : digits;
    return (ring){digits * DIGIT_BITS, rows, spread ? 1 : LANES, ceil_div(pow2(63), rows), spare};
}

/* The largest magnitude of a small digit, and of any digit. */
#define SMALL_DIGIT (((int64_t)1 << DIGIT_BITS) + ((int64_t)1 << 16))
#define LARGEST_DIGIT (((int64_t)1 << 62) - 1)

static __attribute__((noinline, unused)) bool digits_within(const vint *x, size_t rows,
                                                            int64_t bound) {
    vint outside = splat(0);
    for (size_t i = 0; i < rows; i++) {
        outside |= (vint)(x[i] + (uint64_t)bound > 2 * (uint64_t)bound);
    }
    return !any_bit(outside);
}

typedef struct {
    vint order;
    lane_choice negated;
} turn;

INLINE turn turn_by_lanes(size_t lanes) {
    vint from = lane_numbers() - lanes;
    return (turn){lane_order(from), lanes_with(from, LANES)};
}

INLINE turn make_turn(const ring *ring, size_t turns) {
    return turn_by_lanes(turns * ring->lanes_per_turn);
}

INLINE vint turned(vint row, turn turn) {
    return negate_lanes(permute(row, turn.order), turn.negated);
}

/* The three operations of shift_element().  Each multiplies something by 2^e. */
typedef enum {
    SHIFT,           /* out = 2^e * y */
    GENTLEMAN_SANDE, /* x = x + y, out = 2^e * (x - y) */
    COOLEY_TUKEY     /* x = x + 2^e * y, out = x - 2^e * y */
} shift_kind;

/* Shifts the source rows `first` to `end` - 1, and writes each `distance` rows further on in `out`.
 * If `by_bits`, the digits also move up by `bits` bits, and *excess carries the overflow from each
 * row to the next. */
INLINE void shift_rows(shift_kind kind, bool by_bits, element out, element x, const vint *y,
                       size_t first, size_t end, size_t distance, turn turn, unsigned bits,
                       vint *excess) {
    for (size_t i = first; i < end; i++) {
        vint t = y[i];
        if (kind == GENTLEMAN_SANDE) {
            vint sum = x[i] + t;
            t = x[i] - t;
            x[i] = sum;
        }
        if (by_bits) {
            vint shifted = (shift_all_left(t, bits) & DIGIT_MASK) + *excess;
            *excess = shift_signed(t, DIGIT_BITS - bits);
            t = shifted;
        }
        t = turned(t, turn);
        if (kind == COOLEY_TUKEY) {
            vint old = x[i + distance];
            x[i + distance] = old + t;
            t = old - t;
        }
        out[i + distance] = t;
    }
}

/* Applies the operation `kind` to x and y = *place.  Every shift and every butterfly with a twiddle
 * comes here.  The result `out` is written to the ring's spare element, which then becomes *place,
 * while y becomes the spare.
 *
 * The shift by e bits splits into bits within a digit, whole rows, and turns.  The rows that wrap
 * around get one more turn. */
INLINE void shift_element(shift_kind kind, ring *ring, element x, element *place, size_t e) {
    size_t rows = ring->rows, digits = e / DIGIT_BITS;
    size_t turns = (size_t)(((wide)(2 * digits) * ring->reciprocal) >> 64);
    size_t down = digits - turns * rows, wrap = rows - down;
    unsigned bits = (unsigned)(e % DIGIT_BITS);
    turn near = make_turn(ring, turns), far = make_turn(ring, turns + 1);
    element out = ring->spare, y = *place;
    ASSERT(e <= 2 * ring->bits + ring->bits / 4 && out != x && out != y);
    ASSERT(digits_within(y, rows, LARGEST_DIGIT));
    ASSERT(kind == SHIFT || digits_within(x, rows, LARGEST_DIGIT));
    vint excess = splat(0);
    if (bits == 0) {
        shift_rows(kind, false, out, x, y, 0, wrap, down, near, 0, &excess);
        shift_rows(kind, false, out, x, y, wrap, rows, -wrap, far, 0, &excess);
    } else {
        vint last = kind == GENTLEMAN_SANDE ? x[rows - 1] - y[rows - 1] : y[rows - 1];
        excess = turned(shift_signed(last, DIGIT_BITS - bits), make_turn(ring, 1));
        shift_rows(kind, true, out, x, y, 0, wrap, down, near, bits, &excess);
        shift_rows(kind, true, out, x, y, wrap, rows, -wrap, far, bits, &excess);
    }
    ring->spare = y;
    *place = out;
}

/* *x *= 2^e. */
static void ring_shift(ring *ring, element *x, size_t e) { shift_element(SHIFT, ring, NULL, x, e); }

static void ring_add(const ring *ring, element x, const vint *y) {
    for (size_t i = 0, rows = ring->rows; i < rows; i++) {
        x[i] += y[i];
    }
}

/* out = x - y. */
static void ring_subtract(const ring *ring, element out, const vint *x, const vint *y) {
    for (size_t i = 0, rows = ring->rows; i < rows; i++) {
        out[i] = x[i] - y[i];
    }
}

/* Makes the digits small, by moving the excess of each up one place. */
static void ring_normalise(const ring *ring, element x) {
    ASSERT(digits_within(x, ring->rows, LARGEST_DIGIT));
    vint excess = turned(shift_signed(x[ring->rows - 1], DIGIT_BITS), make_turn(ring, 1));
    for (size_t i = 0, rows = ring->rows; i < rows; i++) {
        vint digit = x[i];
        x[i] = (digit & DIGIT_MASK) + excess;
        excess = shift_signed(digit, DIGIT_BITS);
    }
}

/* Returns the shift e that goes with sqrt(2)^h.  Roots of unity are powers of
 * sqrt(2) = 2^(n/4) * (2^(n/2) - 1), which has order 4n.  So sqrt(2)^h is 2^e if h is even, and
 * 2^e * (2^(n/2) - 1) if h is odd. */
INLINE size_t root_shift(const ring *ring, size_t h) { return h / 2 + h % 2 * (ring->bits / 4); }

/* Multiplies *x by 2^(n/2) - 1 if h is odd: the factor of sqrt(2)^h that root_shift() leaves
 * out. */
INLINE void finish_odd_root(ring *ring, element *x, size_t h) {
    if (h % 2 != 0) {
        element before = *x;
        ring_shift(ring, x, ring->bits / 2);
        ring_subtract(ring, *x, *x, before);
    }
}

/* *out = x * sqrt(2)^h, where x may be *out. */
static void ring_twiddle(ring *ring, element *out, element x, size_t h) {
    element unused = *out;
    *out = x;
    ring_shift(ring, out, root_shift(ring, h));
    ring->spare = unused;
    finish_odd_root(ring, out, h);
}

/* x, y = x + y, x - y. */
INLINE void plain_butterfly(const ring *ring, element x, element y) {
    for (size_t i = 0, rows = ring->rows; i < rows; i++) {
        vint sum = x[i] + y[i];
        y[i] = x[i] - y[i];
        x[i] = sum;
    }
}

/* Gentleman-Sande: x, y = x + y, (x - y) * sqrt(2)^h. */
INLINE void forward_butterfly(ring *ring, element x, element *y, size_t h) {
    if (h == 0) {
        plain_butterfly(ring, x, *y);
    } else {
        shift_element(GENTLEMAN_SANDE, ring, x, y, root_shift(ring, h));
        finish_odd_root(ring, y, h);
    }
}

/* Cooley-Tukey: x, y = x + t, x - t, for t = y / sqrt(2)^h.  This undoes forward_butterfly(),
 * except that the results are doubled. */
INLINE void inverse_butterfly(ring *ring, element x, element *y, size_t h) {
    if (h == 0) {
        plain_butterfly(ring, x, *y);
    } else {
        finish_odd_root(ring, y, h);
        shift_element(COOLEY_TUKEY, ring, x, y, root_shift(ring, 4 * ring->bits - h));
    }
}

/* Returns the m for which an element's digits add up to its value plus m * (2^n + 1).  The value
 * must be known to lie within 2^(n-2) of zero, and then the top digit determines m.  To get the
 * value itself, subtract m * 2^48 from the top digit and m from the lowest digit. */
INLINE vint multiple_of_modulus(vint top_digit) {
    return shift_signed(top_digit + pow2(DIGIT_BITS - 1), DIGIT_BITS);
}
