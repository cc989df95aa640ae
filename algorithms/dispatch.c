/* Which algorithm makes which product: the table of algorithms, and the choice by size. */
#pragma once
#include "classic/classic.c"
#include "fft/fft.c"
#include "karatsuba.c"
#include "ntt/ntt.c"
#include "slices.c"
#include "ssa/ssa.c"
#include "toom/toom.c"
#include "toom/toom3.c"
#include "toom/toom4.c"

static product_function automatic;
static plan_function plan_automatic;

/* One row for each algorithm, in any order.  algorithms.h explains the columns:
 * name, kind, ceiling, step, plan, slicing, constants. */
static const algorithm algorithms[] = {
    {"classic", BASE, 0, classic, plan_classic, NULL, NULL},
    {"karatsuba", SPLITTING, 2, karatsuba, plan_karatsuba, equal_slices, NULL},
    {"toom3", SPLITTING, 3, toom3, plan_toom_by_sequence, equal_slices, NULL},
    {"toom4", SPLITTING, 4, toom4, plan_toom_by_sequence, equal_slices, NULL},
    {"toom5", SPLITTING, 5, toom, plan_toom, toom_slices, &toom5_method},
    {"toom32", UNEQUAL, 2, toom, plan_toom, toom_slices, &toom32_method},
    {"toom42", UNEQUAL, 3, toom, plan_toom, toom_slices, &toom42_method},
    {"toom43", UNEQUAL, 3, toom, plan_toom, toom_slices, &toom43_method},
    {"toom52", UNEQUAL, 3, toom, plan_toom, toom_slices, &toom52_method},
    {"toom53", UNEQUAL, 4, toom, plan_toom, toom_slices, &toom53_method},
    {"toom62", UNEQUAL, 4, toom, plan_toom, toom_slices, &toom62_method},
    {"ssa", TRANSFORM, 0, ssa, plan_ssa, ssa_slices, &ssa_slice_method},
    {"ntt", TRANSFORM, 0, ntt, plan_ntt, long_slices, &ntt_slice_method},
    {"fft", TRANSFORM, 0, fft, plan_fft, fft_slices, &fft_slice_method},
    {"auto", CHOICE, 0, automatic, plan_automatic, NULL, NULL},
};

enum { ALGORITHM_COUNT = sizeof algorithms / sizeof algorithms[0] };

INLINE const algorithm *algorithm_named(const char *name) {
    EACH(i, ALGORITHM_COUNT) {
        if (strcmp(algorithms[i].name, name) == 0) {
            return &algorithms[i];
        }
    }
    __builtin_trap();
}

/* ---- Products of any lengths ---- */

INLINE size_t slice_length(lengths whole, const options *options, const algorithm *self) {
    return whole.an == whole.bn || !self->slicing ? whole.an : self->slicing(whole, options, self);
}

/* Multiplies operands of unequal length, in slices if the algorithm asks for that.  It is not
 * inlined, so that multiply_any() stays a plain jump for equal lengths. */
static __attribute__((noinline)) void multiply_unequal(limb *r, const limb *a, size_t an,
                                                       const limb *b, size_t bn, limb *scratch,
                                                       const options *options,
                                                       const algorithm *self) {
    size_t slice = slice_length((lengths){an, bn, false}, options, self);
    if (slice == an) {
        self->step(r, a, an, b, bn, scratch, options, self);
    } else if (self->kind == TRANSFORM) {
        transform_slices(r, a, an, b, bn, scratch, options, self, slice);
    } else {
        split_slices(r, a, an, b, bn, scratch, options, self, slice);
    }
}

/* Multiplies with any algorithm, at any lengths. */
static void multiply_any(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                         const options *options, const algorithm *self) {
    (an == bn ? self->step : multiply_unequal)(r, a, an, b, bn, scratch, options, self);
}

/* Returns the most direct function that runs this algorithm at any lengths. */
static product_function *function_of(const algorithm *self) {
    return self->slicing ? multiply_any : self->step;
}

static __attribute__((noinline)) plan plan_slices(lengths whole, const options *options,
                                                  const algorithm *self, size_t slice) {
    return self->kind == TRANSFORM ? plan_transform_slices(whole, options, self, slice)
                                   : plan_split_slices(whole, options, self, slice);
}

/* Plans the product that multiply_any() computes. */
INLINE plan plan_product(lengths whole, const options *options, const algorithm *self) {
    ASSERT(whole.an >= whole.bn && whole.bn >= 1 && whole.an + whole.bn <= MAX_PRODUCT_LIMBS);
    ASSERT(options->threads >= 1 && options->threads <= MAX_THREADS);
    size_t slice = slice_length(whole, options, self);
    plan result = slice == whole.an ? self->plan(whole, options, self)
                                    : plan_slices(whole, options, self, slice);
    if (self->kind != CHOICE) { /* a CHOICE keeps the plan of the algorithm that it chose */
        result.algorithm = self;
        result.slice = slice;
    }
    return result;
}

/* ---- The choice by size ---- */

/* Returns the algorithm for a part whose shorter operand has `shorter` limbs, or NULL for
 * Classic. */
INLINE const algorithm *part_choice(size_t shorter, const handovers *thresholds, unsigned ceiling) {
    for (size_t i = thresholds->count; i > 0; i--) {
        const handover *entry = &thresholds->entry[i - 1];
        if (shorter >= entry->from && entry->algorithm->ceiling <= ceiling) {
            return shorter >= MIN_SPLIT_LIMBS ? entry->algorithm : NULL;
        }
    }
    return NULL;
}

static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const options *options, const algorithm *caller) {
    if (an < bn) {
        const limb *first = a;
        size_t first_n = an;
        a = b, an = bn, b = first, bn = first_n;
    }
    if (bn == 0) {
        limbs_zero(r, an);
        return;
    }
    LIMIT_SCRATCH(scratch, part_scratch(an));
    const algorithm *chosen = part_choice(bn, &options->tuning.thresholds, caller->ceiling);
    ASSERT(caller->ceiling > 0 && (!chosen || chosen->kind == SPLITTING));
    if (chosen) {
        multiply_any(r, a, an, b, bn, scratch, options, chosen);
    } else {
        classic(r, a, an, b, bn, scratch, options, algorithm_named("classic"));
    }
}

/* Multiplies by the FFT with the digit width that suits typical operands.  If these operands would
 * need narrower digits, it multiplies by the NTT instead. */
static void fft_or_ntt(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                       const options *options, const algorithm *self) {
    (void)self;
    if (!try_typical_fft(r, a, an, b, bn, scratch, options)) {
        ntt(r, a, an, b, bn, scratch, options, algorithm_named("ntt"));
    }
}

static plan plan_fft_or_ntt(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    plan result = plan_typical_fft(lengths, options);
    result.scratch =
        max_size(result.scratch, plan_ntt(lengths, options, algorithm_named("ntt")).scratch);
    return result;
}

static const algorithm FFT_OR_NTT = {
    .name = "fft", .kind = TRANSFORM, .step = fft_or_ntt, .plan = plan_fft_or_ntt};

/* Returns the FFT if its scratch is at most 12 times the size of the input.  Otherwise returns
 * FFT_OR_NTT if that stays within the same limit, or else the NTT, whatever the tuning says.  The
 * limit is needed because the FFT's digits narrow as the operands grow, so its scratch grows faster
 * than the operands do. */
static __attribute__((noinline)) const algorithm *fft_unless_too_large(lengths lengths,
                                                                       const options *options) {
    /* From 2^29 bits the digits are so narrow that the NTT is faster anyway, as timed on a Zen 3.
     */
    if (lengths.bn >= pow2(29) / 64) {
        return algorithm_named("ntt");
    }
    size_t most = 12 * (lengths.square ? lengths.an : lengths.an + lengths.bn);
    if (plan_product(lengths, options, algorithm_named("fft")).scratch <= most) {
        return algorithm_named("fft");
    }
    return plan_product(lengths, options, &FFT_OR_NTT).scratch <= most ? &FFT_OR_NTT
                                                                       : algorithm_named("ntt");
}

/* Returns the algorithm that `auto` uses at these lengths. */
INLINE const algorithm *automatic_choice(lengths lengths, const options *options) {
    /* Below LONG_LIMBS the FFT's digits have at least 16 bits.  Its scratch is then 8 times the
     * input, plus at most a quarter for padding.  That is within the limit of
     * fft_unless_too_large(), so short products skip that check and the planning that it costs. */
    enum { LONG_LIMBS = 4096 };
    const handovers *steps = &options->tuning.automatic;
    const algorithm *chosen = algorithm_named("classic");
    if (lengths.an <= MAX_SHORT_LIMBS) { /* even reading the tuning would slow these down */
        return chosen;
    }
    for (size_t i = 0; i < steps->count && lengths.bn >= steps->entry[i].from; i++) {
        chosen = steps->entry[i].algorithm;
    }
    return lengths.an >= LONG_LIMBS && chosen == algorithm_named("fft")
               ? fft_unless_too_large(lengths, options)
               : chosen;
}

static __attribute__((noinline)) void multiply_as_chosen(limb *r, const limb *a, size_t an,
                                                         const limb *b, size_t bn, limb *scratch,
                                                         const options *options,
                                                         const algorithm *self) {
    (void)self;
    const algorithm *chosen = automatic_choice((lengths){an, bn, !b}, options);
    ASSERT(chosen->kind != CHOICE);
    function_of(chosen)(r, a, an, b, bn, scratch, options, chosen);
}

/* Runs `auto`.  Below the first threshold a few nanoseconds matter, so those sizes go straight to
 * Classic, without a call of automatic_choice(). */
static void automatic(limb *r, const limb *a, size_t an, const limb *b, size_t bn, limb *scratch,
                      const options *options, const algorithm *self) {
    const handovers *steps = &options->tuning.automatic;
    if (__builtin_expect(an <= MAX_SHORT_LIMBS, true)) {
        classic_short(r, a, an, b, bn);
    } else if (steps->count > 0 && bn < steps->entry[0].from) {
        classic(r, a, an, b, bn, scratch, options, self);
    } else {
        multiply_as_chosen(r, a, an, b, bn, scratch, options, self);
    }
}

static plan plan_automatic(lengths lengths, const options *options, const algorithm *self) {
    (void)self;
    return plan_product(lengths, options, automatic_choice(lengths, options));
}
