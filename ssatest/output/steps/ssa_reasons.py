"""The steps of the SSA page that say why the method works, each with this demo's own numbers."""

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
        "Two points determine a line, and three a parabola. In the same way, the values at {size} "
        "points determine any polynomial with up to {size} coefficients, such as C. We take {size} "
        "because a power of two can be halved again and again. Each value of C takes just one "
        "multiplication: a value of A times a value of B. That only helps if it is cheap to go "
        "from coefficients to values and back, so the next steps choose the points with care."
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
    """The explanations for a container of 2^k elements modulo 2^n + 1, with digits in this base."""

    k: int
    n: int
    base: int

    @property
    def size(self) -> int:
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

    def _step(
        self, chapter: str, title: str, text: Sequence[str], *figures: Figure, **more: object
    ) -> DemoStep:
        names = self.names | {name: str(value) for name, value in more.items()}
        return step(title, text, figures, names, chapter)

    def opening(self, kind: str, a: Sequence[int], b: Sequence[int] | None) -> Iterator[DemoStep]:
        """Yield the steps before the first computation. `a` and `b` are digits, lowest first."""
        chapter, x, y = Message("the idea"), _trimmed(a), _trimmed(a if b is None else b)
        yield self._step(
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
        yield self._convolution(chapter, kind, x, y)
        yield from (self._modulus(), self._root(), self._shift())

    def _convolution(self, chapter: str, kind: str, x: Sequence[int], y: Sequence[int]) -> DemoStep:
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
        return self._step(
            chapter,
            template("The product is a convolution"),
            [
                template(
                    "The product of the two numbers is C({base}), where C(x) = A(x) · B(x). The "
                    "coefficients of C are the column sums of the school method. Together they "
                    "are called the convolution of the digits. Working them out as below "
                    "multiplies every digit by every digit, which takes {count} multiplications."
                ),
                WRAPPING[kind],
            ],
            Equations(rows),
            count=len(x) * len(y),
        )

    def _modulus(self) -> DemoStep:
        return self._step(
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
        return self._step(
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

        The example uses an arbitrary number that fills an element.
        """
        x, places = 2**self.n * 5 // 7, self.g if self.k > 1 else 1
        high, low = divmod(x << places, 2**self.n)
        rows = [
            (Message("a number"), x),
            (Message("moved left"), x << places),
            (Message("the lowest {n} bits", n=self.n), low),
            (Message("the bits that stick out"), high),
            (Message("their difference"), (low - high) % self.modulus),
        ]
        binary = [f"{value:_b}".replace("_", " ") for _, value in rows]
        has_binary = self.n <= LONGEST_IN_BINARY
        head = ["", *[Message("binary")] * has_binary, Message("decimal")]
        cells = [
            [name, *[bits] * has_binary, str(value)]
            for (name, value), bits in zip(rows, binary, strict=True)
        ]
        return self._step(
            Message("the points"),
            template("Multiplying by a point is only a shift"),
            [
                template(
                    "In binary, multiplying by a power of two moves the bits to the left, just as "
                    "multiplying by 1000 moves decimal digits. The bits that stick out beyond the "
                    "lowest {n} count in units of 2^{n}, which is -1. So they are cut off and "
                    "subtracted. No division is needed to find the remainder."
                ),
                template(
                    "Evaluating a polynomial at our points multiplies only by powers of w. So it "
                    "needs only shifts, additions and subtractions. This example multiplies {x} by "
                    "2^{places}:"
                ),
            ],
            grid(head, cells, (2, 4), marked([4], range(1, len(head)))),
            x=x,
            places=places,
        )

    def halving(self, coefficients: Sequence[int], chapter: str) -> DemoStep:
        """Explain the butterfly, with the two halves of A's coefficients."""
        low, high = coefficients[: self.size // 2], coefficients[self.size // 2 :]
        return self._step(
            chapter,
            template("Evaluating at all points at once: the transform"),
            [
                template(
                    "Turning the coefficients into the values at all the points is called the "
                    "transform. To share the work between the points, split A into a lower and an "
                    "upper half: A(x) = L(x) + x^{half} · H(x). At the point w^j, the factor "
                    "x^{half} is (w^{half})^j, which is (-1)^j. So A equals L + H at the even "
                    "powers of w, and L - H at the odd powers."
                ),
                template(
                    "We would like to use only the points w^0, w^2, w^4 and so on. Multiplying "
                    "those by w gives the other points. So we define M(x) = L(w·x) - H(w·x): then "
                    "M(w^0) = A(w^1), M(w^2) = A(w^3), and so on. Since (w·x)^i = w^i · x^i, we "
                    "get M by multiplying the coefficient of x^i in L - H by w^i. That w^i is "
                    "called a twiddle factor."
                ),
                template(
                    "Two polynomials of half the length remain: L + H and M. Both must be "
                    "evaluated at the even powers, which are the powers of w^2. That is the same "
                    "problem at half the size, and we can go on halving."
                ),
            ],
            Equations(
                [Equation("L(x)", "", polynomial(low)), Equation("H(x)", "", polynomial(high))]
            ),
        )

    def way_back(self, coefficients: Sequence[int], chapter: str) -> DemoStep:
        """Explain how a transform is undone, using a butterfly from A's first round."""
        half = self.size // 2
        first = min(1, half - 1)
        x, y, shift = coefficients[first], coefficients[first + half], first * self.g
        total, twiddled = (x + y) % self.modulus, (x - y << shift) % self.modulus
        difference, back = (x - y) % self.modulus, (2 * self.n - shift) % (2 * self.n)
        rows = [
            Equation("s", f"{x} + {y}", str(total)),
            Equation("d", f"({x} - {y}) × 2^{shift}", str(twiddled)),
            Equation("d / t", f"{twiddled} × 2^{back}", str(difference)),
            Equation("s + d / t", f"{total} + {difference}", f"2 × {x}"),
            Equation("s - d / t", f"{total} - {difference}", f"2 × {y}"),
        ]
        return self._step(
            chapter,
            template("Why there is a way back"),
            [
                template(
                    "The container now holds the values of C. They are exactly what the transform "
                    "would have made of C's coefficients. So undoing the transform gives us those "
                    "coefficients."
                ),
                template(
                    "Every butterfly can be undone. It turned p and q into s = p + q and "
                    "d = (p - q) × t, where t is the twiddle factor. Then s + d / t is 2p, and "
                    "s - d / t is 2q. Dividing by t is a shift too: since 2^{twice_n} ≡ 1, "
                    "dividing by 2^e is the same as multiplying by 2^({twice_n} - e)."
                ),
                template(
                    "So we undo the rounds one by one, the last round first. Each doubles the "
                    "numbers, which makes a factor {size} in all. Here is one butterfly from "
                    "round 1, made and then undone:"
                ),
            ],
            Equations(rows, "≡"),
        )

    def reversal(self, chapter: str) -> DemoStep:
        """Explain why the coefficients come out in reverse order."""
        return self._step(
            chapter,
            template("A shortcut that reverses the order"),
            [
                template(
                    "The way back should divide by each twiddle factor. The next steps multiply by "
                    "it instead, so that a program needs only one set of factors. That replaces w "
                    "by 1/w everywhere on the way back."
                ),
                template(
                    "The effect is harmless. Since w^{size} ≡ 1, the first power of w equals power "
                    "{last} of 1/w, as the lines below show. So the coefficient of x^1 comes out "
                    "where that of x^{last} belongs, in element {last}. In the same way all the "
                    "coefficients come out in reverse order, except that of x^0, which stays in "
                    "element 0."
                ),
            ],
            Equations(
                [
                    Equation(f"w^{i}", "", f"(1/w)^{-i % self.size}")
                    for i in range(min(self.size, 4))
                ],
                "≡",
            ),
        )
