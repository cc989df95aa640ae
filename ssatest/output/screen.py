"""Printing lines to the terminal, with a progress bar below them. Text is never read as markup."""

import time
from collections.abc import Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from ssatest.output.cursor import HiddenCursor
from ssatest.output.lines import RIGHT_MARGIN, Line, lay_out
from ssatest.output.locale import Locale
from ssatest.output.spelling import spell, spell_in_place

STYLES = {"plain": "", "heading": "bold", "warning": "yellow", "bad": "bold red", "good": "green"}


class _Bar:
    """Drawn anew once a second, so that it counts down during a long measurement."""

    def __init__(self, locale: Locale) -> None:
        self.locale, self.start = locale, time.perf_counter()
        self.activity = ""
        self.end: float | None = None

    def __rich__(self) -> Table:
        now = time.perf_counter()
        if self.end is None:
            bar, left = ProgressBar(completed=0, width=30), self.locale("estimating")
        else:
            seconds = max(1, round(self.end - now))
            bar = ProgressBar(now - self.start + seconds, now - self.start, width=30)
            left = self.locale("time_left", time=f"{seconds // 60}:{seconds % 60:02}")
        row = Table.grid(padding=(0, 1))
        row.add_row(Text(self.activity.ljust(22)), bar, Text(left))
        return row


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
        return max(self.console.width, 40)

    def show(self, lines: Iterable[Line], *, wide: bool = False) -> None:
        width = self.width if wide else min(RIGHT_MARGIN, self.width)
        spelt = (_spelt(line, self.console.encoding) for line in lines)
        rows = [Text(row.text, STYLES[row.tone]) for line in spelt for row in lay_out(line, width)]
        if rows:
            self.print(Text("\n").join(rows))

    def print(self, text: Text) -> None:
        encoding = self.console.encoding
        if spell(text.plain, encoding) != text.plain:
            rows = text.split(allow_blank=True)
            text = Text("\n").join(_spelt_row(row, encoding) for row in rows)
        self.console.print(text)

    def progress(self, activity: str, seconds_left: float | None) -> None:
        """A pipe gets no bar: the rows themselves show how far the run is."""
        self._bar.activity = activity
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
