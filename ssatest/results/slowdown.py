"""Finding the sizes at which one curve of times is slower than another by more than a limit.

Every range of neighbouring sizes is tested, and a noisy size gets less weight than a quiet size. So
a large slowdown is found even at a single size, and a small slowdown is found if it spans many
sizes. A speed-up at some sizes does not hide a slowdown at others.

A *point* is the LogRatio at one size. The *limit* is the largest time ratio allowed, such as 1.05.
*Drift* is the part of a ratio that a change in the machine's speed may have caused.
"""

from collections.abc import Sequence
from itertools import accumulate, combinations
from math import exp, hypot, log, sqrt
from statistics import NormalDist, median
from typing import NamedTuple

from ssatest.results import noise, ranking, samples
from ssatest.results.events import Slowdown, SwitchedOff, Timed
from ssatest.results.noise import Estimate

FALSE_ALARMS = 0.002  # the accepted chance of a false alarm, over all the tests of one verdict
LEAST_ERROR = 1e-3

# A forecast can be this far off, so a routine that was switched off need not have been slower.
FORECAST_ERROR = 1.5


class LogRatio(NamedTuple):
    """The ratio of two times at one size. All fields but `bits` are on a natural log scale."""

    bits: int
    ratio: float
    error: float  # the standard error of `ratio`
    drift: float = 0  # the part of `ratio` that a change in the machine's speed may have caused


def log_ratio(bits: int, own: Timed, other: Timed) -> LogRatio:
    """Return log(time of `own` / time of `other`), pairing samples of one pass if possible."""
    if ratios := ranking.paired_ratios(own, other):
        return LogRatio(bits, log(median(ratios)), noise.tail_error(ratios))
    return unpaired_log_ratio(bits, own, other)


def unpaired_log_ratio(bits: int, own: Timed, other: Timed) -> LogRatio:
    """Return log(time of `own` / time of `other`), without pairing their samples."""
    errors = (noise.tail_error(samples.of(timed)) for timed in (own, other))
    return LogRatio(bits, log(own.seconds / other.seconds), hypot(*errors))


class Mean(NamedTuple):
    """The mean of several LogRatio points, each weighted by the inverse of its variance."""

    ratio: float
    error: float
    drift: float

    @property
    def estimate(self) -> Estimate:
        """The mean as an ordinary ratio, not a logarithm, with its 95% interval."""
        return Estimate.around(exp(self.ratio), self.error)

    def excess(self, limit: float) -> float:
        """Return by how many standard errors the mean, minus any drift, exceeds the limit."""
        return (self.ratio - max(self.drift, 0) - log(limit)) / self.error


def critical(tests: int) -> float:
    """Return by how many standard errors a ratio must exceed the limit to count as a slowdown.

    The result grows with the number of tests, since each test is another chance of a false alarm.
    """
    return NormalDist().inv_cdf(1 - FALSE_ALARMS / max(tests, 1))


class Means:
    """The weighted mean of any slice of the points: call it as `means(start, end)`.

    `unseen` is how much drift may have gone unmeasured at one size, on a log scale. It is divided
    by the number of points in the slice, and added to the mean's drift.
    """

    def __init__(self, points: Sequence[LogRatio], unseen: float = 0) -> None:
        self._unseen = unseen
        weights = [max(point.error, LEAST_ERROR) ** -2 for point in points]
        self._sums = [
            list(accumulate((w * x for w, x in zip(weights, values, strict=True)), initial=0.0))
            for values in (
                [1.0] * len(points),
                [p.ratio for p in points],
                [p.drift for p in points],
            )
        ]

    def __call__(self, start: int, end: int) -> Mean:
        weight, ratio, drift = (sums[end] - sums[start] for sums in self._sums)
        return Mean(ratio / weight, 1 / sqrt(weight), drift / weight + self._unseen / (end - start))


def mean(points: Sequence[LogRatio], unseen: float = 0) -> Mean:
    """Return the weighted mean of all the points. See `Means` for `unseen`."""
    return Means(points, unseen)(0, len(points))


def widened(points: Sequence[LogRatio], error: float) -> list[LogRatio]:
    """Return the points with `error` added in quadrature to each standard error.

    The added error stands for noise that more samples would not remove.
    """
    return [point._replace(error=sqrt(point.error**2 + error**2)) for point in points]


def ranges(points: Sequence[LogRatio], limit: float, z: float, unseen: float = 0) -> list[Slowdown]:
    """Return the ranges of sizes whose mean exceeds the limit by more than `z` standard errors.

    The ranges are in order of size, and adjacent ranges are joined.
    """
    means = Means(points, unseen)

    def within(low: int, high: int) -> list[tuple[int, int]]:
        spans = combinations(range(low, high + 1), 2)
        best = max(spans, key=lambda span: means(*span).excess(limit), default=None)
        if best is None or means(*best).excess(limit) <= z:
            return []
        return [*within(low, best[0]), best, *within(best[1], high)]

    joined: list[tuple[int, int]] = []
    for start, end in within(0, len(points)):
        joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
    return [
        Slowdown(points[start].bits, points[end - 1].bits, exp(means(start, end).ratio))
        for start, end in joined
    ]


def is_slower_when_off(off: SwitchedOff, cutoff: float | None, other: float, limit: float) -> bool:
    """Tell whether a routine that the cutoff switched off is clearly too slow.

    `other` is the time to compare with, in seconds. The routine was not timed, so we use its
    predicted time or the cutoff, whichever is longer. The routine is too slow if that time exceeds
    `other * limit * FORECAST_ERROR`. The last factor allows for a wrong prediction.

    A routine may also be switched off because converting numbers to or from its own type takes too
    long. Conversions are not part of its time, so such a routine never counts as too slow.
    """
    at_least = max(off.predicted_seconds or 0, cutoff or 0)
    return not off.converting and at_least > other * limit * FORECAST_ERROR
