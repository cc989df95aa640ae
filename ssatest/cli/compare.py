"""`ssatest compare`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import click

from ssatest.cli import options
from ssatest.cli.declare import Argument, Option, command
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.exit_status import FAULT, SLOWER
from ssatest.cli.routines import routine_in
from ssatest.output import comparing
from ssatest.output.lines import notes
from ssatest.output.locale import Locale
from ssatest.output.screen import Screen
from ssatest.results import comparison, jsonl


@dataclass(frozen=True)
class CompareOptions:
    old: Annotated[Path, Argument(type=options.FILE)]
    new: Annotated[Path, Argument(type=options.FILE)]
    relative_to: Annotated[
        str | None,
        Option(
            metavar="ALGORITHM",
            help="Compare ratios to a routine that is in both runs. "
            "That takes the machine's drift out.",
        ),
    ]
    fail_slower: Annotated[
        float | None,
        Option(
            type=options.PERCENT,
            help="Exit with 4 if an algorithm is this much slower overall, beyond the noise.",
        ),
    ]
    lang: options.ScreenLanguage


@command("compare")
def main(given: CompareOptions) -> None:
    """Put two saved runs side by side.

    \b
    Examples:
      ssatest compare logs/before.jsonl logs/after.jsonl
      ssatest compare old.jsonl new.jsonl --relative-to gmp --fail-slower 20
    """
    before, after = jsonl.read(given.old), jsonl.read(given.new)
    relative_to = given.relative_to and routine_in(
        given.relative_to, "--relative-to", before.run, after.run
    )
    columns = comparison.compare(before.run, after.run, relative_to)
    if not columns:
        raise CouldNotRun(
            "these runs have no timing in common: the same algorithm, operation, input and size"
        )
    screen = Screen(Locale(given.lang))
    screen.show(comparing.lines(before, after, columns, relative_to, screen.locale))
    if given.fail_slower is not None:
        slow = dict.fromkeys(
            c.algorithm for c in columns if c.slower_than(1 + given.fail_slower / 100)
        )
        screen.show(
            line for name in slow for line in notes(screen.locale, "too_slow", "bad", name=name)
        )
        click.get_current_context().exit(SLOWER if slow else FAULT if after.run.faults else 0)
