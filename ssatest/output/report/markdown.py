"""A report as Markdown."""

import re
from collections.abc import Sequence

from ssatest.output.lines import Line
from ssatest.output.locale import Locale
from ssatest.output.report.blocks import Block, blocks
from ssatest.output.report.sections import sections
from ssatest.results.run import Run


def _escaped(text: str) -> str:
    r"""
    >>> print(_escaped("<b>[/x] a|b -> c"))
    &lt;b>\[/x\] a\|b -> c
    """
    return re.sub(r"([\\`*_\[\]|~#$])", r"\\\1", text).replace("&", "&amp;").replace("<", "&lt;")


def _table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    first, *rest = (
        "| " + " | ".join(_escaped(cell.strip()) for cell in row) + " |" for row in (head, *rows)
    )
    return "\n".join([first, "| --- |" + " ---: |" * (len(head) - 1), *rest])


def _block(block: Block) -> str:
    if block.kind in ("fields", "table"):
        return _table(block.head or ("", ""), block.rows)
    if block.kind == "text":
        return "\n".join("    " + row[0] for row in block.rows)
    return ("### " if block.kind == "heading" else "") + _escaped(block.rows[0][0])


def of_lines(lines: Sequence[Line]) -> str:
    return "\n\n".join(map(_block, blocks(lines)))


def render(run: Run, locale: Locale) -> str:
    parts = [f"# {locale('report_title')}"]
    for key, lines in sections(run, locale):
        parts += [f"## {locale(key)}", of_lines(lines)]
    return "\n\n".join(parts) + "\n"
