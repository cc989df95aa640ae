"""Parsing lists of sizes. A comma or a space may separate two sizes, or group the digits of one.

`65,536` is one size and `128,256` is two, although they look alike. People mostly ask for usual
sizes: powers of two, round numbers, or the sizes used in cryptography. So we try several ways to
split the text, and choose the split with the fewest unusual sizes. A split that gives a size too
large for any machine is ranked last. If more than one split is valid, a note tells the user which
split was chosen.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ssatest.cli.figures import announce, one_line, quoted, tidy
from ssatest.cli.numbers import DIGITS, LARGEST_SIZE, is_in_digits, size, size_readings
from ssatest.harness.ladder import LARGEST_BITS, ladder
from ssatest.messages import Message, joined

MOST_GROUPS = 7  # a size of up to 2^62 has at most this many groups of digits
RUNGS = frozenset((16, 32, *ladder(1, LARGEST_SIZE)))
# The bits of standard curves and prime fields, and of keys for RSA and Diffie-Hellman.
CRYPTOGRAPHIC = frozenset((
    112, 113, 131, 163, 233, 239, 251, 252, 253, 254, 283, 298, 377, 381, 409, 434, 446, 455, 503,
    509, 521, 571, 607, 610, 638, 751, 753, 761, 1536, 3072, 6144, 7680, 15360,
))  # fmt: skip
BEYOND_ANY_MACHINE = 2**44  # bits
_ONLY_THE_LAST_IN_DIGITS = re.compile(rf"(?:(?!bit|{DIGITS}).)*(?:{DIGITS})", re.IGNORECASE)


def sizes(text: str) -> list[int]:
    """Parse a list of sizes, and return them in bits. A semicolon always separates two sizes.

    >>> sizes("64,91,128"), sizes("1,000,000"), sizes("1024 2048"), sizes("1,5G; 128 256")
    ([64, 91, 128], [1000000], [1024, 2048], [1500000000, 128256])
    """
    found = [readings for item in text.split(";") for readings in _item(item, ";" in text)]
    if not found:
        return [size(text)]
    taken = [bits for readings in found for bits in readings[0]]
    other = [bits for readings in found for bits in readings[:2][-1]]
    if other != taken:
        announce(
            text, joined(" ", (_count(taken), f"({_listed(taken)})")), _count(other), _listed(other)
        )
    elif ";" not in text and len(taken) > 1 and _ONLY_THE_LAST_IN_DIGITS.fullmatch(one_line(text)):
        announce(
            text,
            Message("bits, but for the last size"),
            Message("digits"),
            Message("the unit after each size"),
        )
    return taken


def _count(bits: Sequence[int]) -> str:
    """Return the words for the number of sizes, such as "one size" or "3 sizes"."""
    return Message("one size") if len(bits) == 1 else Message("{count} sizes", count=len(bits))


def _listed(bits: Sequence[int]) -> str:
    """Format a list of sizes as a single, unambiguous shell argument."""
    return str(bits[0]) if len(bits) == 1 else "'" + "; ".join(map(str, bits)) + "'"


def _item(item: str, delimited: bool) -> Iterator[list[list[int]]]:
    """Split a text without semicolons into parts, and yield the possible readings of each part.

    The text is split only at separators that cannot occur inside a number, such as a comma followed
    by a space. A reading is a list of sizes that a part could mean. The likeliest reading comes
    first.

    `delimited` is true if the text comes from a longer list that has semicolons. The whole text is
    then read as a single size if possible.
    """
    if delimited and size_readings(item):
        yield [[size(item)]]
        return
    # Remove the spaces inside a size, as in `2 ^ 20` or `64 k bits`.
    compact = re.sub(r"(?<=\S) +(?=[a-zA-Z^*])|(?<=[*^]) +", "", tidy(item))
    if re.fullmatch(r"[^\s,]+", compact) and (size_readings(item) or not size_readings(compact)):
        # Parse `item`, not `compact`, so that an error quotes the text with its spaces.
        yield [[size(item)]]
        return
    compact = re.sub(f"({DIGITS})[, ]", "\\1\t", compact, flags=re.IGNORECASE)
    for stretch in re.split(r"[\s,]{2,}|[\t\r\n]|^,|,$", compact):
        if stretch:
            yield _readings(one_line(stretch))


def _readings(stretch: str) -> list[list[int]]:
    """Return the lists of sizes that a text could mean, the likeliest first."""
    if is_in_digits(stretch) and _is_one_figure(stretch):
        return _in_digits(stretch)
    if re.fullmatch(r"\d+,\d+[kmgte].*", stretch, re.IGNORECASE) and size_readings(stretch):
        return _with_decimal_comma(stretch)
    splits = ([stretch], stretch.split(","), stretch.split(" "), _regrouped(stretch))
    found: list[list[int]] = []
    for items in splits:
        # A leading zero marks a group of digits, as in 1,000, so it cannot start a new size.
        if not any(re.match(r"0\d", item) for item in items[1:]):
            with suppress(ValueError):
                if (reading := [_without_decimal_comma(item) for item in items]) not in found:
                    found.append(reading)
    if not found:
        for item in splits[-1]:
            size(item)  # this raises the error that explains the refusal
        return [[size(stretch)]]
    return sorted(found, key=_oddness)


def _oddness(reading: Sequence[int]) -> tuple[bool, int]:
    """Return a sort key that puts the likeliest list of sizes first.

    The key says whether any size is too large to be meant, and how many sizes are unusual.
    """
    unusual = [bits for bits in reading if not _is_usual(bits)]
    is_too_large = max(reading) > BEYOND_ANY_MACHINE or max(unusual, default=0) > LARGEST_BITS
    return is_too_large, len(unusual)


def _is_one_figure(stretch: str) -> bool:
    """Tell whether a text with the unit `digits` is one size, and not a list of sizes.

    It is one size if a comma follows its first digit, as in `1,5 miljoen cijfers` (Dutch for 1.5
    million digits). It is also one size if it can be read as a whole number of digits, as `12,5
    miljoen cijfers` can. Neither rule applies to `100,2000 digits`.
    """
    return stretch[1] == "," or any(count.denominator == 1 for count in size_readings(stretch))


def _in_digits(stretch: str) -> list[list[int]]:
    """Return the lists of sizes that a text with the unit `digits` could mean.

    For example, `100,200 digits` could be one size or two. The single size always comes first.
    """
    two = re.fullmatch(r"([1-9]\d+)[, ]([1-9]\d\d)(\D+)", stretch)
    others = [[size(two[1] + two[3]), size(two[2] + two[3])]] if two else []
    return [[size(stretch)], *others]


def _without_decimal_comma(item: str) -> int:
    """Parse one size. Raise ValueError if it has a decimal comma and no unit, as `64,0` does."""
    if re.fullmatch(r"\d+,(\d\d?|\d{4,})", item):  # 64,0 is a mistyped list, not 64.0
        raise ValueError(item)
    return size(item)


def _with_decimal_comma(stretch: str) -> list[list[int]]:
    """Return the meanings of a text such as `16,5M`, the likeliest first.

    The first meaning is the two sizes 16 and 5M, and the second is the single size 16.5M.

    Two kinds of text are treated differently. `0,5G` and `1,05G` are read as a single size, because
    no size in a list starts with a zero. Any other text with only one digit before the comma, such
    as `1,5G`, is refused as ambiguous if both meanings are valid.
    """
    first, second = stretch.split(",", 1)
    if first == "0" or second.startswith("0"):
        return [[size(stretch)]]
    two, one = [size(first), size(second)], min(size_readings(stretch))
    if one.denominator != 1 or one > LARGEST_SIZE:
        return [two]
    if len(first) == 1:
        raise ValueError(
            Message(
                "{text} is ambiguous: it may be one size of {bits} bits, or a list; write "
                "{bits}, or put a space after each comma",
                text=quoted(stretch),
                bits=one,
            )
        )
    return [two, [int(one)]]


def _regrouped(stretch: str) -> list[str]:
    """Split a list at its commas and spaces, but keep the digit groups of one size together.

    A group that starts with a zero stays with the group before it, as in `1,000`. Groups also stay
    together if they form a size that `ssatest run` times by default, as in `65,536`.
    """
    parts = re.findall(r"[, ]?[^, ]+", stretch)  # each with the separator before it
    items, start = [], 0
    while start < len(parts):
        ends = range(min(start + MOST_GROUPS, len(parts)), start + 1, -1)
        end = next((end for end in ends if _spells_a_rung(parts[start:end])), start + 1)
        while end < len(parts) and re.match(r".0\d\d", parts[end]):
            end += 1
        items.append("".join(parts[start:end]).lstrip(", "))
        start = end
    return items


def _spells_a_rung(parts: Sequence[str]) -> bool:
    """Tell whether these digit groups together form a size that `ssatest run` times by default."""
    match = re.fullmatch(r"[, ]?([1-9]\d{0,2}([, ])\d{3}(?:\2\d{3})*)(?:bits?)?", "".join(parts))
    return match is not None and int(match[1].replace(match[2], "")) in RUNGS


def _is_usual(bits: int) -> bool:
    """Tell whether people commonly ask for this size.

    The usual sizes are those that `ssatest run` times by default, round numbers, and the sizes used
    in cryptography. A size from 32 to 999 bits is also usual if it is a multiple of 32, or one bit
    away from a multiple of 64.
    """
    decimal = bits >= 50 and bits % 10 == 0 and len(str(bits).rstrip("0")) <= 2
    at_an_edge = 32 <= bits < 1000 and bits % 64 in (63, 0, 1, 32)
    return decimal or at_an_edge or bits in RUNGS or bits in CRYPTOGRAPHIC
