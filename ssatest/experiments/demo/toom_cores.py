"""Toom-Cook on digits, run to count its core multiplications.

A *core multiplication* is one digit times one digit.
"""

from ssatest.experiments.demo import classic
from ssatest.experiments.demo.classic import CountedProduct
from ssatest.reference import toom
from ssatest.reference.pieces import ceil_div
from ssatest.reference.ssa import digits
from ssatest.reference.toom.matrix import apply
from ssatest.results.events import Tally

# The count comes from really doing every core multiplication in Python, so the length is limited.
MOST_DIGITS = 256


def multiply(
    a: int, b: int, method: toom.Method, base: int, width: int, levels: int
) -> CountedProduct:
    """Multiply numbers of `width` digits: split `levels` times, and leave the rest to Classic.

    Toom-Cook cuts an operand into pieces, and evaluates them as a polynomial at several points.
    Such a value can be a little longer than a piece. The excess is small, so multiplying by the
    excess is counted as additions. Karatsuba's demo treats the extra digit of its sums in the same
    way.

    >>> method = toom.Method(3, 3, toom.FAMILIES["zuras"](3))
    >>> [multiply(123456789, 987654321, method, 10, 9, levels).cores for levels in (0, 1, 2)]
    [81, 45, 25]
    """
    (extra_a, x), (extra_b, y) = divmod(a, base**width), divmod(b, base**width)
    if levels == 0:
        rest, cores = classic.multiply(x, y, base, width)
    else:
        ways = len(method.q_a[0])
        piece = ceil_div(width, ways)
        vs, ws = (apply(method.q_a, digits.split(n, base**piece, ways)[::-1]) for n in (x, y))
        parts = [
            multiply(v, w, method, base, piece, levels - 1) for v, w in zip(vs, ws, strict=True)
        ]
        coefficients = toom.interpolate([part.value for part in parts], method)
        rest, cores = digits.join(coefficients[::-1], base**piece), sum(p.cores for p in parts)
    return CountedProduct(rest + (extra_a * b + extra_b * x) * base**width, cores)


def runs(a: int, b: int, method: toom.Method, base: int) -> dict[Tally, int]:
    """Run Classic once, and run Toom-Cook once for each depth of recursion.

    Return a map from each run's `Tally`, which counts its core multiplications, to its product. Go
    a level deeper as long as every piece gets at least one digit. Return an empty map if the padded
    operands have more than MOST_DIGITS digits.
    """
    ways = len(method.q_a[0])
    piece = ceil_div(classic.length(max(a, b), base), ways)
    if (width := ways * piece) > MOST_DIGITS:
        return {}
    found, levels = classic.for_comparison(a, b, base, width), 1
    while True:
        product = multiply(a, b, method, base, width, levels)
        found[Tally("toom", product.cores, levels)] = product.value
        if piece < ways:
            return found
        piece, levels = ceil_div(piece, ways), levels + 1
