"""A table that is printed row by row, while its later rows are not yet known."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from ssatest.output import tables
from ssatest.output.screen import STYLES, Screen

Cell = tuple[str, str]  # text and style


def gap_between(widths: Sequence[int], width: int) -> int:
    """Return the spaces between columns; 0 if there is no room for columns.

    >>> [gap_between([4, 4, 4], width) for width in (80, 14, 13)]
    [2, 1, 0]
    """
    return max(0, min(tables.GAP, (width - sum(widths)) // max(1, len(widths) - 1)))


def widened(widths: Sequence[int], *rows: Sequence[str]) -> list[int]:
    return [
        max([width, *map(cell_len, texts)]) for width, *texts in zip(widths, *rows, strict=True)
    ]


class RowTable:
    """A cell that outgrows its column widens it, and the head is printed again.

    If the columns do not fit on the screen, each cell is labelled with its heading instead.
    """

    def __init__(self, screen: Screen, widths: Sequence[int], *heads: Sequence[str]) -> None:
        """`widths` are those that the cells are expected to need."""
        self.screen = screen
        self._heads = [[screen.shown(text) for text in head] for head in heads]
        self.widths = widened(widths, *self._heads)
        self._gap = 0
        self._headed: object = None  # the layout for which the head was last printed
        self._head()

    def _head(self) -> None:
        """Print the head, unless the one above still holds."""
        self._gap = gap_between(self.widths, self.screen.width)
        layout = self._gap and (self._gap, self.widths)
        if layout != self._headed:
            self._headed = layout
            for head in self._heads if self._gap else [head[:1] for head in self._heads[-1:]]:
                if any(head):
                    self._in_columns([(text, STYLES["heading"]) for text in head])

    def row(self, cells: Sequence[Cell]) -> None:
        texts = [self.screen.shown(text) for text, _ in cells]
        self.widths = widened(self.widths, texts)
        self._head()
        if self._gap:
            self._in_columns([(text, style) for text, (_, style) in zip(texts, cells, strict=True)])
        else:
            texts[0] = tables.right(texts[0], self.widths[0])
            names = self._heads[0] if self._heads else [""] * len(texts)
            self.screen.print(Text("\n".join(tables.labelled(texts, names, self.screen.width))))

    def _in_columns(self, cells: Sequence[Cell]) -> None:
        columns = zip(cells, self.widths, strict=False)
        line = Text(" " * self._gap).join(
            Text(tables.right(text, width), style) for (text, style), width in columns
        )
        line.rstrip()
        self.screen.print(line)
