"""A visit of `ssatest run` to one size, as events: its samples, or what went wrong."""

from collections.abc import Generator, Iterator, Sequence

from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.run.roster import Roster
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.harness.worker.inputs import TimedOperands
from ssatest.harness.worker.timing import Request, Sample
from ssatest.results import events
from ssatest.results.cells import Series
from ssatest.results.events import Event, Fault, Header, Measurement
from ssatest.routines import builtin
from ssatest.routines.protocol import Routine

LEAST_TIMEOUT = 30.0
ANNOUNCED_FROM_SECONDS = 60.0
TIDY_FROM_BYTES = 256 << 20  # a size that needs this much starts from an empty heap at every visit

Taken = tuple[list[tuple[Routine, Sample]], int | None]


def _rounded(seconds: float | None) -> float | None:
    return float(f"{seconds:.3g}") if seconds else None


class Visitor:
    def __init__(self, header: Header, roster: Roster, executor: Executor) -> None:
        self.header, self.roster, self.executor = header, roster, executor
        self.settings, self.start = header.settings, sweeps.clock()

    @property
    def elapsed(self) -> float:
        return sweeps.clock() - self.start

    def _case(self, series: Series, bits: int) -> TimedOperands:
        lengths = self.roster.schedule.lengths(series.operation, bits)
        return TimedOperands(lengths, series.input, self.settings.seed or 0)

    def probe(self, series: Series, bits: int, routines: Sequence[Routine]) -> Iterator[Event]:
        """Time them for their forecasts only."""
        taken, _ = yield from self._take(series, bits, routines, 0, tidy=True)
        for routine, sample in taken:
            self.roster.note_probe(series, routine, bits, sample)

    def sample(
        self, series: Series, bits: int, routines: Sequence[Routine], sweep: int
    ) -> Iterator[Event]:
        lengths = self._case(series, bits).lengths
        needed = memory_needed(lengths, routines)
        tidy = not self.roster.cells.at(series, bits) or needed >= TIDY_FROM_BYTES
        taken, peak = yield from self._take(series, bits, routines, sweep, tidy=tidy)
        names, parts = [routine.info.name for routine, _ in taken], []
        for index, (routine, sample) in enumerate(taken):
            plan = routine.plan(lengths)
            parts.append(
                Measurement(
                    operation=series.operation,
                    input=series.input,
                    bits=bits,
                    b_bits=lengths.b_bits,
                    algorithm=names[index],
                    status="ok",
                    checked_by=("residue",)
                    if names[index] in self.roster.remembering
                    else sweeps.checked_by(index, names),
                    threads=plan.threads,
                    scratch_bytes=plan.scratch_bytes,
                    conversion_seconds=_rounded(sample.conversion_seconds),
                    chosen=plan.chosen,
                    container=builtin.stored_container(plan),
                    cold_seconds=sample.cold_seconds,
                    **sweeps.fields(sample, sweep, self.elapsed),
                )
            )
        if parts:
            yield events.Sampled(sweep, tuple(parts), peak, needed)

    def _take(
        self, series: Series, bits: int, routines: Sequence[Routine], sweep: int, *, tidy: bool
    ) -> Generator[Event, None, Taken]:
        """One that fails is switched off, and the rest start again."""
        case, left = self._case(series, bits), list(routines)
        for routine in left:
            predicted = self.roster.forecast(series, routine, bits).seconds(bits)
            predicted += self.roster.conversion_seconds(series, routine, bits)
            if predicted >= ANNOUNCED_FROM_SECONDS:
                yield events.LongCall(*series, bits, routine.info.name, min(predicted, 1e15))
        while left:
            requests = [self._request(series, routine, bits) for routine in left]
            try:
                samples, peak = yield from sweeps.visit(
                    self.executor, case, requests, sweep, tidy=tidy
                )
            except RoutineFailed as failed:
                yield from self.executor.take_notices()
                yield from self._failure(series, case, left.pop(failed.index), failed.fault)
                continue
            taken = list(zip(left, samples, strict=True))
            remembering = [(r, sample.remembered) for r, sample in taken if sample.remembered]
            if not remembering:
                return taken, peak
            for routine, ratio in remembering:
                yield events.Remembers(routine.info.name, bits, round(ratio, 1))
            # It has now lost its smaller sizes, and with them its forecast: it goes up them again.
            left = [routine for routine, sample in taken if not sample.remembered]
        return [], None

    def _request(self, series: Series, routine: Routine, bits: int) -> Request:
        forecast = self.roster.forecast(series, routine, bits)
        timeout = forecast.timeout(bits, self.settings.timeout, LEAST_TIMEOUT)
        remembers = routine.info.name in self.roster.remembering
        return Request(routine, timeout, forecast.seconds(bits), remembers)

    def _failure(
        self, series: Series, case: TimedOperands, routine: Routine, fault: Fault
    ) -> Iterator[Event]:
        settings, name, bits = self.settings, routine.info.name, case.lengths.a_bits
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
            b_bits=case.lengths.b_bits,
            algorithm=name,
            status=fault.status,
            checked_by=("residue",) if fault.status == "wrong" else (),
            fault=fault,
            repeat=repeat_command(self.header, routine, "run", options),
        )
        assert fault.status != "ok"
        yield events.SwitchedOff(series.operation, None, bits, name, fault.status)
