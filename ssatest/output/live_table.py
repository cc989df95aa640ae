"""A table that is printed row by row, while its later rows are not yet known."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from ssatest.output import tables
from ssatest.output.screen import STYLES, Screen

Cell = tuple[str, str]  # text and style


class LiveTable:
    """A cell that outgrows its column widens it, and the head is printed again.

    If the columns do not fit on the screen, each cell is labelled with its heading instead.
    """

    def __init__(self, screen: Screen, widths: Sequence[int], *heads: Sequence[str]) -> None:
        """`widths` are those that the cells are expected to need."""
        self._screen, self._widths = screen, list(widths)
        self._heads = [[screen.shown(text) for text in head] for head in heads]
        for head in self._heads:
            self._widen(head)
        self._headed: object = None  # the layout for which the head was last printed

    def _widen(self, texts: Sequence[str]) -> None:
        self._widths = [max(w, cell_len(t)) for w, t in zip(self._widths, texts, strict=True)]

    @property
    def gap(self) -> int:
        """The spaces between columns; 0 if there is no room for columns."""
        spare = self._screen.width - sum(self._widths)
        return max(0, min(tables.GAP, spare // (len(self._widths) - 1)))

    def head(self) -> None:
        """Print the head, unless the one above still holds."""
        layout = (gap := self.gap) and (gap, self._widths)
        if layout != self._headed:
            self._headed = layout
            for head in self._heads if gap else [self._heads[-1][:1]]:
                self._in_columns([(text, STYLES["heading"]) for text in head])

    def row(self, cells: Sequence[Cell]) -> None:
        texts = [self._screen.shown(text) for text, _ in cells]
        self._widen(texts)
        self.head()
        if self.gap:
            self._in_columns([(text, style) for text, (_, style) in zip(texts, cells, strict=True)])
        else:
            texts[0] = tables.right(texts[0], self._widths[0])
            lines = tables.labelled(texts, self._heads[0], self._screen.width)
            self._screen.print(Text("\n".join(lines)))

    def _in_columns(self, cells: Sequence[Cell]) -> None:
        columns = zip(cells, self._widths, strict=False)
        line = Text(" " * self.gap).join(
            Text(tables.right(text, width), style) for (text, style), width in columns
        )
        line.rstrip()
        self._screen.print(line)
