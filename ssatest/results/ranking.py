"""Ranking the routines at one size: their time ratios, and which are shown to be slower."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from ssatest.results import noise, samples
from ssatest.results.events import Timed
from ssatest.results.noise import Estimate

CLOSE = 1.05  # two routines tie if the 95% interval of their ratio lies within this factor of 1


class Standing(Enum):
    """How a routine compares with the one that has the lowest median."""

    FASTEST = auto()
    TIED = auto()  # not shown to be slower, and shown to be within the factor CLOSE
    UNDECIDED = auto()  # shown to be neither slower nor tied
    SLOWER = auto()


class Ranked(NamedTuple):
    timed: Timed
    time: Estimate
    over_fastest: float  # this routine's time divided by the winner's
    standing: Standing


def paired_ratios(own: Timed, other: Timed) -> list[float]:
    """Divide each sample of `own` by the sample of `other` from the same pass.

    Return [] if the two timings have too few passes in common.
    """
    x, y = samples.of(own), samples.of(other)
    pairs: list[tuple[float, float]] = []
    if own.rounds and other.rounds:
        by_round = dict(zip(other.rounds, y, strict=False))
        pairs = [(t, by_round[r]) for r, t in zip(own.rounds, x, strict=False) if r in by_round]
    elif len(x) == len(y):
        pairs = list(zip(x, y, strict=True))
    return [a / b for a, b in pairs] if 2 * len(pairs) >= min(len(x), len(y)) else []


def paired_ratio(own: Timed, other: Timed) -> Estimate:
    """Estimate the time of `own` divided by the time of `other`.

    If possible, samples from the same pass are paired. Pairing cancels changes in the machine's
    speed.
    """
    if ratios := paired_ratios(own, other):
        return noise.estimate(ratios)
    return noise.quotient(samples.time_of(own), samples.time_of(other))


def ratio(own: Timed, other: Timed) -> Estimate:
    """Return the ratio of the two medians, with the interval from `paired_ratio`.

    The value is what a reader gets by dividing the two reported times. The interval is widened if
    needed to contain that value.
    """
    value, (_, low, high) = own.seconds / other.seconds, paired_ratio(own, other)
    return Estimate(value, min(low, value), max(high, value))


def standing(own: Timed, best: Timed) -> Standing:
    """Classify a timing against the winner `best`: fastest, tied, undecided or slower."""
    if own is best:
        return Standing.FASTEST
    found = ratio(own, best)
    if found.low > 1 and found.differs_from_one:
        return Standing.SLOWER
    return Standing.TIED if found.low >= 1 / CLOSE and found.high <= CLOSE else Standing.UNDECIDED


def ranked(timings: Mapping[str, Timed], best: str | None = None) -> dict[str, Ranked]:
    """Rank the timings by comparing each of them with the winner.

    The winner is the timing with the lowest median, unless `best` gives the winner's name.

    This is the only definition of a winner and of a tie. The winner comes first in the result, and
    the others follow by their time.
    """
    order = sorted(timings, key=lambda name: (name != best, timings[name].seconds))
    return {
        name: Ranked(
            timings[name],
            samples.time_of(timings[name]),
            timings[name].seconds / timings[order[0]].seconds,
            standing(timings[name], timings[order[0]]),
        )
        for name in order
    }


def leaders(ranking: Mapping[str, Ranked]) -> list[str]:
    """Return the winner, and every other routine that is not shown to be slower."""
    return [name for name, entry in ranking.items() if entry.standing is not Standing.SLOWER]
