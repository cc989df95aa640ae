"""A demo as one HTML file that needs no network, in which a reader goes from step to step."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from markupsafe import Markup, escape

from ssatest import _files
from ssatest._files import CannotWrite, writing
from ssatest.messages import Message, say
from ssatest.output import html
from ssatest.output.steps import classic, karatsuba, toom, totals, transform
from ssatest.output.steps.convolution import Convolution
from ssatest.output.steps.figures import METHODS, DemoStep
from ssatest.output.steps.work import work_step
from ssatest.output.table_layout import natural_width
from ssatest.results import events
from ssatest.results.run import Run

# A file with this line is a page of ours, so a new page may replace it.
SIGNATURE = '<meta name="generator" content="ssatest demo">'
MOST_ELEMENTS = 32


def _steps(run: Run) -> Iterator[DemoStep]:
    """Yield all the steps of the page, built from the demo's events in order."""
    for _, event in run.entries:
        match event:
            case events.Columns():
                yield from classic.steps(event)
            case events.Recursion():
                yield from karatsuba.steps(event)
            case events.ToomSteps():
                yield from toom.steps(event)
            case events.Transform():
                yield from transform.steps(event)
            case events.Action():
                yield from Convolution(run).steps()
            case events.Sum():
                table = totals.sum_table(event, worked_out=totals.has_short_terms(event))
                yield totals.sum_step(event, table)
            case events.Counted():
                yield totals.count_step(event)
            case events.Matrix(name="Q" | "R" | "D"):
                chapter = Message("matrices")
                sentence, table = toom.MATRIX_SENTENCES[event.name], toom.matrix_table(event)
                yield DemoStep(toom.MATRICES[event.name], [sentence], [table], chapter)
            case events.Agreement(against="classic" | "python"):
                yield totals.result_step(run)
    if run.all(events.Action):
        values, sizes = totals.values(run), run.all(events.ParametersShown)[0].values
        yield work_step(values["input"], values.get("input2"), sizes["k"], sizes["element_bits"])


def formula(text: str) -> Markup:
    """Return text as HTML, with raised exponents and true minus signs.

    >>> print(formula("<b> (4 - 5) × 2^-3, Toom-3"))
    &lt;b&gt; (4 − 5) × 2<sup>−3</sup>, Toom-3
    """
    signed = re.sub(r"(?<!\w)-(?=[\dw (])", "−", escape(text))
    raised = re.sub(r"\^(?:\((.*?)\)|(−?\w+))", r"<sup>\1\2</sup>", signed)
    return Markup(re.sub(r"`(.*?)`", r"<code>\1</code>", raised))


def render(run: Run, lang: str) -> str:
    """Return the page for a run that holds one whole demo, with its steps."""
    environment = html.environment(Path(__file__).with_name("templates"), lang)
    environment.filters["formula"] = lambda text: formula(say(text, lang))
    methods = run.all(events.MethodShown)
    name = methods[0].name if methods else run.all(events.Action)[0].convolution
    if name == "transform":
        sizes = run.all(events.ParametersShown)[0].values
        problem: str = Message(
            "{size} elements modulo 2^{n} + 1",
            size=str(sizes["elements"]),
            n=str(sizes["element_bits"]),
        )
    else:
        problem = totals.problem(run)
    return environment.get_template("page.html.jinja").render(
        width=partial(natural_width, lang=lang),
        signature=Markup(SIGNATURE),
        title=METHODS[name],
        problem=problem,
        steps=list(_steps(run)),
    )


def of_saved(run: Run, lang: str) -> str | None:
    """Return the page of a saved demo, or None if no page can be drawn.

    That happens if the demo is a replay, if the file lacks some steps, or if the container has too
    many elements.
    """
    checks, shown = run.all(events.Agreement), run.all(events.ContainerShown)
    is_whole = checks and all(check.line is None for check in checks)
    is_drawable = (
        not run.all(events.Action) or 0 < len(shown[0].elements if shown else ()) <= MOST_ELEMENTS
    )
    try:
        return render(run, lang) if is_whole and is_drawable else None
    except (LookupError, ValueError):  # lines are missing from the file
        return None


def save(path: Path, run: Run, lang: str) -> None:
    """Write the page to `path`.

    Raises CannotWrite if the file exists, unless it is empty or an earlier demo page.
    """
    with writing(path):
        if path.is_file() and path.stat().st_size:
            with path.open("rb") as file:
                if SIGNATURE.encode() not in file.read(1024):
                    raise CannotWrite(
                        Message(
                            "{path} exists, and is not overwritten: remove it, or choose another "
                            "--output",
                            path=path,
                        )
                    )
        path.parent.mkdir(parents=True, exist_ok=True)
        _files.write_atomically(path, render(run, lang).encode())
