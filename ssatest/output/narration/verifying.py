"""The events of `ssatest verify`, and its summary."""

from collections.abc import Iterator

from ssatest.output.lines import Field, Grid, Line, Note, Rule, heads, notes
from ssatest.output.narration import measuring
from ssatest.output.words import Words
from ssatest.results import events
from ssatest.results.events import Event, Failure
from ssatest.results.run import Run


def failure_lines(failure: Failure, words: Words) -> Iterator[Line]:
    yield from measuring.fault_lines(failure.algorithm, failure.fault, words)
    yield Field(words("operations"), words(failure.operation), 2)
    yield Field(words("input_class"), words(f"class_{failure.input_class}"), 2)
    yield Field(words("input_bits"), words.number(failure.bits), 2)
    if failure.b_bits:
        yield Field(words("second_bits"), words.number(failure.b_bits), 2)
    if failure.found_at_bits != failure.bits:
        yield Field(words("found_at"), words.number(failure.found_at_bits), 2)
    yield from measuring.command_lines("saved_input", failure.file, words)
    yield from measuring.command_lines("repeat", failure.repeat, words)


def tell(event: Event, run: Run, words: Words) -> Iterator[Line]:
    if isinstance(event, Failure):
        yield Rule()
        yield from failure_lines(event, words)


def summary(run: Run, words: Words) -> Iterator[Line]:
    tested = run.all(events.Tested)
    for operation in dict.fromkeys(t.operation for t in tested):
        yield Note(words(operation), "heading")
        rows = [
            (
                t.algorithm,
                words.number(t.cases),
                words.number(t.largest_bits),
                words(f"status_{t.status}"),
            )
            for t in tested
            if t.operation == operation
        ]
        yield Grid(
            heads(words, "column_routine", "column_cases", "column_largest", "column_verdict"), rows
        )
        for coverage in (c for c in run.all(events.Coverage) if c.operation == operation):
            yield Field(words("every_length"), words.number(coverage.every_limb_count_to))
            yield from notes(words, "classes")
            for name, count in coverage.classes.items():
                yield Field(words(f"class_{name}"), words.number(count), 2)
    yield Field(words("results_checked"), words.number(sum(t.cases for t in tested)))
    wanted = run.header.settings.max_bits
    if isinstance(wanted, int) and any(
        t.status == "ok" and t.largest_bits < wanted for t in tested
    ):
        yield from notes(words, "not_reached", "warning")
    if failures := sum(t.status != "ok" for t in tested):
        yield Field(words("routines_failed"), words.number(failures), tone="bad")
    elif run.outcome == "complete":
        yield from notes(words, "verdict_passed", "good")
