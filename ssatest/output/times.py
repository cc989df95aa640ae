"""The table of a run's times, for the terminal and the reports alike."""

from collections.abc import Iterator

from ssatest.output import naming
from ssatest.output.lines import Grid, Line, Note
from ssatest.output.locale import Locale
from ssatest.results import noise, ratios
from ssatest.results.cells import Row, Series
from ssatest.results.events import Timed
from ssatest.results.run import Run


def spread(timed: Timed, locale: Locale) -> str:
    """Return the interval as a percentage either way; nothing if there was but one sample."""
    if len(timed.samples) < 2 or not (timed.seconds and timed.seconds_low and timed.seconds_high):
        return ""
    reach = (timed.seconds_high - timed.seconds_low) / 2 / timed.seconds
    if len(timed.samples) < noise.ENOUGH_SAMPLES:  # their range alone is too narrow
        assumed = noise.estimate(timed.samples)
        reach = max(reach, (assumed.high - assumed.low) / 2 / assumed.value)
    return "±" + locale.percent(reach)


def legend(locale: Locale) -> Note:
    return Note(locale("legend"))


def _time_cells(row: Row, names: list[str], locale: Locale, *, cycles: bool) -> Iterator[str]:
    standings = ratios.standings(row)
    for name in names:
        if name in standings:
            m = row[name]
            time = f"{locale.duration(m.seconds or 0)} {spread(m, locale) or '±?':>4}"
            count = f"{locale.count(m.cycles)} " if cycles and m.cycles is not None else ""
            yield f"{count}{time:>12}{standings[name].value}"
        else:
            yield f"{locale(f'status_{row[name].status}')} " if name in row else "- "


def table(run: Run, series: Series, locale: Locale, *, cycles: bool = False) -> Grid:
    """Each cell has the median, its spread and its mark, after the cycles if those are wanted."""
    names, sizes = run.names(series), run.cells.table(series)
    width = max(len(locale.number(max(sizes))), len(locale("bits_unit")))
    head = [
        (locale("bits_unit").rjust(width), *(f"{naming.title(run, n, locale)} " for n in names))
    ]
    rows = [
        (locale.number(bits).rjust(width), *_time_cells(row, names, locale, cycles=cycles))
        for bits, row in sizes.items()
    ]
    return Grid(head, rows)


def against_baseline(run: Run, series: Series, locale: Locale) -> Iterator[Line]:
    """Yield the table of ratios to the run's baseline, if it has one."""
    baseline = run.header.settings.baseline or ""
    sizes = {b: r for b, r in run.cells.table(series).items() if ratios.is_timed(r.get(baseline))}
    names = [name for name in run.names(series) if name != baseline]
    if not (sizes and names):
        return

    def cell(row: Row, name: str) -> str:
        if not ratios.is_timed(row.get(name)):
            return "-"
        found = ratios.ratio(row[name], row[baseline])
        reach = locale.percent((found.high - found.low) / 2 / found.value, 1)
        return f"{locale.decimal(found.value, 3)}× {'±' + reach:>6}"

    width = max(len(locale.number(max(sizes))), len(locale("bits_unit")))
    yield Note(locale("plot_baseline", name=naming.title(run, baseline, locale)), "heading")
    yield Grid(
        [(locale("bits_unit").rjust(width), *(naming.title(run, name, locale) for name in names))],
        [
            (locale.number(bits).rjust(width), *(cell(row, name) for name in names))
            for bits, row in sizes.items()
        ],
    )
