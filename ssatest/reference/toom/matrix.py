"""The little exact linear algebra that Toom-Cook needs."""

from collections.abc import Sequence
from fractions import Fraction

from ssatest.reference.primitive import product

Matrix = tuple[tuple[int, ...], ...]


def apply(matrix: Matrix, vector: Sequence[int]) -> list[int]:
    """Return matrix times vector. The entries are small, so this takes linear time.

    >>> apply(((1, 0), (1, -1)), [12, 34])
    [12, -22]
    """
    return [sum(product(m, x) for m, x in zip(row, vector, strict=True)) for row in matrix]


def invert(matrix: Matrix) -> list[list[Fraction]]:
    """Return the inverse of a non-singular M, by reducing [M | I] to [I | M^-1] (Gauss-Jordan).

    >>> for row in invert(((0, 1), (2, 1))):
    ...     print(*row)
    -1/2 1/2
    1 0
    """
    size = len(matrix)
    rows = [
        [Fraction(x) for x in row] + [Fraction(i == j) for j in range(size)]
        for i, row in enumerate(matrix)
    ]
    for column in range(size):
        pivot = rows.pop(next(i for i in range(column, size) if rows[i][column]))
        pivot = [x / pivot[column] for x in pivot]
        rows = [[x - row[column] * p for x, p in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(column, pivot)
    return [row[size:] for row in rows]
