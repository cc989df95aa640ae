"""A step of a demo, and the kinds of figure that it can hold. In texts, `^` marks an exponent."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ssatest.messages import Message
from ssatest.output.document import Cell, Column, Style, Table
from ssatest.results.events import Butterfly


def grid(
    titles: Sequence[str],
    rows: Sequence[Sequence[str]],
    ruled: Collection[int] = (),
    styles: Mapping[tuple[int, int], Style] | None = None,
) -> Table:
    """Return a table whose first column holds labels.

    `ruled` lists the rows that get a line above them. `styles` maps (row, column) to a style.
    """
    styles, titles = styles or {}, titles or [""] * len(rows[0])
    columns = [Column(titles[0], left=True, bilingual=True), *map(Column, titles[1:])]
    cells = [
        [Cell(text, styles.get((i, j), "plain") if text else "plain") for j, text in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    return Table(columns, cells, ruled=ruled)


class Equation(NamedTuple):
    name: str
    working: str  # the calculation that leads to `value`; it may be empty
    value: str


@dataclass(frozen=True)
class Equations:
    kind: ClassVar = "equations"
    rows: Sequence[Equation]
    relation: str = "="


@dataclass(frozen=True)
class Butterflies:
    """The diagram of a transform's butterflies. `done` is the number of finished rounds."""

    kind: ClassVar = "butterflies"
    containers: Sequence[Sequence[int]]  # before the first round, and after each
    rounds: Sequence[Sequence[Butterfly]]
    done: int
    modulus: int
    inverse: bool = False

    def workings(self, pair: Butterfly) -> tuple[str, str]:
        """Return the two calculations that the latest round made for this pair, as text."""
        before, after = self.containers[self.done - 1], self.containers[self.done]
        x, y, twiddle = before[pair.p], before[pair.q], f"2^{pair.twiddle}"
        if self.inverse:
            plus, minus = f"{x} + {y} × {twiddle}", f"{x} - {y} × {twiddle}"
        else:
            plus, minus = f"{x} + {y}", f"({x} - {y}) × {twiddle}"
        return f"{plus} ≡ {after[pair.p]}", f"{minus} ≡ {after[pair.q]}"


@dataclass(frozen=True)
class Branch:
    """One product in the drawing of Karatsuba's recursion.

    `parts` holds the smaller products that are drawn under this product.
    """

    role: str
    problem: str
    answer: str  # empty while it is not known
    is_current: bool
    parts: Sequence["Branch"]


@dataclass(frozen=True)
class Tree:
    kind: ClassVar = "tree"
    root: Branch
    cores: int  # how many single-digit (core) multiplications have been made so far
    is_small: bool  # there is room to draw its branches side by side


Figure = Table | Equations | Butterflies | Tree


@dataclass(frozen=True)
class DemoStep:
    title: str
    sentences: Sequence[str]
    figures: Sequence[Figure]
    chapter: str = ""  # the entry in the page's menu that this step belongs to


def step(
    title: str,
    sentences: Sequence[str],
    figures: Sequence[Figure],
    names: Mapping[str, str] | None = None,
    chapter: str = "",
) -> DemoStep:
    """Return a step whose title and sentences are these templates, filled in from `names`."""
    first, *others = (Message(text, **names or {}) for text in (title, *sentences))
    return DemoStep(first, others, figures, chapter)


def marked(rows: Collection[int], columns: Collection[int]) -> dict[tuple[int, int], Style]:
    """Return styles for `grid` that highlight the cells in these rows and columns."""
    return {(row, column): "new" for row in rows for column in columns}


METHODS = {
    "classic": Message("The school method (Classic)"),
    "karatsuba": Message("Karatsuba's method"),
    "toom": Message("The Toom-Cook method"),
    "transform": Message("The transform (NTT)"),
    "ssa": Message("Schönhage-Strassen (SSA)"),
    "acyclic": Message("SSA: the acyclic convolution"),
    "cyclic": Message("SSA: the cyclic convolution"),
    "negacyclic": Message("SSA: the negacyclic convolution"),
}
