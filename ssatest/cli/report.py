"""`ssatest report`."""

import sys
from collections.abc import Iterator
from pathlib import Path

import click

from ssatest.cli import options
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.naming import routine_in
from ssatest.output import log
from ssatest.output.journal import writing
from ssatest.output.lines import RIGHT_MARGIN, Grid, Line, Note, Rule, Verbatim, heads, lay_out
from ssatest.output.narration import closing
from ssatest.output.report import findings, markdown, spreadsheet
from ssatest.output.screen import Screen
from ssatest.output.words import Words, printable
from ssatest.results import files, jsonl
from ssatest.results.run import Run

SUFFIXES = {
    ".log": "log",
    ".html": "html",
    ".htm": "html",
    ".png": "png",
    ".svg": "svg",
    ".csv": "csv",
    ".md": "markdown",
}
FORMATS = ("summary", *dict.fromkeys(SUFFIXES.values()))
PLOTS = ("time", "relative", "sawtooth", "dyadic")


@click.command("report")
@click.argument("file", required=False, type=options.FILE)
@click.option("--list", "listing", is_flag=True, help="List the runs in the log folder.")
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="[default: by the name of --output, or summary]",
)
@click.option(
    "--output", type=options.FILE, metavar="FILE", help="Write here, not to standard output."
)
@click.option(
    "--baseline", metavar="ALGORITHM", help="Plot times relative to this, not to the fastest."
)
@click.option(
    "--plot",
    type=click.Choice(PLOTS, case_sensitive=False),
    help="For png and svg: this plot alone.",
)
@options.lang(None, "that of the run")
@options.log_dir
def command(
    file: Path | None,
    listing: bool,
    form: str | None,
    output: Path | None,
    baseline: str | None,
    plot: str | None,
    lang: str | None,
    log_dir: Path,
) -> None:
    """Read a saved run: a .jsonl or its .log, by default the newest.

    \b
    Examples:
      ssatest report
      ssatest report --format html --output report.html --baseline gmp
      ssatest report --format log --lang nl
      ssatest report --list
    """
    folder = file if file and file.is_dir() else log_dir
    if listing:
        Screen(Words(lang or "en")).show(
            _listing(_runs_in(folder), Words(lang or "en").single), wide=True
        )
        return
    saved = jsonl.read(file if file and not file.is_dir() else _runs_in(folder)[-1])
    run, words = saved.run, Words(lang or saved.run.header.settings.lang)
    form = form or SUFFIXES.get(output.suffix.lower() if output else "", "summary")
    baseline = baseline and routine_in(baseline, "--baseline", run)
    if form == "summary" and not output:
        Screen(words).show(_summary(saved, words.single))
        return

    if not output and (form == "png" or (form in ("html", "svg") and sys.stdout.isatty())):
        output = saved.path.with_suffix(f".{form}")
    content = _render(saved, form, words, baseline, plot)
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    _check_output(output, saved)
    with writing(output):
        output.parent.mkdir(parents=True, exist_ok=True)
        files.write_atomically(output, content)
    click.echo(printable(str(output)))


def _runs_in(folder: Path) -> list[Path]:
    if not (runs := jsonl.find_runs(folder)):
        raise CouldNotRun(
            f"there are no runs in {folder}: make one with `ssatest run`, or name a file or a "
            "--log-dir"
        )
    return runs


def _check_output(output: Path, saved: jsonl.Saved) -> None:
    of_a_run = output.suffix in (".log", ".jsonl") and output.with_suffix(".jsonl").exists()
    if output.exists() and (of_a_run or output.samefile(saved.path)):
        raise CouldNotRun(
            f"{output} belongs to a saved run, and is not overwritten: choose another --output"
        )


def _listing(paths: list[Path], words: Words) -> Iterator[Line]:
    rows = []
    for path in paths:
        try:
            run = jsonl.read(path).run
        except files.BadFile:
            rows.append((path.name, "-", words("short_unreadable"), "-"))
        else:
            rows.append(
                (path.name, run.header.kernels, words(f"short_{run.outcome}"), str(run.faults))
            )
    yield Verbatim(str(paths[0].parent))
    yield Grid(
        heads(words, "column_file", "column_kernels", "column_outcome", "column_faults"), rows
    )


def _summary(saved: jsonl.Saved, words: Words) -> Iterator[Line]:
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
    yield from closing.summary(run, words)
    if found := list(findings.lines(run, words)):
        yield from (Rule(), *found)


def _render(
    saved: jsonl.Saved, form: str, words: Words, baseline: str | None, plot: str | None
) -> bytes:
    run = saved.run
    if form in ("png", "svg"):
        return _image(run, form, words.single, baseline, plot)
    if form == "html":
        from ssatest.output.report import page

        text = page.render(run, words.single, baseline)
    elif form == "markdown":
        text = markdown.render(run, words.single)
    elif form == "csv":
        text = spreadsheet.render(run)
    elif form == "log":
        text = log.whole(run, words)
    else:
        text = "".join(
            f"{row.text}\n"
            for line in _summary(saved, words.single)
            for row in lay_out(line, RIGHT_MARGIN)
        )
    return text.encode()


def _image(run: Run, form: str, words: Words, baseline: str | None, kind: str | None) -> bytes:
    from ssatest.output.report import plots

    chosen = [plot for plot in plots.of(run, words, baseline) if kind in (None, plot.kind)]
    if not chosen:
        raise CouldNotRun(
            f"this run holds no timings for {f'the plot `{kind}`' if kind else 'a plot'}"
        )
    return plots.render(chosen, form)
