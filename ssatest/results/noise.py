"""Telling a difference from noise."""

from collections.abc import Sequence
from functools import cache
from math import comb, exp, log, sqrt
from statistics import NormalDist, fmean, median, stdev
from typing import NamedTuple

# Closer than this, two times are not told apart however steady the machine is: code placement alone
# does it.
RESOLUTION = 0.01

# Fewer samples than this give no 95% interval of their own, and are taken to scatter by at least
# FEW_SCATTER, as they do on a shared machine.
ENOUGH_SAMPLES, FEW_SCATTER = 6, 0.15

Z_95 = NormalDist().inv_cdf(0.975)


class Estimate(NamedTuple):
    """A positive value, with its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, error: float) -> "Estimate":
        reach = exp(min(Z_95 * error, 50))
        return cls(value, value / reach, value * reach)

    @property
    def error(self) -> float:
        """The standard error of its logarithm."""
        return log(self.high / self.low) / 2 / Z_95

    @property
    def differs_from_one(self) -> bool:
        return (self.low > 1 or self.high < 1) and abs(self.value - 1) > RESOLUTION


@cache
def _outside_interval(n: int) -> int:
    dropped, tail = 0, 1
    while 40 * (tail := tail + comb(n, dropped + 1)) <= 2**n:
        dropped += 1
    return dropped


def median_of(samples: Sequence[float]) -> Estimate:
    """Return the median, between the order statistics that hold it with 95% confidence.

    With fewer than six samples no pair does, and the extremes stand in.

    >>> median_of(range(1, 22))
    Estimate(value=11, low=6, high=16)
    """
    ordered, dropped = sorted(samples), _outside_interval(len(samples))
    return Estimate(median(ordered), ordered[dropped], ordered[-1 - dropped])


def estimate(samples: Sequence[float]) -> Estimate:
    """Return the median to draw conclusions from: a few samples that agree prove little.

    >>> [round(x, 2) for x in estimate([5, 5, 0.9])]
    [5, 4.22, 5.92]
    """
    if len(samples) >= ENOUGH_SAMPLES:
        return median_of(samples)
    middle = median(samples)
    scatter = max(FEW_SCATTER, robust_scatter([log(x / middle) for x in samples]))
    return Estimate.around(middle, scatter / sqrt(len(samples)))


def robust_scatter(deviations: Sequence[float]) -> float:
    """Estimate the standard deviation from the median one, which a few large ones do not move."""
    return median(map(abs, deviations)) / NormalDist().inv_cdf(0.75)


def quotient(x: Estimate, y: Estimate) -> Estimate:
    """Return x / y, for two that were measured independently."""
    return Estimate.around(x.value / y.value, sqrt(x.error**2 + y.error**2))


def mean_ratio(ratios: Sequence[float]) -> Estimate:
    """Return the geometric mean, with a 95% interval from the scatter of the ratios."""
    logs = [log(ratio) for ratio in ratios]
    mean, degrees = fmean(logs), len(logs) - 1
    if not degrees:
        return Estimate(ratios[0], ratios[0], ratios[0])
    student_t = 1.96 + 2.4 / degrees + 3 / degrees**2 + 5.35 / degrees**4  # to within 2%
    spread = min(student_t * stdev(logs) / sqrt(len(logs)), 50)
    return Estimate(exp(mean), exp(mean - spread), exp(mean + spread))
