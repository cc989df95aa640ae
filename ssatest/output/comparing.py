"""What `ssatest compare` shows: as blocks (paragraphs and tables), as JSON and as CSV."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from ssatest.messages import Message, figures, joined
from ssatest.messages.dependencies import template
from ssatest.output import naming
from ssatest.output.content import opening, run_answer
from ssatest.output.content.notices import warning
from ssatest.output.document import (
    Block,
    Cell,
    Column,
    Field,
    Group,
    Heading,
    Paragraph,
    Style,
    Table,
    Verbatim,
)
from ssatest.output.report import spreadsheet
from ssatest.results import speed
from ssatest.results.cells import Series
from ssatest.results.comparison import Change, Comparison, RoutineChange
from ssatest.results.events import Failed
from ssatest.results.run import Run

FORMAT = 1  # of the JSON
CSV_COLUMNS = ("operation", "input", "algorithm", "bits", "ratio", "beyond_noise", "too_slow")


def _cell(change: Change | None) -> Cell:
    """Return a cell with the new time divided by the old time.

    The cell is marked `!` if the change is larger than the measurement noise.
    """
    if change is None:
        return Cell("-", "faint")
    style: Style = "plain" if not change.real else "bad" if change.ratio > 1 else "good"
    return Cell(figures.decimal(change.ratio), style, mark="!" * change.real)


def _failed(run: Run) -> list[str]:
    """Return the names of the routines that had a fault in this run."""
    return sorted({failed.algorithm for failed in run.all(Failed)})


def _names(run: Run) -> set[str]:
    """Return the names of all routines that were timed or that failed in this run."""
    return {*(timed.algorithm for timed in run.timings), *_failed(run)}


@dataclass(frozen=True)
class Shown:
    """A comparison of two runs, ready to be shown.

    A series is one operation on one kind of input, such as squaring random numbers. Each series
    gets a table, with a column for each routine. `columns` holds the columns of all the tables.
    """

    old_path: Path
    new_path: Path
    comparison: Comparison
    columns: Sequence[RoutineChange]

    @property
    def too_slow(self) -> list[RoutineChange]:
        """Return the columns that slowed down by more than `--fail-slower` allows."""
        return [c for c in self.columns if c.slowdowns and self.comparison.percent is not None]

    @property
    def cut_short(self) -> bool:
        """Return whether the new run is incomplete."""
        return self.comparison.new.outcome != "complete"

    def _title(self, routine: str) -> str:
        """Return a routine's display name, taken from the new run if that run has the routine."""
        old, new = self.comparison.old, self.comparison.new
        return naming.title((new if routine in _names(new) else old).header, routine)

    def _differences(self) -> Iterator[Block]:
        """Yield how the two runs differ in machine, settings, routines and machine speed."""
        comparison = self.comparison
        if differences := comparison.differences():
            yield Paragraph(Message("What differs:"))
        else:
            yield Paragraph(Message("The machines and the settings are the same."))
        for field, *values in differences:
            change = joined(" -> ", (opening.value_of(field, value) for value in values))
            yield Field(opening.LABELS[field], change, 2)
        before, after = _names(comparison.old), _names(comparison.new)
        for label, names in (
            (Message("Only in the old run"), before - after),
            (Message("Only in the new run"), after - before),
        ):
            if names:
                yield Field(label, joined(", ", map(self._title, sorted(names))), 2)
        if (slowing := comparison.machine_slowing()) is None:
            yield warning(
                Message(
                    "The machine's own speed cannot be compared between these runs. So a "
                    "difference may come from the machine, and not from the code."
                )
            )
        elif max(slowing, 1 / slowing) > speed.STEADY:
            yield warning(
                Message(
                    "The machine's speed was not the same: a fixed piece of work took {factor} "
                    "times as long in the new run. A difference that this can explain is not "
                    "counted as a change.",
                    factor=figures.decimal(slowing),
                )
            )

    def _table(self, series: Series) -> Iterator[Block]:
        """Yield one series' heading, and its table of new time over old time at each size."""
        own = [column for column in self.columns if column.series == series]
        sizes = sorted({bits for column in own for bits in column.sizes})
        rows: list[tuple[Cell | str, ...]] = [
            (figures.number(bits), *(_cell(c.sizes.get(bits)) for c in own)) for bits in sizes
        ]
        rows.append((Message("overall"), *(_cell(column.overall) for column in own)))
        yield Heading(naming.series(series))
        titles = ("bits", *(self._title(column.algorithm) for column in own))
        yield Table(list(map(Column, titles)), rows)

    def _outcome(self, column: RoutineChange) -> Iterator[Block]:
        """Yield sentences that say how one routine's time has changed in one series."""
        name = self._title(column.algorithm)
        if len({c.series for c in self.columns}) > 1:
            name = joined("", (name, " (", joined(", ", map(naming.word, column.series)), ")"))
        mean = figures.percent(column.overall.ratio - 1, signed=True) if column.overall else "?"
        sentences: dict[str, tuple[str, Style]] = {
            "slower": (template("{name} is slower: its time changed by {mean} on average."), "bad"),
            "faster": (
                template("{name} is faster: its time changed by {mean} on average."),
                "good",
            ),
            "same": (template("{name} has not changed beyond the noise ({mean})."), "plain"),
            "undecided": (template("{name} may be too slow ({mean}): cannot tell."), "warning"),
        }
        sentence, style = sentences[column.verdict]
        yield Paragraph(Message(sentence, name=name, mean=mean), style)
        yield from run_answer.slowdowns(column.slowdowns)
        if missing := column.not_compared:
            sizes = figures.span(missing[0], missing[-1])
            text = Message("Only the old run has it at {sizes} bits.", sizes=sizes)
            yield Paragraph(text, "warning", indent=2)

    def _verdict(self) -> Iterator[Block]:
        """Yield the new run's problems: faults, missing measurements and excessive slowdowns."""
        comparison = self.comparison
        for name in _failed(comparison.new):
            yield Paragraph(Message("{name} failed in the new run.", name=self._title(name)), "bad")
        if self.cut_short:
            text = Message(
                "The new run was cut short, so it cannot pass. Finish it with ssatest run --resume."
            )
            yield Paragraph(text, "bad")
        elif any(column.not_compared for column in self.columns) or (
            comparison.old.tables.keys() - comparison.new.tables.keys()
        ):
            yield warning(
                Message("The new run lacks some timings of the old one. Those were not compared.")
            )
        for name in dict.fromkeys(column.algorithm for column in self.too_slow):
            text = Message(
                "{name} has slowed down by more than is allowed.", name=self._title(name)
            )
            yield Paragraph(text, "bad")

    def tables(self) -> Iterator[Group]:
        """Yield the table of time ratios for each series, and then the legend."""
        legend = [
            Paragraph(
                Message(
                    "Each figure is the new time divided by the old, so above 1 is slower. ! "
                    "marks a change that noise cannot explain."
                )
            )
        ]
        if reference := self.comparison.relative_to:
            text = Message(
                "Each time is first divided by that of {name} in the same run, where it has one.",
                name=self._title(reference),
            )
            legend.append(Paragraph(text))
        for series in dict.fromkeys(column.series for column in self.columns):
            yield list(self._table(series))
        yield [*legend]

    def answer(self) -> Iterator[Group]:
        """Yield the closing summary: any problems, each routine's change, and how runs differ."""
        yield [*self._verdict(), *(b for column in self.columns for b in self._outcome(column))]
        yield [
            Verbatim(str(self.old_path), Message("Old:")),
            Verbatim(str(self.new_path), Message("New:")),
            *self._differences(),
        ]

    def json(self, exit_status: int) -> str:
        """Return the whole comparison as JSON text, including the command's exit status."""
        comparison = self.comparison
        document = {
            "format": FORMAT,
            "old": str(self.old_path),
            "new": str(self.new_path),
            "relative_to": comparison.relative_to,
            "fail_slower": comparison.percent,
            "exit_status": exit_status,
            "cut_short": self.cut_short,
            "failed": _failed(comparison.new),
            "machine_ratio": comparison.machine_slowing(),
            "differences": [difference._asdict() for difference in comparison.differences()],
            "algorithms": [
                {
                    **column.series._asdict(),
                    "algorithm": column.algorithm,
                    "verdict": column.verdict,
                    "ratio": column.overall and column.overall.ratio,
                    "slowdowns": msgspec.to_builtins(column.slowdowns),
                    "not_compared": column.not_compared,
                    "sizes": [
                        {"bits": bits, "ratio": change.ratio, "beyond_noise": change.real}
                        for bits, change in column.sizes.items()
                    ],
                }
                for column in self.columns
            ],
        }
        return json.dumps(document, indent=1, allow_nan=False) + "\n"

    def csv(self, form: str = "csv") -> str:
        """Return the comparison as CSV, with a row for each series, routine and size.

        A routine may have become so slow that the new run skipped its larger sizes. The first
        skipped size then gets a row too, without a ratio. `form` is "csv", or "csv-nl" for Excel
        with Dutch regional settings.
        """

        def rows(column: RoutineChange) -> Iterator[Sequence[object]]:
            slow = column.slowdowns if column in self.too_slow else []
            lost = {found.first_bits: None for found in column.slowdowns if found.ratio is None}
            for bits, change in (column.sizes | lost).items():
                too_slow = any(found.first_bits <= bits <= found.last_bits for found in slow)
                ratio, real = change or (None, True)
                yield (*column.series, column.algorithm, bits, ratio, int(real), int(too_slow))

        return spreadsheet.table(CSV_COLUMNS, (row for c in self.columns for row in rows(c)), form)
