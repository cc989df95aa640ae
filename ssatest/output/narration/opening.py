"""The machine, the settings, and notices about them."""

from collections.abc import Iterator
from datetime import datetime

from ssatest.output import naming
from ssatest.output.lines import Field, Line, Note, Rule, Verbatim, notes
from ssatest.output.locale import Locale, catalogue
from ssatest.results import events
from ssatest.results.events import Event, Header
from ssatest.results.run import Run

# Every other setting that has a value is shown under the message of its own name.
SHOWN_APART = ("lang", "backend", "seed", "algorithms", "ratio", "threads")


def machine(header: Header, date: datetime, locale: Locale) -> Iterator[Line]:
    m = header.machine

    def known(value: object, form: str = "") -> str:
        return locale("unknown") if value is None else format(value, form)

    type_key = f"processor_type_{m.processor_type}"
    yield from notes(locale, "processor_information", "heading")
    for key, value in {
        "vendor": known(m.vendor),
        "processor_type": locale(type_key) if type_key in catalogue() else known(m.processor_type),
        "family": known(m.family, "02d"),
        "model": known(m.model, "02d"),
        "stepping": known(m.stepping, "02d"),
        "brand": known(m.brand),
    }.items():
        yield Field(f"{locale(key)} =", value, 2)
    yield Field(
        f"{locale('cycles_per_second')} =",
        known(m.cycles_per_second and locale.number(m.cycles_per_second)),
    )
    if m.cycles_per_second and header.command in ("run", "info"):
        yield from notes(locale, "cycles_are_ticks")
    yield Field(
        locale("memory_budget"),
        known(None if m.memory_budget is None else locale.memory(m.memory_budget)),
    )
    yield Rule()
    yield Field(locale("version"), header.version)
    yield Field(locale("date"), f"{date:%Y-%m-%d}")
    yield Field(locale("backend"), naming.term(header.settings.backend, locale))
    yield Field(locale("kernels"), header.kernels)
    if header.settings.backend == "native":
        yield Field(locale("compiler"), known(header.compiler))
    if header.command in ("run", "info", "tune-k"):
        yield Field(locale("profile"), header.profile or locale("built_in"))


def setting(key: str, value: object, locale: Locale) -> str:
    """Return the value of any setting or fact as text."""
    if isinstance(value, tuple):
        return "; ".join(setting(key, item, locale) for item in value) or locale("none")
    if key in ("algorithms", "backend", "stage") and value is not None:
        return naming.term(str(value), locale)
    if key in ("seed", "baseline") and value is not None:
        return str(value)
    if key == "fail_slower" and isinstance(value, float):
        return locale.percent(value / 100, 1)
    if isinstance(value, float):
        return locale.duration(value)
    if isinstance(value, int):
        return locale.number(value)
    translated = ("square", "multiply", "minimum", "maximum", "random", "memory")
    return locale(str(value or "none")) if value is None or value in translated else str(value)


def settings(header: Header, locale: Locale) -> Iterator[Line]:
    s = header.settings
    yield Field(locale("command"), f"ssatest {header.command}")
    for key in (key for key in s.__struct_fields__ if key not in SHOWN_APART):
        if (value := getattr(s, key)) not in (None, ()):
            is_ours = key == "baseline" and value in s.algorithms
            yield Field(locale(key), setting("algorithms" if is_ours else key, value, locale), 2)
    if s.ratio:
        yield Field(locale("ratio"), "{}:{}".format(*s.ratio), 2)
    if s.algorithms:
        yield Field(
            locale("algorithms"), ", ".join(naming.term(name, locale) for name in s.algorithms), 2
        )
    for info in header.routines:
        if info.source:
            yield Field(info.name, info.source, 2)
        if info.version:
            yield Field(locale("version_of", name=info.name), info.version, 2)
        limits = ((c.bits or c.min_bits, c.bits or c.max_bits) for c in info.claims)
        for low, high in dict.fromkeys(pair for pair in limits if any(pair)):
            ends = dict.fromkeys((locale.number(low or 1), locale.number(high) if high else ""))
            yield Field(locale("sizes_of", name=info.name), " .. ".join(ends).rstrip(), 2)
    if header.command in ("run", "verify"):
        yield Field(locale("threads"), str(s.threads), 2)
    if s.seed is not None:
        yield Field(locale("seed"), str(s.seed), 2)


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    match event:
        case Header():
            yield from notes(locale, "logging_enabled")
            yield from notes(locale, "languages" if locale.lang == "both" else "language")
            yield Rule()
            yield from machine(event, run.started, locale)
            yield Rule()
            yield from settings(event, locale)
        case events.Resumed():
            yield Rule()
            yield Field(locale("resumed"), f"{run.entries[-1].time:%Y-%m-%d}")
        case events.NativeMissing(cause=str(cause)):
            yield from notes(locale, "native_broken", "warning")
            yield Verbatim(f"  {locale.sentence(cause)}")
        case events.NativeMissing():
            yield from notes(locale, "native_missing", "warning")
        case events.Paused():
            yield from notes(locale, "paused", "warning")
            yield Field(locale("duration"), locale.duration(event.seconds), 2)
        case events.FloatStateChanged():
            yield from notes(locale, "float_state_changed", "warning", name=event.algorithm)
        case events.ProfileOutdated():
            yield from notes(locale, "profile_outdated", "warning")
            yield Verbatim(f"  {event.path}")
        case events.ProfileIgnored():
            yield from notes(locale, f"profile_ignored_{event.reason}", "warning")
            yield Verbatim(f"  {event.path}")
            yield Note(f"({locale.sentence(event.detail)})", "warning")
