/* Big-integer squaring and multiplication: the interface of the C library.
 *
 * A number is an array of 64-bit limbs, least significant first.  The library keeps no state and
 * allocates nothing: thresholds and k come in `options`, working memory as `scratch`. */
#ifndef ALGORITHMS_H
#define ALGORITHMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t limb;

/* Raised whenever a change to the kernels makes stored tunings stale. */
enum { KERNEL_REVISION = 1 };

/* Simplest first: up to TOOM5, an algorithm gives its parts only to itself and those before it. */
typedef enum {
    CLASSIC,
    KARATSUBA,
    TOOM3,
    TOOM4,
    TOOM5,
    SSA,
    NTT,
    TOOM32,
    TOOM42,
    TOOM43,
    TOOM52,
    TOOM53,
    TOOM62,
    AUTO,
    ALGORITHM_COUNT
} algorithm_id;

/* How SSA multiplies its elements. */
typedef enum {
    DYADIC_TUNED,
    DYADIC_CLASSIC,
    DYADIC_KARATSUBA,
    DYADIC_TOOM3,
    DYADIC_NEGACYCLIC,
    DYADIC_ACYCLIC,
    DYADIC_METHOD_COUNT
} dyadic_method;

typedef struct {
    uint64_t method; /* a dyadic_method */
    uint64_t k;      /* the inner k of DYADIC_NEGACYCLIC */
} dyadic_choice;

typedef struct {
    uint64_t bits; /* element size */
    dyadic_choice choice;
    double cost; /* nanoseconds an element, in a whole product at k = COSTED_K */
} dyadic_row;

typedef struct {
    uint64_t from; /* limbs of the shorter operand */
    uint64_t algorithm;
} auto_step;

enum { MAX_AUTO_STEPS = 16, MAX_DYADIC_ROWS = 48, COSTED_K = 5 };

/* What `ssatest tune-k` measures, for one operation.  Any values give correct results. */
typedef struct {
    uint64_t vector_classic;       /* limbs from which Classic works in vector lanes */
    uint64_t threshold[TOOM5 + 1]; /* limbs from which a part goes to this algorithm */
    uint64_t auto_steps;
    auto_step auto_step[MAX_AUTO_STEPS]; /* ascending */
    double level_cost;                   /* nanoseconds an element for one more level of SSA... */
    double level_cost_per_bit;           /* ...plus this much for each of the element's bits */
    uint64_t dyadic_rows;
    dyadic_row dyadic_row[MAX_DYADIC_ROWS]; /* ascending */
} tuning;

enum { MAX_THREADS = 256 };

typedef struct {
    tuning tuning;
    unsigned k;           /* SSA's k, from MIN_K to ssa_max_k(); 0 leaves it to the cost model */
    dyadic_choice dyadic; /* overrides the tuning for SSA's outermost elements */
    unsigned threads;     /* at most this many, 1 to MAX_THREADS */
} options;

typedef struct {
    size_t an, bn; /* an >= bn >= 1 */
    bool square;
} shape;

/* r[0..an+bn) = a[0..an) * b[0..bn), for an >= bn >= 1.  With b NULL and bn = an it squares a.
 * r overlaps nothing.  The rounding mode must be the default, to nearest. */
typedef void product_function(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                              limb *scratch, const options *options);

/* How a product will be made.  The fields from k on are SSA's, and 0 for other algorithms. */
typedef struct {
    algorithm_id algorithm; /* never AUTO */
    size_t scratch;         /* limbs */
    size_t slice;           /* a is taken this many limbs at a time */
    unsigned threads;
    unsigned k;
    size_t elements; /* those of the 2^k that the truncated transform computes */
    size_t element_bits, content_bits;
    dyadic_choice dyadic;
    double cost; /* nanoseconds, by the cost model */
} plan;

enum { MIN_K = 2 };

/* The whole library, compiled for one instruction set. */
typedef struct {
    const char *name;
    const char *(*algorithm_name)(algorithm_id);
    product_function *(*function)(algorithm_id);
    plan (*plan)(algorithm_id, shape, const options *);
    unsigned (*ssa_max_k)(shape);
} kernel_set;

/* The sets that this processor and its operating system can run, slowest first; NULL past them. */
const kernel_set *usable_kernel_set(size_t index);

#endif
