/* Big-integer squaring and multiplication: the interface of the C library.
 *
 * A number is an array of 64-bit limbs, least significant first.  The library allocates nothing:
 * thresholds and k come in `options`, working memory as `scratch`.  Its only state is the FFT's
 * table of roots, which the first plan fills; so every product must be planned first. */
#ifndef ALGORITHMS_H
#define ALGORITHMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "compiler_checks.h"

typedef uint64_t limb;

/* Raised whenever a change to the kernels makes stored tunings stale. */
enum { KERNEL_REVISION = 2 };

/* Sizes up to here cannot overflow, and are within the reach of the NTT's roots of unity. */
#define MAX_PRODUCT_LIMBS ((size_t)1 << 31)

/* A row of the table in dispatch.c.  It belongs to one kernel set. */
typedef struct algorithm algorithm;

/* How SSA multiplies its elements. */
typedef enum {
    DYADIC_TUNED,
    DYADIC_CLASSIC,
    DYADIC_KARATSUBA,
    DYADIC_TOOM3,
    DYADIC_NEGACYCLIC,
    DYADIC_ACYCLIC,
    DYADIC_FFT
} dyadic_method;

typedef struct {
    dyadic_method method;
    uint64_t k; /* the inner k of DYADIC_NEGACYCLIC */
} dyadic_choice;

typedef struct {
    uint64_t bits; /* element size */
    dyadic_choice choice;
    double cost; /* nanoseconds an element, in a whole product at k = costed_k */
} dyadic_row;

enum { MAX_HANDOVERS = 16, MAX_DYADIC_ROWS = 48 };

/* `algorithm` takes over where the shorter operand has `from` limbs. */
typedef struct {
    size_t from;
    const algorithm *algorithm;
} handover;

typedef struct {
    size_t count;
    handover entry[MAX_HANDOVERS];
} handovers;

/* What `ssatest tune-k` measures, for one operation.  Any numbers give correct results. */
typedef struct {
    uint64_t vector_classic;   /* limbs from which Classic works in vector lanes */
    handovers thresholds;      /* the SPLITTING algorithms that get parts, simplest first */
    handovers automatic;       /* what `auto` chooses, ascending; no CHOICE is among them */
    double level_cost;         /* nanoseconds an element for one more level of SSA... */
    double level_cost_per_bit; /* ...plus this much for each of the element's bits */
    unsigned costed_k;         /* the k at which the dyadic rows were timed */
    uint64_t dyadic_rows;      /* at least 1 */
    dyadic_row dyadic_row[MAX_DYADIC_ROWS]; /* ascending; neither tuned nor acyclic */
} tuning;

enum { MAX_THREADS = 256 };

typedef struct {
    tuning tuning;
    unsigned k;           /* SSA's k, from MIN_K to ssa_max_k(); 0 leaves it to the cost model */
    dyadic_choice dyadic; /* overrides the tuning for SSA's outermost elements */
    unsigned threads;     /* at most this many, 1 to MAX_THREADS */
    unsigned ntt_width;   /* the NTT's, from min_ntt_width() to ntt_width(bn); 0 goes by size */
} options;

typedef struct {
    size_t an, bn; /* an >= bn >= 1 */
    bool square;
} lengths;

/* r[0..an+bn) = a[0..an) * b[0..bn), for an >= bn >= 1.  With b NULL and bn = an it squares a.
 * r overlaps nothing, and scratch has the limbs that the plan asks for.  `self` is the row of the
 * algorithm that is called. */
typedef void product_function(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                              limb *scratch, const options *options, const algorithm *self);

/* How a product will be made.  The fields from k on are SSA's, and 0 for other algorithms. */
typedef struct {
    const algorithm *algorithm; /* never a CHOICE */
    size_t scratch;             /* limbs */
    size_t slice;               /* a is taken this many limbs at a time */
    unsigned threads;
    unsigned k;
    size_t elements; /* those of the 2^k that the truncated transform computes */
    size_t element_bits, content_bits;
    dyadic_choice dyadic;
    double cost; /* nanoseconds, by the cost model */
} plan;

typedef plan plan_function(lengths lengths, const options *options, const algorithm *self);

/* How many limbs of the longer operand to take at a time; all of them if it is left whole. */
typedef size_t slicing_rule(lengths whole, const options *options, const algorithm *self);

typedef enum {
    BASE,      /* makes the product directly */
    SPLITTING, /* cuts both operands alike; the only kind that `thresholds` can name */
    UNEQUAL,   /* cuts the longer operand into more pieces than the shorter */
    TRANSFORM,
    CHOICE /* passes the product on to another algorithm; no tuning can name it */
} algorithm_kind;

struct algorithm {
    const char *name;
    algorithm_kind kind;
    /* Its parts go only to algorithms whose ceiling is no higher.  That of a SPLITTING algorithm is
     * the number of pieces that it cuts an operand into.  0 if it hands on no parts. */
    unsigned ceiling;
    product_function *step; /* makes a product that `slicing` leaves in one piece */
    plan_function *plan;    /* for one step: at least its scratch and its threads */
    slicing_rule *slicing;  /* NULL if the step takes any lengths */
    const void *constants;  /* a toom_method, a transform's slice_method, or NULL */
};

enum { MIN_K = 2 };

/* The longest row that Classic has written out in assembly. */
enum { MAX_ADX_LIMBS = 32 };

/* The whole library, compiled for one instruction set. */
typedef struct {
    const char *name;
    const algorithm *algorithms;
    size_t algorithm_count;

    /* For any algorithm and any lengths, in any floating-point state, which they leave as it was.
     */
    plan_function *plan;
    product_function *multiply;

    /* `multiply` for that algorithm, for a loop whose caller has entered the default state. */
    product_function *(*bare_function)(const algorithm *);

    unsigned (*ssa_max_k)(lengths);
    unsigned (*ntt_width)(size_t bn); /* the widest digits that are exact; falls as bn grows */
    unsigned (*fft_width)(size_t n);  /* the same, for two operands of n limbs */
} kernel_set;

/* The width of the largest product.  With narrower digits its transform would be too long. */
static inline unsigned min_ntt_width(const kernel_set *set) {
    return set->ntt_width(MAX_PRODUCT_LIMBS / 2);
}

/* The sets that this processor and its operating system can run, slowest first; NULL past them. */
const kernel_set *usable_kernel_set(size_t index);

/* What cpuid calls this processor.  Empty and 0 on other processors than x86-64. */
typedef struct {
    char vendor[13];
    unsigned family, model;
} processor_name;

processor_name this_processor(void);

#endif
