"""Toom-Cook on digits, run to count its core multiplications."""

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

    The value at a point can be a little longer than a piece. That excess is small, so it is counted
    as additions, like the extra digit of Karatsuba's sums.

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
    """Run Classic, and Toom-Cook at each depth. Map each run's tally to its product.

    A tally counts the core multiplications. Go a level deeper as long as every piece gets at least
    one digit. Return an empty map if the padded operands have more than MOST_DIGITS digits.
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
