"""A report as one HTML file that needs no network."""

import base64
from pathlib import Path

import jinja2

from ssatest.output.locale import Locale, printable
from ssatest.output.report import plots
from ssatest.output.report.blocks import blocks
from ssatest.output.report.sections import sections
from ssatest.results.run import Run


def _image(plot: plots.Plot, *, narrow: bool) -> str:
    svg = plots.render([plot], "svg", narrow=narrow)
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def render(run: Run, locale: Locale, baseline: str | None) -> str:
    """Each plot is there twice: a phone would shrink the text of the wide one past reading."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    template = environment.from_string(
        Path(__file__).with_name("page.html.jinja").read_text(encoding="utf-8")
    )
    figures = [
        {
            "title": plot.title,
            "wide": _image(plot, narrow=False),
            "narrow": _image(plot, narrow=True),
        }
        for plot in plots.of(run, locale, baseline)
    ]
    subtitle = (
        f"ssatest {run.header.command}",
        f"{run.started:%Y-%m-%d %H:%M}",
        run.header.machine.brand,
    )
    return template.render(
        locale=locale,
        subtitle=printable(" · ".join(filter(None, subtitle))),
        figures=figures,
        sections=[(key, list(blocks(lines))) for key, lines in sections(run, locale)],
    )
