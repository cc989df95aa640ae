"""The events of `ssatest demo`."""

from collections.abc import Iterator, Sequence
from math import ceil, log10

from ssatest.output.lines import RULE, Field, Grid, Line, LongNumber, Rule, Verbatim, notes
from ssatest.output.locale import Locale, catalogue
from ssatest.results import events
from ssatest.results.events import Event
from ssatest.results.run import Run

LABEL_WIDTH = 16


def _cells(label: str, bar: str, cells: Sequence[object], width: int) -> Iterator[Line]:
    """Yield a row of the container, in as many lines as it takes."""
    if len(label) > LABEL_WIDTH:
        yield Verbatim(label)
        label = ""
    fitting = max(1, (len(RULE) - LABEL_WIDTH - 2) // width)
    a_line = 1 << fitting.bit_length() - 1
    for start in range(0, len(cells), a_line):
        row = "".join(f" {cell}".rjust(width) for cell in cells[start : start + a_line])
        yield Verbatim(f"{'' if start else label:<{LABEL_WIDTH}} {bar}{row}")


def _container(event: events.ContainerShown, run: Run, locale: Locale) -> Iterator[Line]:
    element_bits = max(
        (p.values.get("element_bits", 0) for p in run.all(events.Parameters)), default=0
    )
    digits = ceil(min(max(0, element_bits), 4 * len(RULE)) * log10(2))
    width = 1 + min(max(2, digits), len(RULE))
    if event.order:
        yield from _cells(locale("step_order"), "#", event.order, width)
    parts = (locale(f"step_{event.stage}"), event.operand, event.round)
    label = " ".join(str(part) for part in parts if part)
    yield from _cells(label, "|", [int(element, 16) for element in event.elements], width)
    if event.stage == "carry":
        yield Rule()


def _agreement(event: events.Agreement, locale: Locale) -> Field:
    verdict = locale("agrees" if event.agrees else "differs")
    if event.line is None:
        return Field(
            locale("equals_classic", name=event.name), verdict, 0, "good" if event.agrees else "bad"
        )
    key = f"parameter_{event.name}"
    name = locale.single(key).rstrip(" :=") if key in catalogue() else event.name
    return Field(
        f"{locale('line')} {event.line}: {name}", verdict, 0, "good" if event.agrees else "bad"
    )


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case events.Action():
            yield Rule()
            yield from notes(locale, f"action_{event.convolution}", "heading")
            yield from notes(locale, f"test_{event.convolution}")
        case events.Parameters():
            yield Rule()
            for key, value in event.values.items():
                yield Field(locale(f"parameter_{key}"), locale.number(value))
            yield Rule()
        case events.Value():
            yield LongNumber(event.name, locale.number(int(event.hex, 16)))
            yield Rule()
        case events.ContainerShown():
            yield from _container(event, run, locale)
        case events.Matrix():
            yield from notes(locale, f"matrix_{event.name}", "heading")
            rows = zip(event.labels, event.rows, strict=False)
            yield Grid(
                [], [(f"{label:>6} :", *(str(int(x, 16)) for x in row)) for label, row in rows]
            )
            yield Rule()
        case events.Agreement():
            yield _agreement(event, locale)


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    agreeing = sum(event.agrees for event in run.all(events.Agreement))
    yield Field(locale("values_agree"), locale.number(agreeing))
    yield Field(
        locale("values_differ"), locale.number(run.faults), tone="bad" if run.faults else "plain"
    )
