"""Fitting a table into a width, so that no figure is cut off or appears under the wrong heading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len

from ssatest.output.document import Cell, Column, Table
from ssatest.output.medium import Line, Medium, Span, left, right, wrapped

GAP = 2  # between columns; one less if that makes the table fit
LEAST_WRAPPED = 14  # the minimum width of a column whose cells wrap
EMPTY = ("", "-")


@dataclass(frozen=True)
class _Printed:
    """A column whose titles and cells have been translated, and padded to the same width."""

    titles: list[str]  # one title for each language, or a single title if they are the same
    cells: list[Span]
    width: int
    optional: bool

    def is_empty(self, row: int) -> bool:
        """Return whether this column's cell in the given row is blank or only a dash."""
        return self.cells[row].text.strip() in EMPTY


def _printed(column: Column, cells: Sequence[Cell], medium: Medium) -> _Printed:
    """Translate a column's title and cells, and pad them all to the same width.

    A cell's text is followed by its note (such as "±2%") and its mark (such as "*").
    """
    say = medium.in_both if column.bilingual else medium.once
    pad, notes = left if column.left else right, [medium.once(cell.note) for cell in cells]
    note_width = max((1 + cell_len(note) for note in notes if note), default=0)
    mark_width = int(any(cell.mark for cell in cells))
    texts = [
        say(cell.text) + right(note, note_width) + left(cell.mark, mark_width)
        for cell, note in zip(cells, notes, strict=True)
    ]
    titles = medium.each(column.title)
    width = max(column.width, *map(cell_len, (*texts, *titles)))
    # Where there is room, a title ends above the figures and not above their marks.
    titles = [
        pad(title + " " * (mark_width and cell_len(title) < width), width) for title in titles
    ]
    spans = [Span(pad(text, width), cell.style) for text, cell in zip(texts, cells, strict=True)]
    return _Printed(titles, spans, width, column.optional)


def _columns(table: Table, medium: Medium) -> list[_Printed]:
    """Return the table's columns, translated and padded."""
    rows = table.cells
    return [_printed(c, [row[i] for row in rows], medium) for i, c in enumerate(table.columns)]


def _width(columns: Sequence[_Printed], gap: int) -> int:
    """Return the total width of the columns, with `gap` spaces between neighbours."""
    return sum(column.width + gap for column in columns) - gap


def natural_width(table: Table, lang: str) -> int:
    """Return a table's width in characters when the width is not limited."""
    return _width(_columns(table, Medium(lang, 0)), GAP)


def _folded(table: Table) -> Table:
    """Return the table with the second half of its rows placed beside the first half."""
    half, empty = (len(table.rows) + 1) // 2, [""] * len(table.columns)
    pairs = zip(table.rows[:half], [*table.rows[half:], empty], strict=False)
    columns = [*table.columns, Column(), *table.columns]
    return replace(table, columns=columns, rows=[[*x, "", *y] for x, y in pairs])


def _with_last_column_wrapped(table: Table, medium: Medium) -> Table:
    *others, _ = _columns(table, medium)
    room = max(medium.width - table.indent - _width(others, GAP) - GAP, LEAST_WRAPPED)
    rows = [
        [*([""] * len(first) if number else first), last._replace(text=part)]
        for *first, last in table.cells
        for number, part in enumerate(wrapped(medium.once(last.text), room))
    ]
    return replace(table, rows=rows)


def lines(table: Table, medium: Medium) -> Iterator[Line]:
    """Yield a table as lines.

    If the table is too wide, drop its optional columns. If it is still too wide, split the columns
    over several tables that each repeat the first column.

    Splitting is impossible if some column does not fit beside the first column, or if the table is
    printed row by row during a run. In those cases, print each cell right after its heading.
    """
    room = medium.width - table.indent
    if table.may_fold and _width(_columns(_folded(table), medium), GAP) <= room:
        table = _folded(table)
    if table.columns[-1].wraps:
        table = _with_last_column_wrapped(table, medium)
    columns = _columns(table, medium)
    if _width(columns, GAP) > room:
        columns = [column for column in columns if not column.optional]
    first, *waiting = columns
    if gap := next((gap for gap in (GAP, 1) if _width(columns, gap) <= room), 0):
        yield from _in_columns(table, columns, gap, range(len(table.rows)))
    elif (
        table.part != "whole" or not waiting or any(_width([first, c], GAP) > room for c in waiting)
    ):
        yield from _labelled(table, first, waiting, medium.width)
    else:
        while waiting:
            taken = [waiting.pop(0)]
            while waiting and _width([first, *taken, waiting[0]], GAP) <= room:
                taken.append(waiting.pop(0))
            rows = [i for i in range(len(table.rows)) if not all(c.is_empty(i) for c in taken)]
            yield from _in_columns(table, [first, *taken], GAP, rows)


def _in_columns(
    table: Table, columns: Sequence[_Printed], gap: int, rows: Sequence[int]
) -> Iterator[Line]:
    """Yield the column titles and the rows with the indices `rows`, as aligned columns.

    The titles are left out if `table` continues a table that has already been printed.
    """

    def line(spans: Sequence[Span]) -> Line:
        spaced = (part for span in spans for part in (Span(" " * gap), span))
        return Line((Span(" " * table.indent), *list(spaced)[1:]))

    if table.part != "later" and any(column.titles[-1].strip() for column in columns):
        if any(len(column.titles) > 1 for column in columns):
            above = (c.titles[0] if len(c.titles) > 1 else " " * c.width for c in columns)
            yield line([Span(title, "heading") for title in above])
        yield line([Span(column.titles[-1], "heading") for column in columns])
    for row in rows:
        if row in table.ruled:
            yield line([Span("-" * _width(columns, gap))])
        yield line([column.cells[row] for column in columns])


def _labelled(
    table: Table, first: _Printed, others: Sequence[_Printed], width: int
) -> Iterator[Line]:
    """Yield the rows without aligned columns: each cell is printed right after its own heading."""

    def title(column: _Printed) -> str:
        return " / ".join(text.strip() for text in column.titles)

    if table.part != "later" and title(first):
        yield Line.of(title(first), "heading")
    for row, start in enumerate(first.cells):
        items = [
            Span(
                " ".join(f"{title(column)} {column.cells[row].text}".split()),
                column.cells[row].style,
            )
            for column in others
            if not column.is_empty(row)
        ]
        if any(first.width + GAP + cell_len(item.text) > width for item in items):
            yield Line.of(start.text.strip(), start.style)
            for text, style in items:
                yield from (Line.of(" " * GAP + part, style) for part in wrapped(text, width - GAP))
            continue
        spans = [start]
        for item in items:
            if sum(cell_len(span.text) for span in spans) + GAP + cell_len(item.text) > width:
                yield Line(tuple(spans))
                spans = [Span(" " * first.width)]
            spans += Span(" " * GAP), item
        yield Line(tuple(spans))
