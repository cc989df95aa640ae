"""What each event says, as lines. The log prints them all; the terminal and reports choose."""

from collections.abc import Iterator

from ssatest.output.lines import Line
from ssatest.output.narration import closing, demo, measuring, opening, tuning, verifying
from ssatest.output.words import Words
from ssatest.results.events import Event
from ssatest.results.run import Run


def tell(event: Event, run: Run, words: Words) -> Iterator[Line]:
    """Yield the lines for an event, given the run up to and including it."""
    for part in (opening, measuring, tuning, verifying, demo, closing):
        yield from part.tell(event, run, words)
