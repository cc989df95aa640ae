"""What a run shows: who wins where, the crossovers, the exponents, and series against series."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from math import log
from statistics import linear_regression
from typing import NamedTuple

from ssatest.results import noise, ratios
from ssatest.results.cells import Series, Table
from ssatest.results.noise import Estimate
from ssatest.results.run import Curve, Run

# A change of winner must save this much summed relative loss, or noise would change it at every
# size.
SWITCH_PENALTY = 0.1


class WinningRange(NamedTuple):
    algorithm: str
    first: int
    last: int


class Crossover(NamedTuple):
    slower: str
    faster: str  # from `bits` on
    bits: int
    low: int | None  # the last size before at which `slower` is shown to win
    high: int | None  # the first size after at which `faster` is


def winning_ranges(curves: Sequence[Curve], penalty: float = SWITCH_PENALTY) -> list[WinningRange]:
    """Divide the sizes among the algorithms so that the summed relative loss is least."""
    sizes = sorted({bits for curve in curves for bits in curve.seconds})
    paths: dict[str, tuple[float, list[str]]] = {"": (0, [])}  # the best ending in each
    for bits in sizes:
        times = {curve.algorithm: curve.seconds[bits] for curve in curves if bits in curve.seconds}
        least, extended = min(times.values()), {}
        for name, seconds in times.items():
            loss, path = min((c + penalty * (last != name), p) for last, (c, p) in paths.items())
            extended[name] = (loss + seconds / least - 1, [*path, name])
        paths = extended
    _, winners = min(paths.values())
    groups = groupby(zip(winners, sizes, strict=True), key=lambda pair: pair[0])
    spans = ((name, [bits for _, bits in group]) for name, group in groups)
    return [WinningRange(name, span[0], span[-1]) for name, span in spans]


def leaders_without_range(curves: Sequence[Curve], ranges: Sequence[WinningRange]) -> list[str]:
    """Return those that have the lowest time at some size, but gain too little for a range."""
    sizes = {bits for curve in curves for bits in curve.seconds}
    leaders = {
        min((c.seconds[bits], c.algorithm) for c in curves if bits in c.seconds)[1]
        for bits in sizes
    }
    leaders -= {found.algorithm for found in ranges}
    return [curve.algorithm for curve in curves if curve.algorithm in leaders]


def takeover(slower: Curve, faster: Curve) -> int | None:
    """Return the size from which to use `faster`, for the least summed relative loss.

    None if it is best never used. As in GMP's tuner, this is not just the first crossing.
    """
    shared = sorted(slower.seconds.keys() & faster.seconds.keys())
    best: tuple[float, int | None] = (0, None)
    change = 0.0  # in the summed loss, if `faster` takes every size from here on
    for bits in reversed(shared):
        x, y = slower.seconds[bits], faster.seconds[bits]
        change += (y - x) / min(x, y)
        if change < best[0]:
            best = (change, bits)
    return best[1]


def crossover(slower: Curve, faster: Curve) -> int | None:
    """Return the size of the takeover, if it lies within the sizes that both have."""
    bits = takeover(slower, faster)
    shared = slower.seconds.keys() & faster.seconds.keys()
    return None if bits is None or bits == min(shared) else bits


def contenders(run: Run, series: Series) -> list[Curve]:
    """Return the curves without `auto`, which is one of the others, unless it stands alone."""
    curves = run.curves(series)
    single = [curve for curve in curves if run.routine(curve.algorithm).kind != "choice"]
    return single if any(run.routine(c.algorithm).kind == "builtin" for c in single) else curves


def _crossing(table: Table, before: WinningRange, after: WinningRange) -> Crossover | None:
    """Return None if the winner changed only since one was switched off, or by noise alone."""
    slower, faster = before.algorithm, after.algorithm
    shared = {
        bits: ratios.ratio(row[slower], row[faster])
        for bits, row in table.items()
        if ratios.is_timed(row.get(slower)) and ratios.is_timed(row.get(faster))
    }
    shown = {bits: ratio.value for bits, ratio in shared.items() if ratio.differs_from_one}
    low = max((bits for bits in shown if bits <= before.last and shown[bits] < 1), default=None)
    high = min((bits for bits in shown if bits >= after.first and shown[bits] > 1), default=None)
    if {before.last, after.first} <= shared.keys() and (low or high):
        return Crossover(slower, faster, after.first, low, high)
    return None


def crossovers(run: Run, series: Series) -> list[Crossover]:
    """Return the changes of winner: among all routines, and among our own algorithms."""
    curves, table = contenders(run, series), run.cells.table(series)
    ours = [curve for curve in curves if run.routine(curve.algorithm).kind == "builtin"]
    changes = (pair for field in (ours, curves) for pair in pairwise(winning_ranges(field)))
    found = {c[:3]: c for c in (_crossing(table, *pair) for pair in changes) if c}
    return sorted(found.values(), key=lambda crossing: crossing.bits)


def exponent(curve: Curve) -> float | None:
    """Fit time = c * size^e over the last factor 64 in size, where fixed costs matter least."""
    top = {bits: t for bits, t in curve.seconds.items() if 64 * bits >= max(curve.seconds)}
    if len(top) < 4 or max(top) < 4 * min(top):
        return None
    return linear_regression([log(bits) for bits in top], [log(t) for t in top.values()]).slope


def series_ratios(run: Run, series: Series, base: Series) -> dict[str, Estimate]:
    """Return, for each algorithm, its mean time in one series over that in another."""
    tables = run.tables
    if series not in tables or base not in tables:
        return {}
    bases = {curve.algorithm: curve.seconds for curve in run.curves(base)}
    found = {
        curve.algorithm: [t / other[bits] for bits, t in curve.seconds.items() if bits in other]
        for curve in run.curves(series)
        if (other := bases.get(curve.algorithm))
    }
    return {name: noise.mean_ratio(values) for name, values in found.items() if values}
