"""Karatsuba on digits, with the sums of the halves, as in Kortekaas's example.

A *core multiplication* is one digit times one digit.
"""

from collections.abc import Iterator

from ssatest.experiments.demo import classic, results
from ssatest.results import events
from ssatest.results.events import Event, Subproduct, Tally


def multiply(a: int, b: int, base: int, width: int, levels: int) -> Subproduct:
    """Multiply numbers of `width` digits: split `levels` times, and leave the rest to Classic.

    A sum of two halves may have an extra digit. That digit can only be a 1, so it needs additions
    but no core multiplication.

    >>> [multiply(1234, 5678, 10, 4, levels).cores for levels in (0, 1, 2)]
    [16, 12, 9]
    """
    (extra_a, x), (extra_b, y) = divmod(a, base**width), divmod(b, base**width)
    parts: tuple[Subproduct, ...] = ()
    if levels == 0 or width == 1:
        half, (rest, cores) = 0, classic.multiply(x, y, base, width)
    else:
        half = (width + 1) // 2
        (x1, x0), (y1, y0) = divmod(x, base**half), divmod(y, base**half)
        parts = (
            multiply(x1, y1, base, width - half, levels - 1),
            multiply(x0, y0, base, half, levels - 1),
            multiply(x1 + x0, y1 + y0, base, half, levels - 1),
        )
        high, low, sums = (int(part.product, 16) for part in parts)
        rest = high * base ** (2 * half) + (sums - high - low) * base**half + low
        cores = sum(part.cores for part in parts)
    product = rest + ((b if extra_a else 0) + (x if extra_b else 0)) * base**width
    rests = f"{x:x}", f"{y:x}", f"{rest:x}"
    return Subproduct(f"{a:x}", f"{b:x}", f"{product:x}", rests, cores, half, parts)


def events_of(base: int, levels: int | None, a: int, b: int | None) -> Iterator[Event]:
    """Yield the events that show Karatsuba's recursion tree.

    `levels` limits the depth that is shown. If it is None, show the whole tree. Also run the
    algorithm at every depth, to compare the counts of core multiplications.
    """
    other = a if b is None else b
    width = classic.length(max(a, other), base)
    deepest = (width - 1).bit_length()
    trees = [multiply(a, other, base, width, level) for level in range(deepest + 1)]
    shown = trees[min(levels or deepest, deepest)]
    runs = classic.for_comparison(a, other, base, width)
    for level, tree in enumerate(trees[1:], start=1):
        runs[Tally("karatsuba", tree.cores, level)] = int(tree.product, 16)

    yield events.MethodShown("karatsuba")
    yield from results.inputs(a, b)
    yield events.Recursion(f"{base:x}", shown)
    yield events.Counted("cores", tuple(runs))
    yield from results.checked("Karatsuba", a, b, int(shown.product, 16), *runs.values())
