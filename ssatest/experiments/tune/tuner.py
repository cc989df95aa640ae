"""Timing a set of candidates on one product, interleaved and cross-checked.

A *candidate* is one of the choices being compared, such as SSA with a certain k. A *trial* is the
timing of one candidate, and a *set* holds the trials at one size. A *round* takes one sample of
each candidate in a set.

A *stage* tunes one thing, such as k. It starts its sets one by one, and may use their first results
to choose the next set. The stage then makes *sweeps*: passes over all its sets that give the sets
more rounds. Stages cannot share sweeps, because each stage builds on the previous stage.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import TypedDict

from ssatest.engine.backend import DyadicChoice
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tuning, Tunings
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.sweeps import Sampling
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timing import Request
from ssatest.results import events, ranking, samples, speed
from ssatest.results.events import Event, Operation, Trial
from ssatest.results.findings.tuning import label
from ssatest.results.ranking import Ranked, Standing
from ssatest.routines import builtin
from ssatest.routines.builtin import Builtin

NO_TIMEOUT = 1e6
SAMPLING = Sampling(seconds=0.15, least=6, sweeps=16)
# A fast set starts with this many rounds, so that one disturbed sample cannot drop a candidate.
FIRST_ROUNDS = 3
PROGRESS_SECONDS = 0.25  # between two estimates of the time left


class WrongResult(Exception):
    """A candidate failed, so nothing that was measured may be saved."""


@dataclass(frozen=True)
class Candidate:
    algorithm: str  # the name under which the trial is reported
    routine: Builtin
    k: int | None = None
    can_win: bool = True  # False if it is timed only for comparison


@dataclass
class TrialSet:
    """The candidates that compete at one size, with their samples.

    If `element_bits` is set, the times are per SSA element and not per product.
    """

    stage: str
    bits: int
    candidates: Sequence[Candidate]
    subject: str | None = None
    element_bits: int | None = None
    rounds: list[list[Trial]] = field(default_factory=list)  # one sample per candidate
    round_seconds: list[float] = field(default_factory=list)  # the duration of each round
    final: list[Trial] = field(default_factory=list)  # the results, after the last sweep
    # The seconds per call of the slowest candidate, in the round in which that time was shortest.
    slowest: float = 0
    is_undecided: bool = True  # some candidate is still too close to the winner to rank

    @property
    def trials(self) -> dict[str, Trial]:
        """The timing of each candidate, by its label."""
        found = self.final or map(samples.combined, zip(*self.rounds, strict=True))
        return {label(trial): trial for trial in found}

    @property
    def ranking(self) -> dict[str, Ranked]:
        """The candidates in order, the winner first.

        Both the log and the tuning use this winner.
        """
        trials = self.trials
        best = min(
            (label(c) for c in self.candidates if c.can_win), key=lambda n: trials[n].seconds
        )
        return ranking.ranked(trials, best)

    @property
    def winner(self) -> Trial:
        return self.trials[next(iter(self.ranking))]

    @property
    def is_fast(self) -> bool:
        """Whether even the slowest candidate is fast enough to be timed in every sweep."""
        return SAMPLING.is_in_every_sweep(self.slowest)

    @property
    def seconds_left(self) -> float:
        """The seconds that the set's remaining rounds will take, judged by its latest rounds."""
        planned = SAMPLING.rounds(self.slowest)
        if self.is_fast:
            planned += FIRST_ROUNDS - 1
            # An undecided set may get extra rounds. Count fewer of them if the set has had few
            # rounds so far, because it will then probably be decided before the limit.
            if self.is_undecided:
                planned += round(SAMPLING.sweeps * min(len(self.rounds) / planned, 1))
        recent = self.round_seconds[1:][-4:] or self.round_seconds
        return max(planned - len(self.rounds), 0) * fmean(recent) if recent else 0


@dataclass
class Tuner:
    """Times candidates, and holds the tuning that the stages improve in turn."""

    executor: Executor
    kernels: str
    operation: Operation
    seed: int
    tuning: Tuning
    cycles_per_second: int | None = None
    start: float = field(default_factory=lambda: sweeps.clock())
    unfinished: list[TrialSet] = field(default_factory=list)  # started, and not yet reported
    # While this is true, no new set is added to `unfinished`.
    is_sweeping: bool = False
    _next_progress: float = 0

    def __post_init__(self) -> None:
        self.first_tuning = self.tuning

    def lengths(self, bits: int) -> Lengths:
        """Return the operand lengths at a size. The operands of a product are equally long."""
        return Lengths(bits, None if self.operation == "square" else bits)

    def routine(
        self,
        algorithm: str,
        tuning: Tuning | None = None,
        *,
        k: int | None = None,
        dyadic: DyadicChoice | None = None,
    ) -> Builtin:
        """Build a routine for an algorithm, with `tuning` or else the current tuning."""
        tunings = Tunings(tuning or self.tuning, tuning or self.tuning)
        return builtin.make(algorithm, self.kernels, tunings, k=k, dyadic=dyadic)

    def enter(self, trials: TrialSet) -> Generator[Event, None, TrialSet]:
        """Run the first rounds of a set, queue the set for `sweep`, and return the set."""
        yield from self._round(trials)
        self.unfinished.append(trials)
        for _ in range(FIRST_ROUNDS - 1 if trials.is_fast else 0):
            yield from self._round(trials)
        seconds = {name: trial.seconds for name, trial in trials.trials.items()}
        bits = trials.element_bits or trials.bits
        yield events.FirstPass(trials.stage, self.operation, bits, seconds)
        return trials

    def sweep(self) -> Iterator[Event]:
        """Run the remaining rounds of all queued sets, and then report their results."""
        sets, self.is_sweeping = list(self.unfinished), True
        entered = [len(trials.rounds) for trials in sets]
        for sweep in range(1, 2 * SAMPLING.sweeps + 1):
            due = [
                trials
                for index, trials in enumerate(sets)
                if len(trials.rounds) - entered[index] + 1
                < SAMPLING.planned(sweep, trials.slowest, 5 * index)
                or (sweep > SAMPLING.sweeps and trials.is_fast and trials.is_undecided)
            ]
            if due:
                yield events.PassStarted(sweep + 1, SAMPLING.sweeps + 1)
            for trials in sweeps.in_order(due, sweep):
                yield from self._round(trials)
        self.is_sweeping = False
        yield from self.report()

    def report(self) -> Iterator[Event]:
        """Yield the trials and the winner of each unfinished set, from its rounds so far."""
        every = [trial for trials in self.unfinished for trial in trials.trials.values()]
        adjusted = iter(speed.at_one_speed(every))
        for trials in self.unfinished:
            trials.final = [
                samples.completed(next(adjusted), self.cycles_per_second) for _ in trials.candidates
            ]
        while self.unfinished:
            trials = self.unfinished.pop(0)
            yield from trials.final
            yield _winner(trials)

    def _round(self, trials: TrialSet) -> Iterator[Event]:
        """Take one sample of each candidate in a set. Raise WrongResult if a candidate fails."""
        if (began := sweeps.clock()) >= self._next_progress:
            self._next_progress = began + PROGRESS_SECONDS
            left = sum(unfinished.seconds_left for unfinished in self.unfinished)
            yield events.Progress(trials.stage, left)
        lengths, number = self.lengths(trials.bits), len(trials.rounds)
        requests = [Request(candidate.routine, NO_TIMEOUT) for candidate in trials.candidates]
        try:
            taken, _ = yield from sweeps.visit(
                self.executor,
                TimedOperands(lengths, "random", self.seed),
                requests,
                number,
                tidy=False,
            )
        except RoutineFailed as failed:
            what = self._described(trials, trials.candidates[failed.index])
            yield events.FailedTrial(**what, status=failed.fault.status, fault=failed.fault)
            raise WrongResult from None
        labels, found = [label(candidate) for candidate in trials.candidates], []
        for index, (candidate, sample) in enumerate(zip(trials.candidates, taken, strict=True)):
            what = self._described(trials, candidate)
            parts = what["container"].elements if what["container"] and trials.element_bits else 1
            fields = sweeps.fields(sample, number, sweeps.clock() - self.start, parts)
            found.append(Trial(**what, checked_by=sweeps.checked_by(index, labels), **fields))
        trials.rounds.append(found)
        slowest = max(sample.seconds for sample in taken)
        trials.slowest = min(trials.slowest or slowest, slowest)
        standings = (entry.standing for entry in trials.ranking.values())
        trials.is_undecided = Standing.UNDECIDED in standings
        trials.round_seconds.append(sweeps.clock() - began)

    def _described(self, trials: TrialSet, candidate: Candidate) -> "_Described":
        """Return the fields that identify a candidate's trial in an event."""
        return _Described(
            stage=trials.stage,
            operation=self.operation,
            bits=trials.element_bits or trials.bits,
            algorithm=candidate.algorithm,
            k=candidate.k,
            subject=trials.subject,
            container=builtin.stored_container(candidate.routine.plan(self.lengths(trials.bits))),
        )


class _Described(TypedDict):
    """The fields that a trial and a failed trial share."""

    stage: str
    operation: Operation
    bits: int
    algorithm: str
    k: int | None
    subject: str | None
    container: events.StoredContainer | None


def _winner(trials: TrialSet) -> events.Winner:
    """Return the event that reports a set's winner, its margin, and any ties."""
    order, best = trials.ranking, trials.winner
    margin = min((entry.over_fastest - 1 for entry in list(order.values())[1:]), default=None)
    tied = tuple(ranking.leaders(order)[1:])
    return events.Winner(
        best.stage, best.operation, best.bits, best.algorithm, best.k, margin, tied
    )
