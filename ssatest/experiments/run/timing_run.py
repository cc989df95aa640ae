"""Going up through the sizes: who is timed at each, and who is switched off."""

from collections.abc import Generator, Iterator, Sequence
from functools import cached_property
from itertools import takewhile

from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.run.schedule import Schedule
from ssatest.harness.forecast import Forecast
from ssatest.harness.handle import Executor
from ssatest.harness.inputs import Case
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.worker import timing
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.harness.worker.timing import Effort, Samples
from ssatest.results import events
from ssatest.results.events import Event, Fault, Header, Measurement, SwitchedOff
from ssatest.results.run import Run, Series
from ssatest.routines import builtin
from ssatest.routines.protocol import Routine

EFFORT = Effort()
LEAST_TIMEOUT = 30.0

# A size more than STRIDE times the last one measured is approached in unlogged steps of that
# factor, so that no routine starts a call of which nobody knows how long it will take.
STRIDE = 4
FIRST_PROBE = 2**13
PREDICTIVE_BITS = 2**15  # below this, fixed costs make predictions for the largest sizes worthless

Timings = tuple[list[tuple[Routine, Samples]], int | None]


class TimingRun:
    def __init__(self, header: Header, schedule: Schedule, executor: Executor) -> None:
        self.header, self.schedule, self.executor = header, schedule, executor
        self.settings = header.settings
        self.cutoff = self.settings.cutoff or float("inf")
        self.running = {s: schedule.entrants(s.operation) for s in schedule.series}
        self.forecasts = {
            (series, routine.info.name): Forecast(routine.info.exponent)
            for series, routines in self.running.items()
            for routine in routines
        }
        self.done: set[tuple[Series, int]] = set()
        self.recorded: set[tuple[Series, int, str]] = set()

    def resume(self, earlier: Run) -> None:
        """Take up the state in which an earlier run stopped."""
        for _, event in earlier.entries:
            if isinstance(event, SwitchedOff):
                self._drop(event)
            elif isinstance(event, events.SizeDone):
                self.done.add((Series(event.operation, event.input), event.bits))
            elif isinstance(event, Measurement):
                series = Series(event.operation, event.input)
                self.recorded.add((series, event.bits, event.algorithm))
                if event.status != "ok":
                    self._drop(
                        SwitchedOff(
                            event.operation, None, event.bits, event.algorithm, event.status
                        )
                    )
                elif event.seconds and (forecast := self.forecasts.get((series, event.algorithm))):
                    forecast.learn(event.bits, event.seconds)

    def events(self) -> Iterator[Event]:
        if not self.done and (impossible := self.schedule.impossible_k()):
            yield impossible
        for bits in self.schedule.sizes:
            if shortage := self.schedule.shortage(bits):
                yield shortage
                return
            for series in self.schedule.series:
                if (series, bits) in self.done:
                    continue
                try:
                    yield from self._size(series, bits)
                except MemoryError:  # there was less than the budget said
                    shape = self.schedule.shape(series.operation, bits)
                    needed = memory_needed(shape, self._able(series, bits))
                    yield events.MemoryLimit(bits, needed, self.schedule.budget)
                    return
                self.done.add((series, bits))

    def _forecast(self, series: Series, routine: Routine) -> Forecast:
        return self.forecasts[series, routine.info.name]

    def _case(self, series: Series, bits: int) -> Case:
        return Case(
            self.schedule.shape(series.operation, bits), series.input, self.settings.seed or 0
        )

    def _able(self, series: Series, bits: int) -> list[Routine]:
        shape = self.schedule.shape(series.operation, bits)
        return [
            routine for routine in self.running[series] if self.schedule.can_take(routine, shape)
        ]

    def _size(self, series: Series, bits: int) -> Iterator[Event]:
        yield events.Progress(str(bits), self._seconds_left())
        yield from self._approach(series, bits)
        if not self._able(series, bits):
            return
        shape = self._case(series, bits).shape
        yield events.SizeStarted(series.operation, series.input, bits, shape.b_bits)
        yield from self._switch_off_slow_and_large(series, bits)
        yield events.Progress(str(bits), self._seconds_left())

        timed, peak = yield from self._measure(series, bits, self._able(series, bits), EFFORT)
        names = [routine.info.name for routine, _ in timed]
        for index, (routine, samples) in enumerate(timed):
            if (series, bits, names[index]) not in self.recorded:
                plan = routine.plan(shape)
                yield Measurement(
                    operation=series.operation,
                    input=series.input,
                    bits=bits,
                    b_bits=shape.b_bits,
                    algorithm=names[index],
                    status="ok",
                    checked_by=timing.checked_by(index, names),
                    threads=plan.threads,
                    scratch_bytes=plan.scratch_bytes,
                    chosen=plan.chosen,
                    container=builtin.stored_container(plan),
                    **samples.fields(),
                )
        predicted = memory_needed(shape, [routine for routine, _ in timed]) if timed else None
        reference = names[0] if len(names) > 1 else None
        yield events.SizeDone(series.operation, series.input, bits, reference, peak, predicted)

    def _approach(self, series: Series, bits: int) -> Iterator[Event]:
        """Probe smaller sizes, each routine for as long as it stays well within the cutoff."""
        steps = (bits // STRIDE**power for power in range(20, 0, -1))
        for probe in (step for step in steps if step >= FIRST_PROBE):
            unknown = [
                routine
                for routine in self._able(series, probe)
                if STRIDE * self._forecast(series, routine).last_bits < bits
                and self._forecast(series, routine).last_bits < probe
                and self._forecast(series, routine).seconds(probe) < min(self.cutoff, 1) / STRIDE
            ]
            yield from self._measure(series, probe, unknown, timing.SINGLE_SAMPLE)

    def _switch_off_slow_and_large(self, series: Series, bits: int) -> Iterator[Event]:
        """The fastest routine that fits always stays."""
        shape, budget = self._case(series, bits).shape, self.schedule.budget
        able = sorted(
            self._able(series, bits), key=lambda r: self._forecast(series, r).seconds(bits)
        )
        kept = [next((r for r in able if memory_needed(shape, [r]) <= budget), able[0])]
        for routine in (routine for routine in able if routine is not kept[0]):
            name, predicted = routine.info.name, self._forecast(series, routine).seconds(bits)
            if predicted > self.cutoff:
                yield self._drop(SwitchedOff(*series, bits, name, "cutoff", min(predicted, 1e15)))
            elif memory_needed(shape, [*kept, routine]) > budget:
                yield self._drop(SwitchedOff(*series, bits, name, "memory"))
            else:
                kept.append(routine)

    def _drop(self, event: SwitchedOff) -> SwitchedOff:
        for series, routines in self.running.items():
            if series.operation == event.operation and event.input in (None, series.input):
                routines[:] = [
                    routine for routine in routines if routine.info.name != event.algorithm
                ]
        return event

    def _measure(
        self, series: Series, bits: int, routines: Sequence[Routine], effort: Effort
    ) -> Generator[Event, None, Timings]:
        """Time the routines. One that fails is switched off, and the rest start again."""
        case, left = self._case(series, bits), list(routines)
        while left:
            forecasts = [self._forecast(series, routine) for routine in left]
            timeouts = [f.timeout(bits, self.settings.timeout, LEAST_TIMEOUT) for f in forecasts]
            try:
                samples, peak = self.executor.run(timing.measure, case, left, timeouts, effort)
            except RoutineFailed as failed:
                yield from self._failure(series, case, left.pop(failed.index), failed.fault)
                continue
            for forecast, own in zip(forecasts, samples, strict=True):
                forecast.learn(bits, own.fields()["seconds"])
            return list(zip(left, samples, strict=True)), peak
        return [], None

    def _failure(
        self, series: Series, case: Case, routine: Routine, fault: Fault
    ) -> Iterator[Event]:
        settings, name, bits = self.settings, routine.info.name, case.shape.a_bits
        options: list[object] = ["--operation", series.operation, "--input", series.input]
        options += ["--bits", bits, "--seed", case.seed]
        options += ["--algorithms", "none" if routine.info.kind == "plugin" else name]
        if settings.ratio and series.operation == "multiply":
            options += ["--ratio", "{}:{}".format(*settings.ratio)]
        if routine.info.kind in ("builtin", "choice"):
            options += (
                ["--profile", self.header.profile] if self.header.profile else ["--no-profile"]
            )
            options += ["--k", settings.k] if settings.k and name == "ssa" else []
            options += ["--threads", settings.threads] if settings.threads > 1 else []
        yield Measurement(
            operation=series.operation,
            input=series.input,
            bits=bits,
            b_bits=case.shape.b_bits,
            algorithm=name,
            status=fault.status,
            checked_by=("residue",) if fault.status == "wrong" else (),
            fault=fault,
            repeat=repeat_command(self.header, routine, "run", options),
        )
        assert fault.status != "ok"
        yield self._drop(SwitchedOff(series.operation, None, bits, name, fault.status))

    @cached_property
    def _reachable(self) -> list[int]:
        return list(takewhile(lambda bits: not self.schedule.shortage(bits), self.schedule.sizes))

    def _seconds_left(self) -> float | None:
        """Play the rest of the run through by the forecasts, once they can be trusted."""
        known = max(forecast.last_bits for forecast in self.forecasts.values())
        if known < min(PREDICTIVE_BITS, self._reachable[-1] // 16):
            return None
        total = 0.0
        for series, routines in self.running.items():
            for bits in (size for size in self._reachable if (series, size) not in self.done):
                calls = sorted(
                    self._forecast(series, routine).seconds(bits) for routine in routines
                )
                kept = calls[:1] + [call for call in calls[1:] if call <= self.cutoff]
                total += sum(EFFORT.duration(max(call, 1e-9)) for call in kept)
        return total
