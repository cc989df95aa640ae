"""Toom-Cook on a family of points: its matrices, and a worked example."""

from collections.abc import Iterable, Iterator, Sequence

from ssatest.reference import classic, toom
from ssatest.reference.primitive import signed_product
from ssatest.reference.ssa import digits
from ssatest.reference.toom.matrix import apply
from ssatest.results import events
from ssatest.results.events import Event

FAMILIES = tuple(toom.FAMILIES)
MOST_WAYS = 8


def _matrix(name: str, labels: Iterable[object], rows: Iterable[Sequence[int]]) -> events.Matrix:
    return events.Matrix(
        name, tuple(map(str, labels)), tuple(tuple(f"{x:x}" for x in row) for row in rows)
    )


def piece_base(ways: int, digit_base: int, numbers: Sequence[int]) -> int:
    """Return the smallest power of `digit_base` in which the numbers have at most `ways` digits."""
    length = max(digits.length(number, digit_base) for number in numbers)
    base: int = digit_base ** max(1, -(-length // ways))
    return base


def events_of(ways: int, family: str, digit_base: int, a: int, b: int | None) -> Iterator[Event]:
    method = toom.Method(ways, ways, toom.FAMILIES[family](ways))
    powers = [f"C{i}" for i in reversed(range(len(method.points)))]
    base = piece_base(ways, digit_base, [a, b or 0])
    kind = "Square" if b is None else "Product"

    yield events.Parameters({"ways": ways, "points": len(method.points)})
    yield _matrix("Q", method.points, method.q_a)
    yield _matrix("R", powers, method.r)
    yield _matrix("D", powers, ((d,) for d in method.d))

    yield events.Value("x", f"{base:x}")
    values = []
    for name, number in (("input", a), ("input2", b)):
        if number is not None:
            pieces = digits.split(number, base, ways)[::-1]
            values.append(apply(method.q_a, pieces))
            yield events.Value(name, f"{number:x}")
            yield _matrix(
                "A", (f"A{i}" for i in reversed(range(ways))), ((piece,) for piece in pieces)
            )
            yield _matrix("V", method.points, ((value,) for value in values[-1]))
    products = [
        signed_product(v, w, classic.multiply) for v, w in zip(values[0], values[-1], strict=True)
    ]
    coefficients = toom.interpolate(products, method)
    yield _matrix("S", method.points, ((product,) for product in products))
    yield _matrix("C", powers, ((coefficient,) for coefficient in coefficients))

    result = digits.join(coefficients[::-1], base)
    expected = classic.square(a) if b is None else classic.multiply(a, b)
    yield events.Value(f"{kind}Toom", f"{result:x}")
    yield events.Value(f"{kind}Classic", f"{expected:x}")
    yield events.Agreement(f"{kind}Toom", result == expected)
