"""The blocks (headings, paragraphs, tables and so on) that make up a screen, a log or a page.

A block's text is translated only when the block is printed. A bilingual log is a log in both Dutch
and English.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal, NamedTuple

Style = Literal[
    "plain", "heading", "faint", "good", "warning", "bad",
    "fastest", "tied", "undecided",  # a time's standing
    "new", "plus", "minus",  # in a demo
]  # fmt: skip


@dataclass(frozen=True)
class Rule:
    kind: ClassVar = "rule"


@dataclass(frozen=True)
class Heading:
    kind: ClassVar = "heading"
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar = "paragraph"
    text: str
    style: Style = "plain"
    _: KW_ONLY
    indent: int = 0
    optional: bool = False  # a screen that is too full may leave it out


BLANK = Paragraph("")


@dataclass(frozen=True)
class Field:
    """A label on the left and a value on the right.

    A bilingual log gives the label in both languages, and the value in only one language.
    """

    kind: ClassVar = "field"
    label: str
    value: str
    indent: int = 0
    style: Style = "plain"
    equals: bool = False  # the label ends in `=`, as some do in the log of SSAtest.exe


@dataclass(frozen=True)
class Verbatim:
    """Text that is never wrapped, such as a path or a command. It may have a label before it."""

    kind: ClassVar = "verbatim"
    text: str
    label: str = ""
    indent: int = 0
    optional: bool = False


@dataclass(frozen=True)
class Commands:
    """Commands to copy, each with what it is for."""

    kind: ClassVar = "commands"
    label: str
    rows: Sequence[tuple[str, str]]
    optional_rows: Sequence[tuple[str, str]] = ()  # a screen that is too full may leave them out


@dataclass(frozen=True)
class LongNumber:
    kind: ClassVar = "number"
    name: str
    digits: str  # in groups of three


@dataclass(frozen=True)
class Drawing:
    """Preformatted lines of a demo. The function `draw(width, language)` yields the lines."""

    kind: ClassVar = "drawing"
    draw: Callable[[int, str], Iterator[str]]


class Cell(NamedTuple):
    text: str
    style: Style = "plain"
    note: str = ""  # such as the interval of a time
    mark: str = ""  # one character, which the legend explains


@dataclass(frozen=True)
class Column:
    title: str = ""
    _: KW_ONLY
    left: bool = False
    bilingual: bool = False  # its cells are labels, which a bilingual log gives in both languages
    optional: bool = False  # it is left out if the table would not fit otherwise
    # Only for the last column: a cell that is too long continues on the next line.
    wraps: bool = False
    width: int = 0  # the minimum width


@dataclass(frozen=True)
class Table:
    """A table, whose first column says what each row is about."""

    kind: ClassVar = "table"
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell | str]]
    _: KW_ONLY
    ruled: Collection[int] = ()  # the rows with a line above them
    indent: int = 0
    # If there is room, print the second half of the rows beside the first half.
    may_fold: bool = False
    # A table that is printed while it is being measured comes in parts. Only the first part has the
    # column titles.
    part: Literal["whole", "first", "later"] = "whole"

    @property
    def cells(self) -> list[list[Cell]]:
        """The rows, with each plain string converted to a Cell."""
        return [[c if isinstance(c, Cell) else Cell(c) for c in row] for row in self.rows]

    @property
    def marked_columns(self) -> set[int]:
        """Return the indices of the columns in which any cell has a `mark`, such as `*`."""
        return {index for row in self.cells for index, cell in enumerate(row) if cell.mark}


Block = Rule | Heading | Paragraph | Field | Verbatim | Commands | LongNumber | Drawing | Table
Group = list[Block]  # blocks that belong together; a screen puts an empty line between groups
