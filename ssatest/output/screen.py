"""Printing blocks (paragraphs, tables and so on) to the terminal, with a progress bar below.

A group is a list of blocks that belong together. Text is printed literally: the rich library never
reads it as markup.
"""

import time
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from ssatest.messages import Message
from ssatest.output import layout
from ssatest.output.cursor import HiddenCursor
from ssatest.output.document import BLANK, Block, Commands, Group, Heading, Paragraph, Verbatim
from ssatest.output.medium import Line, Medium
from ssatest.results.events import Progress

STYLES = {
    "heading": "bold",
    "faint": "dim",
    "good": "green",
    "warning": "yellow",
    "bad": "bold red",
    "fastest": "bold green",
    "tied": "green",
    "undecided": "yellow",
}
LEAST_HEIGHT = 24
BAR_WIDTH, LEAST_BAR_WIDTH = 30, 5


def one_language(lang: str) -> str:
    """Return `lang`, or English if `lang` is "both". Use this where two languages do not fit."""
    return "en" if lang == "both" else lang


def _minutes(seconds: float) -> str:
    """Format a duration as minutes and seconds, such as "1:05"."""
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


class _Bar:
    """The progress bar. It is redrawn twice a second, so its clock keeps running between events."""

    def __init__(self, screen: "Screen") -> None:
        self.screen, self.start = screen, time.perf_counter()
        self.progress, self.updated = Progress("", None), self.start

    def _times(self, now: float) -> tuple[str, float]:
        """Return the text about the time spent and left, and the fraction of the work done."""
        spent, estimate = now - self.start, self.progress.seconds_left
        if estimate is None:
            return Message("{spent} so far", spent=_minutes(spent)), 0
        left = estimate - (now - self.updated)
        if left < -2:
            return Message("{spent} so far, longer than expected", spent=_minutes(spent)), 0.99
        times = {"spent": _minutes(spent), "left": _minutes(max(1, round(left)))}
        words = Message("{spent} so far, about {left} to go", **times)
        if self.progress.is_limit:
            words = Message("{spent} so far, at most {left} to go", **times)
        return words, spent / (spent + max(left, 1))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        """Draw the bar and its text. On a narrow screen, show only the text."""
        times, done = self._times(time.perf_counter())
        activity, times = map(self.screen.medium.once, (self.progress.activity, times))
        room = min(BAR_WIDTH, options.max_width - cell_len(activity + times) - 4)
        if room < LEAST_BAR_WIDTH:
            yield Text(f"{activity}  {times}")
        else:
            row = Table.grid(padding=(0, 2))
            row.add_row(Text(activity), ProgressBar(1, done, width=room), Text(times))
            yield row


def spaced(groups: Iterable[Group]) -> list[Block]:
    """Return the blocks of these groups, with an empty line before each group."""
    return [block for group in groups if group for block in (BLANK, *group)]


def sectioned(blocks: Iterable[Block]) -> list[Block]:
    """Return the blocks, with an empty line before each heading."""
    return [one for b in blocks for one in ((BLANK, b) if isinstance(b, Heading) else (b,))]


def _needed(group: Group) -> Iterator[Block]:
    """Yield the blocks of a group, without the lines that may be dropped to save room."""
    for block in group:
        if isinstance(block, Commands):
            yield Commands(block.label, block.rows)
        elif not (isinstance(block, Paragraph | Verbatim) and block.optional):
            yield block


class Screen:
    def __init__(self, lang: str, *, stderr: bool = False) -> None:
        self.lang = one_language(lang)
        self.console = Console(
            highlight=False, markup=False, emoji=False, soft_wrap=True, stderr=stderr
        )
        self._bar = _Bar(self)
        self._live: Live | None = None
        self._cursor: HiddenCursor | None = None

    @property
    def medium(self) -> Medium:
        """The terminal's language, current width and encoding."""
        return Medium(self.lang, self.console.width, self.console.encoding)

    def show(self, blocks: Iterable[Block]) -> None:
        if lines := [_styled(line) for line in layout.lines(blocks, self.medium)]:
            self.console.print(Text("\n").join(lines))

    def show_whole(self, groups: Sequence[Group]) -> None:
        """Show a closing summary, shortened if needed to fit on the screen above the prompt.

        First the lines marked as optional are dropped, and then the empty lines between the groups.
        """
        needed = [list(_needed(group)) for group in groups]
        dense = [[block for group in needed for block in group]]
        room = max(self.console.height, LEAST_HEIGHT)
        fitting = (form for form in (groups, needed) if self._height(spaced(form)) <= room)
        self.show(spaced(next(fitting, dense)))

    def _height(self, blocks: Iterable[Block]) -> int:
        """Count the screen rows that the blocks take, including rows that the terminal wraps."""
        widths = (cell_len(line.text) for line in layout.lines(blocks, self.medium))
        return sum(max(1, -(-width // self.console.width)) for width in widths)

    def progress(self, event: Progress) -> None:
        """Update the progress bar. No bar is shown if the output is not an interactive terminal."""
        self._bar.progress, self._bar.updated = event, time.perf_counter()
        if self._live is None and self.console.is_interactive:
            self._live = Live(self._bar, console=self.console, refresh_per_second=2, transient=True)
            self._live.start()
            if self.console.file.isatty():
                self._cursor = HiddenCursor(self.console.file.fileno())
        elif self._cursor:
            self._cursor.update()

    def end_progress(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None
        if self._cursor:
            self._cursor.release()
            self._cursor = None


def _styled(line: Line) -> Text:
    """Convert a line to the rich library's Text, with a colour or weight for each style."""
    text = Text.assemble(*((span.text, STYLES.get(span.style, "")) for span in line.spans))
    text.rstrip()
    return text
