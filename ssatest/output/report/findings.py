"""What a run shows beyond its summary, beside what the papers found. Each part needs its data."""

from collections.abc import Iterator

from ssatest.output import naming
from ssatest.output.lines import Field, Grid, Line, heads, notes
from ssatest.output.locale import Locale
from ssatest.results import analysis, digits, events
from ssatest.results.cells import Series
from ssatest.results.run import Run

# Kortekaas: the time on the minimum and the maximum input, against random.
PUBLISHED_INPUTS = {
    "classic": ("-25%", "+40%"),
    "karatsuba": ("-15%", "+4%"),
    "toom3": ("-15%", "-3..+4%"),
    "ssa": ("-30%", "0%"),
}
KORTEKAAS_CLASSIC, KORTEKAAS_SSA, GMP_KARATSUBA, ZURAS_NO_FFT = 4_000, 11_000, 830, 37_000_000
USE_SSA = ("ssa", "gmp", "node")  # for the largest operands


def main_series(run: Run) -> Series | None:
    """Return the series that comes nearest to the papers': squaring random input."""
    return min(
        run.tables, key=lambda s: (s.operation != "square", s.input != "random"), default=None
    )


def cost_in_theory(info: events.RoutineInfo, locale: Locale) -> str:
    if info.exponent == 1:
        return "n log n log log n" if info.name in USE_SSA else "n log n"
    return locale.decimal(info.exponent, 3) if info.exponent else "-"


def _exponents(run: Run, series: Series, locale: Locale) -> Iterator[Line]:
    rows = [
        (
            naming.title(run, name, locale),
            locale.decimal(fitted),
            cost_in_theory(run.routine(name), locale),
        )
        for name, fitted in ((c.algorithm, analysis.exponent(c)) for c in run.curves(series))
        if fitted is not None
    ]
    if rows:
        yield from notes(locale, "exponents", "heading")
        yield Grid(heads(locale, "column_algorithm", "column_fitted", "column_theory"), rows)


def _inputs(run: Run, series: Series, locale: Locale) -> Iterator[Line]:
    base = Series(series.operation, "random")
    forms = [
        analysis.series_ratios(run, Series(series.operation, f), base)
        for f in ("minimum", "maximum")
    ]
    rows = []
    for name in dict.fromkeys(name for ratios in forms for name in ratios):
        cells = [naming.title(run, name, locale)]
        for ratios, published in zip(forms, PUBLISHED_INPUTS.get(name, ("-", "-")), strict=True):
            cells += [
                locale.percent(ratios[name].value - 1, signed=True) if name in ratios else "-",
                published,
            ]
        rows.append(cells)
    if rows:
        yield from notes(locale, "against_random", "heading")
        yield Grid(
            heads(locale, "column_algorithm", "minimum", "Kortekaas", "maximum", "Kortekaas"), rows
        )


def _rounded(figure: int) -> int:
    """Return the two digits that the published figures are good for."""
    return round(figure, 2 - len(str(figure)))


def _published(run: Run, series: Series, locale: Locale) -> Iterator[Line]:
    """Kortekaas's figures are for his four algorithms, so the others are left out here."""
    curves = {c.algorithm: c for c in run.curves(series) if c.algorithm in PUBLISHED_INPUTS}
    winning_ranges = analysis.winning_ranges(list(curves.values()))

    def crossing(slower: str, faster: str) -> int | None:
        both = {slower, faster} <= curves.keys()
        return analysis.crossover(curves[slower], curves[faster]) if both else None

    facts = (
        (
            "published_classic",
            next((r.last for r in winning_ranges[:-1] if r.algorithm == "classic"), None),
            "~",
            KORTEKAAS_CLASSIC,
        ),
        (
            "published_ssa",
            next((r.first for r in winning_ranges[:0:-1] if r.algorithm == "ssa"), None),
            "~",
            KORTEKAAS_SSA,
        ),
        ("published_karatsuba", crossing("classic", "karatsuba"), "~", GMP_KARATSUBA),
        ("published_zuras", crossing("toom3", "ssa"), "> ", ZURAS_NO_FFT),
    )
    found = [(key, today, about, then) for key, today, about, then in facts if today]
    if not found:
        return
    for heading, unit in (("published_crossovers", int), ("published_digits", digits.of_bits)):
        rows = [
            (locale(key), locale.number(unit(today)), about + locale.number(_rounded(unit(then))))
            for key, today, about, then in found
        ]
        yield from notes(locale, heading, "heading")
        yield Grid(heads(locale, "", "column_today", "column_published"), rows)


def _memory(run: Run, locale: Locale) -> Iterator[Line]:
    done = max(run.all(events.SizeDone), key=lambda size: size.peak_bytes or 0, default=None)
    if not done or not done.peak_bytes:
        return
    yield from notes(locale, "peak_memory", "heading")
    yield Field(
        f"{locale.number(done.bits)} {locale('bits_unit')}", locale.memory(done.peak_bytes), 2
    )
    if done.predicted_bytes:
        yield Field(locale("predicted"), locale.memory(done.predicted_bytes), 2)
    for m in run.row(Series(done.operation, done.input), done.bits).values():
        if m.scratch_bytes and m.bits >= 2**20:
            times = 8 * m.scratch_bytes / (m.bits + (m.b_bits or 0))
            yield Field(
                locale("scratch_of", name=naming.title(run, m.algorithm, locale)),
                locale.decimal(times, 1),
                2,
            )


def lines(run: Run, locale: Locale) -> Iterator[Line]:
    if series := main_series(run):
        yield from _exponents(run, series, locale)
        yield from _inputs(run, series, locale)
        yield from _published(run, series, locale)
        yield from _memory(run, locale)
