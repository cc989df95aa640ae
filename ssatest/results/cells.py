"""The cells of a run, gathered from its events. A cell is one routine at one size of one series.

During a run, each cell collects one sample in each pass. At the end, all of a cell's samples are
merged into a single `measurement` event. A series is one operation on one kind of input.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ssatest.results import events, samples, speed
from ssatest.results.events import Event, FailedMeasurement, Header, Measurement


class Series(NamedTuple):
    """An operation on one kind of input. A run measures each series at every size."""

    operation: events.Operation
    input: str


class Place(NamedTuple):
    """One size of one series."""

    series: Series
    bits: int

    @classmethod
    def of(
        cls, event: Measurement | FailedMeasurement | events.SizeDone | events.SizeChecked
    ) -> "Place":
        """Return the series and the size that an event is about."""
        return cls(Series(event.operation, event.input), event.bits)


Row = dict[str, Measurement]  # by routine
Rows = dict[int, Row]  # by size, ascending


class Samples:
    """The samples of one cell so far."""

    def __init__(self) -> None:
        self.parts: list[Measurement] = []
        # The shortest time is best for planning, since no pause can inflate it.
        self.least = float("inf")
        self.least_conversion: float | None = None
        self._combined: Measurement | None = None

    def add(self, part: Measurement) -> None:
        """Add the measurement of one pass, and keep track of the shortest times so far."""
        self.parts.append(part)
        self.least, self._combined = min(self.least, part.seconds), None
        if seconds := part.conversion_seconds:
            self.least_conversion = min(seconds, self.least_conversion or seconds)

    @property
    def measurement(self) -> Measurement:
        """All the samples so far, merged into one measurement."""
        self._combined = self._combined or samples.combined(self.parts)
        return self._combined


class Cells:
    """All the cells of a run so far. Only `add` changes them."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self.open: dict[Place, dict[str, Samples]] = {}  # cells that are still collecting samples
        # Cells that have their final measurement or a fault.
        self.closed: dict[Place, dict[str, Measurement | FailedMeasurement]] = {}
        self.done: set[Place] = set()  # sizes whose `size_done` event has been seen
        self._first_visits: dict[Place, events.Sampled] = {}

    def add(self, event: Event) -> None:
        """Update the cells with the run's next event.

        A cell is *open*, and collects samples, until its final measurement or a fault closes it. A
        `remembers` event says that a routine seems to cache its results, so the samples in that
        routine's open cells are discarded.
        """
        match event:
            case Measurement() | FailedMeasurement():
                self.open.get(Place.of(event), {}).pop(event.algorithm, None)
                self.closed.setdefault(Place.of(event), {})[event.algorithm] = event
            case events.Sampled():
                for part in event.cells:
                    place = Place.of(part)
                    self._first_visits.setdefault(place, event)
                    if part.algorithm not in self.closed.get(place, {}):
                        cells = self.open.setdefault(place, {})
                        cells.setdefault(part.algorithm, Samples()).add(part)
            case events.Remembers():
                for cells in self.open.values():
                    cells.pop(event.algorithm, None)
            case events.SizeDone():
                self.done.add(Place.of(event))

    def names(self, place: Place) -> set[str]:
        """Return the routines that have a sample, a measurement or a fault at a size."""
        return {*self.open.get(place, ()), *self.closed.get(place, ())}

    def row(self, place: Place) -> Row:
        """Return a size's times so far, without any correction for the machine's speed."""
        closed = self.closed.get(place, {}).items()
        row = {name: cell for name, cell in closed if isinstance(cell, Measurement)}
        return row | {name: cell.measurement for name, cell in self.open.get(place, {}).items()}

    def closing_events(self) -> Iterator[Event]:
        """Yield the events that finish every unfinished size.

        The samples of each open cell become one measurement, which is corrected for changes in the
        machine's speed.
        """
        so_far = [cell.measurement for cells in self.open.values() for cell in cells.values()]
        adjusted: dict[Place, list[Measurement]] = {}
        for m in speed.at_one_speed(so_far):
            m = samples.completed(m, self._header.machine.cycles_per_second)
            adjusted.setdefault(Place.of(m), []).append(m)
        places = dict.fromkeys((*adjusted, *self.closed))
        series = list(dict.fromkeys(place.series for place in (*self.open, *self.closed)))
        for place in sorted(places, key=lambda place: (place.bits, series.index(place.series))):
            if place not in self.done:
                yield from self._closing(place, adjusted.get(place, ()))

    def _closing(self, place: Place, new: Sequence[Measurement]) -> Iterator[Event]:
        """Yield `size_started`, the `new` measurements and `size_done` for one size."""
        position = {info.name: index for index, info in enumerate(self._header.routines)}

        def in_order(name: str) -> int:
            return position.get(name, len(position))

        timed, first = sorted(self.row(place), key=in_order), self._first_visits.get(place)
        kinds = [self._header.claims(name, place.series.operation).modular for name in timed]
        any_cell = new[0] if new else next(iter(self.closed[place].values()))
        yield events.SizeStarted(*place.series, place.bits, any_cell.b_bits)
        yield from sorted(new, key=lambda m: in_order(m.algorithm))
        yield events.SizeDone(
            *place.series,
            place.bits,
            reference=timed[0] if timed and kinds.count(kinds[0]) > 1 else None,
            peak_bytes=first.peak_bytes if first else None,
            predicted_bytes=first.predicted_bytes if first else None,
        )
