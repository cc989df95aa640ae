"""Telling a difference from noise."""

from collections.abc import Sequence
from functools import cache
from math import atan, comb, cos, exp, log, pi, sin, sqrt
from statistics import NormalDist, fmean, median
from typing import NamedTuple

# Two times that are closer than this count as equal, since the placement of code alone can cause
# such a difference.
RESOLUTION = 0.01

# With at least this many samples, the smallest and the largest enclose the true median with 95%
# confidence.
ENOUGH_SAMPLES = 6
# A few samples can agree by luck, for example if the machine ran at the same speed for all of them.
# So we assume that they scatter by at least LEAST_SCATTER. One or two samples say nothing about
# their scatter, so for them we assume at least UNKNOWN_SCATTER.
LEAST_SCATTER, UNKNOWN_SCATTER = 0.05, 0.2
TAIL_Z, TAIL_WIDENING = 3, 4  # see `tail_error`
Z_95 = NormalDist().inv_cdf(0.975)


class Estimate(NamedTuple):
    """A positive value, with its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, error: float) -> "Estimate":
        """Return a value with its 95% interval, given the standard error of its logarithm."""
        reach = exp(min(Z_95 * error, 50))
        return cls(value, value / reach, value * reach)

    @property
    def error(self) -> float:
        """The standard error of the value's logarithm."""
        return log(self.high / self.low) / 2 / Z_95

    @property
    def reach(self) -> float:
        """Half the width of the interval, as a fraction of the value."""
        return (self.high - self.low) / 2 / self.value

    @property
    def differs_from_one(self) -> bool:
        """Whether the interval excludes 1, and the value is more than RESOLUTION away from 1."""
        return (self.low > 1 or self.high < 1) and abs(self.value - 1) > RESOLUTION


@cache
def _outside_interval(n: int) -> int:
    """Return how many of n sorted samples lie beyond each end of the median's 95% interval."""
    dropped, tail = 0, 1
    while 40 * (tail := tail + comb(n, dropped + 1)) <= 2**n:
        dropped += 1
    return dropped


def _within(t: float, degrees: int) -> float:
    """Return P(-t < T < t) for Student's t distribution, computed from its finite series."""
    angle, odd = atan(t / sqrt(degrees)), degrees % 2
    term, total = cos(angle) ** odd, 0.0
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + sin(angle) * total) * 2 / pi if odd else sin(angle) * total


@cache
def student_t(degrees: int) -> float:
    """Return the critical value of Student's t for a two-sided 95% interval.

    >>> [round(student_t(degrees), 3) for degrees in (1, 2, 10)]
    [12.706, 4.303, 2.228]
    """
    low, high = Z_95, 13.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if _within(middle, degrees) < 0.95 else (low, middle)
    return high


def estimate(samples: Sequence[float]) -> Estimate:
    """Return the median of positive samples, with its 95% interval.

    With six or more samples, the ends of the interval are two of the sorted samples. Such an
    interval is valid for any distribution. With fewer samples, the interval is Student's t interval
    for the mean of their logarithms.

    >>> estimate(range(1, 22))
    Estimate(value=11, low=6, high=16)
    >>> [round(x, 2) for x in estimate([4.5, 5, 5.5])]
    [5, 3.88, 6.39]
    """
    ordered, count = sorted(samples), len(samples)
    if count >= ENOUGH_SAMPLES:
        dropped = _outside_interval(count)
        return Estimate(median(ordered), ordered[dropped], ordered[-1 - dropped])
    logs = [log(sample) for sample in ordered]
    centre = fmean(logs)
    scatter = sqrt(sum((x - centre) ** 2 for x in logs) / max(count - 1, 1))
    if count > 2:
        reach = max(student_t(count - 1) * scatter, Z_95 * LEAST_SCATTER)
    else:
        reach = Z_95 * max(scatter, UNKNOWN_SCATTER)
    _, low, high = Estimate.around(exp(centre), reach / Z_95 / sqrt(count))
    middle = median(ordered)
    return Estimate(middle, min(low, middle), max(high, middle))


def tail_error(samples: Sequence[float]) -> float:
    """Return a cautious standard error for the logarithm of the median.

    A slowdown is reported only if it exceeds about four standard errors. With few samples, the
    ordinary standard error is often too small for so strict a test. So this function computes the
    error from two sorted samples that lie further out than the median's 95% interval. It also
    enlarges the error when there are few samples, as Student's t does.
    """
    ordered, count = sorted(samples), len(samples)
    if count < ENOUGH_SAMPLES:
        return max(estimate(samples).error, UNKNOWN_SCATTER / sqrt(count))
    dropped = max(0, round((count - 1 - TAIL_Z * sqrt(count)) / 2))
    outside = sum(comb(count, i) for i in range(dropped + 1)) / 2**count
    error = log(ordered[-1 - dropped] / ordered[dropped]) / 2 / -NormalDist().inv_cdf(outside)
    return error * (1 + TAIL_WIDENING / count)


def robust_scatter(deviations: Sequence[float]) -> float:
    """Estimate the standard deviation from the median absolute deviation, to resist outliers."""
    return median(map(abs, deviations)) / NormalDist().inv_cdf(0.75)


def quotient(x: Estimate, y: Estimate) -> Estimate:
    """Return x / y, for two estimates that were measured independently."""
    return Estimate.around(x.value / y.value, sqrt(x.error**2 + y.error**2))
