"""Karatsuba, the 2-way method: three half-size products in place of four, in O(n^1.585).

With a = a1*x + a0 and b = b1*x + b0, the product is c2*x^2 + c1*x + c0, where c2 = a1*b1 and
c0 = a0*b0. The middle coefficient a1*b0 + a0*b1 then takes only one more product:

    Karatsuba-Ofman, on the points {inf, 1, 0}:   c1 = (a1 + a0)(b1 + b0) - c2 - c0
    Knuth, on the points {inf, -1, 0}:            c1 = c2 + c0 - (a1 - a0)(b1 - b0)

The sum a1 + a0 can be one bit longer than the halves. The difference a1 - a0 cannot, so Knuth's
form is the default.
"""

from ssatest.reference.pieces import ceil_div, cut, join
from ssatest.reference.primitive import Multiply, Square, signed_product
from ssatest.reference.recursion import multiply_or_classic, square_or_classic


def square(a: int, square_part: Square | None = None) -> int:
    """Return a^2 in Knuth's form. Squaring drops the sign of a1 - a0.

    >>> square(1234)
    1522756
    """
    square_part = square_part or square_or_classic(square)
    half = ceil_div(a.bit_length(), 2)
    a1, a0 = cut(a, half)
    c2, c0 = square_part(a1), square_part(a0)
    c1 = c2 + c0 - square_part(abs(a1 - a0))
    return join([c0, c1, c2], half)


def multiply(a: int, b: int, multiply_part: Multiply | None = None) -> int:
    """Return a * b in Knuth's form.

    >>> multiply(1234, 5678)
    7006652
    """
    multiply_part = multiply_part or multiply_or_classic(multiply)
    half = ceil_div(max(a, b).bit_length(), 2)
    (a1, a0), (b1, b0) = cut(a, half), cut(b, half)
    c2, c0 = multiply_part(a1, b1), multiply_part(a0, b0)
    c1 = c2 + c0 - signed_product(a1 - a0, b1 - b0, multiply_part)
    return join([c0, c1, c2], half)


def ofman_square(a: int, square_part: Square | None = None) -> int:
    """Return a^2 in the form of Karatsuba and Ofman.

    >>> ofman_square(1234)
    1522756
    """
    square_part = square_part or square_or_classic(ofman_square)
    half = ceil_div(a.bit_length(), 2)
    a1, a0 = cut(a, half)
    c2, c0 = square_part(a1), square_part(a0)
    c1 = square_part(a1 + a0) - c2 - c0
    return join([c0, c1, c2], half)


def ofman_multiply(a: int, b: int, multiply_part: Multiply | None = None) -> int:
    """Return a * b in the form of Karatsuba and Ofman.

    >>> ofman_multiply(1234, 5678)
    7006652
    """
    multiply_part = multiply_part or multiply_or_classic(ofman_multiply)
    half = ceil_div(max(a, b).bit_length(), 2)
    (a1, a0), (b1, b0) = cut(a, half), cut(b, half)
    c2, c0 = multiply_part(a1, b1), multiply_part(a0, b0)
    c1 = multiply_part(a1 + a0, b1 + b0) - c2 - c0
    return join([c0, c1, c2], half)
