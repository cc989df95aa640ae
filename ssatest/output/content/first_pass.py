"""The table of a run's first pass over all sizes, printed row by row as it is measured."""

from collections.abc import Iterator

from ssatest.messages import Message, figures, joined, say
from ssatest.output import naming
from ssatest.output.content import faults
from ssatest.output.document import Block, Cell, Column, Heading, Paragraph, Rule, Table
from ssatest.results import events, samples
from ssatest.results.cells import Place, Series
from ssatest.results.events import Event, Header

CELL_WIDTH = 7  # enough characters for any time or count of cycles
SYMBOLS = {"square": "a^2", "multiply": "a*b"}


def _why_off(off: events.Suspended | events.SwitchedOff, name: str) -> Message:
    """Return the note that says why the routine `name` was switched off (skips larger sizes)."""
    if off.reason == "memory":
        return Message("{name} switched off: not enough memory", name=name)
    if off.converting:
        return Message("{name} switched off: converting its numbers is too slow", name=name)
    return Message("{name} switched off: its next call would take too long", name=name)


class FirstPassTable:
    """Turns the events of the first pass into table rows, with notes between the rows."""

    def __init__(self, header: Header, lang: str, *, in_cycles: bool) -> None:
        self.header, self.lang, settings = header, lang, header.settings
        self.rate = header.machine.cycles_per_second if in_cycles else None
        self.has_operations = len(settings.operations) > 1
        self.has_inputs = len(settings.inputs) > 1
        self.is_started = self.is_headed = False
        self.failed: dict[tuple[Place, str], str] = {}  # the status to show, by size and routine
        # For each series: the largest size so far, and the reference routine at that size.
        self.references: dict[Series, tuple[int, str | None]] = {}
        self.said_off: set[tuple[str, str | None, str]] = set()

    def interrupt(self) -> None:
        """Record that other output has interrupted the table.

        The next row then repeats the column titles.
        """
        self.is_headed = False

    def blocks(self, event: Event) -> Iterator[Block]:
        """Yield the table row or the note for an event, if it has any.

        A fault is not shown yet. It is remembered, and appears later in the row for its size.
        """
        match event:
            case events.SizeChecked():
                yield from self._start()
                yield from self._reference(event)
                yield self._row(event)
            case events.FailedMeasurement():
                self.failed[Place.of(event), event.algorithm] = faults.STATUSES[event.status]
            case events.Suspended() | events.SwitchedOff(reason="cutoff" | "memory"):
                if (key := (event.operation, event.input, event.algorithm)) not in self.said_off:
                    self.said_off.add(key)
                    name = self._name(event.algorithm, event.operation, event.input)
                    yield Paragraph(_why_off(event, name), "faint")

    def _name(self, routine: str, operation: str, form: str | None) -> str:
        """Return a routine's title. Add the operation or kind of input if the run has several."""
        which = (
            SYMBOLS[operation] if self.has_operations else None,
            naming.word(form) if self.has_inputs and form else None,
        )
        title = naming.title(self.header, routine)
        return joined("", (title, " (", joined(", ", which), ")")) if any(which) else title

    def _start(self) -> Iterator[Block]:
        """Yield the table's title, on the first call only."""
        if not self.is_started:
            self.is_started = True
            yield Rule()
            if self.rate:
                yield Heading(Message("First pass: cycles for one call (M = 10^6, G = 10^9)"))
            else:
                yield Heading(Message("First pass: one sample of the time for one call"))

    def _reference(self, event: events.SizeChecked) -> Iterator[Block]:
        """Yield a note if the reference routine changes at this size, or if there no longer is one.

        The reference routine is the routine whose result the others must equal.
        """
        series, bits = Place.of(event)
        largest, before = self.references.get(series, (0, event.reference))
        is_modular = any(
            self.header.claims(name, series.operation).modulus for name in event.seconds
        )
        # A size can recur, when a routine is switched on again or starts over.
        if is_modular or bits <= largest:
            return
        self.references[series] = bits, event.reference
        if event.reference and event.reference != before:
            name = self._name(event.reference, *series)
            yield Paragraph(Message("Now checked against {name}", name=name), "faint")
        elif before and not event.reference and event.seconds:
            name = self._name(next(iter(event.seconds)), *series)
            yield Paragraph(
                Message("{name} is now checked only modulo two primes", name=name), "faint"
            )

    def _cell(self, event: events.SizeChecked, name: str) -> Cell:
        """Return a routine's cell at this size: its fault, its time or cycles, or else a dash."""
        if status := self.failed.get((Place.of(event), name)):
            return Cell(status, "bad")
        if (seconds := event.seconds.get(name)) is None:
            return Cell("-", "faint")
        cycles = samples.cycles(seconds, self.rate)
        return Cell(figures.duration(seconds) if cycles is None else figures.cycles(cycles))

    def _row(self, event: events.SizeChecked) -> Table:
        """Return the row for one size, as a table of one row.

        Only the first row, and a row after an interruption, is printed with the column titles.
        """
        settings, names = self.header.settings, [info.name for info in self.header.routines]
        largest = settings.max_bits if isinstance(settings.max_bits, int) else 2**36
        width = len(figures.number(max(settings.bits, default=largest)))
        row: list[tuple[Column, Cell | str]] = [
            (Column("bits", width=width), figures.number(event.bits))
        ]
        if self.has_operations:
            row.append((Column(), SYMBOLS[event.operation]))
        if self.has_inputs:
            width = max(len(say(naming.word(form), self.lang)) for form in settings.inputs or "-")
            row.append((Column("input", left=True, width=width), naming.word(event.input)))
        for name in names:
            column = Column(naming.title(self.header, name), width=CELL_WIDTH)
            row.append((column, self._cell(event, name)))
        has_fault = any((Place.of(event), name) in self.failed for name in names)
        check = Cell(Message("FAULT"), "bad") if has_fault else Cell("OK", "good")
        row.append((Column(Message("check"), width=len("FAULT")), check))
        columns, cells = zip(*row, strict=True)
        table = Table(columns, [cells], part="later" if self.is_headed else "first")
        self.is_headed = True
        return table
