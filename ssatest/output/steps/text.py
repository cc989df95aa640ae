"""Steps and figures as lines that fit the log, and so the terminal too."""

import textwrap
from collections.abc import Iterable, Iterator

from ssatest.output.lines import RULE, Drawing, Grid, Line, Note, Rule, heads, lay_out, notes
from ssatest.output.locale import Locale, printable
from ssatest.output.steps.figures import Butterflies, DemoStep, Equations, Figure, Table

WIDTH = len(RULE)
LEAST_ROOM = 8  # behind the branches of a deep tree


def fits(table: Table) -> bool:
    return table.width <= WIDTH


def grid(table: Table) -> Grid:
    rule = ["─" * width for width in table.widths]
    rows = [
        shown
        for number, row in enumerate(table.rows)
        for shown in ((rule, row) if number in table.ruled else (row,))
    ]
    return Grid(table.head, rows)


def wrapped(text: str, first: str = "", further: str = "    ") -> Drawing:
    """Return a formula on as many lines as it takes, each with its own start."""

    def draw(width: int) -> Iterator[str]:
        yield from textwrap.wrap(
            printable(text),
            max(width, len(further) + LEAST_ROOM),
            initial_indent=first,
            subsequent_indent=further,
            break_on_hyphens=False,
        )

    return Drawing(draw)


def _table_or_formulas(table: Table, formulas: Iterable[str]) -> Drawing:
    parts = [wrapped(formula) for formula in formulas]

    def draw(width: int) -> Iterator[str]:
        for line in [grid(table)] if table.width <= width else parts:
            yield from (row.text for row in lay_out(line, width))

    return Drawing(draw)


def figure_lines(figure: Figure, locale: Locale) -> Iterator[Line]:
    match figure:
        case Table():
            yield grid(figure)
        case Equations(rows):
            longest = max(len(row.name) for row in rows)
            sides = (" = ".join(filter(None, (r.name.ljust(longest), r.working))) for r in rows)
            table = Table(
                [], [(side, "=", row.value) for side, row in zip(sides, rows, strict=True)]
            )
            yield _table_or_formulas(table, (" = ".join(filter(None, row)) for row in rows))
        case Butterflies():
            pairs = [
                (f"{pair.p}, {pair.q}", *figure.workings(pair))
                for pair in figure.rounds[figure.done - 1]
            ]
            head = heads(locale, "demo_pair", "demo_pair_sum", "demo_pair_difference")
            formulas = (f"{pair}: {plus};  {minus}" for pair, plus, minus in pairs)
            yield _table_or_formulas(Table(head, pairs), formulas)


def lines(steps: Iterable[DemoStep], locale: Locale) -> Iterator[Line]:
    for step in steps:
        yield from notes(locale, step.key, "heading", **step.names)
        for key in step.sentences:
            yield from notes(locale, key, "plain", **step.names)
        for figure in step.figures:
            yield Note("")
            yield from figure_lines(figure, locale)
        yield Rule()
