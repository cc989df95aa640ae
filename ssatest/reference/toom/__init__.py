"""Toom-Cook on any points, in Zuras's notation.

Cut into k pieces, a number is a polynomial with the vector of coefficients A. Its square is a
polynomial with 2k - 1 coefficients, C. So the square's values at 2k - 1 points determine C. Each of
those values is the square of a number about 1/k as long as the operand:

    evaluate      V = Q A
    square        S = V^2, element by element
    interpolate   C = D^-1 R S

Q and R are integer matrices, and D is a diagonal matrix of divisors. Read the modules `points`
(where to evaluate), `method` (Q, R and D) and `driver` (the three steps). As in the paper, vectors
and matrix columns run from the highest coefficient to the lowest.
"""

from ssatest.reference.toom.driver import evaluate, interpolate, multiply, square
from ssatest.reference.toom.method import METHODS, Method
from ssatest.reference.toom.points import FAMILIES, INFINITY, Point, cook, knuth, zuras

__all__ = [
    "FAMILIES",
    "INFINITY",
    "METHODS",
    "Method",
    "Point",
    "cook",
    "evaluate",
    "interpolate",
    "knuth",
    "multiply",
    "square",
    "zuras",
]
