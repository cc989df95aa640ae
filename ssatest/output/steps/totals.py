"""The closing steps of a demo: the sum of the coefficients, the operation counts and the check."""

from collections.abc import Sequence

from ssatest.messages import Message, joined
from ssatest.messages.dependencies import template
from ssatest.messages.figures import number
from ssatest.output.document import (
    Table,
)
from ssatest.output.steps.figures import DemoStep, Equation, Equations, grid, marked, step
from ssatest.results import events
from ssatest.results.events import integers
from ssatest.results.run import Run

MOST_TERM_BITS = 256


def carries(coefficients: Sequence[int], digits: Sequence[int], base: int) -> list[int]:
    """Return the carry into each column, followed by the carry out of the highest column.

    >>> carries([32, 52, 61], [2, 5, 6], 10)
    [0, 3, 5, 6]
    """
    found = [0]
    for coefficient, digit in zip(coefficients, digits, strict=False):
        found.append((coefficient + found[-1] - digit) // base)
    return found


def sum_table(event: events.Sum, *, worked_out: bool) -> Table:
    """Return a table with a row for each coefficient times its power of the base.

    With `worked_out`, the table also gives the value of each term, and the sum of the terms.
    """
    base, coefficients = int(event.base, 16), integers(event.coefficients)
    labels = [joined(" ", (Message("element"), str(i))) for i in event.elements] or [""] * len(
        coefficients
    )
    longest = len(str(len(coefficients) - 1))
    rows: list[tuple[str, ...]] = [
        (label, str(coefficient), f"× {base}^{power:<{longest}}")
        for power, (label, coefficient) in enumerate(zip(labels, coefficients, strict=True))
    ]
    if not worked_out:
        return grid([], rows)
    rows = [
        (*row, "=", number(coefficient * base**power))
        for power, (row, coefficient) in enumerate(zip(rows, coefficients, strict=True))
    ]
    rows.append((Message("sum"), "", "", "=", number(int(event.total, 16))))
    if event.reduced:
        modulus, value = map(number, integers(event.reduced))
        rows.append((joined(" ", ("mod", modulus)), "", "", "=", value))
    return grid([], rows, [len(coefficients)], marked(range(len(coefficients), len(rows)), [4]))


def has_short_terms(event: events.Sum) -> bool:
    """Return whether the terms of the sum are short enough to write out their values.

    A term is a coefficient times a power of the base. Only the highest power's length is checked.
    """
    return (len(event.coefficients) - 1) * int(event.base, 16).bit_length() <= MOST_TERM_BITS


def sum_step(event: events.Sum, table: Table | None) -> DemoStep:
    """Return the step that shows the product as a sum of coefficients times powers of the base.

    `table` comes from `sum_table`. Pass None if there is no room for a table.
    """
    remarks = (
        [
            template(
                "Coefficients past the last element have wrapped around, so here the sum equals "
                "the product only modulo the number in the last row."
            )
        ]
        if event.reduced
        else []
    )
    if table is None or not table.ruled:
        remarks.append(template("The terms are too long to write out."))
    shown = [table] if table else []
    return step(
        template("Coefficient times power"),
        [
            template(
                "Here is another way to get the product: multiply each coefficient by its power "
                "of the base, and add up the results."
            ),
            *remarks,
        ],
        shown,
        chapter=Message("sum"),
    )


def _tally_row(tally: events.Tally) -> tuple[str, str]:
    """Return a method's label and its operation count, as a row of a table."""
    label = {
        "classic": Message("Classic"),
        "padded": Message("Classic, {size} digits", size=tally.size),
        "karatsuba": "Karatsuba",
        "toom": "Toom-Cook",
        "table": Message("Table"),
        "butterflies": Message("Butterflies"),
    }[tally.method]
    if tally.size and tally.method != "padded":
        levels = Message("level") if tally.size == 1 else Message("levels")
        label = joined("", (label, f", {tally.size} ", levels))
    return label, number(tally.count)


def count_step(event: events.Counted) -> DemoStep:
    """Return the step that compares how many multiplications each method needs."""
    rows = list(map(_tally_row, event.tallies))
    title, sentence = {
        "cores": (
            template("Core multiplications"),
            template("How often one digit was multiplied by one digit."),
        ),
        "pieces": (
            template("Products of pieces"),
            template(
                "Classic multiplies each piece by each piece; Toom-Cook has one product for "
                "each point."
            ),
        ),
        "factors": (
            template("Multiplications by a twiddle factor"),
            template(
                "The table needs one such multiplication for each cell. The fast transform (FFT) "
                "needs only one for each butterfly."
            ),
        ),
    }[event.what]
    has_toom = event.what == "cores" and any(tally.method == "toom" for tally in event.tallies)
    return step(
        title,
        [
            sentence,
            *[
                template(
                    "Below the last level, Classic takes over. Multiplications by small constants "
                    "are not counted, nor are the extra digits that they give a value."
                )
            ]
            * has_toom,
        ],
        [grid([], rows, styles=marked([len(rows) - 1], [1]))] if rows else [],
        chapter=Message("count"),
    )


def values(run: Run) -> dict[str, int]:
    """Return the numbers that a demo has recorded, by name, such as `input` or `modulusN`."""
    return {event.name: int(event.hex, 16) for event in run.all(events.Value)}


def problem(run: Run) -> str:
    """Return the multiplication that a demo works out, as text such as `1,234 × 5,678`."""
    found = values(run)
    a, b = found["input"], found.get("input2", found["input"])
    modulus = ("mod", number(found["modulusN"])) if "modulusN" in found else ()
    return joined(" ", (number(a), "×", number(b), *modulus))


def result_step(run: Run) -> DemoStep:
    """Return the step that gives the result, and says whether the check agrees with it."""
    [check] = run.all(events.Agreement)
    *_, result = (value for name, value in values(run).items() if name.startswith(check.name))
    title, sentence = (
        (
            template("Result"),
            template("As a check, Python's built-in multiplication gives the same result."),
        )
        if check.agrees
        else (
            template("THE RESULT IS WRONG"),
            template("The check gives another result. This is a fault in ssatest."),
        )
    )
    return step(
        title,
        [sentence],
        [Equations([Equation(problem(run), "", number(result))])],
        chapter=Message("Result"),
    )
