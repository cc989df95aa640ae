"""Toom-3, interpolated by a fixed sequence of additions, shifts and one exact division.

Cut into three pieces, a number is the polynomial a0 + a1 x + a2 x^2. A product of two such numbers
is c0 + c1 x + ... + c4 x^4. The product's values at 0, -1, 1, 2 and infinity determine those five
coefficients. So the method needs five products of a third of the size, and takes O(n^1.465) time.

The sequence is Bodrato's. The package `toom` derives the method for any points, with matrices.
"""

from collections.abc import Sequence

from ssatest.reference.pieces import ceil_div, join, split
from ssatest.reference.primitive import Multiply, Square, signed_product
from ssatest.reference.recursion import multiply_or_classic, square_or_classic


def evaluate(a: int, bits: int) -> list[int]:
    """Cut a into three pieces of `bits` bits, and evaluate at 0, -1, 1, 2 and infinity.

    >>> evaluate(0x123, 4)
    [3, 2, 6, 11, 1]
    """
    a0, a1, a2 = split(a, bits, count=3)
    even = a0 + a2
    return [a0, even - a1, even + a1, a0 + ((a1 + (a2 << 1)) << 1), a2]


def interpolate(values: Sequence[int]) -> list[int]:
    """Return the product's coefficients, lowest first, from its values at the five points.

    The example interpolates (3 + 2x + x^2)^2 from the squares of the values in `evaluate`:

    >>> interpolate([9, 4, 36, 121, 1])
    [9, 12, 10, 4, 1]
    """
    c0, at_minus_1, at_1, at_2, c4 = values
    third = (at_2 - at_minus_1) // 3  # c1 + c2 + 3 c3 + 5 c4
    odd = (at_1 - at_minus_1) >> 1  # c1 + c3
    upper = at_1 - c0  # c1 + c2 + c3 + c4
    c3 = ((third - upper) >> 1) - (c4 << 1)
    return [c0, odd - c3, upper - odd - c4, c3, c4]


def square(a: int, square_part: Square | None = None) -> int:
    """Return a^2.

    >>> square(1234)
    1522756
    """
    square_part = square_part or square_or_classic(square)
    bits = ceil_div(a.bit_length(), 3)
    return join(interpolate([square_part(abs(v)) for v in evaluate(a, bits)]), bits)


def multiply(a: int, b: int, multiply_part: Multiply | None = None) -> int:
    """Return a * b.

    >>> multiply(1234, 5678)
    7006652
    """
    multiply_part = multiply_part or multiply_or_classic(multiply)
    bits = ceil_div(max(a, b).bit_length(), 3)
    values = zip(evaluate(a, bits), evaluate(b, bits), strict=True)
    return join(interpolate([signed_product(v, w, multiply_part) for v, w in values]), bits)
