/* Big-integer squaring and multiplication: the interface of the C library.
 *
 * A number is an array of 64-bit limbs, least significant first.  In comments, B is the base in
 * which a number is written: 2^64, unless the comment defines another.
 *
 * The library allocates nothing: thresholds and k come in `options`, and working memory comes as
 * `scratch`.  Its only state is the FFT's table of roots, which is filled during planning.  So
 * every product must be planned before it is computed. */
#ifndef ALGORITHMS_H
#define ALGORITHMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "compiler_checks.h"

typedef uint64_t limb;

/* Increase this whenever a change to the kernels makes stored tunings stale. */
enum { KERNEL_REVISION = 2 };

/* The longest product.  Up to this length no size calculation overflows, and the NTT has the roots
 * of unity that it needs. */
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
    double cost; /* nanoseconds per element, in a whole product at k = costed_k */
} dyadic_row;

enum { MAX_HANDOVERS = 16, MAX_DYADIC_ROWS = 48 };

/* A threshold: `algorithm` takes over when the shorter operand has at least `from` limbs. */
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
    handovers thresholds;      /* the SPLITTING algorithms for parts, simplest first */
    handovers automatic;       /* what `auto` chooses, ascending; no CHOICE is among them */
    double level_cost;         /* nanoseconds per element for one more level of SSA... */
    double level_cost_per_bit; /* ...plus this much for each of the element's bits */
    unsigned costed_k;         /* the k at which the dyadic rows were timed */
    uint64_t dyadic_rows;      /* at least 1 */
    /* In ascending order of size.  No row has DYADIC_TUNED or DYADIC_ACYCLIC. */
    dyadic_row dyadic_row[MAX_DYADIC_ROWS];
} tuning;

enum { MAX_THREADS = 256 };

typedef struct {
    tuning tuning;
    unsigned k;           /* SSA's k, from MIN_K to ssa_max_k(); 0 leaves it to the cost model */
    dyadic_choice dyadic; /* overrides the tuning for SSA's outermost elements */
    unsigned threads;     /* at most this many, 1 to MAX_THREADS */
    /* The width of the NTT's digits in bits, from min_ntt_width() to ntt_width(bn).  With 0, the
     * width is chosen by size. */
    unsigned ntt_width;
} options;

typedef struct {
    size_t an, bn; /* an >= bn >= 1 */
    bool square;
} lengths;

/* Sets r[0..an+bn) = a[0..an) * b[0..bn), for an >= bn >= 1.  With b NULL and bn = an, it computes
 * a^2.  The result must not overlap any other argument, and scratch must have the limbs that the
 * plan asks for.  `self` is the called algorithm's row in the table. */
typedef void product_function(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                              limb *scratch, const options *options, const algorithm *self);

/* How a product will be made.  The fields from k on are SSA's, and 0 for other algorithms. */
typedef struct {
    const algorithm *algorithm; /* never a CHOICE */
    size_t scratch;             /* limbs */
    size_t slice;               /* a is taken this many limbs at a time */
    unsigned threads;
    unsigned k;
    size_t elements; /* how many of the 2^k elements the truncated transform computes */
    size_t element_bits, content_bits;
    dyadic_choice dyadic;
    double cost; /* nanoseconds, by the cost model */
} plan;

typedef plan plan_function(lengths lengths, const options *options, const algorithm *self);

/* Returns the length of a slice: how many limbs of the longer operand to multiply at a time.
 * Returns whole.an if the operand is not sliced. */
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
    /* Limits who computes this algorithm's parts: they go only to algorithms whose ceiling is no
     * higher.  For example, Toom-3 (ceiling 3) may use Karatsuba (2), but not Toom-4 (4).  The
     * ceiling of a SPLITTING algorithm is the number of pieces that it cuts an operand into.  The
     * ceiling is 0 if the algorithm has no parts. */
    unsigned ceiling;
    product_function *step; /* computes a product that needs no further slicing */
    plan_function *plan;    /* plans one step; sets at least `scratch` and `threads` */
    slicing_rule *slicing;  /* NULL if the step takes any lengths */
    const void *constants;  /* a toom_method, a transform's slice_method, or NULL */
};

enum { MIN_K = 2 };

/* The longest row (an operand times one limb) for which Classic has unrolled assembly. */
enum { MAX_ADX_LIMBS = 32 };

/* The whole library, compiled for one instruction set. */
typedef struct {
    const char *name;
    const algorithm *algorithms;
    size_t algorithm_count;

    /* These two take any algorithm and any lengths.  They work in any floating-point state, and
     * leave that state as it was. */
    plan_function *plan;
    product_function *multiply;

    /* Returns a `multiply` for the given algorithm that does not set the floating-point state.  It
     * is meant for the timing loop, which calls enter_default_float_state() once beforehand. */
    product_function *(*bare_function)(const algorithm *);

    unsigned (*ssa_max_k)(lengths);
    unsigned (*ntt_width)(size_t bn); /* the widest exact digits, in bits; falls as bn grows */
    unsigned (*fft_width)(size_t n);  /* the same, for two operands of n limbs */
} kernel_set;

/* Returns the NTT's digit width for the largest product.  With narrower digits, the transform of
 * that product would be too long. */
static inline unsigned min_ntt_width(const kernel_set *set) {
    return set->ntt_width(MAX_PRODUCT_LIMBS / 2);
}

/* Returns kernel set number `index` among those that this processor and its operating system can
 * run, slowest first.  Returns NULL if there are not that many. */
const kernel_set *usable_kernel_set(size_t index);

/* The processor's name, as cpuid reports it.  If the processor is not x86-64, the vendor is empty
 * and the numbers are 0. */
typedef struct {
    char vendor[13];
    unsigned family, model;
} processor_name;

processor_name this_processor(void);

#endif
