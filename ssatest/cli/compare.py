"""`ssatest compare`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest.cli import options
from ssatest.cli.declare import Argument, Option, command
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.exit_status import COULD_NOT_RUN, FAULT, SLOWER
from ssatest.cli.routines import routine_in
from ssatest.output.comparing import Shown
from ssatest.output.locale import Locale
from ssatest.output.report import spreadsheet
from ssatest.output.screen import Screen
from ssatest.results import jsonl
from ssatest.results.comparison import Comparison
from ssatest.results.run import Run

NOTHING_IN_COMMON = (
    "these runs have no timing in common: the same algorithm, operation, input and size"
)


@dataclass(frozen=True)
class CompareOptions:
    old: Annotated[Path, Argument(type=options.FILE)]
    new: Annotated[Path, Argument(type=options.FILE)]
    relative_to: Annotated[
        str | None,
        Option(
            metavar="ALGORITHM",
            help="Compare ratios to a routine that is in both runs. That takes most drift out.",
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
            help="[default: text]",
        ),
    ]
    lang: options.ScreenLanguage


@command("compare")
def main(given: CompareOptions) -> None:
    """Put two saved runs side by side.

    \b
    Examples:
      ssatest compare logs/before.jsonl logs/after.jsonl
      ssatest compare old.jsonl new.jsonl --relative-to gmp --fail-slower 20 --format markdown
    """
    old, new = jsonl.read(given.old), jsonl.read(given.new)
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
            f"{new.path} was cut short before {given.relative_to} was timed"
        ) from None
    comparison = Comparison(old.run, new.run, reference, given.fail_slower)
    shown = Shown(old.path, new.path, comparison, comparison.columns())
    failed = given.fail_slower is not None and new.run.faults
    if not shown.columns and not failed:
        raise CouldNotRun(NOTHING_IN_COMMON)
    status = (
        FAULT if failed else COULD_NOT_RUN if shown.cut_short else SLOWER if shown.too_slow else 0
    )
    _show(shown, given.format, Locale(given.lang).single, status)
    click.get_current_context().exit(status)


def _cells(run: Run) -> set[tuple[object, ...]]:
    return {
        (*series, bits, name)
        for series, table in run.tables.items()
        for bits in table
        for name in table[bits]
    }


def _show(shown: Shown, form: str, locale: Locale, status: int) -> None:
    if form == "text":
        Screen(locale).show(shown.lines(locale))
        return
    text = (
        shown.json(status)
        if form == "json"
        else shown.csv(form)
        if form in spreadsheet.FORMATS
        else shown.markdown(locale)
    )
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()
