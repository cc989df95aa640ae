/* Products and plans are right in any floating-point state, and leave it as it was, flags included.
 * The registers are read and written here by other code than that of float_state.h. */
#include <fenv.h>

#include "check.h"

typedef struct {
    uint64_t word[3];
} registers;

typedef struct {
    const char *name;
    int rounding;        /* for fesetround() */
    uint64_t flipped[3]; /* the bits of each register that are flipped after that */
} odd_state;

#if defined(__x86_64__)
#include <xmmintrin.h>

/* MXCSR, the x87 control word, and the x87 flags, which are only read. */
static registers get_registers(void) {
    uint16_t control = 0, status = 0;
    __asm__ volatile("fnstcw %0\n fnstsw %1" : "=m"(control), "=m"(status));
    return (registers){{_mm_getcsr(), control, status & 0x3f}};
}

static void set_registers(registers r) {
    _mm_setcsr((unsigned)r.word[0]);
    __asm__ volatile("fldcw %0" : : "m"((uint16_t){(uint16_t)r.word[1]}));
}

#define PROCESSOR_STATES                                                                           \
    {"MXCSR alone downward", FE_TONEAREST, {0x2000}},                                              \
        {"MXCSR alone upward", FE_TONEAREST, {0x4000}},                                            \
        {"MXCSR alone toward zero", FE_TONEAREST, {0x6000}},                                       \
        {"flush to zero", FE_TONEAREST, {0x8000}}, {"denormals are zero", FE_TONEAREST, {0x40}},   \
        {"every flag raised", FE_UPWARD, {0x3f}},                                                  \
        {"x87 single precision", FE_TONEAREST, {0, 0x300}},                                        \
        {"every exception unmasked", FE_TONEAREST, {0x1f80, 0x3f}},

#elif defined(__aarch64__)

/* FPCR and FPSR. */
static registers get_registers(void) {
    registers r = {{0}};
    __asm__ volatile("mrs %0, fpcr\n mrs %1, fpsr" : "=r"(r.word[0]), "=r"(r.word[1]));
    return r;
}

static void set_registers(registers r) {
    __asm__ volatile("msr fpcr, %0\n msr fpsr, %1" : : "r"(r.word[0]), "r"(r.word[1]));
}

#define PROCESSOR_STATES                                                                           \
    {"flush to zero", FE_TONEAREST, {1 << 24}}, {"default NaN", FE_TONEAREST, {1 << 25}},          \
        {"every flag raised", FE_UPWARD, {0, 0x9f}},                                               \
        {"every exception unmasked", FE_TONEAREST, {0x9f00}},

#else

static registers get_registers(void) {
    return (registers){{(uint64_t)fegetround(), (uint64_t)fetestexcept(FE_ALL_EXCEPT)}};
}

static void set_registers(registers r) { (void)r; }

#define PROCESSOR_STATES

#endif

static const odd_state states[] = {{"the default, no flag raised", FE_TONEAREST, {0}},
                                   {"downward", FE_DOWNWARD, {0}},
                                   {"upward", FE_UPWARD, {0}},
                                   {"toward zero", FE_TOWARDZERO, {0}},
                                   PROCESSOR_STATES};

static registers enter(const odd_state *state) {
    fesetenv(FE_DFL_ENV);
    fesetround(state->rounding);
    registers r = get_registers();
    for (size_t i = 0; i < 3; i++) {
        r.word[i] ^= state->flipped[i];
    }
    set_registers(r);
    return get_registers();
}

static bool same_plan(const plan *x, const plan *y) {
    return x->algorithm == y->algorithm && x->scratch == y->scratch && x->k == y->k &&
           x->element_bits == y->element_bits && x->cost == y->cost;
}

static void check_in_state(const kernel_set *set, const algorithm *row, const odd_state *state,
                           size_t n, unsigned threads) {
    lengths lengths = {n, n, draw() % 2};
    options q = random_options(set, row, lengths);
    q.threads = threads;
    q.k = 0;
    q.dyadic = (dyadic_choice){DYADIC_TUNED, 0};
    q.tuning.level_cost_per_bit = 0.013;
    if (draw() % 2) { /* subnormal costs, which flushing to zero would make all the same */
        q.tuning.level_cost = q.tuning.level_cost_per_bit = 1e-320;
        q.tuning.dyadic_row[0].cost = 1e-315;
        q.tuning.dyadic_row[1].cost = 1e-313;
    }
    plan usual = set->plan(lengths, &q, row);
    limb *a = hard_operand(n), *b = lengths.square ? NULL : hard_operand(n);
    limb *r = junk(2 * n), *scratch = junk(usual.scratch);

    registers before = enter(state);
    plan planned = set->plan(lengths, &q, row);
    registers after_plan = get_registers();
    set->multiply(r, a, n, b, n, scratch, &q, row);
    registers after_product = get_registers();
    fesetenv(FE_DFL_ENV);

    expect(same_plan(&planned, &usual), "%s: %s plans otherwise", state->name, row->name);
    expect(is_product(r, a, n, b ? b : a, n), "%s: %s is wrong on %zu limbs", state->name,
           row->name, n);
    expect(memcmp(&before, &after_plan, sizeof before) == 0 &&
               memcmp(&before, &after_product, sizeof before) == 0,
           "%s: %s changes the state", state->name, row->name);
    expect(planned.threads == threads, "%s starts %u threads on %zu limbs", row->name,
           planned.threads, n);
    free(a);
    free(b);
    free(r);
    free(scratch);
}

void check_float_state(const kernel_set *set) {
    static const odd_state on_threads = {"toward zero, on two threads", FE_TOWARDZERO, {0}};
    for (size_t n = 0; n < set->algorithm_count; n++) {
        const algorithm *row = &set->algorithms[n];
        for (size_t i = 0; i < sizeof states / sizeof states[0]; i++) {
            check_in_state(set, row, &states[i], between(1, 60), 1);
            check_in_state(set, row, &states[i], between(100, row->kind == TRANSFORM ? 1000 : 200),
                           1);
        }
    }
    check_in_state(set, find_row(set, "ssa"), &on_threads, 1 << 15, 2);
    check_in_state(set, find_row(set, "ntt"), &on_threads, 85000, 2);
}
