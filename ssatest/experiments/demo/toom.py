"""The demo of one level of Toom-Cook. It shows the steps, their cost, and then the matrices."""

from collections.abc import Iterable, Iterator, Sequence

from ssatest.experiments.demo import classic as by_digits
from ssatest.experiments.demo import results, toom_cores
from ssatest.reference import classic, toom
from ssatest.reference.pieces import ceil_div
from ssatest.reference.primitive import signed_product
from ssatest.reference.ssa import digits
from ssatest.reference.toom.matrix import apply
from ssatest.results import events
from ssatest.results.events import Event, Tally, hexes

FAMILIES = tuple(toom.FAMILIES)
MOST_WAYS = 8


def _matrix(
    name: str, labels: Sequence[str], rows: Iterable[Sequence[int]], columns: Sequence[str] = ()
) -> events.Matrix:
    """Return the event that shows a matrix. `labels` names its rows."""
    return events.Matrix(name, tuple(labels), tuple(map(hexes, rows)), tuple(columns))


def _vector(name: str, labels: Sequence[str], entries: Iterable[int]) -> events.Matrix:
    """Return the event that shows a vector, as a matrix with one column."""
    return _matrix(name, labels, ((entry,) for entry in entries))


def piece_base(ways: int, digit_base: int, numbers: Sequence[int]) -> int:
    """Return the smallest power of `digit_base` in which the numbers have at most `ways` digits."""
    base: int = digit_base ** ceil_div(by_digits.length(max(numbers), digit_base), ways)
    return base


def events_of(ways: int, family: str, digit_base: int, a: int, b: int | None) -> Iterator[Event]:
    """Yield the events that show Toom-Cook multiplying a by b, or squaring a if b is None.

    Each operand is cut into `ways` pieces. `family` names the set of evaluation points.
    """
    method = toom.Method(ways, ways, toom.FAMILIES[family](ways))
    operands, kind = ([a], "Square") if b is None else ([a, b], "Product")
    x = piece_base(ways, digit_base, operands)
    pieces = [digits.split(number, x, ways)[::-1] for number in operands]
    values = [apply(method.q_a, of_one) for of_one in pieces]

    products = [
        signed_product(v, w, classic.multiply) for v, w in zip(values[0], values[-1], strict=True)
    ]
    coefficients = toom.interpolate(products, method)
    result = digits.join(coefficients[::-1], x)

    rows = [[classic.multiply(p, q) for p in pieces[0]] for q in pieces[-1]]
    expected = digits.join(by_digits.column_sums(rows)[::-1], x)

    points = tuple(map(str, method.points))
    yield events.MethodShown("toom")
    yield events.ParametersShown({"ways": ways, "points": len(points)})
    yield from results.inputs(a, b)
    yield results.value("x", x)
    yield events.ToomSteps(
        f"{x:x}",
        points,
        tuple(map(hexes, method.q_a)),
        tuple(map(hexes, method.r)),
        hexes(method.d),
        tuple(map(hexes, pieces)),
        tuple(map(hexes, values)),
        hexes(products),
        hexes(coefficients),
    )
    yield events.Sum(f"{x:x}", hexes(coefficients[::-1]), f"{result:x}")
    of_pieces = Tally("classic", sum(map(len, rows))), Tally("toom", len(products))
    yield events.Counted("pieces", of_pieces)
    if runs := toom_cores.runs(a, operands[-1], method, digit_base):
        yield events.Counted("cores", tuple(runs))

    names = [f"A{i}" for i in reversed(range(ways))]
    powers = [f"C{i}" for i in reversed(range(len(points)))]
    yield _matrix("Q", points, method.q_a, names)
    yield _matrix("R", powers, method.r, points)
    yield _vector("D", powers, method.d)
    for of_one, at_points in zip(pieces, values, strict=True):
        yield _vector("A", names, of_one)
        yield _vector("V", points, at_points)
    yield _vector("S", points, products)
    yield _vector("C", powers, coefficients)

    yield results.value(f"{kind}Toom", result)
    yield results.value(f"{kind}Classic", expected)
    yield events.Agreement(f"{kind}Toom", {result, expected, *runs.values()} == {a * operands[-1]})
