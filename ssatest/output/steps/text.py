"""Converting a demo's steps and figures to blocks for the log and the terminal."""

import textwrap
from collections.abc import Iterable, Iterator

from ssatest.messages import Message, in_both
from ssatest.output import layout, table_layout
from ssatest.output.document import (
    BLANK,
    Block,
    Drawing,
    Heading,
    Paragraph,
    Rule,
    Table,
)
from ssatest.output.medium import Medium
from ssatest.output.steps.figures import Butterflies, DemoStep, Equations, Figure, grid

LEAST_ROOM = 8  # the fewest characters left for a formula after the indentation of a deep tree


def fits(table: Table, lang: str, width: int = layout.LOG_WIDTH) -> bool:
    """Return whether the whole table fits in `width` characters."""
    return table_layout.natural_width(table, lang) <= width


def wrapped(text: str, first: str = "", further: str = "    ") -> Drawing:
    """Return a drawing that wraps a formula over as many lines as it needs.

    The first line starts with `first`, and every later line with `further`.
    """

    def draw(width: int, lang: str) -> Iterator[str]:
        yield from textwrap.wrap(
            in_both(text, lang),
            max(width, len(further) + LEAST_ROOM),
            initial_indent=first,
            subsequent_indent=further,
            break_on_hyphens=False,
        )

    return Drawing(draw)


def _table_or_formulas(table: Table, formulas: Iterable[str]) -> Drawing:
    """Return a drawing that shows the table if it fits, and the formulas otherwise."""
    parts = [wrapped(formula) for formula in formulas]

    def draw(width: int, lang: str) -> Iterator[str]:
        blocks = [table] if fits(table, lang, width) else parts
        yield from (line.text for line in layout.lines(blocks, Medium(lang, width)))

    return Drawing(draw)


def _figure(figure: Figure) -> Iterator[Block]:
    """Yield a table, a list of equations or a round of butterflies as a block of text."""
    match figure:
        case Table():
            yield figure
        case Equations(rows):
            longest = max(len(row.name) for row in rows)
            sides = (" = ".join(filter(None, (r.name.ljust(longest), r.working))) for r in rows)
            table = grid(
                [], [(side, "=", row.value) for side, row in zip(sides, rows, strict=True)]
            )
            yield _table_or_formulas(table, (" = ".join(filter(None, row)) for row in rows))
        case Butterflies():
            pairs = [
                (f"{pair.p}, {pair.q}", *figure.workings(pair))
                for pair in figure.rounds[figure.done - 1]
            ]
            head = (Message("pair"), Message("sum"), Message("difference × twiddle"))
            formulas = (f"{pair}: {plus};  {minus}" for pair, plus, minus in pairs)
            yield _table_or_formulas(grid(head, pairs), formulas)


def blocks(steps: Iterable[DemoStep]) -> Iterator[Block]:
    """Yield each step as blocks: a heading, its paragraphs, its figures and a horizontal line."""
    for step in steps:
        yield Heading(step.title)
        yield from map(Paragraph, step.sentences)
        for figure in step.figures:
            yield from (BLANK, *_figure(figure))
        yield Rule()
