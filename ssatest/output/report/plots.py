"""The plots of a run."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median, quantiles
from typing import NamedTuple

from ssatest.output import naming
from ssatest.output.locale import Locale, printable
from ssatest.output.narration import measuring
from ssatest.output.report.chart import GREY, Chart, style
from ssatest.output.report.plain_matplotlib import Figure, our_style
from ssatest.results import analysis, events, speed, trials
from ssatest.results.cells import Series
from ssatest.results.ratios import Standing
from ssatest.results.run import Run
from ssatest.results.trials import Contest

NEAR_TIE = 1.05
RATIO_SHOWN = 6.0  # above this an algorithm is out of the race, and would squash the rest


class Plot(NamedTuple):
    kind: str
    title: str
    draw: Callable[[Chart], None]
    locale: Locale


def _plain(locale: Locale, value: float) -> str:
    return f"{value:.3g}".replace(".", "," if locale.lang == "nl" else ".")


def _style_of(run: Run, name: str) -> dict[str, object]:
    """An algorithm looks the same in every plot of a run."""
    names = [info.name for info in run.header.routines]
    return style(names.index(name) if name in names else len(names))


def _time(run: Run, series: Series, chart: Chart) -> None:
    locale, curves = chart.locale, {curve.algorithm: curve.seconds for curve in run.curves(series)}
    for name, seconds in curves.items():
        chart.draw(naming.title(run, name, locale), seconds, **_style_of(run, name))
    crossings = [(c.bits, curves[c.faster][c.bits]) for c in analysis.crossovers(run, series)]
    chart.draw(
        locale("mark_crossover"),
        crossings,
        linestyle="",
        marker="o",
        markersize=11,
        fillstyle="none",
        color="black",
    )
    off = {
        e.algorithm
        for e in run.all(events.SwitchedOff)
        if e.operation == series.operation and e.input in (None, series.input)
    }
    ends = [max(seconds.items()) for name, seconds in curves.items() if name in off]
    chart.draw(
        locale("mark_off"),
        ends,
        linestyle="",
        marker="x",
        markersize=9,
        markeredgewidth=1.6,
        color="black",
    )
    chart.size_axis("axis_size")
    chart.log_axis("axis_time", lambda y: _round_duration(locale, y))


def _round_duration(locale: Locale, seconds: float) -> str:
    figure, unit = locale.duration(seconds).split()
    return f"{_plain(locale, float(figure.replace(',', '.')))} {unit}"


def _relative(run: Run, series: Series, baseline: str | None, chart: Chart) -> None:
    locale, curves = chart.locale, run.curves(series)
    base: dict[int, float] = {}
    for curve in (c for c in curves if baseline in (None, c.algorithm)):
        base |= {bits: min(t, base.get(bits, t)) for bits, t in curve.seconds.items()}
    for curve in curves:
        ratios = {bits: t / base[bits] for bits, t in curve.seconds.items() if bits in base}
        chart.draw(
            naming.title(run, curve.algorithm, locale), ratios, **_style_of(run, curve.algorithm)
        )
    chart.size_axis("axis_size")
    chart.log_axis("axis_ratio", lambda y: _plain(chart.locale, y) + "×", RATIO_SHOWN)


def _sawtooth(contests: Sequence[Contest], chart: Chart) -> None:
    near: list[tuple[int, float]] = []
    far: list[tuple[int, float]] = []
    for contest in contests:
        for trial in (t for t in contest.trials if t is not contest.best):
            close = (
                contest.standing(trial) is not Standing.SLOWER
                or (trial.seconds or 0) <= NEAR_TIE * contest.seconds
            )
            (near if close else far).append((trial.bits, trial.k or 0))
    locale = chart.locale
    chart.draw(
        locale("mark_best"),
        [(c.winner.bits, c.winner.k or 0) for c in contests],
        **style(0) | {"markersize": 6},
    )
    chart.draw(
        locale("mark_near"),
        near,
        **style(1) | {"linestyle": "", "markersize": 6, "fillstyle": "none"},
    )
    chart.draw(locale("mark_tried"), far, linestyle="", marker=".", markersize=3, color=GREY)
    chart.size_axis("axis_size")
    chart.axes.set_yticks(
        sorted({trial.k or 0 for contest in contests for trial in contest.trials})
    )
    chart.axes.set_ylabel("k")


def _dyadic(contests: Sequence[Contest], chart: Chart) -> None:
    """Each method against the fastest; the negacyclic one with its best inner k."""
    ratios: dict[str, dict[int, float]] = {}
    for contest in contests:
        least = min(trial.seconds for trial in contest.trials if trial.seconds)
        for trial in sorted(contest.trials, key=lambda trial: -(trial.seconds or 0)):
            if trial.seconds:
                ratios.setdefault(trial.algorithm, {})[trial.bits] = trial.seconds / least
    for index, method in enumerate(dict.fromkeys(t.algorithm for c in contests for t in c.trials)):
        chart.draw(naming.term(method, chart.locale), ratios.get(method, {}), **style(index))
    chart.size_axis("axis_element")
    chart.log_axis("axis_ratio", lambda y: _plain(chart.locale, y) + "×")


def _speed(readings: Sequence[tuple[float, float]], chart: Chart) -> None:
    """The yardstick against its own first decile, with a running median to show the trend."""
    base = quantiles([seconds for _, seconds in readings], n=10, method="inclusive")[0]
    moments, ratios = [moment for moment, _ in readings], [t / base for _, t in readings]
    reach = max(2, len(ratios) // 100)
    trend = [median(ratios[max(0, i - reach) : i + reach + 1]) for i in range(len(ratios))]
    locale = chart.locale
    dots = {"linestyle": "", "marker": ".", "markersize": 2, "color": GREY}
    chart.draw(locale("mark_reading"), list(zip(moments, ratios, strict=True)), **dots)
    chart.draw(
        locale("mark_trend"), list(zip(moments, trend, strict=True)), **style(0) | {"marker": ""}
    )
    chart.axes.set_xlabel(locale("axis_moment"))
    chart.log_axis("axis_ratio", lambda y: _plain(locale, y) + "×", top=1.5 * max(trend))


def of(run: Run, locale: Locale, baseline: str | None = None) -> Iterator[Plot]:
    for series in run.tables:
        name, measured = (
            measuring.series_name(series, locale),
            [c.algorithm for c in run.curves(series)],
        )
        if measured:
            yield Plot(
                "time", f"{locale('plot_time')}: {name}", partial(_time, run, series), locale
            )
        if len(measured) > 1 and baseline in (None, *measured):
            title = (
                locale("plot_baseline", name=naming.title(run, baseline, locale))
                if baseline
                else locale("plot_relative")
            )
            yield Plot(
                "relative",
                printable(f"{title}: {name}"),
                partial(_relative, run, series, baseline),
                locale,
            )
    for operation in run.header.settings.operations:
        for stage, kind, draw in (
            ("k", "sawtooth", _sawtooth),
            ("dyadic", "dyadic", _dyadic),
        ):
            if contests := trials.contests(run, stage, operation):
                yield Plot(
                    kind,
                    f"{locale(f'plot_{kind}')}: {locale(operation)}",
                    partial(draw, contests),
                    locale,
                )
    if len(readings := speed.readings(run.timings)) >= speed.LEAST_READINGS:
        yield Plot("speed", locale("plot_speed"), partial(_speed, readings), locale)


def render(plots: Sequence[Plot], form: str, *, narrow: bool = False) -> bytes:
    """Return the plots, one below the other, as PNG, SVG or PDF."""
    with our_style(), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph"
        )  # a plug-in's name in a script that the font lacks
        width, height = (3.9, 5.0) if narrow else (8.6, 4.6)
        figure = Figure((width, height * len(plots)), layout="constrained")
        for number, plot in enumerate(plots, start=1):
            chart = Chart(figure.add_subplot(len(plots), 1, number), plot.locale, narrow=narrow)
            plot.draw(chart)
            chart.finish(plot.title)
        image = io.BytesIO()
        stamps = {"svg": ("Date", "Creator"), "pdf": ("CreationDate", "Creator", "Producer")}
        metadata = dict.fromkeys(stamps.get(form, ("Software",)))
        figure.savefig(image, format=form, dpi=130, metadata=metadata)
    return image.getvalue()
