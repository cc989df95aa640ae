"""A demo as one HTML file that needs no network, in which a reader goes from step to step."""

import re
from collections.abc import Iterator
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from ssatest import _files
from ssatest.output.journal import CannotWrite, writing
from ssatest.output.locale import Locale
from ssatest.output.steps import classic, karatsuba, toom, totals, transform
from ssatest.output.steps.convolution import Convolution
from ssatest.output.steps.figures import DemoStep
from ssatest.results import events
from ssatest.results.run import Run

# By this a page of ours is known, which a new one may replace.
SIGNATURE = '<meta name="generator" content="ssatest demo">'


def _steps(run: Run, locale: Locale) -> Iterator[DemoStep]:
    for _, event in run.entries:
        match event:
            case events.Columns():
                yield from classic.steps(event, locale)
            case events.Recursion():
                yield from karatsuba.steps(event, locale)
            case events.ToomSteps():
                yield from toom.steps(event, locale)
            case events.Transform():
                yield from transform.steps(event, locale)
            case events.Action():
                yield from Convolution(run, locale).steps()
            case events.Sum():
                table = totals.sum_table(event, locale, worked_out=totals.has_short_terms(event))
                yield totals.sum_step(event, table, locale)
            case events.Counted():
                yield totals.count_step(event, locale)
            case events.Matrix(name="Q" | "R" | "D"):
                chapter = locale("demo_chapter_matrices")
                yield DemoStep(f"matrix_{event.name}", [toom.matrix_table(event)], chapter=chapter)
            case events.Agreement(against="classic" | "python"):
                yield totals.result_step(run, locale)


def formula(text: str) -> Markup:
    """Return text as HTML, with raised exponents and true minus signs.

    >>> print(formula("<b> (4 - 5) × 2^-3, Toom-3"))
    &lt;b&gt; (4 − 5) × 2<sup>−3</sup>, Toom-3
    """
    signed = re.sub(r"(?<!\w)-(?=[\d (])", "−", escape(text))
    return Markup(re.sub(r"\^(−?\w+)", r"<sup>\1</sup>", signed))


def render(run: Run, locale: Locale) -> str:
    """The run must hold one whole demo, with its steps."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["formula"] = formula
    methods = run.all(events.MethodShown)
    name = methods[0].name if methods else run.all(events.Action)[0].convolution
    if name == "transform":
        sizes = run.all(events.ParametersShown)[0].values
        problem = locale("demo_shape", size=str(sizes["elements"]), n=str(sizes["element_bits"]))
    else:
        problem = totals.problem(run, locale)
    return environment.get_template("page.html.jinja").render(
        locale=locale,
        signature=Markup(SIGNATURE),
        title=locale(f"demo_method_{name}"),
        problem=problem,
        steps=list(_steps(run, locale)),
    )


def save(path: Path, run: Run, locale: Locale) -> None:
    """Raises CannotWrite. Only an earlier page, or an empty file, is replaced."""
    with writing(path):
        if path.is_file() and path.stat().st_size:
            with path.open("rb") as file:
                if SIGNATURE.encode() not in file.read(1024):
                    raise CannotWrite(
                        f"{path} exists, and is not overwritten: remove it, or choose another "
                        "--output"
                    )
        path.parent.mkdir(parents=True, exist_ok=True)
        _files.write_atomically(path, render(run, locale).encode())
