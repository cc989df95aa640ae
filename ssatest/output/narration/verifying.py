"""The events of `ssatest verify`, and its summary."""

from collections.abc import Iterator, Sequence

from ssatest.output import naming
from ssatest.output.lines import Field, Grid, Line, Note, Rule, Verbatim, heads, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import measuring
from ssatest.results import events
from ssatest.results.events import Coverage, Event, Failure
from ssatest.results.run import Run


def failure_lines(failure: Failure, locale: Locale, run: Run | None = None) -> Iterator[Line]:
    """The run tells a routine of ours, whose name is translated, from a plug-in."""
    name = naming.name(run, failure.algorithm, locale) if run else failure.algorithm
    yield from measuring.fault_lines(name, failure.fault, locale)
    yield Field(locale("operations"), locale(failure.operation), 2)
    yield Field(locale("input_class"), locale(f"class_{failure.input_class}"), 2)
    yield Field(locale("input_bits"), locale.number(failure.bits), 2)
    if failure.b_bits:
        yield Field(locale("second_bits"), locale.number(failure.b_bits), 2)
    if failure.found_at_bits != failure.bits:
        yield Field(locale("found_at"), locale.number(failure.found_at_bits), 2)
    if failure.a or failure.b:
        yield from notes(locale, "failing_input")
        named = (("a", failure.a), ("b", failure.b))
        yield from (Verbatim(f"  {name} = {text}") for name, text in named if text)
    for condition in failure.conditions:
        yield from notes(locale, f"condition_{condition}")
    if not failure.alone:
        yield from notes(locale, "not_alone", "warning")
    yield from measuring.command_lines("saved_input", failure.file, locale)
    yield from measuring.command_lines("repeat", failure.repeat, locale)


def _cliff_lines(cliff: events.Cliff, run: Run, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, "cliff", "warning", name=naming.name(run, cliff.algorithm, locale))
    yield Field(locale("operations"), locale(cliff.operation), 2)
    for i, seconds in enumerate(cliff.seconds):
        second = f" × {locale.number(cliff.b_bits[i])}" if cliff.b_bits else ""
        size = f"{locale.number(cliff.bits[i])}{second} {locale('bits_unit')}"
        yield Field(size, locale.duration(seconds), 2)
    yield Field(locale("cliff_factor"), locale.decimal(cliff.seconds[1] / cliff.seconds[0], 1), 2)


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case Failure():
            yield Rule()
            yield from failure_lines(event, locale, run)
        case events.Cliff():
            yield Rule()
            yield from _cliff_lines(event, run, locale)
        case events.SanitizerLoaded():
            yield from notes(locale, "sanitizer_loaded", "warning", name=event.algorithm)


def _class_lines(coverages: Sequence[Coverage], locale: Locale) -> Iterator[Line]:
    """Of several routines, show the least that any got, and how many did if not all."""
    if covered := min(c.every_limb_count_to for c in coverages):
        yield Field(locale("every_length"), locale.number(covered))
    several = "classes_least" if len(coverages) > 1 else "classes_largest"
    yield from notes(locale, several if coverages[0].largest_bits else "classes")
    for name in coverages[0].classes:
        if got := [c for c in coverages if c.classes.get(name)]:
            value = locale.number(min(c.classes[name] for c in got))
            if largest := min((c.largest_bits or {}).get(name, 0) for c in got):
                value += f"  {locale.number(largest):>10}"
            some = f" ({len(got)}/{len(coverages)})" if len(got) < len(coverages) else ""
            yield Field(locale(f"class_{name}") + some, value, 2)


def _untested_lines(coverages: Sequence[Coverage], run: Run, locale: Locale) -> Iterator[Line]:
    everyone = dict.fromkeys(c.algorithm or "" for c in coverages)
    if reasons := dict.fromkeys(reason for c in coverages for reason in c.untested):
        yield from notes(locale, "untested", "heading")
    for reason in reasons:
        slow = reason.startswith("slow")
        yield from notes(locale, f"untested_{reason}", "warning" if slow else "plain")
        names = dict.fromkeys(c.algorithm or "" for c in coverages if reason in c.untested)
        if len(names) < len(everyone):
            yield Note(f"({', '.join(naming.name(run, name, locale) for name in names)})")


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    tested, coverages = run.all(events.Tested), run.all(Coverage)
    for operation in dict.fromkeys(t.operation for t in tested):
        yield Note(locale(operation), "heading")
        rows = [
            (
                naming.name(run, t.algorithm, locale),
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
        if own := [c for c in coverages if c.operation == operation]:
            yield from _class_lines(own, locale)
    yield Field(locale("results_checked"), locale.number(sum(t.cases for t in tested)))
    yield from _untested_lines(coverages, run, locale)
    wanted = run.header.settings.max_bits
    is_older_file = any(c.algorithm is None for c in coverages)
    if (
        is_older_file
        and isinstance(wanted, int)
        and any(t.status == "ok" and t.largest_bits < wanted for t in tested)
    ):
        yield from notes(locale, "not_reached", "warning")
    if cliffs := run.all(events.Cliff):
        yield Field(locale("cliffs"), locale.number(len(cliffs)), tone="warning")
    if failures := sum(t.status != "ok" for t in tested):
        yield Field(locale("routines_failed"), locale.number(failures), tone="bad")
    elif run.outcome == "complete":
        yield from notes(locale, "verdict_passed", "good")
