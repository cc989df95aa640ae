"""Sizes, ratios and long numbers, as people type them. A ValueError gives the reason."""

import re
from contextlib import suppress
from fractions import Fraction

LARGEST_SIZE = 2**62
PREFIXES = "kmgt"
SIZE_EXAMPLES = "4096, 2^20, 1e6, 1_000_000, 64k, 4Mi or 1.5G"

_BLANKS = "[\\s_'\u2019]"
_SIZE = re.compile(
    r"(?:(?P<base>\d+)(?:\^|\*\*)(?P<power>\d{1,3})"
    r"|(?P<figure>\d[\d.,]*|[.,]\d+)(?:e\+?(?P<exponent>\d{1,3}))?)"
    r"(?:(?P<prefix>[kmgt])(?P<binary>i)?)?(?P<unit>bits?|b|bytes?)?",
    re.IGNORECASE | re.ASCII,
)


def _readings(figure: str) -> set[Fraction]:
    """Return all that a figure can mean, with either of . and , grouping and the other decimal."""
    found = set()
    for group, point in (",.", ".,"):
        whole, _, fraction = figure.partition(point)
        grouped = re.fullmatch(rf"\d*|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+", whole)
        if grouped and re.fullmatch(r"\d*", fraction) and (fraction or point not in figure):
            found.add(Fraction(int(whole.replace(group, "") + fraction), 10 ** len(fraction)))
    return found


def size(text: str) -> int:
    """Return a number of bits.

    >>> [size(text) for text in ("2^20", "1.000.000", "64k", "1,5 Gbit", "4Mi", "4,096")]
    [1048576, 1000000, 64000, 1500000000, 4194304, 4096]
    """
    match = _SIZE.fullmatch(re.sub(_BLANKS, "", text))
    if not match or not (values := _values(match)):
        raise ValueError(f"{text!r} is not a size in bits; write it as {SIZE_EXAMPLES}")
    if match["unit"] and (match["unit"] == "B" or "y" in match["unit"].lower()):
        raise ValueError(f"{text!r} may mean bytes, and sizes are in bits: write 'bit', or no unit")
    whole = sorted(int(value) for value in values if value.denominator == 1)
    if len(whole) > 1:
        raise ValueError(
            f"{text!r} is ambiguous: it is {whole[0]} bits if the separator is a decimal one, and "
            f"{whole[1]} if it groups digits; write one of those"
        )
    if not whole:
        raise ValueError(f"{text!r} is not a whole number of bits")
    if not 1 <= whole[0] <= LARGEST_SIZE:
        raise ValueError(f"{text!r} is out of range: a size is from 1 to 2^62 bits")
    return whole[0]


def _values(match: re.Match[str]) -> set[Fraction]:
    scale = 10 ** int(match["exponent"] or 0)
    if match["prefix"]:
        scale *= (1024 if match["binary"] else 1000) ** (
            1 + PREFIXES.index(match["prefix"].lower())
        )
    if match["base"]:
        return {Fraction(int(match["base"]) ** int(match["power"]) * scale)}
    return {reading * scale for reading in _readings(match["figure"])}


def sizes(text: str) -> list[int]:
    """Return a list of sizes, separated by commas, or by semicolons if they hold commas themselves.

    >>> sizes("128,256,512"), sizes("1,000,000"), sizes("1,5G; 2G")
    ([128, 256, 512], [1000000], [1500000000, 2000000000])
    """
    if ";" in text:
        return [size(item) for item in text.split(";") if item.strip()] or [size(text)]
    items = [item for item in text.split(",") if item.strip()]
    if len(items) > 1:
        as_one = None
        with suppress(ValueError):
            as_one = None if re.search(r",\s", text) else size(text)
        if any(re.match(r"0\d", item) for item in items[1:]):  # no size starts so: these are groups
            return [size(text)]
        if as_one and len(items[0].strip()) == 1:  # hardly a size by itself
            raise ValueError(
                f"{text!r} is ambiguous: it may be one size of {as_one} bits, or a list; write "
                f"{as_one}, or put a space after each comma"
            )
    return [size(item) for item in items or [text]]


def ratio(text: str) -> tuple[int, int]:
    """Return the ratio of two lengths, the longer first.

    >>> ratio("3:2"), ratio("1/4"), ratio("1,5")
    ((3, 2), (4, 1), (3, 2))
    """
    number = r"\s*(\d{1,9}(?:[.,]\d{1,2})?)\s*"
    match = re.fullmatch(f"{number}(?:[:/x]{number})?", text, re.ASCII)
    terms = [Fraction((term or "1").replace(",", ".")) for term in match.groups()] if match else [0]
    if not all(terms):
        raise ValueError(f"{text!r} is not a ratio; write it as 3:2")
    value = Fraction(max(terms), min(terms))
    return value.numerator, value.denominator


def seconds(text: str) -> float:
    """
    >>> seconds("0,5"), seconds("20 ms"), seconds("2min")
    (0.5, 0.02, 120.0)
    """
    units = {"": 1, "s": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "m": 60, "min": 60, "h": 3600}
    match = re.fullmatch(r"\s*(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?\s*([a-zµ]*)\s*", text.lower())
    if not match or match[3] not in units:
        raise ValueError(f"{text!r} is not a positive number of seconds")
    value = float(match[1].replace(",", ".") + (match[2] or "")) * units[match[3]]
    if not 1e-12 <= value <= 1e12:
        raise ValueError(f"{text!r} is out of range: seconds are above 0 and at most 1e12")
    return value


def integer(text: str) -> int:
    """Return a non-negative number of any length: decimal, 0x hexadecimal, or grouped as in a log.

    >>> integer("11.234"), integer("1,153\\n   ,412"), integer("0xFF_FF")
    (11234, 1153412, 65535)
    """
    compact = re.sub(_BLANKS, "", text)
    if re.fullmatch(r"0[xX][0-9a-fA-F]+", compact):
        return int(compact, 16)
    if re.fullmatch(r"\d+|\d{1,3}(\.\d{3})+|\d{1,3}(,\d{3})+", compact, re.ASCII):
        return int(re.sub("[.,]", "", compact))
    shown = text if len(text) < 40 else text[:36] + "..."
    raise ValueError(
        f"{shown!r} is not a whole number of 0 or more; write it in decimal (11234), grouped in "
        "threes (11.234) or in hexadecimal (0x2be2)"
    )


def percent(text: str) -> float:
    if not (match := re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*%?\s*", text)):
        raise ValueError(f"{text!r} is not a percentage of 0 or more")
    return float(match[1].replace(",", "."))
