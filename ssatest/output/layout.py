"""Turning blocks (headings, paragraphs, tables) into lines of text, for the log and terminal.

The `medium` parameter gives the language, the width and the encoding of the lines.
"""

from collections.abc import Iterable, Iterator

from rich.cells import cell_len

from ssatest.output import table_layout
from ssatest.output.document import (
    Block,
    Commands,
    Drawing,
    Field,
    Heading,
    LongNumber,
    Paragraph,
    Rule,
    Style,
    Table,
    Verbatim,
)
from ssatest.output.medium import Line, Medium, Span, left, right, wrapped

# These values match the log of SSAtest.exe. They are the width of a line, the width that is left
# after the time of day, and the number of three-digit groups on one line of a long number.
RIGHT_MARGIN, LOG_WIDTH, GROUPS_A_LINE = 76, 67, 18
LABEL_WIDTH = 7  # so that the path and the commands at the end of a screen start in one column


def lines(blocks: Iterable[Block], medium: Medium) -> Iterator[Line]:
    """Lay out blocks as lines, in the medium's language and width."""
    for block in blocks:
        match block:
            case Rule():
                yield Line.of("-" * min(medium.width, RIGHT_MARGIN))
            case Heading(text):
                yield from _sentence(text, "heading", 0, medium)
            case Paragraph():
                yield from _sentence(block.text, block.style, block.indent, medium)
            case Field():
                yield from _field(block, medium)
            case Verbatim():
                yield from _verbatim(block, medium)
            case Commands():
                yield from _commands(block, medium)
            case LongNumber():
                yield from _long_number(block, medium)
            case Drawing(draw):
                yield from (Line.of(medium.shown(row)) for row in draw(medium.width, medium.lang))
            case Table():
                yield from table_layout.lines(block, medium)


def as_text(blocks: Iterable[Block], medium: Medium) -> str:
    return "".join(f"{line.text}\n" for line in lines(blocks, medium))


def _sentence(text: str, style: Style, indent: int, medium: Medium) -> Iterator[Line]:
    """Lay out a sentence.

    In a bilingual log, the Dutch and the English share a line if they fit. Otherwise each starts
    its own line.
    """
    each, room = medium.each(text), medium.width - indent
    for one in [both] if cell_len(both := " / ".join(each)) <= room else each:
        yield from (Line.of(" " * indent + part, style) for part in wrapped(one, room))


def _field(field: Field, medium: Medium) -> Iterator[Line]:
    """Lay out a label and its value, on one line if they fit.

    Otherwise, a label in both Dutch and English is split, and the Dutch gets its own line. If the
    value still does not fit beside the label, the value moves to the next line.
    """
    width, value = min(medium.width, RIGHT_MARGIN), medium.once(field.value)
    margin, ending = " " * field.indent, " =" if field.equals else ""
    *first, last = medium.each(field.label)
    label = margin + " / ".join((*first, last)) + ending
    if first and cell_len(label + value) >= width:
        yield Line.of(f"{margin}{first[0]} /", field.style)
        label = margin + last + ending
    if cell_len(label + value) < width:
        yield Line.of(label + right(value, width - cell_len(label)), field.style)
        return
    yield Line.of(label, field.style)
    # A plain str is not one of our messages. It may be a path, which must not be broken.
    is_outside_text = type(field.value) is str
    for part in [value] if is_outside_text else wrapped(value, width - 4):
        yield Line.of(right(part, width), field.style)


def _label(label: str, medium: Medium) -> str:
    """Return a label with a space after it, padded to LABEL_WIDTH. An empty label stays empty."""
    return left(medium.in_both(label) + " ", LABEL_WIDTH) if label else ""


def _verbatim(block: Verbatim, medium: Medium) -> Iterator[Line]:
    """Lay out a text after its label.

    If the label is long and the line would be too wide, the text goes on the next line.
    """
    start, text = " " * block.indent + _label(block.label, medium), medium.once(block.text)
    if cell_len(start + text) > medium.width and cell_len(start) > 2 * LABEL_WIDTH:
        yield from _sentence(block.label, "plain", block.indent, medium)
        start = " " * (block.indent + 2)
    yield Line.of(start + text)


def _commands(block: Commands, medium: Medium) -> Iterator[Line]:
    """Lay out commands, each with its purpose beside it or, if that does not fit, below it."""
    label = _label(block.label, medium)
    every = (*block.rows, *block.optional_rows)
    rows = [(medium.shown(command), medium.in_both(purpose)) for command, purpose in every]
    room = medium.width - cell_len(label) - 2
    beside = [row for row in rows if cell_len("".join(row)) <= room]
    column = max((cell_len(command) for command, _ in beside), default=0)
    for command, purpose in rows:
        if (command, purpose) in beside:
            command = left(command, min(column, room - cell_len(purpose)))
            yield Line((Span(label + command), Span(f"  {purpose}", "faint")))
        else:
            yield Line.of(label + command)
            yield Line.of(" " * (cell_len(label) + 2) + purpose, "faint")
        label = " " * cell_len(label)


def _long_number(number: LongNumber, medium: Medium) -> Iterator[Line]:
    """Lay out a long number, with 18 groups of three digits on a line.

    Only the first line may have fewer digits.
    """
    length, digits = 4 * GROUPS_A_LINE, medium.once(number.digits)
    head, width = (len(digits) - 1) % length + 1, min(medium.width, RIGHT_MARGIN)
    label = f"{medium.in_both(number.name)} ="
    if len(label) + head < width:
        yield Line.of(label + digits[:head].rjust(width - len(label)))
    else:
        yield Line.of(label)
        yield Line((Span(digits[:head].rjust(RIGHT_MARGIN)),), runs_on=True)
    for start in range(head, len(digits), length):
        yield Line((Span(digits[start : start + length].rjust(RIGHT_MARGIN)),), runs_on=True)
