"""`ssatest compare`."""

import re
from pathlib import Path

import click

from ssatest.cli import options
from ssatest.cli.errors import CouldNotRun
from ssatest.cli.naming import routine_in
from ssatest.output import comparing
from ssatest.output.lines import notes
from ssatest.output.screen import Screen
from ssatest.output.words import Words
from ssatest.results import comparison, jsonl

FAULT, SLOWER = 3, 4


def _percent(text: str) -> float:
    if not (match := re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*%?\s*", text)):
        raise ValueError(f"{text!r} is not a percentage of 0 or more")
    return float(match[1].replace(",", "."))


@click.command("compare")
@click.argument("old", type=options.FILE)
@click.argument("new", type=options.FILE)
@click.option(
    "--relative-to",
    metavar="ALGORITHM",
    help="Compare ratios to a routine that is in both runs. That takes the machine's drift out.",
)
@click.option(
    "--fail-slower",
    type=options.Parsed("PERCENT", _percent),
    help="Exit with 4 if an algorithm is this much slower overall, beyond the noise.",
)
@options.lang("en", "en")
def command(
    old: Path, new: Path, relative_to: str | None, fail_slower: float | None, lang: str
) -> None:
    """Put two saved runs side by side.

    \b
    Examples:
      ssatest compare logs/before.jsonl logs/after.jsonl
      ssatest compare old.jsonl new.jsonl --relative-to gmp --fail-slower 20
    """
    before, after = jsonl.read(old), jsonl.read(new)
    relative_to = relative_to and routine_in(relative_to, "--relative-to", before.run, after.run)
    columns = comparison.compare(before.run, after.run, relative_to)
    if not columns:
        raise CouldNotRun(
            "these runs have no timing in common: the same algorithm, operation, input and size"
        )
    screen = Screen(Words(lang))
    screen.show(comparing.lines(before, after, columns, relative_to, screen.words))
    if fail_slower is not None:
        slow = dict.fromkeys(c.algorithm for c in columns if c.slower_than(1 + fail_slower / 100))
        screen.show(
            line for name in slow for line in notes(screen.words, "too_slow", "bad", name=name)
        )
        click.get_current_context().exit(SLOWER if slow else FAULT if after.run.faults else 0)
