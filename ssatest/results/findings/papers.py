"""The results that can be compared with the papers of Kortekaas and Zuras.

The papers give growth rates, crossover sizes, and the times for all-ones and single-bit inputs.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log
from statistics import geometric_mean, linear_regression

from ssatest.results import ranking
from ssatest.results.cells import Series
from ssatest.results.findings.tables import SeriesFindings
from ssatest.results.run import Run
from ssatest.results.takeover import takeover

ORIGINAL = ("classic", "karatsuba", "toom3", "ssa")  # the algorithms of SSAtest.exe
# Below this size the fixed costs of a call hide how its time grows.
LEAST_FITTED_BITS = 4096


@dataclass(frozen=True)
class Crossovers:
    """The sizes, in bits, at which the lead changes. Each is None if the run does not show it."""

    classic_until: int | None  # Classic alone is the fastest up to this size
    ssa_from: int | None  # SSA alone is the fastest from this size on
    karatsuba_over_classic: int | None
    ssa_over_toom3: int | None


def exponent(seconds: Mapping[int, float]) -> float | None:
    """Fit time = c * size^e to the largest sizes, and return e.

    The fit uses the sizes within a factor of 64 of the largest. Return None if too few large sizes
    were timed.
    """
    least = max(LEAST_FITTED_BITS, max(seconds, default=0) / 64)
    top = {bits: t for bits, t in seconds.items() if bits >= least}
    if len(top) < 4 or max(top) < 4 * min(top):
        return None
    return linear_regression([log(bits) for bits in top], [log(t) for t in top.values()]).slope


def mean_ratios(run: Run, series: Series, base: Series) -> dict[str, float]:
    """Return each routine's time in `series` divided by its time in `base`.

    The result is the geometric mean over the sizes that both series have.
    """
    found = {}
    for name in run.names(series):
        own, other = run.curve(series, name), run.curve(base, name)
        if shared := own.keys() & other.keys():
            found[name] = geometric_mean(own[bits] / other[bits] for bits in shared)
    return found


def crossovers(run: Run, table: SeriesFindings) -> Crossovers:
    """Find where Classic, Karatsuba, Toom-3 and SSA overtake each other. Ignore other routines."""
    ours = [name for name in ORIGINAL if run.routine(name).is_ours]
    leaders = {
        size.bits: ranking.leaders(ranking.ranked(timed))
        for size in table.sizes
        if len(timed := {n: m for n, m in size.measurements.items() if n in ours}) > 1
    }
    without_classic = [bits for bits, names in leaders.items() if names != ["classic"]]
    without_ssa = [bits for bits, names in leaders.items() if names != ["ssa"]]

    def crossing(slower: str, faster: str) -> int | None:
        x, y = (run.curve(table.series, name) if name in ours else {} for name in (slower, faster))
        bits = takeover(x, y)
        return bits if bits and bits != min(x.keys() & y.keys()) else None

    return Crossovers(
        classic_until=max(
            (b for b in leaders if b < min(without_classic, default=0)), default=None
        ),
        ssa_from=min((b for b in leaders if without_ssa and b > max(without_ssa)), default=None),
        karatsuba_over_classic=crossing("classic", "karatsuba"),
        ssa_over_toom3=crossing("toom3", "ssa"),
    )
