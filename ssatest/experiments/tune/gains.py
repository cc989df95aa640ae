"""Whether the measurements show that one choice is faster than another."""

from collections.abc import Sequence
from math import exp, hypot, log
from statistics import fmean

from ssatest.results import noise, ranking
from ssatest.results.events import Trial
from ssatest.results.noise import Estimate

LEAST_GAIN = 1.02  # a threshold moves only for at least this speed-up


def mean_gain(pairs: Sequence[tuple[Trial, Trial]]) -> Estimate:
    """Return the geometric mean of old time over new time, given an (old, new) pair per size.

    Widen the error of each ratio, because a time also depends on where code and data lie in memory.
    """
    ratios = [ranking.paired_ratio(old, new) for old, new in pairs]
    error = hypot(*(hypot(ratio.error, noise.RESOLUTION) for ratio in ratios)) / len(ratios)
    return Estimate.around(exp(fmean(log(ratio.value) for ratio in ratios)), error)


def is_shown(pairs: Sequence[tuple[Trial, Trial]]) -> bool:
    """Tell whether the new choice beats the old choice by enough to change the tuning.

    `pairs` holds an (old, new) pair of timings for each size. The mean speed-up must be at least
    LEAST_GAIN, and its whole confidence interval must lie above 1.
    """
    return bool(pairs) and (gain := mean_gain(pairs)).low > 1 and gain.value >= LEAST_GAIN
