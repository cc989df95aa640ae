"""Toom-4 by a fixed sequence, like `toom3`: seven products of a quarter of the size, in O(n^1.404).

The product is c0 + c1 x + ... + c6 x^6. The sum of its values at x and -x contains only the even
coefficients, and their difference only the odd ones. The values at 0 and infinity are c0 and c6.
The pairs 1, -1 and 2, -2 then give two equations for c2 and c4, and two for c1, c3 and c5. The
value at 1/2 gives the third equation for c1, c3 and c5.
"""

from collections.abc import Sequence

from ssatest.reference.pieces import ceil_div, join, split
from ssatest.reference.primitive import Multiply, Square, signed_product
from ssatest.reference.recursion import multiply_or_classic, square_or_classic


def evaluate(a: int, bits: int) -> list[int]:
    """Cut a into four pieces of `bits` bits, and evaluate at 0, -1, 1, 1/2, 2, -2 and infinity.

    The value at 1/2 is multiplied by 8 to make it an integer.

    >>> evaluate(0x1234, 4)
    [4, 2, 10, 49, 26, -2, 1]
    """
    a0, a1, a2, a3 = split(a, bits, count=4)
    even_1, odd_1 = a0 + a2, a1 + a3
    even_2, odd_2 = a0 + (a2 << 2), (a1 + (a3 << 2)) << 1
    at_half = (a0 << 3) + (a1 << 2) + (a2 << 1) + a3
    return [a0, even_1 - odd_1, even_1 + odd_1, at_half, even_2 + odd_2, even_2 - odd_2, a3]


def interpolate(values: Sequence[int]) -> list[int]:
    """Return the product's coefficients, lowest first, from its values at the seven points.

    Every division is exact.

    >>> interpolate([16, 4, 100, 2401, 676, 4, 1])
    [16, 24, 25, 20, 10, 4, 1]
    """
    c0, at_minus_1, at_1, at_half, at_2, at_minus_2, c6 = values
    odd_1 = (at_1 - at_minus_1) >> 1  # c1 + c3 + c5
    odd_2 = (at_2 - at_minus_2) >> 2  # c1 + 4 c3 + 16 c5

    even_1 = at_1 - odd_1 - c0 - c6  # c2 + c4
    even_2 = (at_2 - (odd_2 << 1) - c0 - (c6 << 6)) >> 2  # c2 + 4 c4
    c4 = (even_2 - even_1) // 3
    c2 = even_1 - c4

    odd_half = (at_half - (c0 << 6) - (c2 << 4) - (c4 << 2) - c6) >> 1  # 16 c1 + 4 c3 + c5
    three_c3 = (odd_1 + (odd_1 << 4) - odd_2 - odd_half) // 3
    c5 = (odd_2 - odd_1 - three_c3) // 15
    c3 = three_c3 // 3
    return [c0, odd_1 - c3 - c5, c2, c3, c4, c5, c6]


def square(a: int, square_part: Square | None = None) -> int:
    """Return a^2.

    >>> square(1234)
    1522756
    """
    square_part = square_part or square_or_classic(square)
    bits = ceil_div(a.bit_length(), 4)
    return join(interpolate([square_part(abs(v)) for v in evaluate(a, bits)]), bits)


def multiply(a: int, b: int, multiply_part: Multiply | None = None) -> int:
    """Return a * b.

    >>> multiply(1234, 5678)
    7006652
    """
    multiply_part = multiply_part or multiply_or_classic(multiply)
    bits = ceil_div(max(a, b).bit_length(), 4)
    values = zip(evaluate(a, bits), evaluate(b, bits), strict=True)
    return join(interpolate([signed_product(v, w, multiply_part) for v, w in values]), bits)
