"""The course of `ssatest run`: a first pass up the sizes, the sweeps, and then the measurements."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import takewhile

from ssatest.experiments.run.roster import Roster
from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.visits import Visitor
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.sweeps import Sampling
from ssatest.harness.worker import timing
from ssatest.results import events, gate, noise, ratios
from ssatest.results.cells import Cell, Cells, Series
from ssatest.results.events import Event, Gate, Header
from ssatest.results.ratios import Standing
from ssatest.results.run import Run
from ssatest.routines.protocol import Routine

SAMPLING = Sampling(seconds=0.3, least=3, sweeps=32)
LEAST_SECONDS = 1.0  # a shorter run could lie wholly within one burst of a neighbour's

# While a winner is undecided, or a cell's interval is wide, there are as many sweeps again,
# within this much of further time.
FURTHER_SHARE, FURTHER_SECONDS = 0.1, 5.0
WIDE = 1.25  # an interval's high end over its low end
GATE_SECONDS = 60.0  # the further time that an undecided gate may take
PREDICTIVE_BITS = 2**15  # below this, fixed costs make predictions for the largest sizes worthless

Size = tuple[Series, int]
Choice = Callable[[Size, dict[str, Cell]], list[str]]  # who is sampled, of a size's open cells


def _is_wide(cell: Cell) -> bool:
    """Only a cell with enough samples has an interval of its own."""
    m = cell.measurement
    enough = len(m.samples) >= noise.ENOUGH_SAMPLES
    return enough and (m.seconds_high or 0) > WIDE * (m.seconds_low or 0)


class TimingRun:
    def __init__(self, header: Header, schedule: Schedule, executor: Executor) -> None:
        self.header, self.schedule, self.cells = header, schedule, Cells()
        self.roster = Roster(schedule, self.cells)
        self.visitor = Visitor(header, self.roster, executor)
        self.sweep = 0
        self.shortage: events.MemoryLimit | None = None
        self.recorded_off: list[events.SwitchedOff] = []
        self.judged: set[tuple[str, str, str]] = set()

    def resume(self, earlier: Run) -> None:
        """Take up the state in which an earlier run stopped."""
        for _, event in earlier.entries:
            self._note(event)
        self.visitor.start -= max((t for m in earlier.timings for t in m.moments), default=0)

    def _note(self, event: Event) -> None:
        self.cells.add(event)
        self.roster.note(event)
        match event:
            case events.Sampled():
                self.sweep = max(self.sweep, event.sweep)
            case events.SwitchedOff():
                self.recorded_off.append(event)
            case events.Gate():
                self.judged.add((event.operation, event.input, event.algorithm))

    def events(self) -> Iterator[Event]:
        if not self.cells.series and (impossible := self.schedule.impossible_k()):
            yield impossible
        for part in (
            self._extend,
            self._planned_sweeps,
            self._further_sweeps,
            self._gate,
            self._end,
        ):
            for event in part():
                self._note(event)
                yield event

    # ---- The first pass ----

    @cached_property
    def _reachable(self) -> list[int]:
        return list(takewhile(lambda bits: not self.schedule.shortage(bits), self.schedule.sizes))

    def _sizes(self) -> list[Size]:
        return [
            (series, bits)
            for bits in self._reachable
            for series in self.schedule.series
            if not self.cells.is_done(series, bits) and self._fits(bits)
        ]

    def _fits(self, bits: int) -> bool:
        return not self.shortage or bits < self.shortage.bits

    def _extend(self) -> Iterator[Event]:
        """Go up the sizes, and give its first sample to each routine that may start at one."""
        remembering = len(self.roster.remembering)
        for series, bits in self._sizes():
            if self._fits(bits) and self.roster.untimed(series, bits):
                yield from self._within_memory(series, bits, self._start(series, bits))
                if len(self.roster.remembering) > remembering:
                    yield from self._extend()
                    return

    def _start(self, series: Series, bits: int) -> Iterator[Event]:
        remembering = len(self.roster.remembering)
        for probe, routines in self.roster.approach(series, bits):
            yield events.Progress(str(bits), None)
            yield from self.visitor.probe(series, probe, routines)
            if len(self.roster.remembering) > remembering:
                return
        if admitted := self.roster.admit(series, bits):
            yield events.Progress(str(bits), self._seconds_left())
            yield from self.visitor.sample(series, bits, admitted, self.sweep)

    def _within_memory(self, series: Series, bits: int, work: Iterator[Event]) -> Iterator[Event]:
        try:
            yield from work
        except MemoryError:  # there was less than the budget said
            lengths = self.schedule.lengths(series.operation, bits)
            needed = memory_needed(lengths, self.roster.able(series, bits))
            self.shortage = events.MemoryLimit(bits, needed, self.schedule.budget)

    # ---- The sweeps ----

    def _open(self, size: Size) -> dict[str, tuple[Routine, Cell]]:
        """Return the cells of a size that can still get samples."""
        cells = self.cells.at(*size)
        found = ((r, cells.get(r.info.name)) for r in self.roster.able(*size))
        return {r.info.name: (r, cell) for r, cell in found if cell and not cell.final}

    def _sweep(self, choose: Choice, seconds_left: float | None) -> Iterator[Event]:
        self.sweep += 1
        yield events.Progress("sweep", seconds_left, self.sweep)
        for size in sweeps.in_order(self._sizes(), self.sweep):
            found = self._open(size) if self._fits(size[1]) else {}
            if found and (names := choose(size, {n: cell for n, (_, cell) in found.items()})):
                routines = [routine for name, (routine, _) in found.items() if name in names]
                visit = self.visitor.sample(*size, routines, self.sweep)
                yield from self._within_memory(*size, visit)
        yield from self._extend()

    def _stagger(self, size: Size) -> int:
        return 5 * self._reachable.index(size[1])

    def _behind(self, size: Size, cells: dict[str, Cell]) -> list[str]:
        """Return those with fewer samples than they should have after this sweep."""
        return [
            name
            for name, cell in cells.items()
            if len(cell.parts) < SAMPLING.planned(self.sweep, cell.cost, self._stagger(size))
        ]

    def _open_cells(self) -> Iterator[Cell]:
        return (cell for size in self._sizes() for _, cell in self._open(size).values())

    def _planned_sweeps(self) -> Iterator[Event]:
        """A cell that started late, or in a run that was resumed, catches up afterwards."""
        while any(len(cell.parts) < SAMPLING.rounds(cell.cost) for cell in self._open_cells()):
            yield from self._sweep(self._behind, self._seconds_left())

    def _undecided(self, size: Size) -> list[str]:
        """Return those that cannot be told from the fastest, and that one."""
        found = ratios.standings(self.cells.row(*size))
        names = [name for name, standing in found.items() if standing is Standing.UNDECIDED]
        return [*names, next(iter(found))] if names else []

    def _further_sweeps(self) -> Iterator[Event]:
        """All the quick cells take part, so that their medians keep to one mixture of speeds."""
        clock, last = self.visitor, self.sweep + SAMPLING.sweeps
        end = clock.elapsed + max(FURTHER_SECONDS, FURTHER_SHARE * clock.elapsed)

        def wanted(size: Size, cells: dict[str, Cell]) -> list[str]:
            def within_bounds(names: list[str]) -> list[str]:
                fits = clock.elapsed + sum(cells[name].cost for name in names) < end
                return names if fits and self.sweep < last else []

            undecided = [name for name in self._undecided(size) if name in cells]
            wide = [name for name, cell in cells.items() if _is_wide(cell)]
            return within_bounds(undecided if len(undecided) > 1 else []) + within_bounds(wide)

        def choose(size: Size, cells: dict[str, Cell]) -> list[str]:
            quick = [name for name, cell in cells.items() if SAMPLING.is_in_every_sweep(cell.cost)]
            return quick if len(quick) == len(cells) else quick + wanted(size, cells)

        def is_too_short() -> bool:
            costs = (cell.cost for cell in self._open_cells())
            return clock.elapsed < LEAST_SECONDS and any(map(SAMPLING.is_in_every_sweep, costs))

        while is_too_short() or any(
            wanted(size, {name: cell for name, (_, cell) in self._open(size).items()})
            for size in self._sizes()
        ):
            yield from self._sweep(choose, end - clock.elapsed)

    def _verdicts(self) -> list[Gate]:
        tables = {series: self.cells.table(series) for series in self.schedule.series}
        off = [*self.recorded_off, *self.roster.off.values()]
        return list(gate.verdicts(self.header, tables, off))

    def _gate(self) -> Iterator[Event]:
        """Sweep the baseline and the plug-ins until each has a verdict, or the time is up."""
        clock, baseline = self.visitor, self.header.settings.baseline or ""
        end = clock.elapsed + GATE_SECONDS
        undecided: set[tuple[Series, str]] = set()

        def choose(size: Size, cells: dict[str, Cell]) -> list[str]:
            names = [name for name in cells if (size[0], name) in undecided]
            names = [baseline, *names] if names and baseline in cells else []
            slowest = max((cells[name].cost for name in names), default=0)
            due = names and SAMPLING.takes_part(self.sweep, slowest, self._stagger(size))
            return names if due and clock.elapsed < end else []

        while clock.elapsed < end:
            verdicts = (v for v in self._verdicts() if v.verdict == "undecided")
            undecided = {(Series(v.operation, v.input), v.algorithm) for v in verdicts}
            before = sum(len(cell.parts) for cell in self._open_cells())
            for _ in range(max(SAMPLING.sweeps, self.sweep // 2) if undecided else 0):
                if clock.elapsed < end:
                    yield from self._sweep(choose, end - clock.elapsed)
            if sum(len(cell.parts) for cell in self._open_cells()) == before:
                break

    # ---- The end ----

    def _end(self) -> Iterator[Event]:
        verdicts, off = self._verdicts(), list(self.roster.off.values())
        for event in list(self.cells.unreported([info.name for info in self.header.routines])):
            yield event
            if isinstance(event, events.SizeStarted):
                size = (event.operation, event.input, event.bits)
                yield from (e for e in off if (e.operation, e.input, e.bits) == size)
        yield from (v for v in verdicts if (v.operation, v.input, v.algorithm) not in self.judged)
        beyond = self.schedule.sizes[len(self._reachable) :]
        if shortage := self.shortage or (beyond and self.schedule.shortage(beyond[0])):
            yield shortage

    def _seconds_left(self) -> float | None:
        """Play the rest of the run through by the forecasts, once they can be trusted."""
        known = max((bits for sizes in self.cells.series.values() for bits in sizes), default=0)
        if known < min(PREDICTIVE_BITS, self._reachable[-1] // 16):
            return None
        total = 0.0
        for series, bits in self._sizes():
            cells = self.cells.at(series, bits)
            left = [(cell.cost, len(cell.parts)) for cell in cells.values() if not cell.final]
            if not cells:
                able = self.roster.able(series, bits)
                costs = sorted(self.roster.cost(series, routine, bits) for routine in able)
                kept = costs[:1] + [cost for cost in costs[1:] if cost <= self.roster.cutoff]
                left = [(max(cost, 1e-9), 0) for cost in kept]
            total += sum(max(SAMPLING.rounds(t) - done, 0) * timing.duration(t) for t, done in left)
        return total
