/* From limbs to the FFT's digits, and from its coefficients back to limbs. */
#pragma once
#include "../arithmetic/limbs.c"
#include "transform.c"

/* ---- Balanced digits ----
 *
 * A digit is its `width` bits read as a signed number, plus the bit below them (Booth).  So it is
 * at most 2^(width-1) in magnitude, and no carry runs from one to the next.
 *
 * Eight digits are `width` bytes, so every eight lie alike.  A lane takes the 64 bits around its
 * digit, whose lowest is bit s of those, and needs no shift: with the exponent of 2^(52-s) put on
 * top, and the sign bit flipped, they are the double
 *
 *     2^(52-s) + 2^(width-1) + (the signed number) + (the bit below) / 2 + 1/4.
 *
 * Rounding that to an integer adds the bit below; the quarter is put in to avoid a tie. */

/* 2 <= s <= 33, and the digit must end within the 52 bits of the fraction. */
enum { MAX_FFT_WIDTH = 19, PADDING_LIMBS = 2 + LANES };

typedef struct {
    vint order, kept, flipped;
    vreal offset;
    size_t byte;
} digit_pattern;

typedef struct {
    digit_pattern pattern[LEAF_VECTORS];
    const char *bytes; /* of the number, after one byte of zeros */
    size_t end;        /* from this byte on there are only zeros */
} digit_reader;

/* `room` holds an + PADDING_LIMBS limbs, for a copy with zeros around it. */
static void open_reader(digit_reader *reader, limb *room, const limb *a, size_t an,
                        unsigned width) {
    ASSERT(width <= MAX_FFT_WIDTH);
    room[0] = room[an + 1] = 0;
    limbs_copy(room + 1, a, an);
    store(room + an + 2, splat(0));
    reader->bytes = (const char *)(room + 1) - 1;
    reader->end = 8 * an + 1;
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

/* One vector of the eight digits that start at this byte of the number. */
INLINE vreal read_digits(const digit_reader *reader, const digit_pattern *pattern, size_t byte) {
    vint bits = load(reader->bytes + min_size(byte + pattern->byte, reader->end));
    bits = (windows(bits, pattern->order) & pattern->kept) ^ pattern->flipped;
    return ((vreal)bits + pattern->offset) - ROUNDER;
}

/* ---- Carrying ----
 *
 * The real parts of a tile are a *run* of 64 coefficients, or `width` limbs, and so are its
 * imaginary parts.  Each lane adds up one run.
 *
 * Adding a rounder leaves a coefficient in the low bits of a double, on top of the rounder's own
 * bits.  Those are chosen to be bias * (2^width - 1), so that over a run they add up to
 * bias * (2^(64*width) - 1).  A run that starts from `bias` thus gets only that much more carry. */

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

/* Writes the runs of LANES / 2 tiles, from `first` on, and notes their carries. */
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

    /* Of the sum so far, `current` is the limb in which the next coefficient starts, `bit` bits
     * up, and `upper` is all from that bit on. */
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
