"""The trials of a tuning run, grouped by the contest that they took part in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from ssatest.results.events import Trial, Winner
from ssatest.results.run import Entry, Run


def label(event: Trial | Winner) -> str:
    return event.algorithm if event.k is None else f"{event.algorithm} k={event.k}"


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

    def ties(self, trial: Trial) -> bool:
        return label(trial) in self.winner.tied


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
