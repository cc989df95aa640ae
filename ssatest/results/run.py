"""A run: its events in order, and the measurements among them sorted for use."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from ssatest.results import events
from ssatest.results.cells import Cells, Row, Series, Table
from ssatest.results.events import Event, Header, Measurement, RoutineInfo

E = TypeVar("E", bound=Event)


class Entry(NamedTuple):
    time: datetime
    event: Event


@dataclass(frozen=True)
class Curve:
    """One algorithm's good measurements in one series."""

    algorithm: str
    seconds: dict[int, float]


class Run:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries: list[Entry] = []
        self.cells = Cells()
        self.within_size = False  # between a size_started and its size_done
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.cells.add(entry.event)
        if isinstance(entry.event, events.SizeStarted | events.SizeDone | events.Resumed):
            self.within_size = isinstance(entry.event, events.SizeStarted)

    @property
    def header(self) -> Header:
        first = self.entries[0].event
        assert isinstance(first, Header)
        return first

    @property
    def started(self) -> datetime:
        return self.entries[0].time

    @property
    def outcome(self) -> str:
        last = self.entries[-1].event
        return last.outcome if isinstance(last, events.Finished) else "cut_short"

    def all(self, kind: type[E]) -> list[E]:
        return [event for _, event in self.entries if isinstance(event, kind)]

    @property
    def faults(self) -> int:
        """The number of wrong results, crashes, hangs and disagreements."""
        timed = sum(event.status != "ok" for event in self.all(events.Timed))
        disagreements = sum(not event.agrees for event in self.all(events.Agreement))
        return timed + disagreements + len(self.all(events.Failure))

    @property
    def tables(self) -> dict[Series, Table]:
        self.cells.adjust()
        tables = {series: self.cells.table(series) for series in self.cells.series}
        return {series: table for series, table in tables.items() if table}

    def row(self, series: Series, bits: int) -> Row:
        return self.cells.row(series, bits)

    def unreported(self) -> list[Event]:
        """Return the events that would close the cells of a run that has not come to its end."""
        return list(self.cells.unreported([info.name for info in self.header.routines]))

    @property
    def timings(self) -> list[events.Timed]:
        """Every measurement and trial, with the cells that have only their samples so far."""
        return [
            *self.all(events.Timed),
            *(e for e in self.unreported() if isinstance(e, Measurement)),
        ]

    def routine(self, name: str) -> RoutineInfo:
        known = (info for info in self.header.routines if info.name == name)
        return next(known, RoutineInfo(name, name, "plugin"))

    def names(self, series: Series) -> list[str]:
        """Return the algorithms measured in a series, in the order of the header."""
        measured = dict.fromkeys(
            name for row in self.cells.series.get(series, {}).values() for name in row
        )
        listed = [info.name for info in self.header.routines if info.name in measured]
        return list(dict.fromkeys([*listed, *measured]))

    def curves(self, series: Series) -> list[Curve]:
        table, curves = self.cells.table(series), []
        for name in self.names(series):
            found = ((bits, row[name]) for bits, row in table.items() if name in row)
            seconds = {bits: m.seconds for bits, m in found if m.status == "ok" and m.seconds}
            if seconds:
                curves.append(Curve(name, seconds))
        return curves
