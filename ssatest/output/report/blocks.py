"""Lines gathered into the blocks of a document: tables, preformatted text and paragraphs."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ssatest.output.lines import RULE, Drawing, Field, Grid, Line, Note, Verbatim, lay_out
from ssatest.output.locale import printable


class Block(NamedTuple):
    kind: Literal["heading", "paragraph", "fields", "table", "text"]
    rows: Sequence[Sequence[str]]
    head: Sequence[str] = ()
    tone: str = "plain"


def _fields(fields: Sequence[Field]) -> Iterator[Block]:
    """A field that is not indented ends the list that a note above has opened."""
    listed = next((i for i, field in enumerate(fields) if not field.indent), len(fields))
    for part in filter(None, (fields[:listed], fields[listed:])):
        yield Block(
            "fields", [(printable(f.label.rstrip(" =")), printable(f.value.strip())) for f in part]
        )


def blocks(lines: Sequence[Line]) -> Iterator[Block]:
    for kind, group in groupby(lines, key=type):
        run = list(group)
        if kind is Field:
            yield from _fields([line for line in run if isinstance(line, Field)])
        elif kind in (Verbatim, Drawing):
            yield Block("text", [(row.text,) for line in run for row in lay_out(line, len(RULE))])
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
