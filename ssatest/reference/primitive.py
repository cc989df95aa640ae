"""The basic product that the algorithms are built from, and the types of the callbacks."""

import sys
from collections.abc import Callable

Square = Callable[[int], int]
Multiply = Callable[[int, int], int]

# CPython turns to Karatsuba when both operands have more than 70 of its digits.
SCHOOLBOOK_BITS = 70 * sys.int_info.bits_per_digit


def product(x: int, y: int) -> int:
    """Return x * y by Python's own operator. Raise ValueError if Python would use Karatsuba.

    The error keeps Python's Karatsuba from doing the work of our algorithms. No other function in
    this package uses `*` on long integers.

    >>> product(1234, 5678)
    7006652
    """
    if x.bit_length() > SCHOOLBOOK_BITS and y.bit_length() > SCHOOLBOOK_BITS:
        raise ValueError(f"one operand must have at most {SCHOOLBOOK_BITS} bits")
    return x * y


def signed_product(x: int, y: int, multiply: Multiply) -> int:
    """Return x * y for any signs, giving `multiply` only the magnitudes.

    >>> signed_product(-3, 4, product)
    -12
    """
    magnitude = multiply(abs(x), abs(y))
    return magnitude if (x < 0) == (y < 0) else -magnitude
