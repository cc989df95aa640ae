"""The one measurement of tuning: candidates on one product, interleaved and cross-checked."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from statistics import median

from ssatest.harness import timing
from ssatest.harness.bench import Blamed
from ssatest.harness.inputs import Case
from ssatest.harness.timing import Effort
from ssatest.harness.worker import Executor
from ssatest.results import events, noise
from ssatest.results.events import Event, Operation, Trial
from ssatest.routines import builtin
from ssatest.routines.base import Shape
from ssatest.routines.builtin import Builtin, Dyadic
from ssatest.routines.tuning import Tuning, Tunings

NO_TIMEOUT = 1e6
EFFORT = Effort(seconds=0.25, least=5, most=21, alike=True)


class WrongResult(Exception):
    """A candidate failed, so nothing that was measured may be saved."""


@dataclass(frozen=True)
class Candidate:
    name: str  # its trial's `algorithm`
    routine: Builtin
    k: int | None = None

    @property
    def label(self) -> str:
        return self.name if self.k is None else f"{self.name} k={self.k}"


@dataclass(frozen=True)
class Result:
    candidate: Candidate
    seconds: float  # with the drift between the rounds taken out
    samples: tuple[float, ...]


@dataclass
class Lab:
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
        dyadic: Dyadic | None = None,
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
        shape, labels = self.shape(bits), [candidate.label for candidate in candidates]
        routines, shown_bits = [candidate.routine for candidate in candidates], element_bits or bits
        case, timeouts = Case(shape, "random", self.seed), [NO_TIMEOUT] * len(routines)
        try:
            measured, _ = self.executor.run(timing.measure, case, routines, timeouts, EFFORT)
        except Blamed as blamed:
            failed, fault = candidates[blamed.index], blamed.fault
            yield Trial(
                stage=stage,
                operation=self.operation,
                bits=shown_bits,
                algorithm=failed.name,
                k=failed.k,
                subject=subject,
                status=fault.status,
                fault=fault,
            )
            raise WrongResult from None

        samples = []
        for index, (candidate, own) in enumerate(zip(candidates, measured, strict=True)):
            container = candidate.routine.plan(shape).container
            fields = own.fields(container.elements if container and element_bits else 1)
            samples.append(fields["samples"])
            yield Trial(
                stage=stage,
                operation=self.operation,
                bits=shown_bits,
                algorithm=candidate.name,
                k=candidate.k,
                subject=subject,
                status="ok",
                checked_by=timing.checked_by(index, labels),
                container=container,
                **fields,
            )

        first, *others = sorted(range(len(samples)), key=lambda index: median(samples[index]))
        best = candidates[first]
        margin = median(samples[others[0]]) / median(samples[first]) - 1 if others else None
        tied = noise.tied_with(best.label, dict(zip(labels, samples, strict=True)))
        yield events.Winner(
            stage, self.operation, shown_bits, best.name, best.k, margin, tuple(tied)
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
