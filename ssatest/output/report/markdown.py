"""A report as Markdown."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from ssatest.messages import Message, joined, printable, say
from ssatest.output.document import (
    Block,
    Column,
    Field,
    Heading,
    LongNumber,
    Paragraph,
    Table,
    Verbatim,
)
from ssatest.output.report import sections
from ssatest.results.findings import Findings


def _escaped(text: str, lang: str) -> str:
    r"""Translate a text, and escape everything that could be read as Markdown or HTML.

    >>> print(_escaped("<b>[/x] a|b -> c", "en"))
    &lt;b>\[/x\] a\|b -> c
    """
    plain = re.sub(r"([\\`*_\[\]|~#$])", r"\\\1", printable(say(text, lang)))
    return plain.replace("&", "&amp;").replace("<", "&lt;")


def _table(table: Table, lang: str) -> str:
    """Return a table as Markdown."""

    def row(texts: Iterable[str]) -> str:
        return "| " + " | ".join(_escaped(text, lang) for text in texts) + " |"

    alignment = "|" + "".join(" --- |" if column.left else " ---: |" for column in table.columns)
    body = (
        row(joined("", (joined(" ", (cell.text, cell.note)), cell.mark)) for cell in cells)
        for cells in table.cells
    )
    return "\n".join([row(column.title for column in table.columns), alignment, *body])


def _parts(blocks: Iterable[Block], lang: str) -> Iterator[str]:
    """Yield the Markdown for each block. Consecutive fields are merged into one table."""
    for _, group in groupby(blocks, type):
        alike = list(group)
        if fields := [(b.label, b.value) for b in alike if isinstance(b, Field)]:
            yield _table(Table([Column(left=True), Column()], fields), lang)
        for block in alike:
            match block:
                case Heading(text):
                    yield "### " + _escaped(text, lang)
                case Paragraph(text) if text:
                    yield _escaped(text, lang)
                case Verbatim(text, label):
                    yield from [_escaped(label, lang)] if label else ()
                    yield "    " + printable(say(text, lang))
                case LongNumber(name, digits):
                    yield _escaped(joined(" = ", (name, digits)), lang)
                case Table():
                    yield _table(block, lang)


def of_blocks(blocks: Iterable[Block], lang: str) -> str:
    """Return the blocks as Markdown, with an empty line between them."""
    return "\n\n".join(_parts(blocks, lang)) + "\n"


def render(found: Findings, lang: str) -> str:
    """Return the whole report as Markdown."""
    parts = [f"# {say(Message('SSAtest report'), lang)}\n"]
    parts.append(of_blocks([Paragraph(sections.subtitle(found)), *sections.answer(found)], lang))
    for title, blocks in (*sections.details(found), sections.machine_and_method(found)):
        parts += f"## {say(title, lang)}\n", of_blocks(blocks, lang)
    return "\n".join(parts)
