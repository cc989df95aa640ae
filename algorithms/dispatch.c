/* Which algorithm makes which product: the table of algorithms, slicing, and the choice by size. */

typedef struct {
    const char *name;
    product_function *whole; /* any shape */
    product_function *step;  /* a shape that slice_length() leaves in one piece */
    plan (*plan)(algorithm_id, shape, const options *);
} algorithm;

static const algorithm algorithms[ALGORITHM_COUNT];

/* How many limbs of the long operand to take at a time; an itself if it is better left whole. */
static size_t slice_length(algorithm_id id, size_t an, size_t bn, const options *options) {
    size_t slice = an;
    if (id == SSA || id == NTT) {
        /* A transform's cost grows so slowly that long slices waste the least.  A forced k is meant
         * for the whole product. */
        slice = id == SSA && options->k != 0 ? an : max_size(8 * bn, 4096);
    } else if (id != CLASSIC) {
        slice = id == KARATSUBA ? bn : toom_suited_length(id, bn);
    }
    return an >= 2 * slice ? slice : an;
}

/* Long by short: each slice of a times b, added in at its place.  Takes bn limbs of scratch
 * beyond what `step` needs. */
static void multiply_slices(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                            limb *scratch, const options *options, algorithm_id id, size_t slice) {
    product_function *step = algorithms[id].step;
    limb *overlap = take(&scratch, bn);
    step(r, a, slice, b, bn, scratch, options);
    for (size_t done = slice; done < an; done += slice) {
        size_t n = min_size(slice, an - done);
        limbs_copy(overlap, r + done, bn);
        if (id != SSA && id != NTT && n < slice) {
            multiply_part(r + done, a + done, n, b, bn, scratch, options, toom_ceiling(id));
        } else if (n >= bn) {
            step(r + done, a + done, n, b, bn, scratch, options);
        } else {
            step(r + done, b, bn, a + done, n, scratch, options);
        }
        limbs_add_into(r + done, n + bn, overlap, bn);
    }
}

INLINE void multiply_by(algorithm_id id, limb *r, const limb *a, size_t an, const limb *b,
                        size_t bn, limb *scratch, const options *options) {
    size_t slice = an == bn ? an : slice_length(id, an, bn, options);
    if (slice == an) {
        algorithms[id].step(r, a, an, b, bn, scratch, options);
    } else {
        multiply_slices(r, a, an, b, bn, scratch, options, id, slice);
    }
}

static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const options *options, algorithm_id ceiling) {
    size_t longer = max_size(an, bn), shorter = min_size(an, bn);
    if (shorter == 0) {
        limbs_zero(r, longer);
        return;
    }
    /* Below three limbs, a Toom part with its extra limb is no smaller than the whole. */
    algorithm_id id = shorter < 3 ? CLASSIC : ceiling;
    while (id > CLASSIC && shorter < options->tuning.threshold[id]) {
        id--;
    }
    multiply_by(id, r, an >= bn ? a : b, longer, an >= bn ? b : a, shorter, scratch, options);
}

INLINE algorithm_id automatic_choice(size_t shorter, const tuning *tuning) {
    algorithm_id id = CLASSIC;
    for (size_t i = 0; i < tuning->auto_steps && shorter >= tuning->auto_step[i].from; i++) {
        id = (algorithm_id)tuning->auto_step[i].algorithm;
    }
    return id;
}

static void automatic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                      const options *options) {
    algorithm_id id = automatic_choice(bn, &options->tuning);
    if (id == CLASSIC) {
        classic(r, a, an, b, bn, scratch, options);
    } else {
        algorithms[id].whole(r, a, an, b, bn, scratch, options);
    }
}

/* The algorithms that may be sliced: X(id, step, plan). */
#define SLICED_ALGORITHMS(X)                                                                       \
    X(KARATSUBA, karatsuba, plan_karatsuba)                                                        \
    X(TOOM3, toom3, plan_toom)                                                                     \
    X(TOOM4, toom4, plan_toom)                                                                     \
    X(TOOM5, toom5, plan_toom)                                                                     \
    X(TOOM32, toom32, plan_toom)                                                                   \
    X(TOOM42, toom42, plan_toom)                                                                   \
    X(TOOM43, toom43, plan_toom)                                                                   \
    X(TOOM52, toom52, plan_toom)                                                                   \
    X(TOOM53, toom53, plan_toom)                                                                   \
    X(TOOM62, toom62, plan_toom)                                                                   \
    X(SSA, ssa, plan_ssa)                                                                          \
    X(NTT, ntt, plan_ntt)

#define WHOLE(id, step, plan)                                                                      \
    static void whole_##step(limb *r, const limb *a, size_t an, const limb *b, size_t bn,          \
                             limb *scratch, const options *options) {                              \
        multiply_by(id, r, a, an, b, bn, scratch, options);                                        \
    }
SLICED_ALGORITHMS(WHOLE)

#define ENTRY(id, step, plan) [id] = {#step, whole_##step, step, plan},
static const algorithm algorithms[ALGORITHM_COUNT] = {
    [CLASSIC] = {"classic", classic, classic, plan_classic},
    [AUTO] = {"auto", automatic, NULL, NULL},
    SLICED_ALGORITHMS(ENTRY)};

static const char *algorithm_name(algorithm_id id) { return algorithms[id].name; }
static product_function *algorithm_function(algorithm_id id) { return algorithms[id].whole; }

static plan plan_product(algorithm_id id, shape whole, const options *options) {
    if (id == AUTO) {
        id = automatic_choice(whole.bn, &options->tuning);
    }
    size_t slice = slice_length(id, whole.an, whole.bn, options), rest = whole.an % slice;
    plan result = algorithms[id].plan(id, (shape){slice, whole.bn, whole.square}, options);
    if (slice < whole.an) {
        size_t for_rest = part_scratch(slice);
        if (id == SSA || id == NTT) {
            shape last = {max_size(rest, whole.bn), min_size(rest, whole.bn), false};
            for_rest = rest == 0 ? 0 : algorithms[id].plan(id, last, options).scratch;
        }
        result.scratch = max_size(result.scratch, for_rest) + in_lines(whole.bn);
    }
    result.algorithm = id;
    result.slice = slice;
    return result;
}
