"""The school method in columns, the carries last."""

from collections.abc import Iterator, Sequence

from ssatest.output.locale import Locale
from ssatest.output.steps import totals
from ssatest.output.steps.figures import DemoStep, Table, marked
from ssatest.results import events
from ssatest.results.events import integers


def _table(event: events.Columns, locale: Locale) -> Table:
    base, sums, digits = int(event.base, 16), integers(event.sums), integers(event.digits)
    width = len(digits) if digits[-1] else len(sums)

    def row(label: str, cells: Sequence[object], lowest: int = 0) -> list[str]:
        placed = [*[""] * lowest, *map(str, cells), *[""] * width]
        return [label, *placed[:width][::-1]]

    partial_products = zip(integers(event.b), event.rows, strict=True)
    rows = [
        row("a", integers(event.a)),
        row("b", integers(event.b)),
        *(row(f"a × {y}", integers(cores), j) for j, (y, cores) in enumerate(partial_products)),
        row(locale("demo_total"), sums),
        row(locale("step_carry"), totals.carries(sums, digits, base)[1:], 1),
        row(locale("demo_digit"), digits),
    ]
    head = [row(label, range(width)) for label in locale.each("demo_power", base=str(base))]
    return Table(head, rows, (2, len(rows) - 3, len(rows) - 1))


def whole(event: events.Columns, locale: Locale) -> DemoStep:
    return DemoStep("demo_columns", [_table(event, locale)])


def steps(event: events.Columns, locale: Locale) -> Iterator[DemoStep]:
    """The same table, filled row by row."""
    table = _table(event, locale)

    def up_to(first: int, last: int) -> list[Table]:
        rows = table.rows[: last + 1]
        marks = marked(range(first, last + 1), range(1, len(rows[0])))
        return [Table(table.head, rows, table.ruled, marks)]

    names, sums = {"base": str(int(event.base, 16))}, len(event.rows) + 2
    yield DemoStep("demo_digits", up_to(0, 1), names, locale("demo_chapter_digits"))
    for j, y in enumerate(integers(event.b)):
        of_row = {"digit": str(y), "power": str(j), "count": str((j + 1) * len(event.a))}
        yield DemoStep(
            "demo_row", up_to(j + 2, j + 2), names | of_row, locale("demo_chapter_multiply")
        )
    yield DemoStep("demo_column_sums", up_to(sums, sums), names, locale("demo_chapter_columns"))
    yield DemoStep("demo_carry", up_to(sums + 1, sums + 2), names, locale("demo_chapter_carry"))
