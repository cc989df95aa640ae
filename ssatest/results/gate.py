"""`run --baseline --fail-slower`: whether a plug-in is slower than the baseline of the same run.

The *limit* is the largest allowed ratio of the plug-in's time to the baseline's time. For example,
`--fail-slower 5` sets a limit of 1.05.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import exp

from ssatest.results import noise, slowdown
from ssatest.results.cells import Rows, Series
from ssatest.results.events import Gate, GateVerdict, Header, Slowdown, SwitchedOff
from ssatest.results.slowdown import LogRatio

# A run computes its verdict about this many times. Each time is another chance of a false alarm.
LOOKS = 10

# Two copies of one routine differ by this much at one size, just from where they lie in memory.
PLACEMENT_ERROR = noise.RESOLUTION


def gated(header: Header) -> list[str]:
    """Return the names of the plug-ins that `--fail-slower` judges."""
    plugins = (info.name for info in header.routines if info.is_plugin)
    judged = header.settings.fail_slower is not None
    return [name for name in plugins if judged and name != header.settings.baseline]


def _points(table: Rows, name: str, baseline: str) -> list[LogRatio]:
    """Return the log ratio of a routine's time to the baseline's, wherever both were timed."""
    shared = ((bits, row) for bits, row in table.items() if name in row and baseline in row)
    return [slowdown.log_ratio(bits, row[name], row[baseline]) for bits, row in shared]


def _left_early(
    header: Header, table: Rows, off: Iterable[SwitchedOff], limit: float
) -> Iterator[Slowdown]:
    """Yield a Slowdown if the cutoff switched a plug-in off while the baseline was still fast."""
    baseline = header.settings.baseline or ""
    times = {bits: row[baseline].seconds for bits, row in table.items() if baseline in row}
    for event in (event for event in off if event.reason == "cutoff"):
        seconds = times.get(event.bits)
        if seconds and slowdown.is_slower_when_off(event, header.settings.cutoff, seconds, limit):
            yield Slowdown(event.bits, max(times), None)


def verdicts(
    header: Header, tables: Mapping[Series, Rows], switched_off: Sequence[SwitchedOff]
) -> Iterator[Gate]:
    """Yield the verdict on each plug-in in each series.

    The verdict is "slower" if the ratio of the plug-in's time to the baseline's clearly exceeds the
    limit, on average or in some range of sizes. It is "within" if the average is clearly below the
    limit and `_looks_slower` finds no suspect range. Otherwise it is "undecided".
    """
    baseline, names = header.settings.baseline or "", gated(header)
    limit, curves = 1 + (header.settings.fail_slower or 0) / 100, len(names) * len(tables)
    for series, table in tables.items():
        for name in names:
            points = _points(table, name, baseline)
            off = (
                e for e in switched_off if (e.algorithm, e.operation, e.input) == (name, *series)
            )
            each = slowdown.widened(points, PLACEMENT_ERROR)
            found = slowdown.ranges(each, limit, slowdown.critical(LOOKS * curves * len(points)))
            overall, z = slowdown.mean(each) if points else None, slowdown.critical(LOOKS * curves)
            within = False
            # PLACEMENT_ERROR is left out of the mean's error. Otherwise a run of a single size
            # could never fail.
            if overall:
                overall = overall._replace(error=_sampling_error(points, each))
                if overall.excess(limit) > z and not found:
                    found = [Slowdown(points[0].bits, points[-1].bits, exp(overall.ratio))]
                within = overall.excess(limit) < -z and not _looks_slower(each, limit)
            found += _left_early(header, table, off, limit)
            ratio, low, high = overall.estimate if overall else (None, None, None)
            verdict: GateVerdict = "slower" if found else "within" if within else "undecided"
            yield Gate(*series, name, baseline, verdict, ratio, low, high, tuple(found))


def _sampling_error(points: Sequence[LogRatio], weighted: Sequence[LogRatio]) -> float:
    """Return the standard error of the weighted mean, counting only sampling noise.

    Both arguments hold the same ratios, but with different errors. In `points`, the errors cover
    only sampling noise. In `weighted`, they also include PLACEMENT_ERROR. The weight of each size
    in the mean comes from its error in `weighted`.
    """
    weights = [point.error**-2 for point in weighted]
    variance = sum((w * point.error) ** 2 for w, point in zip(weights, points, strict=True))
    error: float = variance**0.5 / sum(weights)
    return max(error, slowdown.LEAST_ERROR / 10)


def _looks_slower(points: Sequence[LogRatio], limit: float) -> bool:
    """Tell whether some range of sizes exceeds the limit with 95% confidence.

    Such a range is enough to rule out the verdict "within". A "slower" verdict needs far more
    confidence.
    """
    return bool(slowdown.ranges(points, limit, noise.Z_95))
