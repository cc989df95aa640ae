"""`ssatest compare`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest.cli import options, saved_runs
from ssatest.cli.declare import Argument, Option, command
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.exit_status import COULD_NOT_RUN, FAULT, SLOWER
from ssatest.cli.routines import routine_in
from ssatest.messages import Message
from ssatest.output.comparing import Shown
from ssatest.output.report import markdown, spreadsheet
from ssatest.output.screen import Screen, one_language, spaced
from ssatest.results import jsonl
from ssatest.results.comparison import Comparison
from ssatest.results.events import FailedMeasurement
from ssatest.results.run import Run

NOTHING_IN_COMMON = Message(
    "these runs have no timing in common: the same algorithm, operation, input and size"
)


@dataclass(frozen=True)
class CompareOptions:
    old: Annotated[Path | None, Argument(required=False, type=options.FILE)]
    new: Annotated[Path | None, Argument(required=False, type=options.FILE)]
    relative_to: Annotated[
        str | None,
        Option(
            metavar="NAME",
            shell_complete=options.completing(options.ROUTINE_NAMES),
            help="Divide every time by that of this routine in the same run. That cancels "
            "most of a change in the machine's speed.",
        ),
    ]
    fail_slower: Annotated[
        float | None,
        Option(
            type=options.PERCENT,
            help="Exit with 4 if an algorithm is shown to be this much slower at any sizes.",
        ),
    ]
    format: Annotated[
        str,
        Option(
            type=click.Choice(
                ["text", "markdown", "json", *spreadsheet.FORMATS], case_sensitive=False
            ),
            default="text",
            help="What to print.  [default: text]",
        ),
    ]
    lang: options.ScreenLanguage
    log_dir: options.LogDir


@command("compare")
def main(given: CompareOptions) -> None:
    """Put two saved runs side by side.

    Without files it takes the last two timing runs, and with one file, that and the last.

    \b
    Examples:
      ssatest compare
      ssatest compare logs/before.jsonl logs/after.jsonl
      ssatest compare old.jsonl new.jsonl --relative-to gmp --fail-slower 20 --format markdown
    """
    old, new = _runs(given)
    if not _cells(old.run) & _cells(new.run):
        raise CouldNotRun(NOTHING_IN_COMMON)
    try:
        reference = given.relative_to and routine_in(
            given.relative_to, "--relative-to", old.run, new.run
        )
    except click.BadParameter:
        if new.run.outcome == "complete":
            raise
        raise CouldNotRun(
            Message(
                "{path} was cut short before {name} was timed",
                path=new.path,
                name=given.relative_to,
            )
        ) from None
    comparison = Comparison(old.run, new.run, reference, given.fail_slower)
    shown = Shown(old.path, new.path, comparison, comparison.columns())
    failed = given.fail_slower is not None and new.run.faults
    if not shown.columns and not failed:
        raise CouldNotRun(NOTHING_IN_COMMON)
    status = (
        FAULT if failed else COULD_NOT_RUN if shown.cut_short else SLOWER if shown.too_slow else 0
    )
    _show(shown, given.format, one_language(given.lang), status)
    click.get_current_context().exit(status)


def _runs(given: CompareOptions) -> tuple[jsonl.Saved, jsonl.Saved]:
    """Return the old run and the new run.

    If the user named fewer than two files, take the missing runs from the newest timing runs in the
    log folder.
    """
    old = jsonl.read(given.old) if given.old else None
    if old and given.new:
        return old, jsonl.read(given.new)
    timing_runs = (
        saved
        for saved in saved_runs.newest_first(given.log_dir)
        if saved.run.header.command == "run" and not (old and saved.path.samefile(old.path))
    )
    new = next(timing_runs, None)
    old = old or next(timing_runs, None)
    if not (old and new):
        raise CouldNotRun(
            Message(
                "compare needs two timing runs, and {folder} has too few: make another with "
                "`ssatest run`, or name the files",
                folder=given.log_dir,
            )
        )
    return old, new


def _cells(run: Run) -> set[tuple[object, ...]]:
    """Return the (operation, input, bits, routine) of every measurement, even a failed one."""
    failed = run.all(FailedMeasurement)
    return {(m.operation, m.input, m.bits, m.algorithm) for m in failed} | {
        (*series, bits, name)
        for series, table in run.tables.items()
        for bits, row in table.items()
        for name in row
    }


def _show(shown: Shown, form: str, lang: str, status: int) -> None:
    """Print the comparison in the format `form`.

    The JSON format also includes `status`, which is the command's exit status.
    """
    if form == "text":
        Screen(lang).show(spaced([*shown.tables(), *shown.answer()])[1:])
        return
    text = (
        shown.json(status)
        if form == "json"
        else shown.csv(form)
        if form in spreadsheet.FORMATS
        else markdown.of_blocks(spaced([*shown.answer(), *shown.tables()]), lang)
    )
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()
