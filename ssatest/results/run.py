"""A run: its events in order, and the measurements among them sorted for use."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from ssatest.results import events
from ssatest.results.events import Event, Header, Measurement, RoutineInfo

E = TypeVar("E", bound=Event)


class Entry(NamedTuple):
    time: datetime
    event: Event


class Series(NamedTuple):
    """What is measured at every size."""

    operation: events.Operation
    input: str


Row = dict[str, Measurement]  # by algorithm
Table = dict[int, Row]  # by size, ascending


@dataclass(frozen=True)
class Curve:
    """One algorithm's good measurements in one series."""

    algorithm: str
    seconds: dict[int, float]


class Run:
    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries: list[Entry] = []
        self._tables: dict[Series, Table] = {}
        for entry in entries:
            self.add(entry)

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        if isinstance(event := entry.event, Measurement):
            table = self._tables.setdefault(Series(event.operation, event.input), {})
            table.setdefault(event.bits, {})[event.algorithm] = event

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
        return {series: dict(sorted(table.items())) for series, table in self._tables.items()}

    def row(self, series: Series, bits: int) -> Row:
        return self._tables.get(series, {}).get(bits, {})

    def routine(self, name: str) -> RoutineInfo:
        known = (info for info in self.header.routines if info.name == name)
        return next(known, RoutineInfo(name, name, "plugin"))

    def names(self, series: Series) -> list[str]:
        """Return the algorithms measured in a series, in the order of the header."""
        measured = dict.fromkeys(name for row in self._tables[series].values() for name in row)
        listed = [info.name for info in self.header.routines if info.name in measured]
        return list(dict.fromkeys([*listed, *measured]))

    def curves(self, series: Series) -> list[Curve]:
        table, curves = self.tables[series], []
        for name in self.names(series):
            found = ((bits, row[name]) for bits, row in table.items() if name in row)
            seconds = {bits: m.seconds for bits, m in found if m.status == "ok" and m.seconds}
            if seconds:
                curves.append(Curve(name, seconds))
        return curves
