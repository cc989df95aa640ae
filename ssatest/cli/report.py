"""`ssatest report`."""

import sys
import webbrowser
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest import _files
from ssatest._files import writing
from ssatest.cli import language, options, report_formats, saved_runs
from ssatest.cli.declare import Argument, Option, command
from ssatest.cli.errors import CouldNotRun, usage
from ssatest.cli.report_formats import BINARY, FORMATS, IMAGES
from ssatest.cli.routines import routine_in
from ssatest.messages import Message, printable
from ssatest.output import layout, log, terminal
from ssatest.output.content import decisions, ending, listing, papers
from ssatest.output.document import Block, Paragraph, Verbatim
from ssatest.output.medium import Medium
from ssatest.output.report import markdown, plots, sections, spreadsheet
from ssatest.output.screen import Screen, one_language, sectioned, spaced
from ssatest.results import findings, jsonl
from ssatest.results.findings import Findings, TimingFindings, TuningFindings
from ssatest.results.run import Run

FILE_WIDTH = 80


@dataclass(frozen=True)
class ReportOptions:
    file: Annotated[Path | None, Argument(required=False, type=options.FILE)]
    listing: Annotated[
        bool, Option("--list", is_flag=True, help="List the runs in the log folder.")
    ]
    open: Annotated[
        bool, Option(is_flag=True, help="Write the report as a web page, and open it in a browser.")
    ]
    format: Annotated[
        str | None,
        Option(
            type=click.Choice(FORMATS, case_sensitive=False),
            help="What to write.  [default: what the name of --output suggests, or else summary]",
        ),
    ]
    output: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="FILE", help="Write to this file instead of the screen."),
    ]
    baseline: Annotated[
        str | None,
        Option(
            metavar="NAME",
            shell_complete=options.completing(options.ROUTINE_NAMES),
            help="Show times relative to this routine instead of the fastest.",
        ),
    ]
    plot: Annotated[
        str | None,
        Option(
            type=click.Choice(plots.KINDS, case_sensitive=False),
            help="Draw only this plot in a png, svg or pdf file.",
        ),
    ]
    lang: Annotated[str | None, options.lang(None, "that of the run")]
    log_dir: options.LogDir


@command("report", {"Common options": ("open", "listing", "format", "output", "lang")})
def main(given: ReportOptions) -> None:
    """Show or export a saved run.

    FILE is its .jsonl or its .log. Without FILE, the newest run that suits the options is taken.

    \b
    Examples:
      ssatest report
      ssatest report --open
      ssatest report --format html --output report.html --baseline gmp
      ssatest report --format log --lang nl
      ssatest report --list
    """
    folder = given.file if given.file and given.file.is_dir() else given.log_dir
    if given.listing:
        _list(given, folder)
        return
    form = _form(given)
    named = None if given.file == folder else given.file
    saved = jsonl.read(named) if named else _newest_that_suits(folder, form, given)
    lang, output = given.lang or saved.run.header.settings.lang, given.output
    _note_surprises(given, form, lang)
    baseline = given.baseline and routine_in(given.baseline, "--baseline", saved.run)
    found = findings.of(saved.run, baseline)
    if form == "summary" and not output:
        _show(saved, found, Screen(lang))
        return

    needs_a_file = given.open or form in BINARY or (form in ("html", "svg") and sys.stdout.isatty())
    if not output and needs_a_file:
        output = saved.path.with_suffix(f".{form}")
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(_render(saved, found, form, lang, given.plot))
        sys.stdout.buffer.flush()
        return
    _check_output(output, saved)
    content = _render(saved, found, form, lang, given.plot)
    with writing(output):
        output.parent.mkdir(parents=True, exist_ok=True)
        _files.write_atomically(output, content)
    click.echo(printable(str(output)))
    if given.open and not webbrowser.open(output.resolve().as_uri()):
        language.note(Message("no browser was found, so open that file yourself"))


def _list(given: ReportOptions, folder: Path) -> None:
    """Print a table of the saved runs in a folder, for --list."""
    if given.output or given.open or given.format not in (None, "summary"):
        raise click.UsageError(
            Message("--list prints to the screen: leave out --output, --open and --format")
        )

    def read(path: Path) -> Run | None:
        try:
            return jsonl.read(path).run
        except _files.BadFile:
            return None

    runs = ((path, read(path)) for path in saved_runs.paths_in(folder))
    Screen(given.lang or "en").show([Verbatim(str(folder)), listing.table(runs)])


def _form(given: ReportOptions) -> str:
    """Return the format of the report. Refuse --open unless the report is a web page or a plot."""
    asked = given.format or ("html" if given.open and not given.output else None)
    with usage():
        form = report_formats.choose(asked, given.output)
    if given.open and (form not in ("html", *IMAGES) or str(given.output) == "-"):
        raise click.UsageError(
            Message("--open needs a web page or a plot, in a file such as report.html")
        )
    return form


def _note_surprises(given: ReportOptions, form: str, lang: str) -> None:
    """Print a note where the options may not give the output that the user expects."""
    if given.output and report_formats.contradicts(form, given.output):
        language.note(
            Message(
                "{path} is written as {form}, because --format asks for that",
                path=given.output,
                form=form,
            )
        )
    elif form == "csv" and not given.format and lang == "nl":
        language.note(Message("for Dutch Excel, use --format csv-nl"))
    if given.plot and form not in IMAGES:
        language.note(Message("--plot is for png, svg and pdf, as with --output plot.png"))


def _plots(found: Findings, kind: str | None) -> list[plots.Plot]:
    """Return the run's plots of the given kind, or all its plots if `kind` is None."""
    return [plot for plot in plots.of(found) if kind in (None, plot.kind)]


def _suits(run: Run, form: str, given: ReportOptions) -> bool:
    """Tell whether a run has the baseline, plot or table that the options ask for."""
    try:
        baseline = given.baseline and routine_in(given.baseline, "--baseline", run)
    except click.BadParameter:
        return False
    if form in IMAGES:
        return bool(_plots(findings.of(run, baseline), given.plot))
    return form not in spreadsheet.FORMATS or run.header.command in spreadsheet.COLUMNS


def _newest_that_suits(folder: Path, form: str, given: ReportOptions) -> jsonl.Saved:
    """Return the newest run that has what the options ask for.

    If there is no such run, return the newest run anyway. The caller then tries to report on that
    run, and the resulting error tells the user what is missing.
    """
    runs = saved_runs.newest_first(folder)
    newest = next(runs)
    if _suits(newest.run, form, given):
        return newest
    if older := next((saved for saved in runs if _suits(saved.run, form, given)), None):
        language.note(Message("the newest run that suits these options is {path}", path=older.path))
    return older or newest


def _check_output(output: Path, saved: jsonl.Saved) -> None:
    """Refuse to overwrite the log or the results file of a saved run."""
    suffix = output.suffix.lower()  # on Windows and macOS, RUN.LOG and run.log are one file
    of_a_run = suffix in (".log", ".jsonl") and output.with_suffix(".jsonl").exists()
    if output.exists() and (of_a_run or output.samefile(saved.path)):
        raise CouldNotRun(
            Message(
                "{path} belongs to a saved run, and is not overwritten: choose another --output",
                path=output,
            )
        )


def _details(saved: jsonl.Saved, found: Findings) -> Iterator[Block]:
    """Yield the part of the summary that comes before the conclusion.

    That part consists of the run's path, its subtitle, the analysis and the tables.
    """
    yield from (Verbatim(str(saved.path)), Paragraph(sections.subtitle(found)))
    if isinstance(found, TimingFindings):
        yield from sectioned(papers.analysis(found))
    elif isinstance(found, TuningFindings):
        yield from sectioned(decisions.of_k(found))
    yield from terminal.final_tables(found)


def _show(saved: jsonl.Saved, found: Findings, screen: Screen) -> None:
    """Show a saved run's details, its conclusion and the suggested next steps."""
    is_newest = saved_runs.is_found_by_default(saved.path)
    screen.show(_details(saved, found))
    screen.show_whole(
        [*ending.answer(found), ending.next_steps(found, saved.path, is_newest=is_newest)]
    )


def _render(saved: jsonl.Saved, found: Findings, form: str, lang: str, plot: str | None) -> bytes:
    """Return the report in the format `form`, as the bytes to write."""
    single = one_language(lang)
    if form in IMAGES:
        from ssatest.output.report import chart  # matplotlib is slow to import

        if not (chosen := _plots(found, plot)):
            raise CouldNotRun(
                Message("this run holds no timings for the plot `{kind}`", kind=plot)
                if plot
                else Message("this run holds no timings for a plot")
            )
        return chart.image(chosen, form, single)
    if form == "html":
        from ssatest.output.report import page

        text = page.render(found, single)
    elif form == "markdown":
        text = markdown.render(found, single)
    elif form in spreadsheet.FORMATS:
        text = spreadsheet.render(found.run, form)
    elif form == "log":
        text = log.whole(found.run, lang)
    else:
        blocks = [*_details(saved, found), *spaced(ending.answer(found))]
        text = layout.as_text(blocks, Medium(single, FILE_WIDTH))
    return text.encode()
