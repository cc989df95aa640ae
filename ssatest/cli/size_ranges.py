"""Ranges in a list of sizes: `10000..20000`, or with a step, `10000..20000:2500`."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from ssatest.cli import size_lists
from ssatest.cli.figures import quoted
from ssatest.cli.numbers import is_in_digits, size, size_readings
from ssatest.messages import Message, figures
from ssatest.results import digits

SIZES_IN_A_RANGE, MOST_SIZES = 16, 10_000
_DOTS = re.compile(r"\.{2,}|…")


def too_many(count: int) -> Message:
    """Return the error message for a list with more than MOST_SIZES sizes."""
    return Message(
        "that makes {count} sizes, and the most is {most}: take a larger step or a shorter range",
        count=figures.number(count),
        most=figures.number(MOST_SIZES),
    )


def sizes(text: str) -> list[int]:
    """Return the sizes in a list that may hold ranges.

    >>> sizes("10000..20000:2500"), sizes("64;1k..2k:500"), len(sizes("2^13..2^14"))
    ([10000, 12500, 15000, 17500, 20000], [64, 1000, 1500, 2000], 16)
    """
    if not _DOTS.search(text):
        return size_lists.sizes(text)
    found: list[int] = []
    for item in (item for item in text.split(";") if item.strip()):
        found += _item(item) if _DOTS.search(item) else size_lists.sizes(f"{item};")
    return found


def _item(item: str) -> list[int]:
    """Return the sizes in `item`, a text that has at least one range and no semicolon.

    A comma in the item may separate sizes or group digits.
    """
    parts = _DOTS.split(item)
    if len(parts) == 2 and (in_digits := _in_digits(item, parts[0], *parts[1].split(":"))):
        return in_digits
    is_one_range = len(parts) == 2 and all(map(size_readings, (parts[0], *parts[1].split(":"))))
    if is_one_range and not _can_be_lists(item):
        return _read(item, lambda text: [size(text)])
    return _read(item, size_lists.sizes)


def _can_be_lists(item: str) -> bool:
    """Tell whether the text is valid if each side of a `..` is read as a list of sizes."""
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        return bool(_read(item, size_lists.sizes))
    return False


def _read(item: str, read: Callable[[str], list[int]]) -> list[int]:
    """Return the sizes in a text with ranges.

    The function `read` parses the text on each side of a `..` into a list of sizes. The range runs
    from the last size before the `..` to the first size after it.
    """
    first, *others = _DOTS.split(item)
    if not all(part.strip() for part in (first, *(p for o in others for p in o.split(":")))):
        raise ValueError(_not_a_range(item))
    found, can_start = read(first), True
    for part in others:
        end, *steps = (read(text) for text in part.split(":"))
        if not can_start or len(steps) > 1 or (steps and len(end) > 1):
            raise ValueError(_not_a_range(item))
        step, *rest = steps[0] if steps else (0, *end[1:])
        found += [*_spread(item, found.pop(), end[0], step), *rest]
        can_start = bool(rest)
    return found


def _in_digits(item: str, *texts: str) -> list[int] | None:
    """Return the sizes, in bits, of a range in decimal digits, such as `1000..2000 digits`.

    `texts` holds the range's two ends and its optional step. If one of these texts has the unit
    `digits`, that unit applies to all of them. Return None if the range is not in digits.
    """
    if len(texts) > 3 or not any(map(is_in_digits, texts)) or not all(map(size_readings, texts)):
        return None
    # If any part is in bits, the unit `digits` does not carry over to the other parts.
    if any(re.search("bit", text, re.IGNORECASE) for text in texts):
        return None
    bits = (size(text if is_in_digits(text) else f"{text} digits") for text in texts)
    first, last, *step = (digits.of_bits(count) for count in bits)
    return [digits.to_bits(count) for count in _spread(item, first, last, *step)]


def _not_a_range(item: str) -> Message:
    """Return the error message for a malformed range."""
    return Message(
        "{text} is not a range; write it as 10000..20000, or with a step as 10000..20000:2500",
        text=quoted(item.strip()),
    )


def _spread(item: str, first: int, last: int, step: int = 0) -> list[int]:
    """Return the sizes from `first` to `last`, at intervals of `step`.

    Without a step, return up to SIZES_IN_A_RANGE evenly spaced sizes. `item` is the text that the
    user typed, which is needed only for an error message.
    """
    if first > last:
        raise ValueError(
            Message(
                "the range {text} goes down: put the smaller size first", text=quoted(item.strip())
            )
        )
    if not step:
        between = (Fraction(i, SIZES_IN_A_RANGE - 1) for i in range(SIZES_IN_A_RANGE))
        return sorted({first + round((last - first) * part) for part in between})
    if (count := (last - first) // step + 1) > MOST_SIZES:
        raise ValueError(too_many(count))
    return list(range(first, last + 1, step))
