"""The kinds of line that a log, the terminal and a report are made of, and their layout as text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ssatest.output import tables
from ssatest.output.locale import Locale, printable

RULE = "-" * 67
RIGHT_MARGIN = 76
GROUPS_A_LINE = 18

Tone = Literal["plain", "heading", "warning", "bad", "good"]


@dataclass(frozen=True)
class Rule:
    pass


@dataclass(frozen=True)
class Note:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Field:
    """A label on the left and a value on the right."""

    label: str
    value: str
    indent: int = 0
    tone: Tone = "plain"


@dataclass(frozen=True)
class Verbatim:
    """Never broken or moved: a path, a command, a row of a drawing."""

    text: str


@dataclass(frozen=True)
class LongNumber:
    name: str
    digits: str  # in groups of three


@dataclass(frozen=True)
class Grid:
    """A table whose first column is aligned left, and the others right."""

    head: Sequence[Sequence[str]]  # a row for each language
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Drawing:
    """Rows that belong together, drawn for the width that there is."""

    draw: Callable[[int], Iterator[str]]


Line = Rule | Note | Field | Verbatim | LongNumber | Grid | Drawing


class Row(NamedTuple):
    text: str
    tone: Tone = "plain"
    runs_on: bool = False  # continues a long number, and gets no time in the log


def notes(locale: Locale, key: str, tone: Tone = "plain", **names: str) -> list[Line]:
    """Return a message: both languages on one line if they fit, or else a line each."""
    joined = locale(key, **names)
    return [
        Note(text, tone)
        for text in ([joined] if len(joined) <= len(RULE) else locale.each(key, **names))
    ]


def heads(locale: Locale, *keys: str) -> list[Sequence[str]]:
    """Return a table's head. A key that is no message, such as a symbol, stands for itself."""
    return list(dict.fromkeys(zip(*(locale.each(key) for key in keys), strict=True)))


def lay_out(line: Line, width: int) -> Iterator[Row]:
    """Yield a line as rows of text, `width` being what is left of the columns up to the margin."""
    match line:
        case Rule():
            yield Row("-" * width)
        case Note(text, tone):
            yield from (Row(part, tone) for part in tables.wrapped(printable(text), width))
        case Field():
            yield from _field(line, width)
        case Verbatim(text):
            yield Row(printable(text))
        case LongNumber():
            yield from _long_number(line, width)
        case Grid(head, rows):
            head, rows = ([[*map(printable, row)] for row in part] for part in (head, rows))
            for text, is_heading in tables.fitted(head, rows, width):
                yield Row(text, "heading" if is_heading else "plain")
        case Drawing(draw):
            yield from map(Row, draw(width))


def _field(field: Field, width: int) -> Iterator[Row]:
    """If both do not fit, the second language moves down a line, and then the value does."""
    margin, value = " " * field.indent, printable(field.value)
    labels = [printable(field.label)]
    if len(margin + labels[0] + value) >= width and " / " in labels[0]:
        first, _, second = labels[0].partition(" / ")
        labels = [first + " /", second]
    *before, label = (margin + text for text in labels)
    yield from (Row(text, field.tone) for text in before)
    if len(label + value) < width:
        yield Row((label + value.rjust(width - len(label))).rstrip(), field.tone)
    else:
        yield Row(label, field.tone)
        is_path = "/" in value.replace(" / ", "") or ":\\" in value
        parts = [value] if is_path else tables.wrapped(value, width - 4)
        yield from (Row(part.rjust(width), field.tone) for part in parts)


def _long_number(number: LongNumber, width: int) -> Iterator[Row]:
    """As SSAtest.exe: full lines of 18 groups, after a first line with the groups that are left."""
    length = 4 * GROUPS_A_LINE
    head = (len(number.digits) - 1) % length + 1
    label, first = f"{printable(number.name)} =", number.digits[:head]
    if len(label) + head < width:
        yield Row(label + first.rjust(width - len(label)))
    else:
        yield Row(label)
        yield Row(first.rjust(RIGHT_MARGIN), runs_on=True)
    for start in range(head, len(number.digits), length):
        yield Row(number.digits[start : start + length].rjust(RIGHT_MARGIN), runs_on=True)
