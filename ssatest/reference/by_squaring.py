"""Zuras's bound: a multiplication never costs more than two squarings plus O(n) work."""

from ssatest.reference.primitive import Square


def multiply(a: int, b: int, square: Square) -> int:
    """Return a * b = ((a + b)^2 - (a - b)^2) / 4.

    >>> from ssatest.reference import classic
    >>> multiply(1234, 5678, classic.square)
    7006652
    """
    return (square(a + b) - square(abs(a - b))) >> 2
