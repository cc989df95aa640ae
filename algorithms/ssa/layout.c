/* Moving digits between a number, a spread element and stacked elements (see ring.c).  Each of
 * these moves is a transposition. */
#pragma once
#include "../arithmetic/digits.c"
#include "ring.c"

/* Loads piece number `piece` of a[0..an) into the spread element x.  The piece fills the lower half
 * of x's lanes, except for their last digit.  The rest of x is zero. */
static void load_piece(const ring *ring, element x, const limb *a, size_t an, size_t piece) {
    size_t rows = ring->rows, first = piece * (rows * LANES / 2 - 1);
    for (size_t row = 0; row < rows; row += LANES) {
        vint block[LANES] = {{0}};
        EACH(lane, LANES / 2) {
            block[lane] = digits_at(a, an, (first + lane * rows + row) * DIGIT_BITS, DIGIT_BITS);
        }
        transpose(block);
        EACH(i, LANES) {
            if (row + i < rows) {
                x[row + i] = block[i];
            }
        }
    }
    x[rows - 1] &= (vint)(lane_numbers() != LANES / 2 - 1);
}

/* Writes the digits of x in order, and up to LANES limbs of junk after them.  The blocks of LANES
 * rows are written last to first, because a last block that is not full writes junk where the first
 * block's digits belong. */
static void unload_element(size_t rows, limb *digits, const vint *x) {
    for (size_t row = round_up(rows, LANES); row > 0;) {
        row -= LANES;
        vint block[LANES];
        EACH(i, LANES) {
            block[i] = x[min_size(row + i, rows - 1)];
        }
        transpose(block);
        EACH(lane, LANES) {
            store(digits + lane * rows + row, block[lane]);
        }
    }
}

static void stack_elements(size_t rows, vint *stacked, const element x[LANES]) {
    for (size_t row = 0; row < rows; row++) {
        vint block[LANES];
        EACH(i, LANES) {
            block[i] = x[i][row];
        }
        transpose(block);
        EACH(lane, LANES) {
            stacked[lane * rows + row] = block[lane];
        }
    }
}

static void unstack_elements(size_t rows, const element x[LANES], const vint *stacked) {
    for (size_t row = 0; row < rows; row++) {
        vint block[LANES];
        EACH(lane, LANES) {
            block[lane] = stacked[lane * rows + row];
        }
        transpose(block);
        EACH(i, LANES) {
            x[i][row] = block[i];
        }
    }
}
