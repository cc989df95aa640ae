/* From limbs to the FFT's digits, and from its coefficients back to limbs. */
#pragma once
#include "../arithmetic/limbs.c"
#include "transform.c"

/* ---- Balanced digits ----
 *
 * A digit is its `width` bits read as a signed number, plus the bit below them (Booth's recoding).
 * So a digit is at most 2^(width-1) in magnitude, and no carry runs from one digit to the next.
 *
 * Eight digits take exactly `width` bytes, so every group of eight has the same layout.  A lane
 * loads the 64 bits around its digit.  Say that the digit starts at bit s of those 64.  The digit
 * needs no shift: the lane keeps only the digit and the bit below it, flips the digit's sign bit,
 * and puts the exponent of 2^(52-s) on top.  The result is the double
 *
 *     2^(52-s) + 2^(width-1) + (the signed number) + (the bit below) / 2 + 1/4.
 *
 * Rounding this double to an integer adds the bit below.  The 1/4 is put in to avoid a tie. */

/* A digit starts at bit 2 <= s <= 33, and must end within the 52 bits of a double's fraction. */
enum { MAX_FFT_WIDTH = 19 };

typedef struct {
    vint order, kept, flipped;
    vreal offset;
    size_t byte;
} digit_pattern;

typedef struct {
    digit_pattern pattern[LEAF_VECTORS];
    const char *bytes; /* of the number */
    size_t count;      /* of those bytes */
} digit_reader;

/* Prepares `reader` to read the digits of a[0..an). */
static void open_reader(digit_reader *reader, const limb *a, size_t an, unsigned width) {
    ASSERT(width <= MAX_FFT_WIDTH);
    reader->bytes = (const char *)a;
    reader->count = sizeof(limb) * an;
    for (size_t part = 0; part < LEAF_VECTORS; part++) {
        size_t quarter_bit = 6 + part * LANES * width;
        vint bit = multiply_halves(lane_numbers(), splat(width)) + quarter_bit % 8;
        vint s = (bit & 31) + 2, unit = (1023 + 52 - s) << 52;
        reader->pattern[part] =
            (digit_pattern){window_order(bit >> 5), shift_left(splat(pow2(width + 1) - 1), s - 1),
                            shift_left(splat(pow2(width + 1) + 1), s - 2) | unit,
                            ROUNDER - (double)pow2(width - 1) - (vreal)unit, quarter_bit / 8};
    }
}

/* The digits are read in *excerpts* of at most this many.  An excerpt starts one byte early, for
 * the bit below its first digit.  It ends one vector late, because whole vectors are loaded. */
enum { EXCERPT_DIGITS = TILE * LANES / 2 };

typedef struct {
    char bytes[(size_t)EXCERPT_DIGITS / 8 * MAX_FFT_WIDTH + sizeof(vint)];
} excerpt_room;

/* Returns `count` bytes of the number, from byte `first` - 1 on.  Bytes outside the number count as
 * zero, so an excerpt that crosses one of its ends is put together in `room`. */
INLINE const char *excerpt(const digit_reader *reader, size_t first, size_t count,
                           excerpt_room *room) {
    static const excerpt_room zeros;
    ASSERT(count <= sizeof zeros);
    if (first > reader->count) {
        return zeros.bytes;
    }
    if (first > 0 && first - 1 + count <= reader->count) {
        return reader->bytes + first - 1;
    }
    size_t before = first == 0, start = first + before - 1;
    size_t inside = min_size(count - before, reader->count - start);
    room->bytes[0] = 0;
    memcpy(room->bytes + before, reader->bytes + start, inside);
    memset(room->bytes + before + inside, 0, count - before - inside);
    return room->bytes;
}

/* Returns LANES of the eight digits that start just after bytes[0].  `pattern` says which of the
 * eight. */
INLINE vreal read_digits(const digit_pattern *pattern, const char *bytes) {
    vint bits = load(bytes + pattern->byte);
    bits = (windows(bits, pattern->order) & pattern->kept) ^ pattern->flipped;
    return ((vreal)bits + pattern->offset) - ROUNDER;
}

/* ---- Carrying ----
 *
 * The real parts of a tile (see transform.c) are 64 consecutive coefficients, which span `width`
 * limbs.  Call that a *run*.  The tile's imaginary parts are another run.  Each lane adds up one
 * run.
 *
 * A coefficient is rounded by adding a constant close to ROUNDER.  Read as an integer, the sum is
 * the coefficient plus the constant's bit pattern.  That pattern is chosen to be
 * bias * (2^width - 1), so over a run the patterns add up to bias * (2^(64*width) - 1).  The sum of
 * a run starts at `bias`, which makes the surplus bias * 2^(64*width).  So the limbs come out
 * right, and only the carry out of the run is too large, by `bias`. */

typedef struct {
    const vcomplex *points;
    size_t tiles;
    unsigned width;
    double scale[2]; /* for the real and the imaginary parts */
    limb bias;
    limb *r;
    size_t rn;
    limb *carries; /* out of each run */
} carrier;

INLINE limb bias_for(unsigned width) { return ((vint)splat_real(ROUNDER))[0] / (pow2(width) - 1); }

/* Adds up the runs of LANES / 2 tiles, from tile `first` on.  Writes their limbs to c->r and their
 * carries to c->carries. */
static void add_up_runs(const carrier *c, size_t first) {
    const size_t width = c->width;
    const vreal rounder = (vreal)splat(c->bias * (pow2(width) - 1));
    const vcomplex scale = splat_complex(c->scale[0], c->scale[1]);
    const vcomplex *tile[LANES / 2];
    limb *to[LANES], beyond[LANES][MAX_FFT_WIDTH];
    size_t run[LANES];
    EACH(lane, LANES) {
        size_t number = min_size(first + lane / 2, c->tiles - 1);
        tile[lane / 2] = c->points + number * TILE_VECTORS;
        run[lane] = number + lane % 2 * c->tiles;
        to[lane] = (run[lane] + 1) * width <= c->rn ? c->r + run[lane] * width : beyond[lane];
    }

    /* The next coefficient starts at bit `bit` of the limb `current`.  `upper` holds the sum so
     * far, from that bit up. */
    vint limbs[MAX_FFT_WIDTH], *out = limbs, current = splat(c->bias), upper = current;
    size_t bit = 0;
    for (size_t i = 0; i < TILE_VECTORS; i++) {
        vint coefficient[LANES];
        EACH(j, LANES / 2) {
            coefficient[2 * j] = (vint)multiply_add(tile[j][i].re, scale.re, rounder);
            coefficient[2 * j + 1] = (vint)multiply_add(tile[j][i].im, scale.im, rounder);
        }
        transpose(coefficient);
        EACH(j, LANES) {
            upper += coefficient[j];
            current += shift_all_left(coefficient[j], (unsigned)bit);
            if (bit + width >= 64) {
                *out++ = current;
                current = shift_all_right(upper, (unsigned)(64 - bit));
            }
            bit = (bit + width) % 64;
            upper = shift_all_right(upper, (unsigned)width);
        }
    }

    for (size_t done = 0; done < width; done += LANES) {
        size_t start = min_size(done, max_size(width, LANES) - LANES);
        vint block[LANES];
        EACH(i, LANES) {
            block[i] = limbs[min_size(start + i, width - 1)];
        }
        transpose(block);
        EACH(lane, LANES) {
            if (width < LANES) {
                store_first(to[lane], block[lane], width);
            } else {
                store(to[lane] + start, block[lane]);
            }
        }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        c->carries[run[lane]] = upper[lane] - c->bias;
        if (to[lane] == beyond[lane] && run[lane] * width < c->rn) {
            limbs_copy(c->r + run[lane] * width, beyond[lane], c->rn - run[lane] * width);
        }
    }
}

/* Adds `carry` to run `first`, and each carry in c->carries to the next run, up to run `end`.
 * Returns the carry out of the last run.  The runs are taken in groups of `step`, and the carries
 * inside a group must have been added already. */
INLINE int64_t add_carries(const carrier *c, size_t first, size_t end, size_t step, int64_t carry) {
    const size_t width = c->width, rn = c->rn;
    limb *const r = c->r, *const carries = c->carries;
    for (size_t run = first; run < end && run * width < rn; run += step) {
        carry = limbs_carry(r + run * width, min_size(step * width, rn - run * width), carry) +
                (int64_t)carries[run + step - 1];
    }
    return carry;
}
