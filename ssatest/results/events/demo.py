"""The events of `ssatest demo`."""

from collections.abc import Iterable, Sized
from typing import Annotated, Literal

from msgspec import Meta

from ssatest.messages import Message
from ssatest.results.events.base import Count, Event, Hex, Record

Base = Annotated[str, Meta(pattern=r"^([2-9a-f]|[1-9a-f][0-9a-f]+)$")]  # a Hex of at least 2
Exponent = Annotated[int, Meta(ge=0, le=2**21)]
Vector = tuple[Hex, ...]


def hexes(numbers: Iterable[int]) -> Vector:
    """Convert integers to the hexadecimal strings in which events store them."""
    return tuple(f"{x:x}" for x in numbers)


def integers(vector: Iterable[Hex]) -> list[int]:
    """Convert an event's hexadecimal strings back to integers."""
    return [int(x, 16) for x in vector]


def _require_length(length: int, *lists: Sized) -> None:
    """Raise ValueError unless `length` is at least 1 and every list has that length."""
    if length < 1 or any(len(items) != length for items in lists):
        raise ValueError(Message("the lengths of its lists do not match"))


class MethodShown(Event, tag="method", frozen=True):
    name: Literal["classic", "karatsuba", "toom", "transform", "ssa"]


class Action(Event, tag="action", frozen=True):
    convolution: Literal["acyclic", "cyclic", "negacyclic"]
    is_lesson: bool = False  # the demo uses a student's terms, not the terms of SSAtest.exe


class ParametersShown(Event, tag="parameters", frozen=True):
    values: dict[str, int]  # by parameter name, such as "element_bits"


class Value(Event, tag="value", frozen=True):
    name: str  # the name that SSAtest.exe logs, which is the same in both languages
    hex: Hex


class Butterfly(Record, array_like=True, frozen=True):
    p: Count
    q: Count
    twiddle: Exponent  # the twiddle factor is 2 to this power


class ContainerShown(Event, tag="container", frozen=True):
    stage: str
    operand: str | None
    round: int | None
    elements: Vector
    # The power of the base that each element belongs to. It is given only at the steps where a new
    # order begins: after loading a, and after the last round of the inverse transform.
    order: tuple[int, ...] = ()
    butterflies: tuple[Butterfly, ...] = ()  # the round that produced these elements


class Columns(Event, tag="columns", frozen=True):
    """The school method. Every list starts at its lowest power."""

    base: Base
    a: Vector
    b: Vector
    rows: tuple[Vector, ...]  # the digits of a, times each digit of b
    sums: Vector
    digits: Vector  # after carrying

    def __post_init__(self) -> None:
        _require_length(len(self.a), *self.rows)
        _require_length(len(self.b), self.rows)
        _require_length(len(self.a) + len(self.b), (*self.sums, "0"), self.digits)


class Subproduct(Record, frozen=True):
    """One product in Karatsuba's recursion."""

    a: Hex
    b: Hex
    product: Hex
    # a and b without the extra top digit that a sum of halves may have, and the product of those
    # two.
    rest: tuple[Hex, Hex, Hex]
    cores: Count  # how many core multiplications (one digit times one digit) it took
    half: Count = 0  # the number of digits in a low half
    # The three products: of the high halves, of the low halves, and of the sums of the halves.
    parts: tuple["Subproduct", ...] = ()

    def __post_init__(self) -> None:
        if self.parts:
            _require_length(3, self.parts)


class Recursion(Event, tag="recursion", frozen=True):
    base: Base
    tree: Subproduct


class ToomSteps(Event, tag="toom_steps", frozen=True):
    """One level of Toom-Cook. Pieces and coefficients start at the highest."""

    base: Base  # the base in which each piece is one digit
    points: tuple[str, ...]
    q: tuple[Vector, ...]
    r: tuple[Vector, ...]
    d: Vector
    pieces: tuple[Vector, ...]  # one vector for each operand
    values: tuple[Vector, ...]  # each operand's polynomial, evaluated at the points
    products: Vector
    coefficients: Vector

    def __post_init__(self) -> None:
        vectors = (self.d, self.products, self.coefficients, *self.r, *self.values)
        _require_length(len(self.points), self.q, self.r, *vectors)
        _require_length(len(self.q[0]), *self.q, *self.pieces)
        _require_length(len(self.pieces), self.values)


class Transform(Event, tag="transform", frozen=True):
    """One transform, computed in two ways.

    The direct way uses a table of factors, with one row for each output. The fast way uses rounds
    of butterflies.
    """

    root: Hex
    modulus: Base
    exponents: tuple[tuple[Count, ...], ...]
    factors: tuple[Vector, ...]  # the root raised to each of `exponents`
    rounds: tuple[tuple[Butterfly, ...], ...]
    containers: tuple[Vector, ...]  # the input, and the elements after each round
    order: tuple[Count, ...]  # the output that each element ends up holding
    outputs: Vector  # as computed from the table

    def __post_init__(self) -> None:
        size, tables = len(self.outputs), (self.exponents, self.factors)
        _require_length(size, *tables, *self.exponents, *self.factors, *self.containers, self.order)
        _require_length(len(self.rounds) + 1, self.containers)
        named = [i for round in self.rounds for pair in round for i in (pair.p, pair.q)]
        if max(*self.order, *named, 0) >= size:
            raise ValueError(Message("it names an element that is not there"))


class Sum(Event, tag="sum", frozen=True):
    """The sum of each coefficient times its power of the base. The lowest power comes first."""

    base: Base
    coefficients: Vector
    total: Hex
    elements: tuple[Count, ...] = ()  # where each coefficient is in a container
    reduced: tuple[Hex, Hex] | None = None  # (modulus, total mod modulus)

    def __post_init__(self) -> None:
        _require_length(len(self.coefficients), self.elements or self.coefficients)


class Tally(Record, frozen=True):
    """The number of multiplications that one method took."""

    method: Literal["classic", "padded", "karatsuba", "toom", "table", "butterflies"]
    count: Count
    size: Count = 0  # the number of digits after padding, or the levels of recursion


class Counted(Event, tag="counted", frozen=True):
    what: Literal["cores", "pieces", "factors"]
    tallies: tuple[Tally, ...]


class Matrix(Event, tag="matrix", frozen=True):
    name: str
    labels: tuple[str, ...]
    rows: tuple[Vector, ...]
    columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.rows) != len(self.labels) or len(set(map(len, self.rows))) > 1:
            raise ValueError(Message("a matrix needs rows of equal length, and a label for each"))
        if self.columns:
            _require_length(len(self.columns), *self.rows)


class Agreement(Event, tag="agreement", frozen=True):
    """The outcome of checking one value.

    Either a demo's result is compared with an independent computation, or a value from a replayed
    log is compared with its recomputed value.
    """

    name: str
    agrees: bool
    line: int | None = None  # in the replayed log
    against: Literal["classic", "python", "table"] = "classic"
    logged: Hex | None = None  # `logged` and `recomputed` are set only if a replayed value differs.
    recomputed: Hex | None = None


class PageSaved(Event, tag="page_saved", frozen=True):
    path: str
