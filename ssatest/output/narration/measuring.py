"""The events of `ssatest run`, and its summary."""

from collections.abc import Iterator

from ssatest.output.lines import Field, Line, Note, Rule, Verbatim, notes
from ssatest.output.locale import Locale
from ssatest.results import analysis, events
from ssatest.results.events import Container, Event, Fault, Measurement, Timed
from ssatest.results.run import Run, Series

ZURAS_MULTIPLY = (1.4, 1.7)


def label(run: Run, operation: str, name: str) -> str:
    """Return the original's kind of label: SquareClassic. A plug-in keeps its own name."""
    info = run.routine(name)
    return info.title if info.kind == "plugin" else operation.capitalize() + info.title


def series_name(series: Series, locale: Locale) -> str:
    pairs = zip(locale.each(series.operation), locale.each(series.input), strict=True)
    return " / ".join(f"{operation}, {form}" for operation, form in pairs)


def fault_lines(name: str, fault: Fault, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, f"fault_{fault.kind}", "bad", name=name)
    if fault.limb is not None:
        yield Field(locale("first_wrong_limb"), locale.number(fault.limb), 2)
    if fault.detail:
        yield Field(locale("detail"), fault.detail, 2)


def command_lines(key: str, command: str, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, key)
    yield Verbatim(f"  {command}")


def spread(timed: Timed, locale: Locale) -> str:
    """Return the interval as a percentage either way; nothing if there was but one sample."""
    if len(timed.samples) < 2 or not (timed.seconds and timed.seconds_low and timed.seconds_high):
        return ""
    return "±" + locale.percent((timed.seconds_high - timed.seconds_low) / 2 / timed.seconds)


def _container(c: Container, locale: Locale) -> str:
    inner = f" k = {c.dyadic_k}" if c.dyadic_k else ""
    used = f"{locale.number(c.elements)}/{locale.number(2**c.k)}"
    return f"k = {c.k}; D = {used}; n = {locale.number(c.element_bits)}; {c.dyadic}{inner}"


def _measurement(m: Measurement, run: Run, locale: Locale) -> Iterator[Line]:
    name = label(run, m.operation, m.algorithm)
    if m.status != "ok" or not m.seconds:
        yield Field(name, locale(f"status_{m.status}"), 2, "bad")
        yield from fault_lines(m.algorithm, m.fault, locale) if m.fault else ()
        yield from command_lines("repeat", m.repeat, locale) if m.repeat else ()
        return
    cycles = "" if m.cycles is None else f"{locale.number(m.cycles)} {locale('cycles')}"
    yield Field(name, f"{cycles} {spread(m, locale):>5} {locale.duration(m.seconds):>9}", 2)
    if m.chosen:
        yield Field(locale("chosen"), run.routine(m.chosen).title, 4)
    if m.container:
        yield Verbatim(f"    {_container(m.container, locale)}")
    if run.header.settings.threads > 1:
        yield Field(locale("threads_ran"), str(m.threads), 4)


def _size_done(event: events.SizeDone, run: Run, locale: Locale) -> Iterator[Line]:
    best = analysis.fastest(run.row(Series(event.operation, event.input), event.bits))
    if best:
        reference = f"{run.routine(event.reference).title} + " if event.reference else ""
        yield Field(locale("checked_against"), reference + locale("residue"), 2)
    if best and event.reference:
        titles = " = ".join(run.routine(name).title for name in best)
        yield Field(locale("fastest" if len(best) == 1 else "tied"), titles, 2)


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case events.SizeStarted():
            yield Rule()
            yield Field(locale("input_bits"), locale.number(event.bits))
            if event.b_bits not in (None, event.bits):
                yield Field(locale("second_bits"), locale.number(event.b_bits or 0))
            if len(run.header.settings.inputs) > 1:
                yield Field(locale("inputs"), locale(event.input), 2)
        case Measurement():
            yield from _measurement(event, run, locale)
        case events.SizeDone():
            yield from _size_done(event, run, locale)
        case events.SwitchedOff():
            reason = event.reason if event.reason in ("cutoff", "memory") else "fault"
            name = label(run, event.operation, event.algorithm)
            yield from notes(locale, f"off_{reason}", "warning", name=name)
            if event.predicted_seconds:
                yield Field(locale("predicted"), locale.duration(event.predicted_seconds), 2)
        case events.KImpossible():
            yield from notes(locale, "k_impossible", "warning")
            yield Field(locale("up_to_bits"), locale.number(event.bits), 2)
            yield Field(locale("possible_k"), f"{event.smallest} - {event.largest}", 2)
        case events.MemoryLimit():
            yield Rule()
            yield from notes(locale, "memory_limit", "warning")
            yield Field(locale("input_bits"), locale.number(event.bits), 2)
            yield Field(locale("needed"), locale.memory(event.needed), 2)
            yield Field(locale("memory_budget"), locale.memory(event.budget), 2)


def _multiply_cost(run: Run, locale: Locale) -> Iterator[Line]:
    """Only operands of equal length compare with a square."""
    settings = run.header.settings
    if not settings.inputs or (settings.ratio and settings.ratio[0] != settings.ratio[1]):
        return
    form = settings.inputs[-1]
    if ratios := analysis.series_ratios(run, Series("multiply", form), Series("square", form)):
        yield from notes(locale, "multiply_cost")
        for name, ratio in ratios.items():
            yield Field(run.routine(name).title, locale.decimal(ratio.value), 2)
        yield Field(
            locale("zuras_found"), " - ".join(locale.decimal(x, 1) for x in ZURAS_MULTIPLY), 2
        )


def checks(run: Run, locale: Locale) -> Iterator[Line]:
    timed = run.all(Timed)
    yield Field(locale("results_checked"), locale.number(sum(bool(t.checked_by) for t in timed)))
    yield Field(
        locale("results_compared"), locale.number(sum(len(t.checked_by) > 1 for t in timed)), 2
    )
    yield Field(locale("faults"), locale.number(run.faults), tone="bad" if run.faults else "plain")
    for failed in (t for t in timed if t.status != "ok"):
        status = f"{locale(f'status_{failed.status}')}, {locale.bits(failed.bits)}"
        yield Field(label(run, failed.operation, failed.algorithm), status, 2, "bad")


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    tables = run.tables
    for series in tables:
        if winning_ranges := analysis.winning_ranges(analysis.contenders(run, series)):
            if len(tables) > 1:
                yield Note(series_name(series, locale), "heading")
            yield from notes(locale, "fastest_by_size")
        for name, first, last in winning_ranges:
            span = " - ".join(dict.fromkeys((locale.number(first), locale.number(last))))
            yield Field(run.routine(name).title, span, 2, "good")
        if crossovers := analysis.crossovers(run, series):
            yield from notes(locale, "crossovers")
        for slower, faster, bits in crossovers:
            yield Field(
                f"{run.routine(slower).title} -> {run.routine(faster).title}",
                locale.number(bits),
                2,
            )
    yield from _multiply_cost(run, locale)
    yield from checks(run, locale)
