"""The events of `ssatest run`."""

from collections.abc import Iterator, Mapping

from ssatest.output import naming
from ssatest.output.lines import Field, Line, Rule, Verbatim, notes
from ssatest.output.locale import Locale
from ssatest.output.times import spread
from ssatest.results import events, ratios
from ssatest.results.cells import Series
from ssatest.results.events import Event, Fault, Measurement, StoredContainer
from ssatest.results.ratios import Standing
from ssatest.results.run import Run


def label(run: Run, operation: str, name: str) -> str:
    """Return the original's kind of label: SquareClassic. A plug-in keeps its own name."""
    info = run.routine(name)
    return info.title if info.kind == "plugin" else operation.capitalize() + info.title


def subject(run: Run, operation: str, name: str, locale: Locale) -> str:
    """Return the label for use in a sentence. In a Dutch one it is `Klassiek (kwadrateren)`."""
    if locale.lang != "nl":
        return label(run, operation, name)
    title = naming.title(run, name, locale)
    return f"{title} ({locale(operation)})" if len(run.header.settings.operations) > 1 else title


def series_name(series: Series, locale: Locale) -> str:
    pairs = zip(locale.each(series.operation), locale.each(series.input), strict=True)
    return " / ".join(f"{operation}, {form}" for operation, form in pairs)


def fault_lines(name: str, fault: Fault, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, f"fault_{fault.kind}", "bad", name=name)
    if fault.limb is not None:
        yield Field(locale("first_wrong_limb"), locale.number(fault.limb), 2)
    if fault.detail:
        yield Field(locale("detail"), locale.sentence(fault.detail), 2)
    for key, limbs in (("limbs_expected", fault.expected), ("limbs_actual", fault.actual)):
        if limbs:
            yield from command_lines(key, " ".join(limbs), locale)
    if fault.last_words:
        yield from notes(locale, "last_words")
        yield from (Verbatim(f"  | {line}") for line in fault.last_words)


def command_lines(key: str, command: str, locale: Locale) -> Iterator[Line]:
    yield from notes(locale, key)
    yield Verbatim(f"  {command}")


def _container(c: StoredContainer, locale: Locale) -> str:
    dyadic = naming.term(c.dyadic, locale) + (f" k = {c.dyadic_k}" if c.dyadic_k else "")
    used = f"{locale.number(c.elements)}/{locale.number(2**c.k)}"
    return f"k = {c.k}; D = {used}; n = {locale.number(c.element_bits)}; {dyadic}"


def _status(m: Measurement, run: Run, locale: Locale) -> Field:
    return Field(label(run, m.operation, m.algorithm), locale(f"status_{m.status}"), 2, "bad")


def _measurement(m: Measurement, run: Run, locale: Locale) -> Iterator[Line]:
    name = label(run, m.operation, m.algorithm)
    if m.status != "ok" or not m.seconds:
        yield from () if run.within_size else (Rule(),)
        yield _status(m, run, locale)
        if not run.within_size:  # a fault is logged at once, and the sizes only at the end
            yield Field(locale("found_at"), locale.number(m.bits), 2)
        yield from (
            fault_lines(naming.name(run, m.algorithm, locale), m.fault, locale) if m.fault else ()
        )
        yield from command_lines("repeat", m.repeat, locale) if m.repeat else ()
        return
    cycles = "" if m.cycles is None else f"{locale.number(m.cycles)} {locale('cycles')}"
    yield Field(name, f"{cycles} {spread(m, locale):>5} {locale.duration(m.seconds):>9}", 2)
    if m.cold_seconds:
        yield Field(locale("cold_call"), locale.duration(m.cold_seconds), 4)
    if m.chosen:
        yield Field(locale("chosen"), naming.title(run, m.chosen, locale), 4)
    if m.container:
        yield Verbatim(f"    {_container(m.container, locale)}")
    if run.header.settings.threads > 1:
        yield Field(locale("threads_ran"), str(m.threads), 4)


def outcome_lines(standings: Mapping[str, Standing], locale: Locale) -> Iterator[Line]:
    """Name the fastest only if it is shown to be. It stands first among the standings."""
    best = next(iter(standings))
    tied, undecided = (
        [name for name in standings if standings[name] is wanted]
        for wanted in (Standing.TIED, Standing.UNDECIDED)
    )
    if tied:
        yield Field(locale("tied"), " = ".join([best, *tied]), 2)
    if undecided:
        yield Field(locale("cannot_tell"), " ? ".join([best, *undecided]), 2)
    if not tied and not undecided:
        yield Field(locale("fastest"), best, 2)


def _size_done(event: events.SizeDone, run: Run, locale: Locale) -> Iterator[Line]:
    row = run.row(Series(event.operation, event.input), event.bits)
    standings, baseline = ratios.standings(row), run.header.settings.baseline
    for name in (info.name for info in run.header.routines):
        if baseline in standings and name in standings and name != baseline:
            titles = f"{naming.title(run, name, locale)} : {naming.title(run, baseline, locale)}"
            ratio = ratios.ratio(row[name], row[baseline])
            yield Field(titles, f"{locale.decimal(ratio.value, 3)}×", 2)
    if standings:
        reference = f"{naming.title(run, event.reference, locale)} + " if event.reference else ""
        yield Field(locale("checked_against"), reference + locale("residue"), 2)
    if len(standings) > 1:
        yield from outcome_lines(
            {naming.title(run, n, locale): s for n, s in standings.items()}, locale
        )


def why_off(event: events.SwitchedOff) -> str:
    """Return the key of its message."""
    if event.converting:
        return "off_converting"
    return f"off_{event.reason}" if event.reason in ("cutoff", "memory") else "off_fault"


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case events.SizeStarted():
            yield Rule()
            yield Field(locale("input_bits"), locale.number(event.bits))
            if event.b_bits not in (None, event.bits):
                yield Field(locale("second_bits"), locale.number(event.b_bits or 0))
            if len(run.header.settings.inputs) > 1:
                yield Field(locale("inputs"), locale(event.input), 2)
            row = run.row(Series(event.operation, event.input), event.bits)
            yield from (_status(m, run, locale) for m in row.values() if m.status != "ok")
        case Measurement():
            yield from _measurement(event, run, locale)
        case events.SizeDone():
            yield from _size_done(event, run, locale)
        case events.SwitchedOff():
            name = subject(run, event.operation, event.algorithm, locale)
            yield from notes(locale, why_off(event), "warning", name=name)
            if event.predicted_seconds:
                yield Field(locale("predicted"), locale.duration(event.predicted_seconds), 2)
        case events.LongCall():
            name = subject(run, event.operation, event.algorithm, locale)
            yield from notes(locale, "long_call", "warning", name=name)
            yield Field(locale("next_size"), locale.number(event.bits), 2)
            yield Field(locale("predicted"), locale.long_duration(event.predicted_seconds), 2)
        case events.Remembers():
            yield from notes(locale, "remembers", "warning", name=event.algorithm)
            yield Field(locale("found_at"), locale.number(event.bits), 2)
            yield Field(locale("remembers_ratio"), f"{locale.decimal(event.ratio, 1)}×", 2)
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
