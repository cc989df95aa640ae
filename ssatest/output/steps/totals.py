"""What a method ends with: the sum of its coefficients, what it has cost, and the check."""

from collections.abc import Sequence

from ssatest.output.locale import Locale
from ssatest.output.steps.figures import DemoStep, Equation, Equations, Table, marked
from ssatest.results import events
from ssatest.results.events import integers
from ssatest.results.run import Run

MOST_TERM_BITS = 256


def carries(coefficients: Sequence[int], digits: Sequence[int], base: int) -> list[int]:
    """Return what came into each column from the one below, and last what left the highest.

    >>> carries([32, 52, 61], [2, 5, 6], 10)
    [0, 3, 5, 6]
    """
    found = [0]
    for coefficient, digit in zip(coefficients, digits, strict=False):
        found.append((coefficient + found[-1] - digit) // base)
    return found


def sum_table(event: events.Sum, locale: Locale, *, worked_out: bool) -> Table:
    """Return each coefficient times its power; if `worked_out`, with the terms and their sum."""
    base, coefficients = int(event.base, 16), integers(event.coefficients)
    labels = [f"{locale('step_order')} {i}" for i in event.elements] or [""] * len(coefficients)
    longest = len(str(len(coefficients) - 1))
    rows: list[tuple[str, ...]] = [
        (label, str(coefficient), f"× {base}^{power:<{longest}}")
        for power, (label, coefficient) in enumerate(zip(labels, coefficients, strict=True))
    ]
    if not worked_out:
        return Table([], rows)
    rows = [
        (*row, "=", locale.number(coefficient * base**power))
        for power, (row, coefficient) in enumerate(zip(rows, coefficients, strict=True))
    ]
    rows.append((locale("demo_total"), "", "", "=", locale.number(int(event.total, 16))))
    if event.reduced:
        modulus, value = map(locale.number, integers(event.reduced))
        rows.append((f"mod {modulus}", "", "", "=", value))
    return Table([], rows, [len(coefficients)], marked(range(len(coefficients), len(rows)), [4]))


def has_short_terms(event: events.Sum) -> bool:
    return (len(event.coefficients) - 1) * int(event.base, 16).bit_length() <= MOST_TERM_BITS


def sum_step(event: events.Sum, table: Table | None, locale: Locale) -> DemoStep:
    remarks = ["demo_sum_reduced"] if event.reduced else []
    if table is None or not table.ruled:
        remarks.append("demo_sum_long")
    figures = [table] if table else []
    return DemoStep("demo_sum", figures, chapter=locale("demo_chapter_sum"), remarks=remarks)


def _tally_rows(tally: events.Tally, locale: Locale) -> list[tuple[str, str]]:
    key, count = f"demo_tally_{tally.method}", locale.number(tally.count)
    if tally.method == "padded":  # too long for two languages on one line
        *others, last = locale.each(key, size=str(tally.size))
        return [*((f"{other} /", "") for other in others), (last, count)]
    levels = f", {tally.size} {locale('demo_level' if tally.size == 1 else 'demo_levels')}"
    return [(locale(key) + (levels if tally.size else ""), count)]


def count_step(event: events.Counted, locale: Locale) -> DemoStep:
    rows = [row for tally in event.tallies for row in _tally_rows(tally, locale)]
    table = Table([], rows, marks=marked([len(rows) - 1], [1]))
    remarks = ["demo_count_extra"] * any(tally.method == "toom" for tally in event.tallies)
    return DemoStep(
        f"demo_count_{event.what}",
        [table] if rows else [],
        chapter=locale("demo_chapter_count"),
        remarks=remarks if event.what == "cores" else [],
    )


def values(run: Run) -> dict[str, int]:
    return {event.name: int(event.hex, 16) for event in run.all(events.Value)}


def problem(run: Run, locale: Locale) -> str:
    """Return the product that a demo makes, such as `1,234 × 5,678`."""
    found = values(run)
    a, b = found["input"], found.get("input2", found["input"])
    modulus = f" mod {locale.number(found['modulusN'])}" if "modulusN" in found else ""
    return f"{locale.number(a)} × {locale.number(b)}{modulus}"


def result_step(run: Run, locale: Locale) -> DemoStep:
    [check] = run.all(events.Agreement)
    *_, result = (value for name, value in values(run).items() if name.startswith(check.name))
    return DemoStep(
        "demo_result" if check.agrees else "demo_wrong",
        [Equations([Equation(problem(run, locale), "", locale.number(result))])],
        chapter=locale("demo_result"),
    )
