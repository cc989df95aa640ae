"""An immutable run: its events in order, and its measurements by series, size and routine."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, TypeVar

from ssatest.results import events, samples
from ssatest.results.cells import Cells, Place, Row, Rows, Series
from ssatest.results.events import Event, Header, Measurement, RoutineInfo, SwitchedOff

E = TypeVar("E", bound=Event)


class Entry(NamedTuple):
    time: datetime
    event: Event


@dataclass(frozen=True, init=False)
class Run:
    entries: tuple[Entry, ...]

    def __init__(self, entries: Iterable[Entry]) -> None:
        object.__setattr__(self, "entries", tuple(entries))

    @property
    def header(self) -> Header:
        first = self.entries[0].event
        assert isinstance(first, Header)
        return first

    @property
    def started(self) -> datetime:
        """The time of the run's first entry."""
        return self.entries[0].time

    @property
    def outcome(self) -> str:
        """How the run ended. It is "cut_short" if the last event is not `finished`."""
        last = self.entries[-1].event
        return last.outcome if isinstance(last, events.Finished) else "cut_short"

    def all(self, kind: type[E]) -> list[E]:
        """Return the events of this class and its subclasses, in order."""
        return [event for _, event in self.entries if isinstance(event, kind)]

    @property
    def faults(self) -> int:
        """The number of wrong results, crashes, hangs and disagreements."""
        disagreements = sum(not event.agrees for event in self.all(events.Agreement))
        failures = max(len(self.all(events.Failure)), len(self.all(events.FailureFound)))
        return len(self.all(events.Failed)) + failures + disagreements

    @cached_property
    def unreported(self) -> tuple[Event, ...]:
        """The events that an unfinished run has yet to write, computed from its samples."""
        cells = Cells(self.header)
        for _, event in self.entries:
            cells.add(event)
        return tuple(cells.closing_events())

    @cached_property
    def timings(self) -> tuple[events.Timed, ...]:
        """Every timing: the measurements of `run` and the trials of `tune-k`.

        If the run is unfinished, its samples so far are merged into measurements and included.

        Intervals and cycles are recomputed from the samples, so that a file from an older version
        is analysed by the current method.
        """
        rate = self.header.machine.cycles_per_second
        stored = (samples.completed(timed, rate) for timed in self.all(events.Timed))
        return *stored, *(e for e in self.unreported if isinstance(e, Measurement))

    @cached_property
    def tables(self) -> dict[Series, Rows]:
        """The measurements by series, ascending size and routine."""
        found: dict[Series, Rows] = {}
        measurements = [timed for timed in self.timings if isinstance(timed, Measurement)]
        for m in measurements:
            series, bits = Place.of(m)
            found.setdefault(series, {}).setdefault(bits, {})[m.algorithm] = m
        return {series: dict(sorted(rows.items())) for series, rows in found.items()}

    def row(self, series: Series, bits: int) -> Row:
        """Return the measurements at one size, by routine, or an empty dict if there are none."""
        return self.tables.get(series, {}).get(bits, {})

    def names(self, series: Series) -> list[str]:
        """Return the routines that were timed in a series, in the order of the header."""
        timed = dict.fromkeys(name for row in self.tables.get(series, {}).values() for name in row)
        listed = [info.name for info in self.header.routines if info.name in timed]
        return list(dict.fromkeys([*listed, *timed]))

    def curve(self, series: Series, name: str) -> dict[int, float]:
        """Return one routine's seconds by size."""
        rows = self.tables.get(series, {}).items()
        return {bits: row[name].seconds for bits, row in rows if name in row}

    @cached_property
    def switched_off(self) -> tuple[SwitchedOff, ...]:
        """The `switched_off` events, plus one for each suspension that was never resolved.

        A suspension switches a routine off provisionally. Only an unfinished run has suspensions
        that were neither confirmed nor lifted.
        """
        final = self.all(SwitchedOff)
        confirmed = {(off.operation, off.input, off.algorithm) for off in final}
        suspended = {
            (e.operation, e.input, e.algorithm): e.confirmed()
            for e in self.all(events.Suspended)
            if e.algorithm not in self.row(Series(e.operation, e.input), e.bits)
        }
        return *final, *(off for key, off in suspended.items() if key not in confirmed)

    def routine(self, name: str) -> RoutineInfo:
        """Return the header's description of a routine. An unlisted name counts as a plug-in."""
        known = (info for info in self.header.routines if info.name == name)
        return next(known, RoutineInfo(name, name, "plugin"))
