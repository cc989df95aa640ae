/* Which algorithm makes which product: the table of algorithms, slicing, and the choice by size. */

typedef struct {
    const char *name;
    product_function *whole; /* any shape */
    product_function *step;  /* a shape that slice_length() leaves in one piece */
    outline (*outline)(algorithm_id, shape, const request *);
} algorithm;

static const algorithm algorithms[ALGORITHM_COUNT];

/* How many limbs of the long operand to take at a time; an itself if it is better left whole. */
static size_t slice_length(algorithm_id id, size_t an, size_t bn, const request *request) {
    size_t slice = an;
    if (id == SSA || id == NTT) {
        /* A transform's cost grows so slowly that long slices waste the least.  A forced k is meant
         * for the whole product. */
        slice = id == SSA && request->k != 0 ? an : max_size(8 * bn, 4096);
    } else if (id != CLASSIC) {
        slice = id == KARATSUBA ? bn : toom_suited_length(id, bn);
    }
    return an >= 2 * slice ? slice : an;
}

/* Long by short: each slice of a times b, added in at its place.  Takes bn limbs of scratch
 * beyond what `step` needs. */
static void multiply_slices(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                            limb *scratch, const request *request, algorithm_id id, size_t slice) {
    product_function *step = algorithms[id].step;
    limb *overlap = take(&scratch, bn);
    step(r, a, slice, b, bn, scratch, request);
    for (size_t done = slice; done < an; done += slice) {
        size_t n = min_size(slice, an - done);
        limbs_copy(overlap, r + done, bn);
        if (id != SSA && id != NTT && n < slice) {
            multiply_part(r + done, a + done, n, b, bn, scratch, request, toom_ceiling(id));
        } else if (n >= bn) {
            step(r + done, a + done, n, b, bn, scratch, request);
        } else {
            step(r + done, b, bn, a + done, n, scratch, request);
        }
        limbs_add_into(r + done, n + bn, overlap, bn);
    }
}

INLINE void multiply_by(algorithm_id id, limb *r, const limb *a, size_t an, const limb *b,
                        size_t bn, limb *scratch, const request *request) {
    size_t slice = an == bn ? an : slice_length(id, an, bn, request);
    if (slice == an) {
        algorithms[id].step(r, a, an, b, bn, scratch, request);
    } else {
        multiply_slices(r, a, an, b, bn, scratch, request, id, slice);
    }
}

static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const request *request, algorithm_id ceiling) {
    size_t longer = max_size(an, bn), shorter = min_size(an, bn);
    if (shorter == 0) {
        limbs_zero(r, longer);
        return;
    }
    /* Below three limbs, a Toom part with its extra limb is no smaller than the whole. */
    algorithm_id id = shorter < 3 ? CLASSIC : ceiling;
    while (id > CLASSIC && shorter < request->tuning.threshold[id]) {
        id--;
    }
    multiply_by(id, r, an >= bn ? a : b, longer, an >= bn ? b : a, shorter, scratch, request);
}

INLINE algorithm_id automatic_choice(size_t shorter, const tuning *tuning) {
    algorithm_id id = CLASSIC;
    for (size_t i = 0; i < tuning->auto_steps && shorter >= tuning->auto_step[i].from; i++) {
        id = (algorithm_id)tuning->auto_step[i].algorithm;
    }
    return id;
}

static void automatic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                      const request *request) {
    algorithm_id id = automatic_choice(bn, &request->tuning);
    if (id == CLASSIC) {
        classic(r, a, an, b, bn, scratch, request);
    } else {
        algorithms[id].whole(r, a, an, b, bn, scratch, request);
    }
}

/* The algorithms that may be sliced: X(id, step, outline). */
#define SLICED_ALGORITHMS(X)                                                                       \
    X(KARATSUBA, karatsuba, karatsuba_outline)                                                     \
    X(TOOM3, toom3, toom_outline)                                                                  \
    X(TOOM4, toom4, toom_outline)                                                                  \
    X(TOOM5, toom5, toom_outline)                                                                  \
    X(TOOM32, toom32, toom_outline)                                                                \
    X(TOOM42, toom42, toom_outline)                                                                \
    X(TOOM43, toom43, toom_outline)                                                                \
    X(TOOM52, toom52, toom_outline)                                                                \
    X(TOOM53, toom53, toom_outline)                                                                \
    X(TOOM62, toom62, toom_outline)                                                                \
    X(SSA, ssa, ssa_outline)                                                                       \
    X(NTT, ntt, ntt_outline)

#define WHOLE(id, step, outline)                                                                   \
    static void whole_##step(limb *r, const limb *a, size_t an, const limb *b, size_t bn,          \
                             limb *scratch, const request *request) {                              \
        multiply_by(id, r, a, an, b, bn, scratch, request);                                        \
    }
SLICED_ALGORITHMS(WHOLE)

#define ENTRY(id, step, outline) [id] = {#step, whole_##step, step, outline},
static const algorithm algorithms[ALGORITHM_COUNT] = {
    [CLASSIC] = {"classic", classic, classic, classic_outline},
    [AUTO] = {"auto", automatic, NULL, NULL},
    SLICED_ALGORITHMS(ENTRY)};

static const char *algorithm_name(algorithm_id id) { return algorithms[id].name; }
static product_function *algorithm_function(algorithm_id id) { return algorithms[id].whole; }

static outline algorithm_outline(algorithm_id id, shape whole, const request *request) {
    if (id == AUTO) {
        id = automatic_choice(whole.bn, &request->tuning);
    }
    size_t slice = slice_length(id, whole.an, whole.bn, request), rest = whole.an % slice;
    outline result = algorithms[id].outline(id, (shape){slice, whole.bn, whole.square}, request);
    if (slice < whole.an) {
        size_t for_rest = part_scratch(slice);
        if (id == SSA || id == NTT) {
            shape last = {max_size(rest, whole.bn), min_size(rest, whole.bn), false};
            for_rest = rest == 0 ? 0 : algorithms[id].outline(id, last, request).scratch;
        }
        result.scratch = max_size(result.scratch, for_rest) + in_lines(whole.bn);
    }
    result.algorithm = id;
    result.slice = slice;
    return result;
}
