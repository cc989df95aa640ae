/* The entry points of a kernel set.  They set the default floating-point state, so that the rest of
 * the code can assume that state. */
#pragma once
#include "dispatch.c"
#include "float_state.h"

/* Plans a product in the default floating-point state.  Under another rounding mode, the cost model
 * could choose another k. */
static plan plan_in_any_state(lengths lengths, const options *options, const algorithm *self) {
    float_state callers = enter_default_float_state();
    plan result = plan_product(lengths, options, self);
    restore_float_state(callers);
    return result;
}

#if defined(CHECK_CONTRACTS)
/* Multiplies, and asserts that the product stays within the scratch that its plan asks for. */
static void multiply_within_plan(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                                 limb *scratch, const options *options, const algorithm *self) {
    ASSERT_PRODUCT(r, a, an, b, bn);
    size_t planned = plan_product((lengths){an, bn, !b}, options, self).scratch;
    ASSERT(apart(scratch, planned, r, an + bn) && apart(scratch, planned, a, an));
    ASSERT(!b || apart(scratch, planned, b, bn));
    LIMIT_SCRATCH(scratch, planned);
    function_of(self)(r, a, an, b, bn, scratch, options, self);
}

static product_function *bare_function(const algorithm *self) {
    (void)self;
    return multiply_within_plan;
}
#else
static product_function *bare_function(const algorithm *self) { return function_of(self); }
#endif

static void multiply_in_any_state(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                                  limb *scratch, const options *options, const algorithm *self) {
    float_state callers = enter_default_float_state();
    bare_function(self)(r, a, an, b, bn, scratch, options, self);
    restore_float_state(callers);
}
