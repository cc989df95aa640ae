"""`ssatest report`."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest import _files
from ssatest.cli import language, options, report_formats
from ssatest.cli.declare import Argument, Option, command
from ssatest.cli.errors import CouldNotRun, usage
from ssatest.cli.report_formats import BINARY, FORMATS, IMAGES
from ssatest.cli.routines import routine_in
from ssatest.output import log
from ssatest.output.journal import writing
from ssatest.output.lines import RIGHT_MARGIN, Grid, Line, Note, Rule, Verbatim, heads, lay_out
from ssatest.output.locale import Locale, printable
from ssatest.output.narration import closing
from ssatest.output.report import findings, markdown, spreadsheet
from ssatest.output.screen import Screen
from ssatest.results import jsonl
from ssatest.results.run import Run

PLOTS = ("time", "relative", "sawtooth", "dyadic", "speed")


@dataclass(frozen=True)
class ReportOptions:
    file: Annotated[Path | None, Argument(required=False, type=options.FILE)]
    listing: Annotated[
        bool, Option("--list", is_flag=True, help="List the runs in the log folder.")
    ]
    format: Annotated[
        str | None,
        Option(
            type=click.Choice(FORMATS, case_sensitive=False),
            help="[default: by the name of --output, or summary]",
        ),
    ]
    output: Annotated[
        Path | None,
        Option(type=options.FILE, metavar="FILE", help="Write here, not to standard output."),
    ]
    baseline: Annotated[
        str | None,
        Option(metavar="ALGORITHM", help="Plot times relative to this, not to the fastest."),
    ]
    plot: Annotated[
        str | None,
        Option(
            type=click.Choice(PLOTS, case_sensitive=False),
            help="For png, svg and pdf: this plot alone.",
        ),
    ]
    lang: Annotated[str | None, options.lang(None, "that of the run")]
    log_dir: options.LogDir


@command("report")
def main(given: ReportOptions) -> None:
    """Read a saved run: a .jsonl or its .log, by default the newest.

    \b
    Examples:
      ssatest report
      ssatest report --format html --output report.html --baseline gmp
      ssatest report --format log --lang nl
      ssatest report --list
    """
    file, output, lang = given.file, given.output, given.lang
    folder = file if file and file.is_dir() else given.log_dir
    if given.listing:
        if output or given.format not in (None, "summary"):
            raise click.UsageError("--list prints to the screen: leave out --output and --format")
        Screen(Locale(lang or "en")).show(
            _listing(_runs_in(folder), Locale(lang or "en").single), wide=True
        )
        return
    saved = jsonl.read(file if file and not file.is_dir() else _runs_in(folder)[-1])
    run, locale = saved.run, Locale(lang or saved.run.header.settings.lang)
    if output and str(output) != "-":
        _check_output(output, saved)
    with usage():
        form = report_formats.choose(given.format, output)
    if output and report_formats.contradicts(form, output):
        language.tell(f"Note: {output} gets {form}, as --format asks")
    elif form == "csv" and not given.format and locale.lang == "nl":
        language.tell("Note: for Dutch Excel, use --format csv-nl")
    if given.plot and form not in IMAGES:
        language.tell("Note: --plot is for png, svg and pdf, as with --output plot.png")
    baseline = given.baseline and routine_in(given.baseline, "--baseline", run)
    if form == "summary" and not output:
        Screen(locale).show(_summary(saved, locale.single))
        return

    if not output and (form in BINARY or (form in ("html", "svg") and sys.stdout.isatty())):
        output = saved.path.with_suffix(f".{form}")
        _check_output(output, saved)
    content = _render(saved, form, locale, baseline, given.plot)
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    with writing(output):
        output.parent.mkdir(parents=True, exist_ok=True)
        _files.write_atomically(output, content)
    click.echo(printable(str(output)))


def _runs_in(folder: Path) -> list[Path]:
    if not (runs := jsonl.find_runs(folder)):
        raise CouldNotRun(
            f"there are no runs in {folder}: make one with `ssatest run`, or name a file or a "
            "--log-dir"
        )
    return runs


def _check_output(output: Path, saved: jsonl.Saved) -> None:
    suffix = output.suffix.lower()  # Windows and macOS take RUN.LOG for run.log
    of_a_run = suffix in (".log", ".jsonl") and output.with_suffix(".jsonl").exists()
    if output.exists() and (of_a_run or output.samefile(saved.path)):
        raise CouldNotRun(
            f"{output} belongs to a saved run, and is not overwritten: choose another --output"
        )


def _listing(paths: list[Path], locale: Locale) -> Iterator[Line]:
    rows = []
    for path in paths:
        try:
            run = jsonl.read(path).run
        except _files.BadFile:
            rows.append((path.name, "-", locale("short_unreadable"), "-"))
        else:
            rows.append(
                (path.name, run.header.kernels, locale(f"short_{run.outcome}"), str(run.faults))
            )
    yield Verbatim(str(paths[0].parent))
    yield Grid(
        heads(locale, "column_file", "column_kernels", "column_outcome", "column_faults"), rows
    )


def _summary(saved: jsonl.Saved, locale: Locale) -> Iterator[Line]:
    run, header = saved.run, saved.run.header
    yield Verbatim(str(saved.path))
    facts = (
        f"ssatest {header.command}",
        f"{run.started:%Y-%m-%d %H:%M}",
        header.machine.brand,
        header.kernels,
    )
    yield Note(", ".join(filter(None, facts)))
    yield Rule()
    yield from closing.summary(run, locale)
    if found := list(findings.lines(run, locale)):
        yield from (Rule(), *found)


def _render(
    saved: jsonl.Saved, form: str, locale: Locale, baseline: str | None, plot: str | None
) -> bytes:
    run = saved.run
    if form in IMAGES:
        return _image(run, form, locale.single, baseline, plot)
    if form == "html":
        from ssatest.output.report import page

        text = page.render(run, locale.single, baseline)
    elif form == "markdown":
        text = markdown.render(run, locale.single)
    elif form in spreadsheet.FORMATS:
        text = spreadsheet.render(run, form)
    elif form == "log":
        text = log.with_sizes_so_far(run, locale)
    else:
        text = "".join(
            f"{row.text}\n"
            for line in _summary(saved, locale.single)
            for row in lay_out(line, RIGHT_MARGIN)
        )
    return text.encode()


def _image(run: Run, form: str, locale: Locale, baseline: str | None, kind: str | None) -> bytes:
    from ssatest.output.report import plots

    chosen = [plot for plot in plots.of(run, locale, baseline) if kind in (None, plot.kind)]
    if not chosen:
        raise CouldNotRun(
            "this run holds no timings for " + (f"the plot `{kind}`" if kind else "a plot")
        )
    return plots.render(chosen, form)
