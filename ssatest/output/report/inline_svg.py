"""A plot as SVG inside the report page. It uses the page's colours, and has tooltips."""

import io
import json
import re
from typing import NamedTuple
from xml.etree import ElementTree

from markupsafe import Markup

from ssatest.messages import Message, figures, printable, say
from ssatest.output.report import chart
from ssatest.output.report.plain_matplotlib import Figure
from ssatest.output.report.plots import Plot
from ssatest.results import digits

WIDE, NARROW = (8.6, 4.3), (3.9, 3.7)  # inches
POINTS_AN_INCH = 72
XLINK = "{http://www.w3.org/1999/xlink}href"
# The page's style sheet gives each of these variables a colour for the light and the dark theme.
VARIABLES = {
    **{colour.lower(): f"--c{index}" for index, colour in enumerate(chart.COLOURS)},
    chart.INK: "--ink",
    chart.GREY: "--soft",
    chart.GRID: "--line",
}


class InlinePlot(NamedTuple):
    svg: Markup
    # The tooltips as JSON. Each size has an x position, a heading, and a row for each curve that
    # holds the curve's index, y position and text.
    tips: str


def _for_the_page(svg: bytes, prefix: str) -> Markup:
    """Adapt matplotlib's SVG to the page: colours become variables, and ids become unique."""
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    for parent in root.iter():
        parent[:] = [child for child in parent if child.tag not in ("metadata", "style")]
    for element in root.iter():
        name, fields = element.attrib.pop("id", ""), element.attrib
        if name.startswith(chart.CURVE_ID):
            fields["class"] = name
        elif element.tag in ("path", "clipPath") and name:
            fields["id"] = prefix + name
        if XLINK in fields:
            fields["href"] = "#" + prefix + fields.pop(XLINK)[1:]
        if "clip-path" in fields:
            fields["clip-path"] = fields["clip-path"].replace("#", "#" + prefix)
        if "style" in fields:
            fields["style"] = re.sub(r"#[0-9a-f]{6}", _variable, fields["style"])
    root.attrib = {"viewBox": root.attrib["viewBox"], "aria-hidden": "true"}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _variable(colour: re.Match[str]) -> str:
    """Return the CSS variable for a matched colour, or the colour itself if it has no variable."""
    return f"var({VARIABLES[colour[0]]})" if colour[0] in VARIABLES else colour[0]


def _tips(plot: Plot, drawn: chart.Chart, figure: Figure, lang: str) -> str:
    """Return the plot's tooltips as JSON. Positions are fractions of the picture's size."""
    to_fraction = drawn.axes.transData + figure.transFigure.inverted()
    by_size: dict[int, list[tuple[int, float, str]]] = {}
    for index, curve in enumerate(plot.curves):
        for dot in (dot for dot in curve.dots if dot.tip):
            y = round(1 - to_fraction.transform((dot.x, dot.y))[1], 4)
            by_size.setdefault(round(dot.x), []).append((index, y, printable(say(dot.tip, lang))))
    sizes = []
    for bits, rows in sorted(by_size.items()):
        heading = Message(
            "{bits} bits ({digits} digits)",
            bits=figures.number(bits),
            digits=figures.number(digits.of_bits(bits)),
        )
        x = round(to_fraction.transform((bits, 1))[0], 4)
        sizes.append({"x": x, "heading": say(heading, lang), "rows": rows})
    return json.dumps(sizes, separators=(",", ":"), ensure_ascii=False)


def render(plot: Plot, lang: str, name: str, *, narrow: bool) -> InlinePlot:
    """Draw a plot without its title and legend, because the page shows those as text.

    `name` is the prefix that makes the SVG's ids unique on the page.
    """
    with chart.drawing({"svg.fonttype": "none"}):
        figure = Figure(NARROW if narrow else WIDE, layout="constrained", dpi=POINTS_AN_INCH)
        drawn = chart.Chart(figure.add_subplot(), plot, lang, narrow=narrow)
        image = io.BytesIO()
        figure.savefig(image, format="svg", transparent=True)
        return InlinePlot(_for_the_page(image.getvalue(), name), _tips(plot, drawn, figure, lang))
