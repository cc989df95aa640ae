"""Toom-Cook methods. A method's matrices follow from its points and its numbers of pieces."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import lcm

from ssatest.reference.toom.matrix import Matrix, invert
from ssatest.reference.toom.points import INFINITY, Point, zuras


@dataclass(frozen=True)
class Method:
    """How to cut the two operands, and where to evaluate them.

    >>> three_way = Method(3, 3, zuras(3))
    >>> three_way.q_a
    ((1, 0, 0), (4, 2, 1), (1, 1, 1), (1, 2, 4), (0, 0, 1))
    >>> three_way.r[1]
    (-21, 2, -12, 1, -6)
    >>> three_way.d
    (1, 6, 2, 6, 1)
    """

    a_pieces: int
    b_pieces: int
    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        if min(self.a_pieces, self.b_pieces) < 2:
            raise ValueError("each operand must be cut into at least 2 pieces")
        needed = self.a_pieces + self.b_pieces - 1
        if len(self.points) != needed:
            raise ValueError(
                f"{self.a_pieces} by {self.b_pieces} pieces take {needed} points, "
                f"not {len(self.points)}"
            )
        for x, y in combinations(self.points, 2):
            if x.p * y.q == y.p * x.q:
                raise ValueError(f"the points {x} and {y} are the same")

    @cached_property
    def q_a(self) -> Matrix:
        """The matrix Q, which maps the first operand's pieces to its values at the points."""
        return self._powers(self.a_pieces)

    @cached_property
    def q_b(self) -> Matrix:
        """The matrix Q for the second operand."""
        return self._powers(self.b_pieces)

    @cached_property
    def m(self) -> Matrix:
        """The matrix M, which maps the product's coefficients to its values at the points.

        Interpolation applies the inverse of M.
        """
        return self._powers(len(self.points))

    @cached_property
    def d(self) -> tuple[int, ...]:
        """The diagonal of D: the common denominator of each row of M^-1."""
        return tuple(lcm(*(x.denominator for x in row)) for row in self._inverse)

    @cached_property
    def r(self) -> Matrix:
        """R = D M^-1, in whole numbers."""
        rows = zip(self.d, self._inverse, strict=True)
        return tuple(tuple(int(d * x) for x in row) for d, row in rows)

    @cached_property
    def _inverse(self) -> list[list[Fraction]]:
        """The inverse of the matrix M, in exact fractions."""
        return invert(self.m)

    def _powers(self, length: int) -> Matrix:
        """Return the matrix that evaluates a polynomial of `length` coefficients at the points."""
        return tuple(point.powers(length) for point in self.points)


# GMP's points for unequal operands. Methods with the same points have the same R and D.
_FOUR_POINTS = (Point(-1), Point(0), Point(1), INFINITY)
_FIVE_POINTS = (Point(-1), Point(0), Point(1), Point(2), INFINITY)
_SIX_POINTS = (Point(-2), *_FIVE_POINTS)
_SEVEN_POINTS = (Point(-2), Point(-1), Point(0), Point(1, 2), Point(1), Point(2), INFINITY)

METHODS: dict[str, Method] = {
    "toom3": Method(3, 3, zuras(3)),
    "toom4": Method(4, 4, zuras(4)),
    "toom5": Method(5, 5, zuras(5)),
    "toom32": Method(3, 2, _FOUR_POINTS),
    "toom42": Method(4, 2, _FIVE_POINTS),
    "toom43": Method(4, 3, _SIX_POINTS),
    "toom52": Method(5, 2, _SIX_POINTS),
    "toom53": Method(5, 3, _SEVEN_POINTS),
    "toom62": Method(6, 2, _SEVEN_POINTS),
}
