"""Two routines at one size of one run: their ratio, and whether it shows one to be the slower."""

from collections.abc import Mapping
from enum import Enum
from statistics import median

from ssatest.results import noise
from ssatest.results.events import Timed
from ssatest.results.noise import Estimate

CLOSE = 1.05  # two routines tie if their ratio is shown to be within this


class Standing(Enum):
    """How a routine compares with the one that has the lowest median. The values are its marks."""

    FASTEST = "*"
    TIED = "="
    UNDECIDED = "?"
    SLOWER = " "


def is_timed(timed: Timed | None) -> bool:
    return bool(timed and timed.status == "ok" and timed.seconds)


def _samples(timed: Timed) -> list[float]:
    """`seconds` gives the level, and the samples the scatter around it."""
    assert timed.seconds
    scale = timed.seconds / median(timed.samples) if timed.samples else 1
    return [scale * sample for sample in timed.samples or (timed.seconds,)]


def time_of(timed: Timed) -> Estimate:
    return noise.estimate(_samples(timed))


def ratio(own: Timed, other: Timed) -> Estimate:
    """Return own / other. Samples of the same round are paired, which takes the drift out."""
    x, y = _samples(own), _samples(other)
    pairs: list[tuple[float, float]] = []
    if own.rounds and other.rounds:
        by_round = dict(zip(other.rounds, y, strict=False))
        pairs = [(t, by_round[r]) for r, t in zip(own.rounds, x, strict=False) if r in by_round]
    elif len(x) == len(y):
        pairs = list(zip(x, y, strict=True))
    if 2 * len(pairs) < min(len(x), len(y)):
        return noise.quotient(noise.estimate(x), noise.estimate(y))
    return noise.estimate([a / b for a, b in pairs])


def standing(own: Timed, best: Timed) -> Standing:
    if own is best:
        return Standing.FASTEST
    found = ratio(own, best)
    if found.low > 1 and found.differs_from_one:
        return Standing.SLOWER
    return Standing.TIED if found.low >= 1 / CLOSE and found.high <= CLOSE else Standing.UNDECIDED


def standings(row: Mapping[str, Timed]) -> dict[str, Standing]:
    """Return the standing of each routine that has a time, the fastest first."""
    good = sorted((name for name in row if is_timed(row[name])), key=lambda n: row[n].seconds or 0)
    return {name: standing(row[name], row[good[0]]) for name in good}
