"""The one measurement of tuning: candidates on one product, interleaved and cross-checked."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median

from ssatest.engine.backend import DyadicChoice
from ssatest.engine.shape import Shape
from ssatest.engine.tuning import Tuning, Tunings
from ssatest.harness.handle import Executor
from ssatest.harness.inputs import Case
from ssatest.harness.worker import timing
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.harness.worker.timing import Effort
from ssatest.results import events, noise, trials
from ssatest.results.events import Event, Operation, Trial
from ssatest.routines import builtin
from ssatest.routines.builtin import Builtin

NO_TIMEOUT = 1e6
EFFORT = Effort(seconds=0.25, least=5, most=21, alike=True)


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
    samples: tuple[float, ...]


@dataclass
class Tuner:
    """Holds the tuning, which each stage improves and the next one rests on."""

    executor: Executor
    kernels: str
    operation: Operation
    seed: int
    tuning: Tuning

    def shape(self, bits: int) -> Shape:
        return Shape(bits, None if self.operation == "square" else bits)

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

    def contest(
        self,
        stage: str,
        bits: int,
        candidates: Sequence[Candidate],
        subject: str | None = None,
        *,
        element_bits: int | None = None,
    ) -> Generator[Event, None, list[Result]]:
        """Yield the trials and the winner; return the results, fastest first.

        With `element_bits`, the trials are reported for one of the product's elements.
        """
        shape, labels = self.shape(bits), [trials.label(candidate) for candidate in candidates]
        routines, shown_bits = [candidate.routine for candidate in candidates], element_bits or bits
        case, timeouts = Case(shape, "random", self.seed), [NO_TIMEOUT] * len(routines)
        trial = partial(
            Trial, stage=stage, operation=self.operation, bits=shown_bits, subject=subject
        )
        try:
            measured, _ = self.executor.run(timing.measure, case, routines, timeouts, EFFORT)
        except RoutineFailed as error:
            failed, fault = candidates[error.index], error.fault
            yield trial(algorithm=failed.algorithm, k=failed.k, status=fault.status, fault=fault)
            raise WrongResult from None

        samples = []
        for index, (candidate, own) in enumerate(zip(candidates, measured, strict=True)):
            plan = candidate.routine.plan(shape)
            fields = own.fields(plan.container.elements if plan.container and element_bits else 1)
            samples.append(fields["samples"])
            yield trial(
                algorithm=candidate.algorithm,
                k=candidate.k,
                status="ok",
                checked_by=timing.checked_by(index, labels),
                container=builtin.stored_container(plan),
                **fields,
            )

        first, *others = sorted(range(len(samples)), key=lambda index: median(samples[index]))
        best = candidates[first]
        margin = median(samples[others[0]]) / median(samples[first]) - 1 if others else None
        tied = noise.tied_with(labels[first], dict(zip(labels, samples, strict=True)))
        yield events.Winner(
            stage, self.operation, shown_bits, best.algorithm, best.k, margin, tuple(tied)
        )
        return _ranked(candidates, samples)


def _ranked(candidates: Sequence[Candidate], samples: Sequence[tuple[float, ...]]) -> list[Result]:
    """Judge each candidate by its ratio, round by round, to the one with the lowest median."""
    anchor = min(samples, key=median)
    results = [
        Result(candidate, median(anchor) * noise.ratio_of(own, anchor).value, own)
        for candidate, own in zip(candidates, samples, strict=True)
    ]
    return sorted(results, key=lambda result: result.seconds)
