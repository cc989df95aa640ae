"""The stages of a convolution around its two transforms.

A container is a list of D = 2^k elements, and each element is an integer modulo 2^n + 1.

Most examples follow Kortekaas's negacyclic convolution of 11234 and 45678. After the inverse
transform, the coefficients are in the order 0, D-1, ..., 1. So coefficient j is x[-j] in Python.
"""

from collections.abc import Callable

from ssatest.reference import classic
from ssatest.reference.primitive import Multiply, Square
from ssatest.reference.ssa import digits
from ssatest.reference.ssa.layout import Layout
from ssatest.reference.ssa.ring import Ring
from ssatest.reference.ssa.transform import reorder

# (x, y, n) -> x * y mod 2^n + 1, for 0 <= x, y <= 2^n. For a square, `x is y`.
Dyadic = Callable[[int, int, int], int]


def load(a: int, layout: Layout) -> list[int]:
    """Return a container with one digit of a in each element.

    >>> load(11234, Layout(3, 16, 10))
    [4, 3, 2, 1, 1, 0, 0, 0]
    """
    if not 0 <= a < layout.capacity:
        raise ValueError(f"an operand must be non-negative and fit in {layout.elements} elements")
    return digits.split(a, layout.base, layout.elements)


def weight(x: list[int], layout: Layout) -> list[int]:
    """Multiply element j by its weight, 2^(j*n/D).

    A coefficient that wraps around in the convolution is then multiplied by 2^n = -1.

    >>> weight([4, 3, 2, 1, 1, 0, 0, 0], Layout(3, 16, 10))
    [4, 12, 32, 64, 256, 0, 0, 0]
    """
    theta = layout.element_bits // layout.elements
    return [layout.ring.shift(element, j * theta) for j, element in enumerate(x)]


def dyadic_stage(x: list[int], y: list[int], layout: Layout, dyadic: Dyadic) -> list[int]:
    """Multiply two transformed containers, element by element."""
    return [dyadic(p, q, layout.element_bits) for p, q in zip(x, y, strict=True)]


def dyadic_by(square: Square, multiply: Multiply) -> Dyadic:
    """Return a function for the dyadic stage, which multiplies two elements modulo 2^n + 1.

    The function computes the full product with `square` or `multiply`, and then reduces it.
    """
    return lambda x, y, n: Ring(n).reduce(square(x) if x is y else multiply(x, y))


classic_dyadic = dyadic_by(classic.square, classic.multiply)


def divide(x: list[int], layout: Layout) -> list[int]:
    """Divide each element by D = 2^k, which is a shift by 2n - k.

    The forward and the inverse transform together multiply each element by D.

    >>> divide([256, 0, 40, 128, 272, 480, 488, 416], Layout(3, 16, 10))
    [32, 0, 5, 16, 34, 60, 61, 52]
    """
    return [layout.ring.shift(element, -layout.k) for element in x]


def unweight(x: list[int], layout: Layout) -> list[int]:
    """Divide coefficient j by its weight and by D, in one shift by 2n - j*n/D - k.

    >>> unweight([224, 65519, 32759, 24572, 53247, 30720, 7808, 1664], Layout(3, 16, 10))
    [28, 9, 19, 35, 58, 60, 61, 52]
    """
    theta = layout.element_bits // layout.elements
    return reorder([layout.ring.shift(x[-j], -j * theta - layout.k) for j in range(len(x))])


def restore_signs(x: list[int], layout: Layout) -> list[int]:
    """Subtract the modulus from each coefficient that stands for a negative number.

    Negacyclic coefficient j adds j + 1 products of two digits and subtracts the other products. So
    its true value is below (j + 1) * base^2. A larger element must stand for a negative number.

    >>> restore_signs([65533, 0, 0, 0, 0, 0, 0, 162], Layout(3, 16, 10))
    [-4, 0, 0, 0, 0, 0, 0, 162]
    """
    signed = x.copy()
    for j in range(len(x)):
        if x[-j] > digits.shift(j + 1, layout.base, 2):
            signed[-j] -= layout.ring.modulus
    return signed


def carry(x: list[int], layout: Layout) -> tuple[list[int], int]:
    """Carry until each element is one digit. Return the digits and the carry out of the top digit.

    >>> carry([28, 9, 19, 35, 58, 60, 61, 52], Layout(3, 16, 10))  # 113,146,648
    ([8, 1, 3, 1, 4, 6, 6, 4], 1)
    """
    carried, overflow = x.copy(), 0
    for j in range(len(x)):
        overflow, carried[-j] = digits.cut(x[-j] + overflow, layout.base)
    return carried, overflow
