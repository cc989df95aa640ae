"""Lines gathered into the blocks of a document: tables, preformatted text and paragraphs."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ssatest.output.lines import Field, Grid, Line, Note, Verbatim
from ssatest.output.words import printable


class Block(NamedTuple):
    kind: Literal["heading", "paragraph", "fields", "table", "text"]
    rows: Sequence[Sequence[str]]
    head: Sequence[str] = ()
    tone: str = "plain"


def blocks(lines: Sequence[Line]) -> Iterator[Block]:
    for kind, group in groupby(lines, key=type):
        run = list(group)
        if kind is Field:
            fields = [line for line in run if isinstance(line, Field)]
            yield Block(
                "fields",
                [(printable(f.label.rstrip(" =")), printable(f.value.strip())) for f in fields],
            )
        elif kind is Verbatim:
            yield Block(
                "text", [(printable(line.text),) for line in run if isinstance(line, Verbatim)]
            )
        for line in run:
            if isinstance(line, Note):
                yield Block(
                    "heading" if line.tone == "heading" else "paragraph",
                    [(printable(line.text),)],
                    tone=line.tone,
                )
            elif isinstance(line, Grid):
                head, *rows = (
                    [printable(cell) for cell in row] for row in (line.head[0], *line.rows)
                )
                yield Block("table", rows, head)
