"""Printing lines to the terminal, with a progress bar below them. Text is never read as markup."""

import time
from collections.abc import Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from ssatest.output import tables
from ssatest.output.cursor import HiddenCursor
from ssatest.output.lines import RIGHT_MARGIN, Line, Note, Row, lay_out
from ssatest.output.locale import Locale, printable
from ssatest.output.spelling import spell, spell_in_place

STYLES = {"plain": "", "heading": "bold", "warning": "yellow", "bad": "bold red", "good": "green"}


class _Bar:
    """Drawn anew once a second, so that it counts down during a long measurement."""

    def __init__(self, locale: Locale) -> None:
        self.locale, self.start = locale, time.perf_counter()
        self.activity = ""
        self.end: float | None = None

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        """On a narrow screen the bar gives way, and the words stay."""
        now, total, done = time.perf_counter(), 1.0, 0.0
        left = self.locale("estimating")
        if self.end is not None:
            seconds, done = max(1, round(self.end - now)), now - self.start
            total = done + seconds
            left = self.locale("time_left", time=f"{seconds // 60}:{seconds % 60:02}")
        activity = tables.left(self.activity, 22)
        room = min(30, options.max_width - cell_len(activity + left) - 2)
        if room < 5:
            yield Text(f"{self.activity}  {left}")
        else:
            row = Table.grid(padding=(0, 1))
            row.add_row(Text(activity), ProgressBar(total, done, width=room), Text(left))
            yield row


def _spelt(value: Any, encoding: str) -> Any:
    """Return a line, or a part of one, with all its text in characters that the encoding has."""
    if isinstance(value, str):
        return spell(value, encoding)
    if is_dataclass(value) and not isinstance(value, type):
        parts = {f.name: _spelt(getattr(value, f.name), encoding) for f in fields(value)}
        return replace(value, **parts)
    if type(value) in (list, tuple):
        return type(value)(_spelt(part, encoding) for part in value)
    return value


def _spelt_row(row: Text, encoding: str) -> Text:
    characters = row.divide(range(1, len(row)))
    parts = spell_in_place(row.plain, encoding)
    for character, part in zip(characters, parts, strict=False):
        spans = [span._replace(end=len(part)) for span in character.spans]
        character.plain, character.spans = part, spans
    return Text().join(characters)


class Screen:
    def __init__(self, locale: Locale) -> None:
        self.locale = locale.single
        self.console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
        self._bar = _Bar(self.locale)
        self._live: Live | None = None
        self._cursor: HiddenCursor | None = None

    @property
    def width(self) -> int:
        return self.console.width

    def shown(self, text: str) -> str:
        """Return a text as it will be printed, so that it can be measured."""
        return spell(printable(text), self.console.encoding)

    def rows(self, line: Line, width: int) -> list[Row]:
        spelt = _spelt(line, self.console.encoding)
        return [row._replace(text=self.shown(row.text)) for row in lay_out(spelt, width)]

    def show(self, lines: Iterable[Line], *, wide: bool = False) -> None:
        width = self.width if wide else min(RIGHT_MARGIN, self.width)
        rows = [
            Text(row.text, STYLES[row.tone]) for line in lines for row in self.rows(line, width)
        ]
        if rows:
            self.print(Text("\n").join(rows))

    def aside(self, text: str) -> None:
        """Print a dim remark between the rows of a table."""
        for row in self.rows(Note(text), self.width):
            self.print(Text(row.text, "dim"))

    def print(self, text: Text) -> None:
        """Print rows that are laid out already."""
        encoding = self.console.encoding
        if spell(text.plain, encoding) != text.plain:
            rows = text.split(allow_blank=True)
            text = Text("\n").join(_spelt_row(row, encoding) for row in rows)
        self.console.print(text)

    def progress(self, activity: str, seconds_left: float | None) -> None:
        """A pipe gets no bar: the rows themselves show how far the run is."""
        self._bar.activity = self.shown(activity)
        self._bar.end = None if seconds_left is None else time.perf_counter() + seconds_left
        if self._live is None and self.console.is_interactive:
            self._live = Live(self._bar, console=self.console, refresh_per_second=1, transient=True)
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
