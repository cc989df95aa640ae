"""The one measurement of tuning: candidates on one product, interleaved and cross-checked.

A stage enters its contests one by one, and may go by their first results in choosing the next. It
then sweeps over them all. The stages themselves cannot share sweeps: each rests on the one before.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from ssatest.engine.backend import DyadicChoice
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tuning, Tunings
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.sweeps import Sampling
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timing import Request
from ssatest.results import events, ratios, speed, trials
from ssatest.results.cells import combined
from ssatest.results.events import Event, Operation, Trial
from ssatest.results.ratios import Standing
from ssatest.routines import builtin
from ssatest.routines.builtin import Builtin

NO_TIMEOUT = 1e6
SAMPLING = Sampling(seconds=0.15, least=6, sweeps=16)
FIRST_ROUNDS = 3  # of a quick contest, so that one disturbed sample drops no candidate


class WrongResult(Exception):
    """A candidate failed, so nothing that was measured may be saved."""


@dataclass(frozen=True)
class Candidate:
    algorithm: str  # as its trial names it
    routine: Builtin
    k: int | None = None


@dataclass(frozen=True)
class Result:
    candidate: Candidate
    seconds: float  # with the drift between the rounds taken out
    trial: Trial


@dataclass
class TrialSet:
    """Candidates at one size. With `element_bits`, the figures are for one of its elements."""

    stage: str
    bits: int
    candidates: Sequence[Candidate]
    subject: str | None = None
    element_bits: int | None = None
    rounds: list[list[Trial]] = field(default_factory=list)  # a sample of each candidate
    final: list[Trial] = field(default_factory=list)  # once it has had its sweeps
    slowest: float = 0  # the seconds of the slowest candidate's call, at its best

    @property
    def trials(self) -> list[Trial]:
        return self.final or [combined(parts) for parts in zip(*self.rounds, strict=True)]

    @property
    def results(self) -> list[Result]:
        """Fastest first, each by its ratio, round by round, to the one with the lowest median."""
        found = self.trials
        anchor = min(found, key=lambda trial: trial.seconds or 0)
        results = (
            Result(candidate, (anchor.seconds or 0) * ratios.ratio(trial, anchor).value, trial)
            for candidate, trial in zip(self.candidates, found, strict=True)
        )
        return sorted(results, key=lambda result: result.seconds)

    @property
    def standings(self) -> dict[str, Standing]:
        return ratios.standings({trials.label(trial): trial for trial in self.trials})


@dataclass
class Tuner:
    """Holds the tuning, which each stage improves and the next one rests on."""

    executor: Executor
    kernels: str
    operation: Operation
    seed: int
    tuning: Tuning
    start: float = field(default_factory=lambda: sweeps.clock())

    def lengths(self, bits: int) -> Lengths:
        return Lengths(bits, None if self.operation == "square" else bits)

    def routine(
        self,
        algorithm: str,
        tuning: Tuning | None = None,
        *,
        k: int | None = None,
        dyadic: DyadicChoice | None = None,
    ) -> Builtin:
        tunings = Tunings(tuning or self.tuning, tuning or self.tuning)
        return builtin.make(algorithm, self.kernels, tunings, k=k, dyadic=dyadic)

    def enter(self, contest: TrialSet) -> Generator[Event, None, TrialSet]:
        """Give a contest its first rounds, and return it."""
        yield from self._round(contest)
        for _ in range(FIRST_ROUNDS - 1 if SAMPLING.is_in_every_sweep(contest.slowest) else 0):
            yield from self._round(contest)
        seconds = {trials.label(trial): trial.seconds or 0 for trial in contest.trials}
        yield events.FirstPass(
            contest.stage, self.operation, contest.element_bits or contest.bits, seconds
        )
        return contest

    def sweep(self, contests: Sequence[TrialSet]) -> Iterator[Event]:
        """Give the contests the rest of their rounds; then yield each one's trials and winner."""
        entered = [len(contest.rounds) for contest in contests]
        for sweep in range(1, 2 * SAMPLING.sweeps + 1):
            yield events.Progress("sweep", None, sweep)
            for index in sweeps.in_order(range(len(contests)), sweep):
                contest, further = contests[index], sweep > SAMPLING.sweeps
                planned = SAMPLING.planned(sweep, contest.slowest, 5 * index) + entered[index] - 1
                if len(contest.rounds) < planned or (
                    further
                    and SAMPLING.is_in_every_sweep(contest.slowest)
                    and Standing.UNDECIDED in contest.standings.values()
                ):
                    yield from self._round(contest)
        adjusted = iter(speed.at_one_speed([t for contest in contests for t in contest.trials]))
        for contest in contests:
            contest.final = [next(adjusted) for _ in contest.candidates]
            yield from contest.trials
            yield _winner(contest)

    def _round(self, contest: TrialSet) -> Iterator[Event]:
        lengths, number = self.lengths(contest.bits), len(contest.rounds)
        requests = [Request(candidate.routine, NO_TIMEOUT) for candidate in contest.candidates]
        try:
            samples, _ = yield from sweeps.visit(
                self.executor,
                TimedOperands(lengths, "random", self.seed),
                requests,
                number,
                tidy=False,
            )
        except RoutineFailed as failed:
            trial = self._untimed(contest, contest.candidates[failed.index])
            yield replace(trial, status=failed.fault.status, fault=failed.fault)
            raise WrongResult from None

        labels, found = [trials.label(candidate) for candidate in contest.candidates], []
        for index, (candidate, sample) in enumerate(zip(contest.candidates, samples, strict=True)):
            trial = self._untimed(contest, candidate)
            parts = trial.container.elements if trial.container and contest.element_bits else 1
            fields = sweeps.fields(sample, number, sweeps.clock() - self.start, parts)
            found.append(replace(trial, checked_by=sweeps.checked_by(index, labels), **fields))
        contest.rounds.append(found)
        slowest = max(sample.seconds for sample in samples)
        contest.slowest = min(contest.slowest or slowest, slowest)

    def _untimed(self, contest: TrialSet, candidate: Candidate) -> Trial:
        return Trial(
            stage=contest.stage,
            operation=self.operation,
            bits=contest.element_bits or contest.bits,
            algorithm=candidate.algorithm,
            k=candidate.k,
            subject=contest.subject,
            status="ok",
            container=builtin.stored_container(candidate.routine.plan(self.lengths(contest.bits))),
        )


def _winner(contest: TrialSet) -> events.Winner:
    best, *others = sorted(contest.trials, key=lambda trial: trial.seconds or 0)
    margin = (others[0].seconds or 0) / (best.seconds or 1) - 1 if others else None
    close = (Standing.TIED, Standing.UNDECIDED)
    tied = tuple(name for name, standing in contest.standings.items() if standing in close)
    return events.Winner(
        best.stage, best.operation, best.bits, best.algorithm, best.k, margin, tied
    )
