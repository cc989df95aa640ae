"""A report as one HTML file that needs no network."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ssatest.output import html
from ssatest.output.report import chart, inline_svg, plots, sections
from ssatest.output.report.inline_svg import InlinePlot
from ssatest.output.steps import page as steps_page
from ssatest.results.findings import DemoFindings, Findings

SYMBOLS = dict(zip(chart.MARKERS, "●■▲◆▼◀▶⬟⬢", strict=True))
SYMBOLS_BY_FORM = {"rings": "□", "specks": "·", "crosses": "×", "trend": "―"}


class LegendEntry(NamedTuple):
    curve: int  # its index in the plot
    label: str
    symbol: str
    colour: str  # a variable of the style sheet


class PageFigure(NamedTuple):
    """A plot in a wide and a narrow version.

    The narrow version is for phones, on which the wide version's text would be too small.
    """

    plot: plots.Plot
    legend: list[LegendEntry]
    wide: InlinePlot
    narrow: InlinePlot


def _figure(plot: plots.Plot, number: int, lang: str) -> PageFigure:
    """Draw a plot in both widths, and build its legend. `number` makes its SVG ids unique."""
    legend = []
    for index, curve in enumerate(plot.curves):
        look = chart.look(curve)
        symbol = SYMBOLS_BY_FORM.get(curve.form) or SYMBOLS[look["marker"]]
        colour = inline_svg.VARIABLES[look["color"].lower()]
        legend += [LegendEntry(index, curve.label, symbol, colour)] if curve.dots else []
    wide = inline_svg.render(plot, lang, f"w{number}", narrow=False)
    return PageFigure(plot, legend, wide, inline_svg.render(plot, lang, f"n{number}", narrow=True))


def render(found: Findings, lang: str) -> str:
    """Return the report as HTML. For a demo, return the step-by-step page if it can be drawn."""
    if isinstance(found, DemoFindings) and (steps := steps_page.of_saved(found.run, lang)):
        return steps
    environment = html.environment(Path(__file__).with_name("templates"), lang)
    environment.filters["runs_of_a_kind"] = lambda blocks: [
        (kind, list(alike)) for kind, alike in groupby(blocks, lambda block: block.kind)
    ]
    legible = (p for p in plots.of(found) if p.kind != "k" or len(p.curves) <= len(chart.COLOURS))
    drawn = [_figure(plot, number, lang) for number, plot in enumerate(legible)]
    return environment.get_template("page.html.jinja").render(
        subtitle=sections.subtitle(found),
        answer=sections.answer(found),
        figures=[figure for figure in drawn if figure.plot.kind != "speed"],
        speed=[figure for figure in drawn if figure.plot.kind == "speed"],
        most_curves=max((len(figure.plot.curves) for figure in drawn), default=0),
        details=sections.details(found),
        method=sections.machine_and_method(found),
    )
