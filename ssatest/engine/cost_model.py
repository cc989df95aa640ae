"""What an SSA product costs, by which k is chosen.

This is the model's definition. algorithms/ssa/parameters.c is its twin, since the kernels choose k
inside a product, and a test holds the two equal.
"""

from ssatest.engine.tuning import COSTED_K, DyadicRow, Tuning

GROWTH_PER_OCTAVE = 0.15  # of the cost for one bit, past the largest element that was measured


def tuned_row(tuning: Tuning, element_bits: int) -> DyadicRow:
    """Return the first row for elements at least this large, or else the last."""
    return next((row for row in tuning.dyadic if row.bits >= element_bits), tuning.dyadic[-1])


def element_cost(tuning: Tuning, element_bits: int) -> float:
    """Return the nanoseconds for one element at k = COSTED_K.

    That is on the line between the two measured sizes around it, and past the last as n log n.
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
    """Return the nanoseconds for a product that computes `elements` of its 2^k."""
    level = tuning.level_cost + tuning.level_cost_per_bit * element_bits
    return elements * (element_cost(tuning, element_bits) + level * (k - COSTED_K))
