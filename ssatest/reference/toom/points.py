"""The points at which Toom-Cook evaluates its polynomials.

A method that cuts each operand into k pieces needs 2k - 1 points. Cook, Knuth and Zuras each choose
those points differently.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice
from math import gcd
from typing import NamedTuple


class Point(NamedTuple):
    """The point p/q. Keeping p and q apart makes infinity, 1/0, a point like any other."""

    p: int
    q: int = 1

    def powers(self, length: int) -> tuple[int, ...]:
        """Return (x^(length-1), ..., x, 1) at x = p/q, scaled by q^(length-1) to whole numbers.

        >>> Point(2).powers(3), Point(1, 2).powers(3), INFINITY.powers(3)
        ((4, 2, 1), (1, 2, 4), (1, 0, 0))
        """
        return tuple(self.p ** (length - 1 - i) * self.q**i for i in range(length))

    def reciprocal(self) -> "Point":
        """Return the point q/p. Its `powers` are this point's `powers` in reverse order."""
        return Point(self.q, self.p)

    def __str__(self) -> str:
        if self.q == 0:
            return "inf"
        p, q = (self.p, self.q) if self.q > 0 else (-self.p, -self.q)
        return f"{p}" if q == 1 else f"{p}/{q}"


INFINITY = Point(1, 0)


def cook(k: int) -> tuple[Point, ...]:
    """Return Cook's points: the first natural numbers.

    >>> print(*cook(3))
    4 3 2 1 0
    """
    return tuple(Point(x) for x in reversed(range(2 * k - 1)))


def knuth(k: int) -> tuple[Point, ...]:
    """Return Knuth's points, which are symmetric in sign.

    >>> print(*knuth(3))
    2 1 0 -1 -2
    """
    return tuple(Point(x) for x in reversed(range(1 - k, k)))


def zuras(k: int) -> tuple[Point, ...]:
    """Return Zuras's points, which come in reciprocal pairs around 1.

    >>> print(*zuras(3))
    inf 2 1 1/2 0
    >>> print(*zuras(5))
    inf 2 -2 3 1 1/3 -1/2 1/2 0
    """
    large = list(islice(_large_points(), k - 1))
    return (*large, Point(1), *(point.reciprocal() for point in reversed(large)))


def _large_points() -> Iterator[Point]:
    """Yield the fractions outside [-1, 1], simplest first: inf, 2, -2, 3, -3, 3/2, -3/2, 4, ..."""
    yield INFINITY
    for p in count(2):
        for q in range(1, p):
            if gcd(p, q) == 1:
                yield Point(p, q)
                yield Point(-p, q)


FAMILIES: dict[str, Callable[[int], tuple[Point, ...]]] = {
    "cook": cook,
    "knuth": knuth,
    "zuras": zuras,
}
