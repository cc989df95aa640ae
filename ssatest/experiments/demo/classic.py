"""The school method on digits. Kortekaas's *core multiplication* is one digit times one digit."""

from collections.abc import Iterator
from typing import NamedTuple

from ssatest.experiments.demo import results
from ssatest.messages import Message
from ssatest.reference.primitive import product
from ssatest.reference.ssa import digits
from ssatest.results import events
from ssatest.results.events import Event, Tally, hexes

MOST_DIGITS = 32


class CountedProduct(NamedTuple):
    value: int
    cores: int  # the core multiplications that it took


def length(x: int, base: int) -> int:
    """Return the number of digits of x in this base. Zero has one digit."""
    return max(1, digits.length(x, base))


def check_short(base: int, *numbers: int) -> None:
    """Raise ValueError for numbers that are too long to show every core multiplication."""
    if max(numbers) >= base**MOST_DIGITS:
        raise ValueError(
            Message(
                "this demo shows every core multiplication, so a number can have at most "
                "{most} digits in base {base}",
                most=MOST_DIGITS,
                base=base,
            )
        )


def rows_of(x: list[int], y: list[int]) -> list[list[int]]:
    """Return one row for each digit of y, holding that digit times each digit of x."""
    return [[product(p, q) for p in x] for q in y]


def column_sums(rows: list[list[int]]) -> list[int]:
    """Add up the rows of a long multiplication by column. Row j is shifted by j columns."""
    sums = [0] * (len(rows) + len(rows[0]) - 1)
    for j, row in enumerate(rows):
        for i, core in enumerate(row):
            sums[i + j] += core
    return sums


def carried(sums: list[int], base: int) -> list[int]:
    """Propagate the carries through the column sums, and return the digits, lowest first.

    The last digit is the final carry, which may be 0.

    >>> carried([32, 52, 61, 60, 34, 16, 5], 10)
    [2, 5, 6, 6, 0, 0, 7, 0]
    """
    result, carry = [], 0
    for column in sums:
        carry, digit = divmod(column + carry, base)
        result.append(digit)
    return [*result, carry]


def multiply(a: int, b: int, base: int, width: int | None = None) -> CountedProduct:
    """Multiply digit by digit. With `width`, both numbers get leading zeros up to that length.

    >>> multiply(1234, 5678, 10)
    CountedProduct(value=7006652, cores=16)
    """
    rows = rows_of(*(digits.split(x, base, width or length(x, base)) for x in (a, b)))
    return CountedProduct(digits.join(column_sums(rows), base), sum(map(len, rows)))


def for_comparison(a: int, b: int, base: int, width: int) -> dict[Tally, int]:
    """Run Classic, and return a map from its count of core multiplications to its product.

    Add a second entry for operands padded to `width` digits, if padding changes the count.
    """
    plain, padded = multiply(a, b, base), multiply(a, b, base, width)
    runs = {Tally("classic", plain.cores): plain.value}
    if padded.cores != plain.cores:
        runs[Tally("padded", padded.cores, width)] = padded.value
    return runs


def events_of(base: int, a: int, b: int | None) -> Iterator[Event]:
    """Yield the events that show Classic multiplying a by b, or squaring a if b is None."""
    x, y = (digits.split(n, base, length(n, base)) for n in (a, a if b is None else b))
    rows = rows_of(x, y)
    sums = column_sums(rows)
    result = carried(sums, base)
    total = digits.join(sums, base)

    yield events.MethodShown("classic")
    yield from results.inputs(a, b)
    yield events.Columns(
        f"{base:x}", hexes(x), hexes(y), tuple(map(hexes, rows)), hexes(sums), hexes(result)
    )
    yield events.Sum(f"{base:x}", hexes(sums), f"{total:x}")
    yield events.Counted("cores", (Tally("classic", sum(map(len, rows))),))
    yield from results.checked("Classic", a, b, digits.join(result, base), total)
