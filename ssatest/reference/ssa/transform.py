"""The number-theoretic transform modulo 2^n + 1, in place, in k rounds of D/2 butterflies.

    X[j] = sum of x[i] * 2^(g*i*j),   where g = 2n/D makes 2^g a root of unity of order D

D = 2^k is the number of elements. The forward transform is Gentleman-Sande, and the inverse
transform is Cooley-Tukey.

Gentleman-Sande leaves the X[j] in bit-reversed order, and Cooley-Tukey expects that order, so no
reordering is needed between them. Kortekaas uses the same root in both directions. Transforming
forward and back therefore multiplies each element by D, and leaves the order 0, D-1, ..., 1.
"""

from collections.abc import Callable, Iterator

from ssatest.reference.ssa.ring import Ring

AfterRound = Callable[[int], None]


def butterflies(elements: int, m: int, ring: Ring) -> Iterator[tuple[int, int, int]]:
    """Yield (p, q, twiddle) for the round that pairs each element p with q = p + m.

    The twiddle factor is given as an exponent of two: 2^(n/m) is a root of order 2m.

    >>> list(butterflies(8, 2, Ring(16)))
    [(0, 2, 0), (4, 6, 0), (1, 3, 8), (5, 7, 8)]
    """
    for j in range(m):
        twiddle = j * ring.n // m
        for p in range(j, elements, 2 * m):
            yield p, p + m, twiddle


def gentleman_sande(x: list[int], ring: Ring, after_round: AfterRound | None = None) -> None:
    """Transform x forward, in place.

    A butterfly adds and subtracts, and then multiplies the difference by the twiddle factor. The
    two elements of a butterfly are D/2 apart in the first round. Each round halves that distance.

    >>> x = [0, 1, 0, 0, 0, 0, 0, 0]
    >>> gentleman_sande(x, Ring(8))
    >>> x
    [1, 256, 16, 241, 4, 253, 64, 193]
    """
    for number in range(1, len(x).bit_length()):
        for p, q, twiddle in butterflies(len(x), len(x) >> number, ring):
            x[p], x[q] = ring.reduce(x[p] + x[q]), ring.shift(x[p] - x[q], twiddle)
        if after_round:
            after_round(number)


def cooley_tukey(x: list[int], ring: Ring, after_round: AfterRound | None = None) -> None:
    """Transform x back, in place.

    A butterfly multiplies its second element by the twiddle factor, and then adds and subtracts.
    The two elements are neighbours in the first round. Each round doubles their distance.

    >>> x = [1, 256, 16, 241, 4, 253, 64, 193]
    >>> cooley_tukey(x, Ring(8))
    >>> x
    [0, 0, 0, 0, 0, 0, 0, 8]
    """
    for number in range(1, len(x).bit_length()):
        for p, q, twiddle in butterflies(len(x), 1 << (number - 1), ring):
            twiddled = ring.shift(x[q], twiddle)
            x[p], x[q] = ring.reduce(x[p] + twiddled), ring.reduce(x[p] - twiddled)
        if after_round:
            after_round(number)


def reorder(x: list[int]) -> list[int]:
    """Go from the order 0, D-1, ..., 1 to the natural order, or back.

    >>> reorder([32, 0, 5, 16, 34, 60, 61, 52])
    [32, 52, 61, 60, 34, 16, 5, 0]
    """
    return [x[-j] for j in range(len(x))]
