"""The events of `ssatest run`, and its summary."""

from collections.abc import Iterator

from ssatest.output.lines import Field, Line, Note, Rule, Verbatim, notes
from ssatest.output.words import Words
from ssatest.results import analysis, events
from ssatest.results.events import Container, Event, Fault, Measurement, Timed
from ssatest.results.run import Run, Series

ZURAS_MULTIPLY = (1.4, 1.7)


def label(run: Run, operation: str, name: str) -> str:
    """Return the original's kind of label: SquareClassic. A plug-in keeps its own name."""
    info = run.routine(name)
    return info.title if info.kind == "plugin" else operation.capitalize() + info.title


def series_name(series: Series, words: Words) -> str:
    pairs = zip(words.each(series.operation), words.each(series.input), strict=True)
    return " / ".join(f"{operation}, {form}" for operation, form in pairs)


def fault_lines(name: str, fault: Fault, words: Words) -> Iterator[Line]:
    yield from notes(words, f"fault_{fault.kind}", "bad", name=name)
    if fault.limb is not None:
        yield Field(words("first_wrong_limb"), words.number(fault.limb), 2)
    if fault.detail:
        yield Field(words("detail"), fault.detail, 2)


def command_lines(key: str, command: str, words: Words) -> Iterator[Line]:
    yield from notes(words, key)
    yield Verbatim(f"  {command}")


def spread(timed: Timed, words: Words) -> str:
    """Return the interval as a percentage either way; nothing if there was but one sample."""
    if len(timed.samples) < 2 or not (timed.seconds and timed.seconds_low and timed.seconds_high):
        return ""
    return "±" + words.percent((timed.seconds_high - timed.seconds_low) / 2 / timed.seconds)


def _container(c: Container, words: Words) -> str:
    inner = f" k = {c.dyadic_k}" if c.dyadic_k else ""
    used = f"{words.number(c.elements)}/{words.number(2**c.k)}"
    return f"k = {c.k}; D = {used}; n = {words.number(c.element_bits)}; {c.dyadic}{inner}"


def _measurement(m: Measurement, run: Run, words: Words) -> Iterator[Line]:
    name = label(run, m.operation, m.algorithm)
    if m.status != "ok" or not m.seconds:
        yield Field(name, words(f"status_{m.status}"), 2, "bad")
        yield from fault_lines(m.algorithm, m.fault, words) if m.fault else ()
        yield from command_lines("repeat", m.repeat, words) if m.repeat else ()
        return
    cycles = "" if m.cycles is None else f"{words.number(m.cycles)} {words('cycles')}"
    yield Field(name, f"{cycles} {spread(m, words):>5} {words.duration(m.seconds):>9}", 2)
    if m.chosen:
        yield Field(words("chosen"), run.routine(m.chosen).title, 4)
    if m.container:
        yield Verbatim(f"    {_container(m.container, words)}")
    if run.header.settings.threads > 1:
        yield Field(words("threads_ran"), str(m.threads), 4)


def _size_done(event: events.SizeDone, run: Run, words: Words) -> Iterator[Line]:
    best = analysis.fastest(run.row(Series(event.operation, event.input), event.bits))
    if best:
        reference = f"{run.routine(event.reference).title} + " if event.reference else ""
        yield Field(words("checked_against"), reference + words("residue"), 2)
    if best and event.reference:
        titles = " = ".join(run.routine(name).title for name in best)
        yield Field(words("fastest" if len(best) == 1 else "tied"), titles, 2)


def tell(event: Event, run: Run, words: Words) -> Iterator[Line]:
    match event:
        case events.SizeStarted():
            yield Rule()
            yield Field(words("input_bits"), words.number(event.bits))
            if event.b_bits not in (None, event.bits):
                yield Field(words("second_bits"), words.number(event.b_bits or 0))
            if len(run.header.settings.inputs) > 1:
                yield Field(words("inputs"), words(event.input), 2)
        case Measurement():
            yield from _measurement(event, run, words)
        case events.SizeDone():
            yield from _size_done(event, run, words)
        case events.SwitchedOff():
            reason = event.reason if event.reason in ("cutoff", "memory") else "fault"
            name = label(run, event.operation, event.algorithm)
            yield from notes(words, f"off_{reason}", "warning", name=name)
            if event.predicted_seconds:
                yield Field(words("predicted"), words.duration(event.predicted_seconds), 2)
        case events.KImpossible():
            yield from notes(words, "k_impossible", "warning")
            yield Field(words("up_to_bits"), words.number(event.bits), 2)
            yield Field(words("possible_k"), f"{event.smallest} - {event.largest}", 2)
        case events.MemoryLimit():
            yield Rule()
            yield from notes(words, "memory_limit", "warning")
            yield Field(words("input_bits"), words.number(event.bits), 2)
            yield Field(words("needed"), words.memory(event.needed), 2)
            yield Field(words("memory_budget"), words.memory(event.budget), 2)


def _multiply_cost(run: Run, words: Words) -> Iterator[Line]:
    """Only operands of equal length compare with a square."""
    settings = run.header.settings
    if not settings.inputs or (settings.ratio and settings.ratio[0] != settings.ratio[1]):
        return
    form = settings.inputs[-1]
    if ratios := analysis.series_ratios(run, Series("multiply", form), Series("square", form)):
        yield from notes(words, "multiply_cost")
        for name, ratio in ratios.items():
            yield Field(run.routine(name).title, words.decimal(ratio.value), 2)
        yield Field(
            words("zuras_found"), " - ".join(words.decimal(x, 1) for x in ZURAS_MULTIPLY), 2
        )


def checks(run: Run, words: Words) -> Iterator[Line]:
    timed = run.all(Timed)
    yield Field(words("results_checked"), words.number(sum(bool(t.checked_by) for t in timed)))
    yield Field(
        words("results_compared"), words.number(sum(len(t.checked_by) > 1 for t in timed)), 2
    )
    yield Field(words("faults"), words.number(run.faults), tone="bad" if run.faults else "plain")
    for failed in (t for t in timed if t.status != "ok"):
        status = (
            f"{words(f'status_{failed.status}')}, {words.number(failed.bits)} {words('bits_unit')}"
        )
        yield Field(label(run, failed.operation, failed.algorithm), status, 2, "bad")


def summary(run: Run, words: Words) -> Iterator[Line]:
    tables = run.tables
    for series in tables:
        if reigns := analysis.reigns(analysis.contenders(run, series)):
            if len(tables) > 1:
                yield Note(series_name(series, words), "heading")
            yield from notes(words, "fastest_by_size")
        for name, first, last in reigns:
            span = " - ".join(dict.fromkeys((words.number(first), words.number(last))))
            yield Field(run.routine(name).title, span, 2, "good")
        if crossovers := analysis.crossovers(run, series):
            yield from notes(words, "crossovers")
        for slower, faster, bits in crossovers:
            yield Field(
                f"{run.routine(slower).title} -> {run.routine(faster).title}", words.number(bits), 2
            )
    yield from _multiply_cost(run, words)
    yield from checks(run, words)
