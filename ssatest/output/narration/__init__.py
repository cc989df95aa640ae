"""What each event says, as lines. The log prints them all; the terminal and reports choose."""

from collections.abc import Iterator

from ssatest.output.lines import Line
from ssatest.output.locale import Locale
from ssatest.output.narration import closing, demo, measuring, opening, tuning, verifying
from ssatest.results.events import Event
from ssatest.results.run import Run


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    """Yield the lines for an event, given the run up to and including it."""
    for part in (opening, measuring, tuning, verifying, demo, closing):
        yield from part.render(event, run, locale)
