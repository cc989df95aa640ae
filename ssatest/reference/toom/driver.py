"""Toom-Cook itself: evaluate, multiply the values, interpolate.

In Zuras's notation, A holds an operand's pieces, and the matrix Q maps them to the values V. S
holds the products of the values. The matrices R and D map S to the product's coefficients, C.
"""

from collections.abc import Sequence

from ssatest.reference.pieces import ceil_div, join, split
from ssatest.reference.primitive import Multiply, Square, signed_product
from ssatest.reference.recursion import multiply_or_classic, square_or_classic
from ssatest.reference.toom.matrix import Matrix, apply
from ssatest.reference.toom.method import METHODS, Method


def evaluate(a: int, bits: int, q: Matrix) -> list[int]:
    """Return V = Q A, where A holds the pieces of a, highest first. A piece has `bits` bits.

    Here x^2 + 2x + 3 is evaluated at inf, 2, 1, 1/2 and 0:

    >>> evaluate(0x123, 4, METHODS["toom3"].q_a)
    [1, 11, 6, 17, 3]
    """
    return apply(q, split(a, bits, count=len(q[0]))[::-1])


def interpolate(s: Sequence[int], method: Method) -> list[int]:
    """Return C = D^-1 R S, highest coefficient first. Every division is exact.

    The example interpolates (x^2 + 2x + 3)^2 from the squares of the values in `evaluate`:

    >>> interpolate([1, 121, 36, 289, 9], METHODS["toom3"])
    [1, 4, 10, 12, 9]
    """
    return [x // d for x, d in zip(apply(method.r, s), method.d, strict=True)]


def square(a: int, method: Method, square_part: Square | None = None) -> int:
    """Return a^2, by a method that cuts both operands into the same number of pieces.

    >>> square(1234, METHODS["toom3"])
    1522756
    """
    if method.a_pieces != method.b_pieces:
        raise ValueError(f"a method of {method.a_pieces} by {method.b_pieces} pieces cannot square")
    square_part = square_part or square_or_classic(lambda x: square(x, method))
    bits = ceil_div(a.bit_length(), method.a_pieces)
    s = [square_part(abs(v)) for v in evaluate(a, bits, method.q_a)]
    return join(interpolate(s, method)[::-1], bits)


def multiply(a: int, b: int, method: Method, multiply_part: Multiply | None = None) -> int:
    """Return a * b. Whichever operand is the longer is cut into the greater number of pieces.

    The sub-products have operands of about equal length, even if a and b do not. A method for
    unequal operands, such as toom32, would leave some pieces of such operands empty. So by default
    such a method computes its sub-products with toom3.

    >>> multiply(11234, 567, METHODS["toom32"])
    6369678
    """
    balanced = method if method.a_pieces == method.b_pieces else METHODS["toom3"]
    multiply_part = multiply_part or multiply_or_classic(lambda x, y: multiply(x, y, balanced))
    a, b = sorted((a, b), reverse=method.a_pieces > method.b_pieces)
    bits = max(ceil_div(a.bit_length(), method.a_pieces), ceil_div(b.bit_length(), method.b_pieces))
    values = zip(evaluate(a, bits, method.q_a), evaluate(b, bits, method.q_b), strict=True)
    p = [signed_product(v, w, multiply_part) for v, w in values]
    return join(interpolate(p, method)[::-1], bits)
