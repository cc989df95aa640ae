"""Sizes in decimal digits, the unit in which Kortekaas gives his conclusions.

>>> to_bits(1000), of_bits(3322), of_bits(64)
(3322, 1000, 19)
"""

from decimal import Context
from fractions import Fraction
from math import ceil, floor

DIGITS_PER_BIT = Fraction(Context(prec=60).log10(2))  # a float is too coarse for 2^62 bits


def to_bits(digits: int | Fraction) -> int:
    """Return the bit length of the largest number with this many decimal digits."""
    return ceil(digits / DIGITS_PER_BIT)


def of_bits(bits: int) -> int:
    """Return the number of decimal digits in the smallest number with this many bits.

    The largest number with this many bits may have one more digit.
    """
    return floor((bits - 1) * DIGITS_PER_BIT) + 1
