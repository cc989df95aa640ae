"""The summary of `ssatest run`: who wins where, the gate's verdicts, and how far to trust them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ssatest.output import naming
from ssatest.output.lines import Field, Line, Note, Tone, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import measuring
from ssatest.results import analysis, digits, events, speed
from ssatest.results.cells import Series
from ssatest.results.run import Run

ZURAS_MULTIPLY = (1.4, 1.7)
GATE_TONES: dict[str, Tone] = {"within": "good", "slower": "bad", "undecided": "warning"}


def span(first: int, last: int, locale: Locale) -> str:
    return " - ".join(dict.fromkeys((locale.number(first), locale.number(last))))


def with_digits(field: Field, first: int, last: int, locale: Locale) -> Iterator[Line]:
    """Yield a line about sizes in bits, with those sizes in decimal digits.

    A bilingual log has no room for them beside the bits, and gets them on the next line.
    """
    count, unit = span(digits.of_bits(first), digits.of_bits(last), locale), locale("digits_unit")
    if locale.lang == "both":
        yield field
        yield Field(unit, count, field.indent + 2, field.tone)
    else:
        yield replace(field, value=f"{field.value} {locale('bits_unit')} = {count} {unit}")


def slowdown_lines(slowdowns: Iterable[events.Slowdown], locale: Locale) -> Iterator[Line]:
    for found in slowdowns:
        sizes = f"{span(found.first_bits, found.last_bits, locale)} {locale('bits_unit')}"
        how = locale.percent(found.ratio - 1, 1, signed=True) if found.ratio else locale("mark_off")
        yield Field(sizes, how, 2, "bad")


def gate_lines(run: Run, locale: Locale) -> Iterator[Line]:
    for gate in run.all(events.Gate):
        if len(run.tables) > 1:
            yield Note(measuring.series_name(Series(gate.operation, gate.input), locale), "heading")
        names = {"name": gate.algorithm, "baseline": naming.title(run, gate.baseline, locale)}
        yield from notes(locale, f"gate_{gate.verdict}", GATE_TONES[gate.verdict], **names)
        if gate.ratio and gate.low and gate.high:
            value, low, high = (
                locale.percent(x - 1, 1, signed=True) for x in (gate.ratio, gate.low, gate.high)
            )
            yield Field(locale("gate_mean"), f"{value} ({low} .. {high})", 2)
        yield from slowdown_lines(gate.slowdowns, locale)


def _winners(run: Run, series: Series, locale: Locale) -> Iterator[Line]:
    curves = analysis.contenders(run, series)
    if ranges := analysis.winning_ranges(curves):
        if len(run.cells.series) > 1:
            yield Note(measuring.series_name(series, locale), "heading")
        yield from notes(locale, "fastest_by_size")
    for name, first, last in ranges:
        field = Field(naming.title(run, name, locale), span(first, last, locale), 2, "good")
        yield from with_digits(field, first, last, locale)
    for name in analysis.leaders_without_range(curves, ranges):
        yield from notes(locale, "leads_narrowly", name=naming.title(run, name, locale))
    if crossovers := analysis.crossovers(run, series):
        yield from notes(locale, "crossovers")
    for c in crossovers:
        low, high = ("?" if bits is None else locale.number(bits) for bits in (c.low, c.high))
        names = f"{naming.title(run, c.slower, locale)} -> {naming.title(run, c.faster, locale)}"
        field = Field(names, f"{locale.number(c.bits)} ({low} - {high})", 2)
        yield from with_digits(field, c.bits, c.bits, locale)


def _multiply_cost(run: Run, locale: Locale) -> Iterator[Line]:
    """Only operands of equal length compare with a square."""
    settings = run.header.settings
    if not settings.inputs or (settings.ratio and settings.ratio[0] != settings.ratio[1]):
        return
    form = settings.inputs[-1]
    if ratios := analysis.series_ratios(run, Series("multiply", form), Series("square", form)):
        yield from notes(locale, "multiply_cost")
        for name, ratio in ratios.items():
            yield Field(naming.title(run, name, locale), locale.decimal(ratio.value), 2)
        published = " - ".join(locale.decimal(x, 1) for x in ZURAS_MULTIPLY)
        yield Field(locale("zuras_found"), published, 2)


def conditions(run: Run, locale: Locale) -> Iterator[Line]:
    """Yield what disturbed the timing: the machine's speed, pauses, and the routines themselves."""
    timings = run.timings
    if swing := speed.swing(timings):
        yield Field(locale("speed_swing"), f"{locale.decimal(swing)}×")
        if swing > speed.STEADY:
            yield from notes(locale, "speed_moved", "warning")
    if pauses := run.all(events.Paused):
        yield Field(locale("paused_for"), locale.duration(sum(p.seconds for p in pauses)))
    named = {
        "started_cold": [t.algorithm for t in timings if t.cold_seconds],
        "remembers": [event.algorithm for event in run.all(events.Remembers)],
        "float_state_changed": [event.algorithm for event in run.all(events.FloatStateChanged)],
    }
    for key, names in named.items():
        for name in dict.fromkeys(names):
            yield from notes(locale, key, "warning", name=naming.title(run, name, locale))


def checks(run: Run, locale: Locale) -> Iterator[Line]:
    timed = run.timings
    yield Field(locale("results_checked"), locale.number(sum(bool(t.checked_by) for t in timed)))
    compared = sum(len(t.checked_by) > 1 for t in timed)
    yield Field(locale("results_compared"), locale.number(compared), 2)
    yield Field(locale("faults"), locale.number(run.faults), tone="bad" if run.faults else "plain")
    for failed in (t for t in timed if t.status != "ok"):
        status = f"{locale(f'status_{failed.status}')}, {locale.bits(failed.bits)}"
        name = measuring.subject(run, failed.operation, failed.algorithm, locale)
        yield Field(name, status, 2, "bad")


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    for series in run.tables:
        yield from _winners(run, series, locale)
    yield from _multiply_cost(run, locale)
    yield from conditions(run, locale)
    yield from checks(run, locale)
    yield from gate_lines(run, locale)
