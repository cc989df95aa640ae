"""The steps of the school method, which adds up the columns first and carries afterwards."""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Table,
)
from ssatest.output.steps import totals
from ssatest.output.steps.figures import DemoStep, grid, marked, step
from ssatest.results import events
from ssatest.results.events import integers


def _table(event: events.Columns) -> Table:
    """Return the finished table: operands, partial products, column sums, carries and digits."""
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
        row(Message("sum"), sums),
        row(Message("carry"), totals.carries(sums, digits, base)[1:], 1),
        row(Message("digit"), digits),
    ]
    head = row(Message("power of {base}", base=str(base)), range(width))
    return grid(head, rows, (2, len(rows) - 3, len(rows) - 1))


def whole(event: events.Columns) -> DemoStep:
    """Return a single step that shows the finished table, for the log and the terminal."""
    return step(
        template("The columns"),
        [
            template(
                "Each digit of a times each digit of b goes into the column of its power. The "
                "columns are added first, and the carries come last."
            )
        ],
        [_table(event)],
    )


def steps(event: events.Columns) -> Iterator[DemoStep]:
    """Yield the steps that fill the table of columns, row by row."""
    table = _table(event)

    def up_to(first: int, last: int) -> list[Table]:
        """Return the table up to row `last`, with the rows from `first` on marked as new."""
        rows = [[cell.text for cell in row] for row in table.cells[: last + 1]]
        styles = marked(range(first, last + 1), range(1, len(rows[0])))
        return [grid([column.title for column in table.columns], rows, table.ruled, styles)]

    names, sums = {"base": str(int(event.base, 16))}, len(event.rows) + 2
    yield step(
        template("Put the digits in columns"),
        [
            template(
                "Each column stands for a power of {base}, with the units on the right. The "
                "only product that we take as known is one digit times one digit: a core "
                "multiplication."
            )
        ],
        up_to(0, 1),
        names,
        Message("digits"),
    )
    for j, y in enumerate(integers(event.b)):
        of_row = {"digit": str(y), "power": str(j), "count": str((j + 1) * len(event.a))}
        yield step(
            template("Multiply a by the digit {digit}"),
            [
                template(
                    "This digit of b is worth {digit} × {base}^{power}, so its row starts in "
                    "column {power}. Each product stays whole, with no carry. Core multiplications "
                    "so far: {count}."
                )
            ],
            up_to(j + 2, j + 2),
            names | of_row,
            Message("multiply"),
        )
    yield step(
        template("Add up each column"),
        [
            template(
                "Everything in one column belongs to the same power of {base}. The row of sums "
                "is called the convolution of the digits. SSA finds the same row, with fewer "
                "multiplications."
            )
        ],
        up_to(sums, sums),
        names,
        Message("add the columns"),
    )
    yield step(
        template("Carry"),
        [
            template(
                "Start at the lowest power. Add the carry and divide by {base}: the remainder "
                "is the digit, and the quotient goes on to the next power."
            )
        ],
        up_to(sums + 1, sums + 2),
        names,
        Message("carry"),
    )
