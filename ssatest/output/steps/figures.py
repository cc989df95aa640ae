"""A step, and the kinds of figure in it. In their texts, `^` stands before an exponent."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from ssatest.results.events import Butterfly

Mark = Literal["new", "plus", "minus", "faint"]


@dataclass(frozen=True)
class Table:
    """Its first column holds labels."""

    kind: ClassVar = "table"
    head: Sequence[Sequence[str]]  # a row for each language
    rows: Sequence[Sequence[str]]
    ruled: Collection[int] = ()  # the rows with a line above them
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)  # by row and column

    @property
    def widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(*self.head, *self.rows, strict=True)]

    @property
    def width(self) -> int:
        """In characters, with two between the columns."""
        return sum(width + 2 for width in self.widths) - 2


class Equation(NamedTuple):
    name: str
    working: str  # may be empty
    value: str


@dataclass(frozen=True)
class Equations:
    kind: ClassVar = "equations"
    rows: Sequence[Equation]


@dataclass(frozen=True)
class Butterflies:
    """A transform, of which the first `done` rounds have been made."""

    kind: ClassVar = "butterflies"
    containers: Sequence[Sequence[int]]  # before the first round, and after each
    rounds: Sequence[Sequence[Butterfly]]
    done: int
    modulus: int
    inverse: bool = False

    def workings(self, pair: Butterfly) -> tuple[str, str]:
        """Return how the latest round made a pair's two elements."""
        before, after = self.containers[self.done - 1], self.containers[self.done]
        x, y, twiddle = before[pair.p], before[pair.q], f"2^{pair.twiddle}"
        if self.inverse:
            plus, minus = f"{x} + {y} × {twiddle}", f"{x} - {y} × {twiddle}"
        else:
            plus, minus = f"{x} + {y}", f"({x} - {y}) × {twiddle}"
        return f"{plus} ≡ {after[pair.p]}", f"{minus} ≡ {after[pair.q]}"


@dataclass(frozen=True)
class Branch:
    role: str
    problem: str
    answer: str  # empty while it is not known
    is_current: bool
    parts: Sequence["Branch"]


@dataclass(frozen=True)
class Tree:
    kind: ClassVar = "tree"
    root: Branch
    cores: int  # the core multiplications so far
    is_small: bool  # there is room to draw its branches side by side


Figure = Table | Equations | Butterflies | Tree


@dataclass(frozen=True)
class DemoStep:
    """Its title is the message `key`, and its sentence is `key` + `_text`."""

    key: str
    figures: Sequence[Figure]
    names: Mapping[str, str] = field(default_factory=dict)  # for the fields of the messages
    chapter: str = ""  # what the page's menu calls the steps that it is one of
    remarks: Sequence[str] = ()  # the keys of further sentences

    @property
    def sentences(self) -> list[str]:
        return [f"{self.key}_text", *self.remarks]


def marked(rows: Collection[int], columns: Collection[int]) -> dict[tuple[int, int], Mark]:
    """Mark the cells that a step has just made."""
    return {(row, column): "new" for row in rows for column in columns}
