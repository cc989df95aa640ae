"""The cells of a run, one for each series, size and routine, from its events so far.

While a run goes, a cell is the samples of its visits. Its `measurement` replaces them.
"""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from ssatest.results import events, noise, speed
from ssatest.results.events import Event, Measurement, Timed

T = TypeVar("T", bound=Timed)

# A first call is cold if it takes this many times as long as later ones, and longer by more than a
# busy machine's scheduler explains.
COLD_FACTOR, COLD_SECONDS = 3, 0.02

# Untimed conversions may take this many times what the timed calls are allowed.
CONVERSION_FACTOR = 10


class Series(NamedTuple):
    """What is measured at every size."""

    operation: events.Operation
    input: str


Row = dict[str, Measurement]  # by algorithm
Table = dict[int, Row]  # by size, ascending


def is_cold(seconds: float, usual: float) -> bool:
    return seconds > max(COLD_FACTOR * usual, usual + COLD_SECONDS)


def cost(call: float, conversion: float | None) -> float:
    """Return the seconds by which samples are planned, and that are held against the cutoff."""
    return max(call, (conversion or 0) / CONVERSION_FACTOR)


def combined(parts: Sequence[T]) -> T:
    """Return one timing of all the samples in these parts. The first part says what was timed.

    First samples that later ones show to have been cold are left out.
    """
    timed = [(part, part.seconds) for part in parts if part.seconds]
    middle, cold = median(t for _, t in timed), [p.cold_seconds for p in parts if p.cold_seconds]
    while is_cold(timed[0][1], middle):
        cold.append(timed.pop(0)[1])
    kept = [part for part, _ in timed]
    seconds = noise.median_of([t for _, t in timed])
    cycles = [part.cycles for part in kept if part.cycles is not None]
    return replace(
        parts[0],
        seconds=seconds.value,
        seconds_low=seconds.low,
        seconds_high=seconds.high,
        cycles=round(median(cycles)) if cycles else None,
        calls=kept[-1].calls,
        checked_by=max((part.checked_by for part in parts), key=len),
        cold_seconds=max(cold, default=None),
        **{
            field: tuple(value for part in kept for value in getattr(part, field))
            for field in ("samples", "rounds", "moments", "yardsticks")
        },
    )


class Cell:
    def __init__(self) -> None:
        self.parts: list[Measurement] = []
        self.least = float("inf")  # of its samples: a guide for planning that no pause can spoil
        self.conversion_seconds: float | None = None  # the least, likewise
        self.final: Measurement | None = None
        self.so_far: Measurement | None = None

    def add(self, part: Measurement) -> None:
        self.parts.append(part)
        self.least, self.so_far = min(self.least, part.seconds or self.least), None
        self._note_conversion(part)

    def close(self, final: Measurement) -> None:
        self.final, self.parts, self.least = final, [], final.seconds or float("inf")
        self._note_conversion(final)

    def _note_conversion(self, m: Measurement) -> None:
        if seconds := m.conversion_seconds:
            self.conversion_seconds = min(seconds, self.conversion_seconds or seconds)

    @property
    def cost(self) -> float:
        return cost(self.least, self.conversion_seconds)

    @property
    def is_timed(self) -> bool:
        return self.least < float("inf")

    @property
    def measurement(self) -> Measurement:
        self.so_far = self.final or self.so_far or combined(self.parts)
        return self.so_far


class Cells:
    def __init__(self) -> None:
        self.series: dict[Series, dict[int, dict[str, Cell]]] = {}
        self._first_visits: dict[tuple[Series, int], events.Sampled] = {}
        self._done: set[tuple[Series, int]] = set()
        self._is_adjusted = False

    def _cell(self, m: Measurement) -> Cell:
        sizes = self.series.setdefault(Series(m.operation, m.input), {})
        return sizes.setdefault(m.bits, {}).setdefault(m.algorithm, Cell())

    def add(self, event: Event) -> None:
        match event:
            case Measurement():
                self._cell(event).close(event)
            case events.Sampled():
                self._is_adjusted = False
                for part in (part for part in event.cells if part.status == "ok" and part.seconds):
                    self._cell(part).add(part)
                    size = (Series(part.operation, part.input), part.bits)
                    self._first_visits.setdefault(size, event)
            case events.Remembers():
                for sizes in self.series.values():
                    for cells in sizes.values():
                        if event.algorithm in cells and not cells[event.algorithm].final:
                            del cells[event.algorithm]
            case events.SizeDone():
                self._done.add((Series(event.operation, event.input), event.bits))

    def at(self, series: Series, bits: int) -> dict[str, Cell]:
        return self.series.get(series, {}).get(bits, {})

    def is_done(self, series: Series, bits: int) -> bool:
        return (series, bits) in self._done

    def row(self, series: Series, bits: int) -> Row:
        return {name: cell.measurement for name, cell in self.at(series, bits).items()}

    def table(self, series: Series) -> Table:
        sizes = self.series.get(series, {})
        return {bits: self.row(series, bits) for bits in sorted(sizes) if sizes[bits]}

    def adjust(self) -> None:
        """Bring the open cells to one speed of the machine. That holds until one gets a sample."""
        if not self._is_adjusted:
            rows = (cells for sizes in self.series.values() for cells in sizes.values())
            cells = [cell for row in rows for cell in row.values() if not cell.final]
            adjusted = speed.at_one_speed([combined(cell.parts) for cell in cells])
            for cell, measurement in zip(cells, adjusted, strict=True):
                cell.so_far = measurement
        self._is_adjusted = True

    def unreported(self, names: Sequence[str]) -> Iterator[Event]:
        """Yield, size by size and in the order of these names, the events that close the cells."""
        self.adjust()
        place = {name: index for index, name in enumerate(names)}
        for bits in sorted({bits for sizes in self.series.values() for bits in sizes}):
            for series in self.series:
                if (cells := self.at(series, bits)) and not self.is_done(series, bits):
                    order = sorted(cells, key=lambda name: place.get(name, len(place)))
                    yield from self._closing(series, bits, [cells[name] for name in order])

    def _closing(self, series: Series, bits: int, cells: Sequence[Cell]) -> Iterator[Event]:
        good = [cell.measurement.algorithm for cell in cells if cell.measurement.status == "ok"]
        first = self._first_visits.get((series, bits))
        yield events.SizeStarted(*series, bits, cells[0].measurement.b_bits)
        yield from (cell.measurement for cell in cells if not cell.final)
        yield events.SizeDone(
            *series,
            bits,
            reference=good[0] if len(good) > 1 else None,
            peak_bytes=first.peak_bytes if first else None,
            predicted_bytes=first.predicted_bytes if first else None,
        )
