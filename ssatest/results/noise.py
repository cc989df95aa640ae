"""Telling a difference from noise."""

from collections.abc import Mapping, Sequence
from math import comb, exp, log, sqrt
from statistics import fmean, median, stdev
from typing import NamedTuple

# Closer than this, two times are a tie however steady the machine is: code placement alone does it.
RESOLUTION = 0.01


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    @property
    def differs_from_one(self) -> bool:
        return (self.low > 1 or self.high < 1) and abs(self.value - 1) > RESOLUTION


def median_of(samples: Sequence[float]) -> Estimate:
    """Return the median, between the order statistics that hold it with 95% confidence.

    With fewer than six samples no pair does, and the extremes stand in.

    >>> median_of(range(1, 22))
    Estimate(value=11, low=6, high=16)
    """
    ordered, n = sorted(samples), len(samples)
    dropped, tail = 0, 1
    while 40 * (tail := tail + comb(n, dropped + 1)) <= 2**n:
        dropped += 1
    return Estimate(median(ordered), ordered[dropped], ordered[-1 - dropped])


def ratio_of(x: Sequence[float], y: Sequence[float]) -> Estimate:
    """Return x / y. Samples of the same rounds are paired, which takes the drift out."""
    if len(x) == len(y):
        return median_of([a / b for a, b in zip(x, y, strict=True)])
    top, bottom = median_of(x), median_of(y)
    return Estimate(top.value / bottom.value, top.low / bottom.high, top.high / bottom.low)


def tied_with(best: str, samples: Mapping[str, Sequence[float]]) -> list[str]:
    """Return the others that cannot be shown to be slower than the best."""
    ratios = {name: ratio_of(own, samples[best]) for name, own in samples.items() if name != best}
    return [name for name, ratio in ratios.items() if ratio.value < 1 or not ratio.differs_from_one]


def mean_ratio(ratios: Sequence[float]) -> Estimate:
    """Return the geometric mean, with a 95% interval from the scatter of the ratios."""
    logs = [log(ratio) for ratio in ratios]
    mean, degrees = fmean(logs), len(logs) - 1
    if not degrees:
        return Estimate(ratios[0], ratios[0], ratios[0])
    student_t = 1.96 + 2.4 / degrees + 3 / degrees**2 + 5.35 / degrees**4  # to within 2%
    spread = min(student_t * stdev(logs) / sqrt(len(logs)), 50)
    return Estimate(exp(mean), exp(mean - spread), exp(mean + spread))
