"""The first steps of the SSA page, which explain SSA's idea and its choice of evaluation points.

SSA reads the digits of the operands as the coefficients of polynomials A and B, whose product is C.
It computes with 2^k integers modulo 2^n + 1. Each integer is called an element, and the array of
elements is called the container.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.steps.figures import (
    DemoStep,
    Equation,
    Equations,
    Figure,
    grid,
    marked,
    step,
)

MOST_TERMS = 8
LONGEST_IN_BINARY = 32  # bits

WRAPPING = {
    "acyclic": template(
        "Enough values determine C completely. Two values determine a line, and three a parabola. "
        "In the same way, {size} values determine any polynomial with up to {size} coefficients. "
        "We use {size} points, because that is enough for C and is a power of two."
    ),
    "cyclic": template(
        "This demo takes the values of A and B at {size} points, and multiplies those. They can "
        "determine only {size} coefficients. So the coefficient of x^{size} wraps around and is "
        "added to that of x^0, and so on. That is the cyclic convolution. It gives the product "
        "modulo {base}^{size} - 1."
    ),
    "negacyclic": template(
        "This demo takes the values of A and B at {size} points, and multiplies those. They can "
        "determine only {size} coefficients. Here the coefficient of x^{size} wraps around and is "
        "subtracted from that of x^0, and so on. That is the negacyclic convolution. It gives the "
        "product modulo {base}^{size} + 1."
    ),
}


def _sum_of(terms: Sequence[str]) -> str:
    """Write the terms as a sum. In a long sum, an ellipsis replaces the middle terms."""
    shown = terms if len(terms) <= MOST_TERMS else [*terms[: MOST_TERMS // 2], "…", terms[-1]]
    return " + ".join(shown).replace("+ -", "- ") or "0"


def _power(name: str, exponent: int) -> str:
    """Write `name` to the power `exponent`, such as `x^2`. The lowest powers are `1` and `x`."""
    return "1" if exponent == 0 else name if exponent == 1 else f"{name}^{exponent}"


def polynomial(coefficients: Sequence[int], x: str = "x") -> str:
    """Write out a polynomial, lowest power first.

    >>> polynomial([4, 3, 0, 1]), polynomial([4, -3], "16")
    ('4 + 3·x + 1·x^3', '4 - 3·16')
    """
    return _sum_of(
        [f"{c}·{_power(x, i)}" if i else str(c) for i, c in enumerate(coefficients) if c]
    )


def _trimmed(digits: Sequence[int]) -> Sequence[int]:
    """Drop the zeros at the high end of the digits, but keep at least one digit."""
    return digits[: max((i for i, digit in enumerate(digits) if digit), default=0) + 1]


@dataclass(frozen=True)
class Reasons:
    """Builds the steps that explain SSA, for 2^k elements modulo 2^n + 1 and digits in `base`."""

    k: int
    n: int
    base: int

    @property
    def size(self) -> int:
        """The number of elements in the container, 2^k."""
        return 1 << self.k

    @property
    def modulus(self) -> int:
        return (1 << self.n) + 1

    @property
    def g(self) -> int:
        """Return the exponent g for which 2^g is the root of unity."""
        return 2 * self.n // self.size

    @property
    def names(self) -> dict[str, str]:
        """Return the values for the placeholders in a step's text, such as `{size}`."""
        figures = {
            **{name: getattr(self, name) for name in ("k", "n", "g", "base", "size", "modulus")},
            "half": self.size // 2,
            "last": self.size - 1,
            "twice_n": 2 * self.n,
            "inverse": 2 * self.n - self.k,
        }
        return {name: str(figure) for name, figure in figures.items()}

    def step(
        self, chapter: str, title: str, text: Sequence[str], *figures: Figure, **more: object
    ) -> DemoStep:
        """Return a step with the placeholders in its title and text filled in.

        The values come from `self.names` and from any extra keyword arguments.
        """
        names = self.names | {name: str(value) for name, value in more.items()}
        return step(title, text, figures, names, chapter)

    def opening(self, kind: str, a: Sequence[int], b: Sequence[int] | None) -> Iterator[DemoStep]:
        """Yield the steps before the first computation. `a` and `b` are digits, lowest first."""
        chapter, x, y = Message("the idea"), _trimmed(a), _trimmed(a if b is None else b)
        yield self.step(
            chapter,
            template("Digits are the coefficients of a polynomial"),
            [
                template(
                    "SSA multiplies two numbers by multiplying two polynomials. It evaluates both "
                    "at a few well-chosen points, multiplies the values, and turns the products "
                    "back into a polynomial. The first steps explain why that works and why it is "
                    "fast. The later steps carry it out."
                ),
                template(
                    "Take the digits of the two numbers as the coefficients of polynomials A and "
                    "B, lowest digit first. At x = {base}, each polynomial gives its number back."
                ),
            ],
            Equations([Equation("A(x)", "", polynomial(x)), Equation("B(x)", "", polynomial(y))]),
        )
        yield self._convolution(chapter, x, y)
        yield self._values(chapter, kind, x, y)
        yield from (self._modulus(), self._root(), self._shift())

    def _convolution(self, chapter: str, x: Sequence[int], y: Sequence[int]) -> DemoStep:
        """Return the step that works out the product's coefficients as sums of digit products."""
        columns = [
            [(p, y[power - i]) for i, p in enumerate(x) if 0 <= power - i < len(y)]
            for power in range(len(x) + len(y) - 1)
        ]
        rows = [
            Equation(
                Message("coefficient of x^{power}", power=power),
                _sum_of([f"{p}·{q}" for p, q in pairs]),
                str(sum(p * q for p, q in pairs)),
            )
            for power, pairs in enumerate(columns[:MOST_TERMS])
        ]
        return self.step(
            chapter,
            template("The product is a convolution"),
            [
                template(
                    "The product of the two numbers is C({base}), where C(x) = A(x) · B(x). The "
                    "coefficients of C are the column sums of the school method. Together they "
                    "are called the convolution of the digits. Working them out as below "
                    "multiplies every digit by every digit, which takes {count} multiplications."
                ),
            ],
            Equations(rows),
            count=len(x) * len(y),
        )

    def _values(self, chapter: str, kind: str, x: Sequence[int], y: Sequence[int]) -> DemoStep:
        """Return the step that shows that C(x) = A(x) · B(x), with x = 0, 1 and -1 as examples."""
        rows = []
        for point in (0, 1, -1):
            a, b = (sum(c * point**i for i, c in enumerate(digits)) for digits in (x, y))
            rows.append([str(value) for value in (point, a, b, a * b)])
        return self.step(
            chapter,
            template("Values are easier to multiply than coefficients"),
            [
                template(
                    "A value of C takes just one multiplication: the value of A times the value "
                    "of B at the same x. The table shows this for three choices of x. Such a "
                    "choice is called a point."
                ),
                WRAPPING[kind],
                template(
                    "So the plan is to turn the coefficients into values, multiply the values, and "
                    "turn the products back into coefficients. That saves work only if both "
                    "conversions are cheap. The next steps choose points that make them cheap."
                ),
            ],
            grid(("x", "A(x)", "B(x)", "C(x)"), rows, (), marked(range(len(rows)), [3])),
        )

    def _modulus(self) -> DemoStep:
        """Return the step that introduces the modulus 2^n + 1, for which 2^n ≡ -1."""
        return self.step(
            Message("the points"),
            template("The trick: 2^{n} ≡ -1"),
            [
                template(
                    "All arithmetic is done modulo 2^{n} + 1 = {modulus}, so only the remainder "
                    "after division by {modulus} is kept. The sign ≡ means that two numbers have "
                    "the same remainder. Every coefficient of C is smaller than {modulus}, so "
                    "taking its remainder loses nothing."
                ),
                template(
                    "Since 2^{n} is one less than the modulus, it behaves like -1. Its square, "
                    "2^{twice_n}, therefore behaves like 1. All that follows rests on this."
                ),
            ],
            Equations(
                [
                    Equation(f"2^{self.n}", f"{self.modulus} - 1", "-1"),
                    Equation(f"2^{2 * self.n}", "(-1)·(-1)", "1"),
                ],
                "≡",
            ),
        )

    def _root(self) -> DemoStep:
        """Return the step that lists the evaluation points, which are powers of a root of unity."""
        half = self.size // 2
        rows = [
            (
                f"w^{j}",
                f"2^{self.g * j}",
                str(pow(2, self.g * j, self.modulus)),
                "-" * (j % self.size >= half) + str(1 << self.g * (j % half)),
            )
            for j in range(self.size + 1)
        ]
        head = (
            Message("point"),
            Message("power of two"),
            Message("remainder"),
            Message("with a sign"),
        )
        return self.step(
            Message("the points"),
            template("The points are the powers of a root of unity"),
            [
                template(
                    "A root of unity is a number whose powers come back to 1. Here 2 is such a "
                    "number, because 2^{twice_n} ≡ 1. We need {size} points, so we take w = "
                    "2^{g}, whose powers come back to 1 after exactly {size} steps. The points "
                    "are w^0 to w^{last}."
                ),
                template(
                    "Two things make these points special. Each is a power of two. And since "
                    "w^{half} = 2^{n} ≡ -1, the second half of them are the negatives of the "
                    "first half."
                ),
            ],
            grid(head, rows, (half, self.size), marked(range(self.size), [3])),
        )

    def _shift(self) -> DemoStep:
        """Return the step that shows why multiplying by a power of two is only a shift.

        The example uses an arbitrary number of n bits.
        """
        x, places = 2**self.n * 5 // 7, self.g if self.k > 1 else 1
        high, low = divmod(x << places, 2**self.n)
        rows = [
            (Message("a number"), x),
            (Message("moved left"), x << places),
            (Message("low"), low),
            (Message("high"), high),
            (Message("low - high"), (low - high) % self.modulus),
        ]
        binary = [f"{value:_b}".replace("_", " ") for _, value in rows]
        has_binary = self.n <= LONGEST_IN_BINARY
        head = ["", *[Message("binary")] * has_binary, Message("decimal")]
        cells = [
            [name, *[bits] * has_binary, str(value)]
            for (name, value), bits in zip(rows, binary, strict=True)
        ]
        return self.step(
            Message("the points"),
            template("Multiplying by a point is only a shift"),
            [
                template(
                    "In binary, multiplying by a power of two moves the bits to the left, just as "
                    "multiplying by 1000 moves decimal digits. The result may be longer than {n} "
                    "bits. Write it as high × 2^{n} + low, where low is its lowest {n} bits. "
                    "Since 2^{n} ≡ -1, this has the same remainder as low - high. So one "
                    "subtraction replaces the division by {modulus}."
                ),
                template(
                    "To evaluate a polynomial at one of our points, we multiply its coefficients "
                    "by powers of w and add them up. That takes only shifts, additions and "
                    "subtractions. This example multiplies {x} by 2^{places}:"
                ),
            ],
            grid(head, cells, (2, 4), marked([4], range(1, len(head)))),
            x=x,
            places=places,
        )
