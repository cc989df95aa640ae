"""`ssatest info`."""

from datetime import datetime
from pathlib import Path

import click

from ssatest.cli import choosing, options, session
from ssatest.output.narration import opening
from ssatest.output.screen import Screen
from ssatest.output.words import Words
from ssatest.results.events import Settings
from ssatest.results.run import Run


@click.command("info")
@options.backend
@options.profile
@options.no_profile
@options.lang("en", "en")
def command(backend: str, profile: Path | None, no_profile: bool, lang: str) -> None:
    """Show the processor, kernel set, memory budget and tuning profile."""
    kernel_set, words = choosing.kernel_set(backend), Words(lang)
    selection = choosing.tuning(kernel_set, profile, no_profile)
    settings = Settings(backend=choosing.backend_of(kernel_set))
    header = session.make_header("info", settings, kernel_set, selection=selection)
    notices = (
        line for notice in session.notices(selection) for line in opening.tell(notice, Run(), words)
    )
    Screen(words).show([*opening.machine(header, datetime.now(), words), *notices])
