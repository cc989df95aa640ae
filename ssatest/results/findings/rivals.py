"""How much faster one routine is than another: at one size, and over all sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ssatest.results import ranking
from ssatest.results.findings.tables import SeriesFindings, SizeFindings
from ssatest.results.noise import Estimate
from ssatest.results.ranking import Standing
from ssatest.results.run import Run

MOST_RIVALS = 3


@dataclass(frozen=True)
class Headline:
    """The ranking at the size where the most routines ran. If sizes tie, the largest is used."""

    bits: int
    count: int  # the number of routines that ran at this size
    is_largest: bool  # no larger size was timed
    is_everyone: bool  # no routine is missing there
    fastest: str
    seconds: float
    as_fast: tuple[str, ...]  # the other routines that are not shown to be slower
    # At most MOST_RIVALS slower routines, each with its time divided by the fastest time.
    slower: tuple[tuple[str, Estimate], ...]


def headline(run: Run, table: SeriesFindings) -> Headline | None:
    """Compare the routines at the size where the greatest number of them were timed.

    If several sizes tie, use the largest. Return None if nothing was timed.
    """
    size = max(table.sizes, key=lambda size: (len(size.ranking), size.bits))
    if not size.ranking:
        return None
    leaders = ranking.leaders(size.ranking)
    algorithm = {name: m.chosen or name for name, m in size.measurements.items()}
    # If `auto` is the fastest, name the algorithm that it picked, provided that it leads too.
    fastest = algorithm[leaders[0]] if algorithm[leaders[0]] in leaders else leaders[0]
    as_fast = [name for name in leaders if algorithm[name] != algorithm[fastest]]
    slower = [name for name, entry in size.ranking.items() if entry.standing is Standing.SLOWER]
    # Of too many slower routines, keep the runner-up, the slowest, and the best of the other group.
    # The two groups are our own algorithms and all other routines.
    if len(slower) > MOST_RIVALS:
        is_ours = run.routine(fastest).is_ours
        other_camp = [name for name in slower if run.routine(name).is_ours != is_ours]
        slower = list(dict.fromkeys((slower[0], *other_camp[:1], slower[-1])))
    return Headline(
        size.bits,
        len(size.ranking),
        is_largest=not any(other.ranking and other.bits > size.bits for other in table.sizes),
        is_everyone=len(size.ranking) == len(table.names),
        fastest=fastest,
        seconds=size.ranking[fastest].time.value,
        as_fast=tuple(as_fast),
        slower=tuple(
            (name, ranking.ratio(size.measurements[name], size.measurements[fastest]))
            for name in slower
        ),
    )


class RatioAt(NamedTuple):
    ratio: Estimate
    bits: int
    rival: str


@dataclass(frozen=True)
class Rivalry:
    """The smallest and the largest ratio of a routine's time to its rival's, over all sizes."""

    name: str
    rival: str | None  # None if the rival is not the same routine at every size
    least: RatioAt
    most: RatioAt
    is_ever_faster: bool  # at some size, beyond the noise
    is_ever_slower: bool


def _ratios(name: str, baseline: str | None, sizes: Sequence[SizeFindings]) -> Iterator[RatioAt]:
    """Yield a routine's time divided by its rival's, at each size where both were timed.

    The rival is the baseline. If there is none, it is the fastest other routine at that size.
    """
    for size in sizes:
        rivals = (other for other in size.ranking if other != name and baseline in (None, other))
        if name in size.ranking and (rival := next(rivals, None)) is not None:
            ratio = ranking.ratio(size.measurements[name], size.measurements[rival])
            yield RatioAt(ratio, size.bits, rival)


def rivalry(name: str, baseline: str | None, tables: Sequence[SeriesFindings]) -> Rivalry | None:
    """Compare a routine with the baseline, or else with the fastest other routine at each size.

    Return None if the routine and its rival were never timed at the same size.
    """
    found = list(_ratios(name, baseline, [size for table in tables for size in table.sizes]))
    if not found:
        return None
    shown = [at.ratio.value for at in found if at.ratio.differs_from_one]
    return Rivalry(
        name,
        rival=found[0].rival if len({at.rival for at in found}) == 1 else None,
        least=min(found, key=lambda at: at.ratio.value),
        most=max(found, key=lambda at: at.ratio.value),
        is_ever_faster=any(value < 1 for value in shown),
        is_ever_slower=any(value > 1 for value in shown),
    )
