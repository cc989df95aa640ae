"""Finding the routine that the user means in a saved run."""

from contextlib import suppress

import click

from ssatest.cli import choosing
from ssatest.output.words import printable
from ssatest.results.run import Run


def routine_in(name: str, option: str, *runs: Run) -> str:
    """Return its name as all these runs have it; a plug-in's exactly, ours in any spelling."""
    measured = ({c.algorithm for series in run.tables for c in run.curves(series)} for run in runs)
    shared: set[str] = set.intersection(*measured)
    if name in shared:
        return name
    with suppress(ValueError):
        if choosing.canonical(name) in shared:
            return choosing.canonical(name)
    where = "this run" if len(runs) == 1 else "both runs"
    message = (
        f"{name!r} was not timed in {where}; choose from: {', '.join(sorted(shared)) or 'nothing'}"
    )
    raise click.BadParameter(printable(message), param_hint=f"'{option}'")
