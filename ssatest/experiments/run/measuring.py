"""Carrying out a step of `ssatest run` in the worker, and reporting its samples or faults.

A *place* is one size of one operation and one kind of input. A *forecast* predicts a routine's time
from the sizes that the routine has run.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.run import forecasts
from ssatest.experiments.run.state import Fact, Probed, State
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timing import Request, Sample
from ssatest.results import events, samples
from ssatest.results.cells import Place
from ssatest.results.events import Event, Fault, Measurement
from ssatest.routines import builtin
from ssatest.routines.routine import Routine

LEAST_TIMEOUT = 30.0
ANNOUNCED_FROM_SECONDS = 60.0
# If a size needs this much memory, the worker releases its free heap memory before every visit.
TIDY_FROM_BYTES = 256 << 20

Taken = tuple[list[tuple[Routine, Sample]], int | None]  # the samples, and the peak memory


def _computing_the_same(place: Place, routines: Sequence[Routine]) -> Iterable[list[Routine]]:
    """Divide the routines into groups whose results can be checked against each other."""
    groups: dict[object, list[Routine]] = {}
    for routine in routines:
        groups.setdefault(routine.modular(place.series.operation), []).append(routine)
    return groups.values()


@dataclass(frozen=True)
class Measurer:
    """Takes the samples of a step.

    Its methods yield what happened, and never change the state.
    """

    state: State
    executor: Executor
    elapsed: Callable[[], float]

    def _operands(self, place: Place) -> TimedOperands:
        """Return the description from which the worker makes the operands for `place`."""
        lengths = self.state.schedule.lengths(place.series.operation, place.bits)
        return TimedOperands(lengths, place.series.input, self.state.header.settings.seed or 0)

    def probe(self, place: Place, routines: Sequence[Routine]) -> Iterator[Fact]:
        """Time the routines to improve their forecasts. These times are not logged."""
        for alike in _computing_the_same(place, routines):
            taken, _ = yield from self._take(place, alike, 0, tidy=True)
            for routine, sample in taken:
                yield Probed(place.series, place.bits, routine.info.name, sample)

    def sample(self, place: Place, routines: Sequence[Routine], *, first: bool) -> Iterator[Event]:
        """Take one sample of each routine.

        `first` is true if these are the routines' first samples at this size.
        """
        for alike in _computing_the_same(place, routines):
            yield from self._sample(place, alike, first=first)

    def _sample(self, place: Place, routines: Sequence[Routine], *, first: bool) -> Iterator[Event]:
        """Take one sample of each routine at `place`, and yield the resulting events.

        If `first` is true, also report that the results at this size have been checked.
        """
        sweep, needed = (
            self.state.sweep_number,
            memory_needed(self._operands(place).lengths, routines),
        )
        tidy = not self.state.cells.names(place) or needed >= TIDY_FROM_BYTES
        taken, peak = yield from self._take(place, routines, sweep, tidy=tidy)
        names = [routine.info.name for routine, _ in taken]
        parts = tuple(
            self._measurement(place, routine, sample, sweeps.checked_by(index, names))
            for index, (routine, sample) in enumerate(taken)
        )
        if parts:
            yield events.Sampled(sweep, parts, peak, needed)
        if parts and first:
            seconds = {part.algorithm: part.seconds for part in parts}
            reference = names[0] if len(names) > 1 else None
            yield events.SizeChecked(*place.series, place.bits, seconds, reference)

    def _measurement(
        self, place: Place, routine: Routine, sample: Sample, checked_by: tuple[str, ...]
    ) -> Measurement:
        """Convert a sample from the worker into the record that is logged."""
        lengths, name = self._operands(place).lengths, routine.info.name
        plan, conversion = routine.plan(lengths), sample.conversion_seconds
        fields = sweeps.fields(sample, self.state.sweep_number, self.elapsed())
        return Measurement(
            operation=place.series.operation,
            input=place.series.input,
            bits=place.bits,
            b_bits=lengths.b_bits,
            algorithm=name,
            # A routine that caches its results gets operands of its own, so no other routine has
            # the same result.
            checked_by=("residue",) if name in self.state.remembering else checked_by,
            cycles=samples.cycles(fields["seconds"], self.state.header.machine.cycles_per_second),
            threads=plan.threads,
            scratch_bytes=plan.scratch_bytes,
            conversion_seconds=float(f"{conversion:.3g}") if conversion else None,
            chosen=plan.chosen,
            container=builtin.stored_container(plan),
            cold_seconds=sample.cold_seconds,
            **fields,
        )

    def _take(
        self, place: Place, routines: Sequence[Routine], sweep: int, *, tidy: bool
    ) -> Generator[Event, None, Taken]:
        """Time each routine once at a size, and return the samples and the peak memory.

        If a routine fails or turns out to cache its results, report that, and time the other
        routines again.
        """
        operands, left = self._operands(place), list(routines)
        for routine in left:
            predicted = forecasts.call_seconds(self.state, place, routine)
            predicted += forecasts.conversion_seconds(self.state, place, routine)
            if predicted >= ANNOUNCED_FROM_SECONDS:
                seconds = min(predicted, samples.LONGEST)
                yield events.LongCall(*place.series, place.bits, routine.info.name, seconds)
        while left:
            requests = [self._request(place, routine) for routine in left]
            try:
                found, peak = yield from sweeps.visit(
                    self.executor, operands, requests, sweep, tidy=tidy
                )
            except RoutineFailed as failed:
                yield from self.executor.take_notices()
                yield from self._failure(place, left.pop(failed.index), failed.fault)
                continue
            taken = list(zip(left, found, strict=True))
            remembering = [(r, sample.remembered) for r, sample in taken if sample.remembered]
            if not remembering:
                return taken, peak
            for routine, ratio in remembering:
                yield events.Remembers(routine.info.name, place.bits, round(ratio, 1))
            # A routine that caches its results has invalid times at the smaller sizes, and an
            # invalid forecast. That routine must start again from the smallest size.
            left = [routine for routine, sample in taken if not sample.remembered]
        return [], None

    def _request(self, place: Place, routine: Routine) -> Request:
        """Build the worker's request for one sample, with a timeout based on the forecast."""
        forecast = forecasts.of_call(self.state, place, routine)
        timeout = forecast.timeout(place.bits, self.state.header.settings.timeout, LEAST_TIMEOUT)
        remembers = routine.info.name in self.state.remembering
        return Request(routine, timeout, forecast.seconds(place.bits), remembers)

    def _failure(self, place: Place, routine: Routine, fault: Fault) -> Iterator[Event]:
        """Yield the events that report a routine's fault and switch the routine off."""
        header, operands, (operation, form) = self.state.header, self._operands(place), place.series
        options: list[object] = ["--operation", operation, "--input", form]
        options += ["--bits", place.bits, "--seed", operands.seed]
        options += [*routine.options(), *routine.tuning_options(header)]
        if header.settings.ratio and operation == "multiply":
            options += ["--ratio", "{}:{}".format(*header.settings.ratio)]
        yield events.FailedMeasurement(
            operation=operation,
            input=form,
            bits=place.bits,
            b_bits=operands.lengths.b_bits,
            algorithm=routine.info.name,
            status=fault.status,
            checked_by=("residue",) if fault.status == "wrong" else (),
            fault=fault,
            repeat=repeat_command(header, "run", options),
        )
        yield events.SwitchedOff(operation, None, place.bits, routine.info.name, fault.status)
