"""Printing lines to the terminal, with a progress bar below them. Text is never read as markup."""

import time
from collections.abc import Iterable

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from ssatest.output.lines import RIGHT_MARGIN, Line, lay_out
from ssatest.output.locale import Locale

STYLES = {"plain": "", "heading": "bold", "warning": "yellow", "bad": "bold red", "good": "green"}


class _Bar:
    """Drawn anew once a second, so that it counts down during a long measurement."""

    def __init__(self, locale: Locale) -> None:
        self.locale, self.start = locale, time.monotonic()
        self.activity = ""
        self.end: float | None = None

    def __rich__(self) -> Table:
        now = time.monotonic()
        if self.end is None:
            bar, left = ProgressBar(completed=0, width=30), self.locale("estimating")
        else:
            seconds = max(1, round(self.end - now))
            bar = ProgressBar(now - self.start + seconds, now - self.start, width=30)
            left = self.locale("time_left", time=f"{seconds // 60}:{seconds % 60:02}")
        row = Table.grid(padding=(0, 1))
        row.add_row(Text(self.activity.ljust(22)), bar, Text(left))
        return row


class Screen:
    def __init__(self, locale: Locale) -> None:
        self.locale = locale.single
        self.console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
        self._bar = _Bar(self.locale)
        self._live: Live | None = None

    @property
    def width(self) -> int:
        return max(self.console.width, 40)

    def show(self, lines: Iterable[Line], *, wide: bool = False) -> None:
        width = self.width if wide else min(RIGHT_MARGIN, self.width)
        rows = [Text(row.text, STYLES[row.tone]) for line in lines for row in lay_out(line, width)]
        if rows:
            self.print(Text("\n").join(rows))

    def print(self, text: Text) -> None:
        self.console.print(text)

    def progress(self, activity: str, seconds_left: float | None) -> None:
        """A pipe gets no bar: the rows themselves show how far the run is."""
        self._bar.activity = activity
        self._bar.end = None if seconds_left is None else time.monotonic() + seconds_left
        if self._live is None and self.console.is_interactive:
            self._live = Live(self._bar, console=self.console, refresh_per_second=1, transient=True)
            self._live.start()

    def end_progress(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None
