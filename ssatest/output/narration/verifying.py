"""The events of `ssatest verify`, and its summary."""

from collections.abc import Iterator

from ssatest.output.lines import Field, Grid, Line, Note, Rule, heads, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import measuring
from ssatest.results import events
from ssatest.results.events import Event, Failure
from ssatest.results.run import Run


def failure_lines(failure: Failure, locale: Locale) -> Iterator[Line]:
    yield from measuring.fault_lines(failure.algorithm, failure.fault, locale)
    yield Field(locale("operations"), locale(failure.operation), 2)
    yield Field(locale("input_class"), locale(f"class_{failure.input_class}"), 2)
    yield Field(locale("input_bits"), locale.number(failure.bits), 2)
    if failure.b_bits:
        yield Field(locale("second_bits"), locale.number(failure.b_bits), 2)
    if failure.found_at_bits != failure.bits:
        yield Field(locale("found_at"), locale.number(failure.found_at_bits), 2)
    yield from measuring.command_lines("saved_input", failure.file, locale)
    yield from measuring.command_lines("repeat", failure.repeat, locale)


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    if isinstance(event, Failure):
        yield Rule()
        yield from failure_lines(event, locale)


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    tested = run.all(events.Tested)
    for operation in dict.fromkeys(t.operation for t in tested):
        yield Note(locale(operation), "heading")
        rows = [
            (
                t.algorithm,
                locale.number(t.cases),
                locale.number(t.largest_bits),
                locale(f"status_{t.status}"),
            )
            for t in tested
            if t.operation == operation
        ]
        yield Grid(
            heads(locale, "column_routine", "column_cases", "column_largest", "column_verdict"),
            rows,
        )
        for coverage in (c for c in run.all(events.Coverage) if c.operation == operation):
            yield Field(locale("every_length"), locale.number(coverage.every_limb_count_to))
            yield from notes(locale, "classes")
            for name, count in coverage.classes.items():
                yield Field(locale(f"class_{name}"), locale.number(count), 2)
    yield Field(locale("results_checked"), locale.number(sum(t.cases for t in tested)))
    wanted = run.header.settings.max_bits
    if isinstance(wanted, int) and any(
        t.status == "ok" and t.largest_bits < wanted for t in tested
    ):
        yield from notes(locale, "not_reached", "warning")
    if failures := sum(t.status != "ok" for t in tested):
        yield Field(locale("routines_failed"), locale.number(failures), tone="bad")
    elif run.outcome == "complete":
        yield from notes(locale, "verdict_passed", "good")
