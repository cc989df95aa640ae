"""The steps of Toom-Cook (split, evaluate, multiply, interpolate), and its matrices."""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Table,
)
from ssatest.output.steps.figures import DemoStep, Equation, Equations, grid, step
from ssatest.results import events
from ssatest.results.events import integers

MOST_WORKING_BITS = 200  # for longer numbers, only the result is shown and not the calculation


def point(name: str) -> str:
    """Return an evaluation point as it is printed: `inf` becomes `∞`."""
    return "∞" if name == "inf" else name


def _factor(x: int) -> str:
    """Write a number for use in a product, in parentheses if it is negative."""
    return f"({x})" if x < 0 else str(x)


def _if_short(working: str, numbers: Sequence[int]) -> str:
    """Return `working`, a calculation written out, or "" if any of the numbers is too long."""
    return working if max(x.bit_length() for x in numbers) <= MOST_WORKING_BITS else ""


def combination(factors: Sequence[int], numbers: Sequence[int], divisor: int = 1) -> str:
    """Write out the sum of each factor times its number, divided by `divisor`.

    The factors are one row of a matrix. Return an empty string if the row only selects one number,
    or if the numbers are too long to show.

    >>> combination([-2, 0, 1], [12, 34, -56], 6), combination([0, 1], [12, 34])
    ('(-2×12 + (-56)) / 6', '')
    """
    terms = [(factor, x) for factor, x in zip(factors, numbers, strict=True) if factor]
    if [factor for factor, _ in terms] == [1] and divisor == 1:
        return ""
    signed = (
        f"{'-' if factor < 0 else '+'} {f'{abs(factor)}×' if abs(factor) > 1 else ''}{_factor(x)}"
        for factor, x in terms
    )
    working = " ".join(signed).removeprefix("+ ")
    working = "-" + working[2:] if working.startswith("- ") else working
    return _if_short(working if divisor == 1 else f"({working}) / {divisor}", numbers)


def _polynomial(pieces: Sequence[int]) -> str:
    """Write the pieces as a polynomial in x, highest power first."""
    powers = ["", " x", *(f" x^{i}" for i in range(2, len(pieces)))][: len(pieces)]
    return " + ".join(f"{piece}{x}" for piece, x in zip(pieces, powers[::-1], strict=True))


def steps(event: events.ToomSteps) -> Iterator[DemoStep]:
    """Yield the four steps of one level of Toom-Cook: split, evaluate, multiply and interpolate."""
    points, products = list(map(point, event.points)), integers(event.products)
    pieces, values = list(map(integers, event.pieces)), list(map(integers, event.values))
    operands = list(zip("ab", pieces, values, strict=False))

    split = [Equation(f"{name}(x)", "", _polynomial(of_one)) for name, of_one, _ in operands]
    split.append(Equation("x", "", str(int(event.base, 16))))
    yield step(
        template("Split into pieces"),
        [
            template(
                "The pieces are the coefficients of a polynomial. At this x, it gives the "
                "number back."
            )
        ],
        [Equations(split)],
        chapter=Message("split"),
    )

    evaluated = [
        Equations(
            [
                Equation(f"{name}({p})", combination(integers(row), of_one), str(value))
                for p, row, value in zip(points, event.q, at_points, strict=True)
            ]
        )
        for name, of_one, at_points in operands
    ]
    remarks = [
        template(
            "The value at ∞ is defined as the highest piece. At a point that is a fraction, the "
            "value is multiplied by a power of the denominator, so that it stays a whole number."
        )
    ] * any(p == "∞" or "/" in p for p in points)
    yield step(
        template("Evaluate at small points"),
        [
            template(
                "The product c(x) is a polynomial too. It is determined once we know as many of "
                "its values as it has coefficients. We choose small points, because evaluating "
                "there takes only additions and multiplications by small constants."
            ),
            *remarks,
        ],
        evaluated,
        {},
        Message("evaluate"),
    )

    multiplied = [
        Equation(f"c({p})", _if_short(f"{_factor(v)} × {_factor(w)}", (v, w)), str(product))
        for p, v, w, product in zip(points, values[0], values[-1], products, strict=True)
    ]
    yield step(
        template("Multiply the values"),
        [
            template(
                "The value of a product is the product of the values. These are the only large "
                "multiplications: one for each point."
            )
        ],
        [Equations(multiplied)],
        chapter=Message("multiply"),
    )

    rows = zip(event.r, integers(event.d), integers(event.coefficients), strict=True)
    found = [
        Equation(f"C{len(points) - 1 - i}", combination(integers(row), products, d), str(c))
        for i, (row, d, c) in enumerate(rows)
    ]
    yield step(
        template("Interpolate"),
        [
            template(
                "Each coefficient of c(x) is a fixed combination of those products. Every "
                "division is exact."
            )
        ],
        [Equations(found)],
        chapter=Message("interpolate"),
    )


def matrix_table(event: events.Matrix) -> Table:
    head = ("", *map(point, event.columns)) if event.columns else ()
    rows = zip(event.labels, event.rows, strict=True)
    return grid(head, [(f"{point(name):>6} :", *map(str, integers(row))) for name, row in rows])


MATRICES = {
    "Q": Message("Q: from the pieces to the value at each point"),
    "R": Message("R: from the products to the coefficients, times D"),
    "D": Message("The diagonal of D"),
    "A": Message("A: the pieces, as digits in base x"),
    "V": Message("V = Q A: the values"),
    "S": Message("S: the products of the values"),
    "C": Message("C = D^-1 R S: the coefficients"),
}
MATRIX_SENTENCES = {
    "Q": Message("The evaluation as a matrix: a row for each point, a column for each piece."),
    "R": Message(
        "The interpolation as a matrix: a row for each coefficient, a column for each "
        "point. It depends only on the points."
    ),
    "D": Message("Each row of R is then divided by this number."),
}
