/* Conversion between limbs and digits of `width` bits, with one digit in each 64-bit lane.
 *
 * The spare bits of a lane let digits be added without propagating carries.  Such a sum of digits,
 * which may be negative or wider than a digit, is called a *column*. */
#pragma once
#include "limbs.c"
#include "parallel.c"

static inline bool is_digit_width(unsigned width) { return width >= 32 && width <= 52; }

/* Returns the LANES digits that start at bit `position` of a[0..an).  Limbs from a[an] on are
 * treated as zero. */
INLINE vint digits_at(const limb *a, size_t an, size_t position, unsigned width) {
    ASSERT(is_digit_width(width));
    size_t first = position / 64;
    vint low = splat(0), high = splat(0);
    if (first + LANES < an) {
        low = load(a + first);
        high = load(a + first + 1);
    } else if (first < an) {
        low = load_first(a + first, an - first);
        high = load_first(a + first + 1, an - first - 1);
    }
    vint bit = multiply_halves(lane_numbers(), splat(width)) + position % 64;
    vint order = lane_order(bit >> 6), offset = bit & 63;
    return (shift_right(permute(low, order), offset) |
            shift_left(permute(high, order), 64 - offset)) &
           (pow2(width) - 1);
}

/* Turns columns[0..count) into digits, and returns the carry out.  count must be a multiple of
 * LANES.
 *
 * A column's excess is its part above `width` bits.  Adding each excess to the next column nearly
 * always leaves every digit in range.  Only if it does not, a second loop propagates the carries
 * one digit at a time. */
INLINE int64_t resolve_carries(limb *columns, size_t count, unsigned width) {
    const limb mask = pow2(width) - 1;
    vint previous = splat(0), seen = splat(0);
    for (size_t i = 0; i < count; i += LANES) {
        vint column = load(columns + i), excess = shift_signed(column, width);
        vint digit = (column & mask) + slide_in(previous, excess);
        store(columns + i, digit);
        seen |= digit;
        previous = excess;
    }
    int64_t carry = 0;
    if (any_bit(seen & ~mask)) {
        for (size_t i = 0; i < count; i++) {
            carry += (int64_t)columns[i];
            columns[i] = (limb)carry & mask;
            carry >>= width;
        }
    }
    return carry + (int64_t)previous[LANES - 1];
}

/* Returns how many columns pack_columns() needs for n limbs. */
INLINE size_t columns_for(size_t n, unsigned width) {
    return round_up(ceil_div(64 * n, width), LANES);
}
/* Returns how many limbs to reserve for `count` columns.  pack_columns() may read past the last
 * column. */
INLINE size_t column_room(size_t count) { return in_lines(count + 2 * (size_t)LANES + 2); }

/* Does pack_columns() for digits of a whole number of bytes.  Each digit is stored as eight bytes,
 * and the next digit overwrites the spare ones. */
INLINE int64_t pack_bytes(limb *r, size_t rn, const limb *columns, unsigned width) {
    const size_t step = width / 8, count = columns_for(rn, width);
    const size_t whole = 8 * (rn - 1) / step + 1; /* the columns whose eight bytes lie within r */
    char *to = (char *)r;
    int64_t sum = 0;
    size_t i = 0;
    _Pragma("GCC unroll 4") for (; i < whole; i++) {
        sum = (sum >> width) + (int64_t)columns[i];
        memcpy(to + i * step, &sum, sizeof sum);
    }
    for (; i < count; i++) {
        sum = (sum >> width) + (int64_t)columns[i];
        for (size_t byte = i * step; byte < min_size((i + 1) * step, 8 * rn); byte++) {
            to[byte] = (char)(sum >> 8 * (byte - i * step));
        }
    }
    return sum >> width;
}

/* Sets r[0..rn) to the low limbs of the sum of columns[i] * 2^(width * i), over all
 * i < columns_for(rn, width).  Returns the carry out of the last column.  It may overwrite the
 * columns. */
INLINE int64_t pack_columns(limb *r, size_t rn, limb *columns, unsigned width) {
    ASSERT(is_digit_width(width));
    ASSERT_SCRATCH(columns, columns_for(rn, width));
    if (LANES < 8 && width == 48) {
        return pack_bytes(r, rn, columns, 48);
    }
    int64_t carry = resolve_carries(columns, columns_for(rn, width), width);
    /* For x up to 1,000, x * reciprocal >> 16 is exactly x / width. */
    const unsigned reciprocal = 65536 / width + 1;
    unsigned skipped = 0; /* bits of columns[0] in earlier limbs */
    for (size_t i = 0; i < rn; i += LANES) {
        vint bit = (lane_numbers() << 6) + skipped;
        vint index = multiply_halves(bit, splat(reciprocal)) >> 16;
        vint offset = bit - multiply_halves(index, splat(width));
        vint limbs = shift_right(look_up(columns, index), offset) |
                     shift_left(look_up(columns + 1, index), width - offset) |
                     shift_left(look_up(columns + 2, index), 2 * (limb)width - offset);
        if (i + LANES <= rn) {
            store(r + i, limbs);
        } else {
            store_first(r + i, limbs, rn - i);
        }
        unsigned passed = (skipped + 64 * LANES) * reciprocal >> 16;
        columns += passed;
        skipped += 64 * LANES - passed * width;
    }
    return carry;
}

/* Writes columns `first` to first + count - 1 of a product somewhere in `room`, and returns a
 * pointer to the first of them. */
typedef limb *column_source(const void *job, size_t first, size_t count, limb *room);

/* The job of packing a long product's columns into limbs.  It is done in *runs* of consecutive
 * columns, each small enough for the cache. */
typedef struct {
    limb *r;
    size_t rn;
    unsigned width;
    size_t run; /* columns per run; must fill whole vectors and whole limbs */
    column_source *source;
    const void *job;
    limb *rooms; /* room_size limbs for each thread */
    size_t room_size;
    limb *carries; /* one for each run */
} packing_job;

INLINE size_t count_runs(size_t rn, unsigned width, size_t run) {
    return ceil_div(rn, run * width / 64);
}

static void pack_run(void *job, size_t item, unsigned worker) {
    const packing_job *a = job;
    size_t limbs = a->run * a->width / 64, start = item * limbs, n = min_size(limbs, a->rn - start);
    LIMIT_SCRATCH(a->rooms + worker * a->room_size, a->room_size);
    limb *columns = a->source(a->job, item * a->run, columns_for(n, a->width),
                              a->rooms + worker * a->room_size);
    a->carries[item] = (limb)pack_columns(a->r + start, n, columns, a->width);
}

/* Packs all runs in parallel, and then adds each run's carry to the next run. */
static void pack_in_runs(packing_job *a, thread_team *team) {
    ASSERT(a->run % LANES == 0 && a->run * a->width % 64 == 0);
    ASSERT_SCRATCH(a->carries, count_runs(a->rn, a->width, a->run));
    size_t runs = count_runs(a->rn, a->width, a->run), limbs = a->run * a->width / 64;
    parallel_for(team, runs, pack_run, a);
    int64_t carry = 0;
    for (size_t item = 1; item < runs; item++) {
        size_t start = item * limbs;
        carry = limbs_carry(a->r + start, min_size(limbs, a->rn - start),
                            carry + (int64_t)a->carries[item - 1]);
    }
}
