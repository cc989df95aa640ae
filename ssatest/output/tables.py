"""Fitting a table into a width, so that no figure is cut off or stands under another's heading."""

import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

GAP = 2  # between columns


def left(text: str, width: int) -> str:
    """As ljust, but by the room that the text takes: a Chinese character takes two places."""
    return text + " " * (width - cell_len(text))


def right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text


def wrapped(text: str, width: int) -> list[str]:
    parts = textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)
    return parts or [""]


def labelled(row: Sequence[str], head: Sequence[str], width: int) -> list[str]:
    """Return a row for a table without columns: each cell stands right after its own heading.

    >>> labelled(["64", "1 s", "-", "2 s", "3 s"], ["bits", "a", "b", "c", "d"], 16)
    ['64  a 1 s  c 2 s', '    d 3 s']
    """
    first, *cells = row
    items = [
        f"{name.strip()} {cell}".strip()
        for name, cell in zip(head[1:], cells, strict=True)
        if cell.strip() not in ("", "-")
    ]
    if any(cell_len(first) + GAP + cell_len(item) > width for item in items):
        parts = (part for item in items for part in wrapped(" ".join(item.split()), width - GAP))
        return [first.strip(), *(" " * GAP + part for part in parts)]
    lines = [first]
    for item in items:
        if cell_len(lines[-1]) + GAP + cell_len(item) > width:
            lines.append(" " * cell_len(first))
        lines[-1] += " " * GAP + item
    return lines


def fitted(
    head: Sequence[Sequence[str]], rows: Sequence[Sequence[str]], width: int
) -> Iterator[tuple[str, bool]]:
    """Yield each line, and whether it is a heading.

    Columns that do not fit go to a further table. If one does not even fit
    there, the cells are labelled.
    """
    widths = [max(map(cell_len, column)) for column in zip(*head, *rows, strict=True)]
    if head and widths[0] + GAP + max(widths[1:], default=0) > width:
        names = [" / ".join(dict.fromkeys(column)) for column in zip(*head, strict=True)]
        yield names[0].strip(), True
        for first, *cells in rows:
            lines = labelled([left(first, widths[0]), *cells], names, width)
            yield from ((line, False) for line in lines)
        return
    waiting = list(range(1, len(widths)))
    while waiting:
        taken = [waiting.pop(0)]
        while waiting and widths[0] + sum(widths[i] + GAP for i in (*taken, waiting[0])) <= width:
            taken.append(waiting.pop(0))
        for number, row in enumerate((*head, *rows)):
            text = left(row[0], widths[0]) + "".join(right(row[i], widths[i] + GAP) for i in taken)
            yield text.rstrip(), number < len(head)
