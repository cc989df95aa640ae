"""The machine, the settings, and notices about them."""

from collections.abc import Iterator
from datetime import datetime

from ssatest.output.lines import Field, Line, Note, Rule, Verbatim, notes
from ssatest.output.words import Words, catalogue
from ssatest.results import events
from ssatest.results.events import Event, Header
from ssatest.results.run import Run


def machine(header: Header, date: datetime, words: Words) -> Iterator[Line]:
    m = header.machine

    def known(value: object, form: str = "") -> str:
        return words("unknown") if value is None else format(value, form)

    type_key = f"processor_type_{m.processor_type}"
    yield from notes(words, "processor_information", "heading")
    for key, value in {
        "vendor": known(m.vendor),
        "processor_type": words(type_key) if type_key in catalogue() else known(m.processor_type),
        "family": known(m.family, "02d"),
        "model": known(m.model, "02d"),
        "stepping": known(m.stepping, "02d"),
        "brand": known(m.brand),
    }.items():
        yield Field(f"{words(key)} =", value, 2)
    yield Field(
        f"{words('cycles_per_second')} =",
        known(m.cycles_per_second and words.number(m.cycles_per_second)),
    )
    if m.cycles_per_second and header.command in ("run", "info"):
        yield from notes(words, "cycles_are_ticks")
    yield Field(
        words("memory_budget"),
        known(None if m.memory_budget is None else words.memory(m.memory_budget)),
    )
    yield Rule()
    yield Field(words("version"), header.version)
    yield Field(words("date"), f"{date:%Y-%m-%d}")
    yield Field(words("backend"), header.settings.backend)
    yield Field(words("kernels"), header.kernels)
    if header.settings.backend == "native":
        yield Field(words("compiler"), known(header.compiler))
    if header.command in ("run", "info", "tune-k"):
        yield Field(words("profile"), header.profile or words("built_in"))


def setting(value: object, words: Words) -> str:
    """Return the value of any setting or fact as text."""
    if isinstance(value, tuple):
        return "; ".join(setting(item, words) for item in value) or words("none")
    if isinstance(value, float):
        return words.duration(value)
    if isinstance(value, int):
        return words.number(value)
    translated = ("square", "multiply", "minimum", "maximum", "random", "memory")
    return words(str(value or "none")) if value is None or value in translated else str(value)


def settings(header: Header, words: Words) -> Iterator[Line]:
    s = header.settings
    yield Field(words("command"), f"ssatest {header.command}")
    for key in (
        "operations",
        "inputs",
        "stage",
        "min_bits",
        "max_bits",
        "bits",
        "k",
        "cutoff",
        "timeout",
        "seconds",
    ):
        if value := getattr(s, key):
            yield Field(words(key), setting(value, words), 2)
    if s.ratio:
        yield Field(words("ratio"), "{}:{}".format(*s.ratio), 2)
    if s.algorithms:
        yield Field(words("algorithms"), ", ".join(s.algorithms), 2)
    for info in header.routines:
        if info.source:
            yield Field(info.name, info.source, 2)
    if header.command in ("run", "verify"):
        yield Field(words("threads"), str(s.threads), 2)
    if s.seed is not None:
        yield Field(words("seed"), str(s.seed), 2)


def tell(event: Event, run: Run, words: Words) -> Iterator[Line]:
    match event:
        case Header():
            yield from notes(words, "logging_enabled")
            yield from notes(words, "language")
            yield Rule()
            yield from machine(event, run.started, words)
            yield Rule()
            yield from settings(event, words)
        case events.Resumed():
            yield Rule()
            yield Field(words("resumed"), f"{run.entries[-1].time:%Y-%m-%d}")
        case events.NativeMissing():
            yield from notes(words, "native_missing", "warning")
        case events.ProfileIgnored():
            yield from notes(words, f"profile_ignored_{event.reason}", "warning")
            yield Verbatim(f"  {event.path}")
            yield Note(f"({event.detail})", "warning")
