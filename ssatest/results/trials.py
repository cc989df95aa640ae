"""The trials of a tuning run, grouped by the contest that they took part in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Protocol

from ssatest.results import ratios
from ssatest.results.events import Trial, Winner
from ssatest.results.ratios import Standing
from ssatest.results.run import Entry, Run


class Named(Protocol):
    @property
    def algorithm(self) -> str: ...

    @property
    def k(self) -> int | None: ...


def label(entrant: Named) -> str:
    """Return what tells a candidate, its trial or a winner from the others at its size."""
    return entrant.algorithm if entrant.k is None else f"{entrant.algorithm} k={entrant.k}"


@dataclass(frozen=True)
class Contest:
    winner: Winner
    trials: list[Trial]

    @property
    def best(self) -> Trial | None:
        return next((trial for trial in self.trials if label(trial) == label(self.winner)), None)

    @property
    def seconds(self) -> float:
        """The winner's time; 0 if its trial is missing from the file."""
        return (self.best and self.best.seconds) or 0

    def standing(self, trial: Trial) -> Standing:
        best = self.best
        timed = best and ratios.is_timed(best) and ratios.is_timed(trial)
        return ratios.standing(trial, best) if best and timed else Standing.SLOWER

    def having(self, standing: Standing) -> list[str]:
        return [label(trial) for trial in self.trials if self.standing(trial) is standing]


def _closed_at(entries: Sequence[Entry], index: int) -> Contest:
    """The trials of a contest stand right before its winner."""
    winner = entries[index].event
    assert isinstance(winner, Winner)
    before: Iterator[object] = (entries[i].event for i in range(index - 1, 0, -1))
    found = takewhile(lambda event: isinstance(event, Trial), before)
    return Contest(winner, [event for event in found if isinstance(event, Trial)][::-1])


def last_contest(run: Run) -> Contest:
    return _closed_at(run.entries, len(run.entries) - 1)


def contests(run: Run, stage: str, operation: str) -> list[Contest]:
    found = (
        _closed_at(run.entries, index)
        for index, (_, event) in enumerate(run.entries)
        if isinstance(event, Winner) and (event.stage, event.operation) == (stage, operation)
    )
    return [contest for contest in found if contest.seconds]
