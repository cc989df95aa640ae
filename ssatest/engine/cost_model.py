"""The cost model, which predicts the time of an SSA product so that the best k can be chosen.

The C kernels choose k themselves during a product, so algorithms/ssa/parameters.c has the same
model in C. A test checks that the two versions agree.
"""

from ssatest.engine.tuning import COSTED_K, DyadicRow, Tuning

# Above the largest measured element, the cost per bit grows by this share with each doubling.
GROWTH_PER_OCTAVE = 0.15


def tuned_row(tuning: Tuning, element_bits: int) -> DyadicRow:
    """Return the first row of `tuning.dyadic` that covers this element size, or else the last."""
    return next((row for row in tuning.dyadic if row.bits >= element_bits), tuning.dyadic[-1])


def element_cost(tuning: Tuning, element_bits: int) -> float:
    """Return the predicted nanoseconds per element, for a product with k = COSTED_K.

    COSTED_K is the k for which the tuning states its costs. The time is interpolated between the
    two nearest measured sizes. Above the largest measured size, the time grows as n log n.
    """
    row = tuned_row(tuning, element_bits)
    if element_bits > row.bits:
        octaves = (element_bits // row.bits).bit_length() - 1
        return row.cost * element_bits / row.bits * (1 + GROWTH_PER_OCTAVE * octaves)
    if row is tuning.dyadic[0]:
        return row.cost
    below = tuning.dyadic[tuning.dyadic.index(row) - 1]
    return row.cost + (row.bits - element_bits) / (row.bits - below.bits) * (below.cost - row.cost)


def product_cost(tuning: Tuning, k: int, elements: int, element_bits: int) -> float:
    """Return the predicted nanoseconds of an SSA product.

    `elements` is how many of the container's 2^k elements are computed.
    """
    level = tuning.level_cost + tuning.level_cost_per_bit * element_bits
    return elements * (element_cost(tuning, element_bits) + level * (k - COSTED_K))
