"""Who is timed at which size, and who is switched off.

That follows from forecasts, which every sweep can improve. So a routine that was switched off for
its time comes back if it turns out to be much faster, as one does whose first calls were slow.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ssatest.engine.lengths import LIMB_BITS
from ssatest.experiments.run.schedule import Schedule
from ssatest.harness.forecast import Forecast
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.worker.timing import Sample
from ssatest.results import events
from ssatest.results.cells import Cells, Series, cost
from ssatest.results.events import Event, SwitchedOff
from ssatest.routines.protocol import Routine

# A size more than STRIDE times the last one measured is approached in unlogged steps of that
# factor, so that no routine starts a call of which nobody knows how long it will take.
STRIDE = 4
FIRST_PROBE = 2**13
REPEATED_PROBES, LONGEST_REPEAT = 3, 2.0  # seconds
COMES_BACK_AT = 0.5  # of the cutoff


class Seconds(NamedTuple):
    call: float
    conversion: float | None


class Roster:
    def __init__(self, schedule: Schedule, cells: Cells) -> None:
        self.schedule, self.cells = schedule, cells
        self.cutoff = schedule.settings.cutoff or float("inf")
        self.remembering: set[str] = set()
        self.probes: dict[tuple[Series, str], dict[int, Sample]] = defaultdict(dict)
        self.off: dict[tuple[Series, str], SwitchedOff] = {}  # for now, and not yet recorded
        self._ended_from: dict[tuple[Series, str], int] = {}  # bits; for good

    def note(self, event: Event) -> None:
        """Take in an event of this run, or of the run that it resumes."""
        match event:
            case events.Remembers():
                self.remembering.add(event.algorithm)
                for series in self.schedule.series:
                    self.probes.pop((series, event.algorithm), None)
                    self.off.pop((series, event.algorithm), None)
            case events.Measurement(status="wrong" | "crashed" | "timeout"):
                self._end(event.operation, None, event.algorithm, event.bits)
            case SwitchedOff(reason="cutoff" | "memory"):
                self._end(event.operation, event.input, event.algorithm, event.bits)

    def note_probe(self, series: Series, routine: Routine, bits: int, sample: Sample) -> None:
        probes = self.probes[series, routine.info.name]
        probes[bits] = min(sample, probes.get(bits, sample), key=lambda taken: taken.seconds)

    def _end(self, operation: str, form: str | None, name: str, bits: int) -> None:
        """It goes on at the smaller sizes, unless it has failed where it passed before."""
        for series in self.schedule.series:
            if series.operation == operation and form in (None, series.input):
                sizes = self.cells.series.get(series, {})
                passed = any(size > bits and name in cells for size, cells in sizes.items())
                again = (series, name) in self._ended_from
                self._ended_from[series, name] = 0 if passed or again else bits
                self.off.pop((series, name), None)

    def _known(self, series: Series, routine: Routine, bits: int) -> list[tuple[int, Seconds]]:
        """Return what was measured of a routine up to this size, by ascending size."""
        name = routine.info.name
        probes = self.probes[series, name].items()
        known = {size: Seconds(p.seconds, p.conversion_seconds) for size, p in probes} | {
            size: Seconds(cells[name].least, cells[name].conversion_seconds)
            for size, cells in self.cells.series.get(series, {}).items()
            if name in cells and cells[name].is_timed
        }
        return [(size, known[size]) for size in sorted(known) if size <= bits]

    def forecast(self, series: Series, routine: Routine, bits: int) -> Forecast:
        known = self._known(series, routine, bits)
        return Forecast(routine.info.exponent, [(size, seconds.call) for size, seconds in known])

    def conversion_seconds(self, series: Series, routine: Routine, bits: int) -> float:
        """Predict a routine's untimed load and store; 0 if it has none."""
        known = self._known(series, routine, bits)
        history = [(size, seconds.conversion) for size, seconds in known if seconds.conversion]
        return Forecast(None, history).seconds(bits)

    def cost(self, series: Series, routine: Routine, bits: int) -> float:
        """Predict the seconds that are held against the cutoff."""
        call = self.forecast(series, routine, bits).seconds(bits)
        return cost(call, self.conversion_seconds(series, routine, bits))

    def _too_slow(self, series: Series, routine: Routine, bits: int) -> SwitchedOff:
        seconds = self.forecast(series, routine, bits).seconds(bits)
        if converting := seconds < self.cost(series, routine, bits):
            seconds = self.conversion_seconds(series, routine, bits)
        name = routine.info.name
        return SwitchedOff(*series, bits, name, "cutoff", min(seconds, 1e15), converting)

    def able(self, series: Series, bits: int) -> list[Routine]:
        """Return those that can take a size and were not switched off before it."""
        lengths = self.schedule.lengths(series.operation, bits)

        def is_running(name: str) -> bool:
            off = self.off.get((series, name))
            return bits < self._ended_from.get((series, name), bits + 1) and (
                off is None or off.bits >= bits
            )

        return [
            routine
            for routine in self.schedule.entrants(series.operation)
            if is_running(routine.info.name) and self.schedule.can_take(routine, lengths)
        ]

    def untimed(self, series: Series, bits: int) -> list[Routine]:
        cells = self.cells.at(series, bits)
        return [routine for routine in self.able(series, bits) if routine.info.name not in cells]

    def approach(self, series: Series, bits: int) -> Iterator[tuple[int, list[Routine]]]:
        """Yield smaller sizes to probe, with the routines to probe there.

        One that is not ours, and that its probes alone would switch off, may still be starting up.
        It gets no sweeps to show that in, so its last probe is repeated.
        """
        yield from self._probes(series, bits)
        for routine in self.untimed(series, bits):
            key = (series, routine.info.name)
            for _ in range(0 if routine.info.kind in ("builtin", "choice") else REPEATED_PROBES):
                forecast = self.forecast(series, routine, bits)
                last = self.probes[key].get(forecast.last_bits)
                short = last is not None and last.seconds < LONGEST_REPEAT
                doubtful = short and self.cost(series, routine, bits) > self.cutoff
                if doubtful and key not in self.off and routine in self.able(series, bits):
                    yield forecast.last_bits, [routine]
                    yield from self._probes(series, bits)

    def _probes(self, series: Series, bits: int) -> Iterator[tuple[int, list[Routine]]]:
        """Each routine takes part while it is well within the cutoff.

        At a tiny size its time may be all overhead, from which a forecast grows far too fast. If
        that would keep it from the first probe, it gets smaller ones.
        """
        limit, first = min(self.cutoff, 1) / STRIDE, min(bits, STRIDE * FIRST_PROBE)
        last = {r: self.forecast(series, r, bits).last_bits for r in self.untimed(series, bits)}
        far = [routine for routine in last if STRIDE * last[routine] < bits]
        steps = (bits // STRIDE**power for power in range(20, 0, -1)) if far else ()
        for probe in (step for step in steps if step >= LIMB_BITS):
            able, untimed, unknown = self.able(series, probe), self.untimed(series, bits), []
            for routine in (r for r in far if last[r] < probe and r in able and r in untimed):
                needed = probe >= FIRST_PROBE or self.cost(series, routine, first) >= limit
                if needed and self.cost(series, routine, probe) < limit:
                    unknown.append(routine)
            if unknown:
                yield probe, unknown

    def admit(self, series: Series, bits: int) -> list[Routine]:
        """Return who starts at this size; switch the rest off. The fastest that fits stays."""
        lengths, budget = self.schedule.lengths(series.operation, bits), self.schedule.budget
        untimed = self.untimed(series, bits)
        kept = [routine for routine in self.able(series, bits) if routine not in untimed]
        predicted = {r: self.cost(series, r, bits) for r in untimed}
        ranked = sorted(untimed, key=predicted.__getitem__)
        if ranked and not kept:
            kept.append(
                next((r for r in ranked if memory_needed(lengths, [r]) <= budget), ranked[0])
            )
        for routine in (routine for routine in ranked if routine not in kept):
            name, seconds = routine.info.name, predicted[routine]
            was_off = (series, name) in self.off
            if seconds > self.cutoff * (COMES_BACK_AT if was_off else 1):
                if not was_off or seconds > self.cutoff:
                    self.off[series, name] = self._too_slow(series, routine, bits)
            elif memory_needed(lengths, [*kept, routine]) > budget:
                self.off[series, name] = SwitchedOff(*series, bits, name, "memory")
            else:
                kept.append(routine)
        admitted = [routine for routine in untimed if routine in kept]
        for routine in admitted:
            self.off.pop((series, routine.info.name), None)
        return admitted
