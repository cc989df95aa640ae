"""The last step of the SSA page: how many digit operations Classic, Karatsuba and SSA need."""

from functools import cache
from math import ceil, log2, log10

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.messages.figures import number
from ssatest.output.steps.figures import DemoStep, grid, step

LONG = (100, 10_000, 1_000_000, 100_000_000)  # decimal digits


def classic(a_digits: int, b_digits: int) -> int:
    """Count Classic's digit operations: a multiplication and an addition per pair of digits."""
    return 2 * a_digits * b_digits


@cache
def karatsuba(digits: int) -> int:
    """Count Karatsuba's digit operations: three half-length products and 4 × `digits` additions.

    >>> karatsuba(4) == 3 * classic(2, 2) + 16
    True
    """
    half = ceil(digits / 2)
    return 3 * min(classic(half, half), karatsuba(half)) + 4 * digits if digits > 1 else 2


def _decimal_digits(bits: int) -> int:
    return ceil(bits * log10(2))


def ssa_in(k: int, element_bits: int, transforms: int = 3) -> int:
    """Count SSA's digit operations for a container of 2^k elements of `element_bits` bits.

    The count covers the dyadic stage, plus an addition, a subtraction and a shift for each
    butterfly.
    """
    digits, butterflies = _decimal_digits(element_bits), transforms * k << k - 1
    return (_cheapest(digits) << k) + 3 * butterflies * digits


def _cheapest(digits: int) -> int:
    """Count the digit operations of the cheapest method for operands of this length."""
    simple = min(classic(digits, digits), karatsuba(digits))
    return simple if digits < LONG[0] else min(simple, ssa(digits))


@cache
def ssa(digits: int) -> int:
    """Count SSA's digit operations at its best k.

    The number of bits in an element is rounded up to a multiple of 2^(k-1).
    """
    bits, counts = digits * log2(10), []
    for k in range(3, round(log2(bits) / 2) + 4):
        multiple = 1 << k - 1
        counts.append(ssa_in(k, ceil((2 * ceil(bits / multiple) + k) / multiple) * multiple))
    return min(counts)


def _rounded(count: int) -> str:
    """Write a large count with two significant digits.

    >>> _rounded(2_345_678)
    '2.3 × 10^6'
    """
    if count < 10**5:
        return number(count)
    figures, exponent = f"{count:.1e}".split("e")
    return Message(
        "{whole}.{tenths} × 10^{n}", whole=figures[0], tenths=figures[2], n=int(exponent)
    )


def work_step(a: int, b: int | None, k: int, element_bits: int) -> DemoStep:
    """Return the step that compares the operation counts of Classic, Karatsuba and SSA.

    `b` is None for a squaring.
    """
    x, y = len(str(a)), len(str(a if b is None else b))
    transforms = 2 if b is None else 3
    counts = [
        (classic(x, y), karatsuba(max(x, y)), ssa_in(k, element_bits, transforms)),
        *((classic(digits, digits), karatsuba(digits), ssa(digits)) for digits in LONG),
    ]
    labels = [Message("these numbers"), *map(number, LONG)]
    table = grid(
        (Message("decimal digits"), "Classic", "Karatsuba", "SSA"),
        [(label, *map(_rounded, row)) for label, row in zip(labels, counts, strict=True)],
        [1],
        {(i, 1 + row.index(min(row))): "new" for i, row in enumerate(counts)},
    )
    figures = {
        "size": 1 << k,
        "digits": _decimal_digits(element_bits),
        "butterflies": transforms * k << k - 1,
        "classic": x * y,
    }
    return step(
        template("Was it worth it?"),
        [
            template(
                "For these numbers, the school method (Classic) needs {classic} multiplications "
                "of single digits. SSA needed {size} multiplications of numbers with up to "
                "{digits} digits, plus {butterflies} butterflies. For short numbers SSA is more "
                "work."
            ),
            template(
                "For long numbers SSA wins, because its work grows more slowly. Suppose that the "
                "numbers get twice as long. Classic's work then grows fourfold. Karatsuba's "
                "method is another fast way to multiply, and its work triples. SSA's work little "
                "more than doubles."
            ),
            template(
                "The table counts every addition, subtraction, shift and multiplication of single "
                "digits. The lowest count in each row is marked. For real times, use the command "
                "`ssatest run`."
            ),
        ],
        [table],
        {name: number(figure) for name, figure in figures.items()},
        Message("the work"),
    )
