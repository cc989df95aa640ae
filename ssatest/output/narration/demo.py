"""The events of `ssatest demo`."""

from collections.abc import Iterator

from ssatest.output.lines import Field, Line, LongNumber, Rule, Verbatim, notes
from ssatest.output.locale import Locale, catalogue
from ssatest.output.steps import classic, containers, karatsuba, text, toom, totals, transform
from ssatest.results import events
from ssatest.results.events import Event, integers
from ssatest.results.run import Run


def _sum(event: events.Sum, locale: Locale) -> Iterator[Line]:
    """The terms are left out if they do not fit, and then the coefficients."""
    forms = (True, False) if totals.has_short_terms(event) else (False,)
    tables = (totals.sum_table(event, locale, worked_out=form) for form in forms)
    step = totals.sum_step(event, next(filter(text.fits, tables), None), locale)
    yield from text.lines([step], locale)
    if event.reduced:
        yield from notes(locale, "demo_running_sum")


def _matrix(event: events.Matrix, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, f"matrix_{event.name}", "heading")
    table = toom.matrix_table(event)
    if text.fits(table) or any(len(row) != 1 for row in event.rows):
        yield text.grid(table)
    else:
        for label, row in zip(event.labels, event.rows, strict=True):
            yield LongNumber(toom.point(label), locale.number(*integers(row)))
    yield Rule()


def _agreement(event: events.Agreement, locale: Locale) -> Field:
    verdict = locale("agrees" if event.agrees else "differs")
    if event.line is None:
        return Field(
            locale(f"equals_{event.against}", name=event.name),
            verdict,
            0,
            "good" if event.agrees else "bad",
        )
    key = f"parameter_{event.name}"
    name = locale.single(key).rstrip(" :=") if key in catalogue() else event.name
    return Field(
        f"{locale('line')} {event.line}: {name}", verdict, 0, "good" if event.agrees else "bad"
    )


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case events.MethodShown():
            yield Rule()
            yield from notes(locale, f"demo_method_{event.name}", "heading")
            if event.name in ("classic", "karatsuba"):  # the others go on with a rule of their own
                yield Rule()
        case events.Action():
            yield Rule()
            yield from notes(locale, f"action_{event.convolution}", "heading")
            yield from notes(locale, f"test_{event.convolution}")
        case events.ParametersShown():
            yield Rule()
            for key, value in event.values.items():
                yield Field(locale(f"parameter_{key}"), locale.number(value))
            yield Rule()
        case events.Value():
            yield LongNumber(event.name, locale.number(int(event.hex, 16)))
            yield Rule()
        case events.ContainerShown():
            if event is run.all(events.ContainerShown)[0]:
                yield from notes(locale, "demo_rows")
            yield from containers.lines(event, run, locale)
        case events.Columns():
            yield from text.lines([classic.whole(event, locale)], locale)
        case events.Recursion():
            yield from karatsuba.lines(event, locale)
        case events.ToomSteps():
            yield from text.lines(toom.steps(event, locale), locale)
        case events.Transform():
            yield from text.lines(transform.steps(event, locale), locale)
        case events.Sum():
            yield from _sum(event, locale)
        case events.Counted():
            yield from text.lines([totals.count_step(event, locale)], locale)
        case events.Matrix():
            yield from _matrix(event, locale)
        case events.Agreement():
            yield _agreement(event, locale)


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    agreeing = sum(event.agrees for event in run.all(events.Agreement))
    yield Field(locale("values_agree"), locale.number(agreeing))
    yield Field(
        locale("values_differ"), locale.number(run.faults), tone="bad" if run.faults else "plain"
    )
    if pages := run.all(events.PageSaved):
        yield Verbatim(f"{locale('demo_page')}: {pages[-1].path}")
    elif all(event.line is None for event in run.all(events.Agreement)):  # or it is a replay
        yield from notes(locale, "demo_page_hint")
