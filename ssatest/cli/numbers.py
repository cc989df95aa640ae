"""Parsing sizes, durations, ratios and long numbers, as people type them and as we print them.

An invalid text raises ValueError. A text with two meanings either raises ValueError, or is accepted
with a TwoReadings warning.
"""

import re
from fractions import Fraction

from ssatest.cli.figures import FIGURE, announce, one_line, plain, quoted, readings
from ssatest.messages import Message
from ssatest.results import digits

LARGEST_SIZE = 2**62
PREFIXES = "kmgt"
SIZE_EXAMPLES = Message("4096, 2^20, 1e6, 1_000_000, 64k, 4Mi, 1.5G or '1000 digits'")
MULTIPLES = {"thousand": 3, "duizend": 3, "million": 6, "miljoen": 6, "billion": 9, "miljard": 9}
DIGITS = r"(?:decimal ?)?digits?|(?:decimale? ?)?cijfers?"

TIME_UNITS = {
    name: Fraction(length)
    for length, names in {
        "1e-9": "ns nsec nanosecond nanoseconds nanoseconde nanoseconden",
        "1e-6": "us \u03bcs usec microsecond microseconds microseconde microseconden",
        "1e-3": "ms msec millisecond milliseconds milliseconde milliseconden",
        "1": "s sec secs second seconds seconde seconden",
        "60": "m min mins minute minutes minuut minuten",
        "3600": "h hr hrs hour hours uur uren",
        "86400": "d day days dag dagen",
    }.items()
    for name in names.split()
}

_SIZE = re.compile(
    r"(?:(?P<base>\d{1,40}) ?(?:\^|\*\*) ?(?P<power>\d{1,3})"
    rf"|(?P<figure>{FIGURE})(?:e ?\+? ?(?P<exponent>\d{{1,3}}))?)"
    rf" ?(?:(?P<prefix>[kmgt])(?P<binary>i)?|(?P<multiple>{'|'.join(MULTIPLES)}))?"
    rf" ?(?:(?P<unit>bits?|b|bytes?)|(?P<digits>{DIGITS}))?",
    re.IGNORECASE | re.ASCII,
)


def is_in_digits(text: str) -> bool:
    """Tell whether a text is a size whose unit is decimal digits, such as `1000 digits`."""
    return bool((match := _SIZE.fullmatch(one_line(text))) and match["digits"])


def size_readings(text: str) -> list[Fraction]:
    """Return every value that a text could mean if it is read as a single size.

    The values are in the text's own unit, bits or digits. They may be fractional or out of range.
    The list is empty if the text is not written as a size. A size in bytes raises ValueError.
    """
    if not (match := _SIZE.fullmatch(one_line(text))):
        return []
    if match["unit"] and (match["unit"] == "B" or "y" in match["unit"].lower()):
        raise ValueError(
            Message(
                "{text} may mean bytes, and sizes are in bits: write 'bit', or no unit",
                text=quoted(text),
            )
        )
    scale = 10 ** (
        int(match["exponent"] or 0) + MULTIPLES.get((match["multiple"] or "").lower(), 0)
    )
    if prefix := match["prefix"]:
        scale *= (1024 if match["binary"] else 1000) ** (1 + PREFIXES.index(prefix.lower()))
    if match["base"]:
        return [Fraction(int(match["base"]) ** int(match["power"]) * scale)]
    found = readings(match["figure"])
    # A number without a multiplier must be whole, so prefer the reading with thousands separators.
    # For example, a Dutch log prints 64000 as 64.000.
    if scale == 1:
        found = [reading for reading in found if reading.grouped] or found
    return [reading.value * scale for reading in found]


def size(text: str) -> int:
    """Parse a size, and return it in bits.

    >>> [size(text) for text in ("2^20", "1.000.000", "64k", "1,5 Gbit", "4Mi", "4,096")]
    [1048576, 1000000, 64000, 1500000000, 4194304, 4096]
    >>> size("1000 digits"), size("1,5 miljoen cijfers")
    (3322, 4982893)
    """
    if not (values := sorted(size_readings(text))):
        raise ValueError(
            Message(
                "{text} is not a size in bits or digits; write it as {examples}",
                text=quoted(text),
                examples=SIZE_EXAMPLES,
            )
        )
    count, unit = values[0], Message("digits") if is_in_digits(text) else "bits"
    bits = digits.to_bits(count) if unit == "digits" else count
    if not 1 <= bits <= LARGEST_SIZE:
        raise ValueError(
            Message("{text} is out of range: a size is from 1 to 2^62 bits", text=quoted(text))
        )
    if len(values) > 1:
        raise ValueError(
            Message(
                "{text} is ambiguous: it is {small} {unit} if the separator is a decimal "
                "one, and {large} if it groups digits; write one of those",
                text=quoted(text),
                small=round(count),
                unit=unit,
                large=values[1],
            )
        )
    if count.denominator != 1:
        raise ValueError(
            Message("{text} is not a whole number of {unit}", text=quoted(text), unit=unit)
        )
    return int(bits)


def ratio(text: str) -> tuple[int, int]:
    """Parse the ratio of two lengths, and return it in lowest terms, the larger term first.

    >>> ratio("3:2"), ratio("1/4"), ratio("1.5")
    ((3, 2), (4, 1), (3, 2))
    """
    line = one_line(text).lower()
    match = re.fullmatch(f"({FIGURE})(?:[:/x×] ?({FIGURE}))?", line)
    terms = [readings(term or "1") for term in match.groups()] if match else [[]]
    if not all(term and term[0].value for term in terms):
        raise ValueError(Message("{text} is not a ratio; write it as 3:2", text=quoted(text)))
    taken, other = ([term[which].value for term in terms] for which in (0, -1))
    value = max(taken) / min(taken)
    if value.numerator > LARGEST_SIZE:
        raise ValueError(
            Message("{text} is out of range: a ratio's terms are at most 2^62", text=quoted(text))
        )
    shown = f"{value.numerator}:{value.denominator}"
    if value != (second := max(other) / min(other)):
        announce(
            text, shown, Message("the other reading"), f"{second.numerator}:{second.denominator}"
        )
    elif re.fullmatch(r"[1-9]\d*,[1-9]\d*", line):
        announce(
            text,
            Message("{term} to 1", term=line.replace(",", ".")),
            Message("two terms"),
            line.replace(",", ":"),
        )
    return value.numerator, value.denominator


def seconds(text: str) -> float:
    """Parse a duration, and return it in seconds.

    >>> seconds("0,5"), seconds("20 ms"), seconds("2min"), seconds("2 sec")
    (0.5, 0.02, 120.0, 2.0)
    """
    pattern = rf"({FIGURE})(e[+-]?\d{{1,3}})? ?(?:([a-z\u03bc]+)\.?)?"
    match = re.fullmatch(pattern, one_line(text).casefold())
    unit = TIME_UNITS.get(match[3] or "s") if match else None
    if not match or not unit or not (found := readings(match[1])):
        raise ValueError(
            Message(
                "{text} is not a duration; write a positive number of seconds, or one with "
                "the unit ns, us, ms, s, min, h or d",
                text=quoted(text),
            )
        )
    value = found[0].value * Fraction("1" + (match[2] or "")) * unit
    if not Fraction("1e-12") <= value <= 10**12:
        raise ValueError(
            Message("{text} is out of range: a duration is from 1e-12 to 1e12 s", text=quoted(text))
        )
    if len(found) > 1:
        taken, other = (f"{plain(r.value)}{match[2] or ''}{match[3] or 's'}" for r in found)
        announce(text, taken, Message("the other reading"), other)
    return float(value)


def percent(text: str) -> float:
    """Parse a percentage: "5%" and "5" both give 5.

    >>> percent("20"), percent("+2,5 %")
    (20.0, 2.5)
    """
    match = re.fullmatch(rf"\+?({FIGURE}) ?(%)?", one_line(text))
    if not match or not (found := readings(match[1])):
        raise ValueError(
            Message(
                "{text} is not a percentage of 0 or more; write it as 20 or 2.5%", text=quoted(text)
            )
        )
    value = float(found[0].value)
    if len(found) > 1:
        taken, other = (f"{plain(reading.value)}%" for reading in found)
        announce(text, taken, Message("the other reading"), other)
    elif 0 < value < 1 and not match[2]:
        announce(text, f"{value:g}%", Message("that fraction of the whole"), f"{100 * value:g}%")
    return value


def integer(text: str) -> int:
    """Parse a non-negative integer of any length: decimal, 0x hexadecimal, or grouped in threes.

    >>> integer("11.234"), integer("1,153\\n   ,412"), integer("0xFF_FF")
    (11234, 1153412, 65535)
    """
    line = one_line(text)
    compact = line.replace(" ", "")
    if re.fullmatch(r"0[xX][0-9a-fA-F]+", compact):
        return int(compact, 16)
    if not re.fullmatch(r"\d+|[1-9]\d{0,2}((\.\d{3})+|(,\d{3})+)", compact):
        raise ValueError(
            Message(
                "{text} is not a whole number of 0 or more; write it in decimal (11234), "
                "grouped in threes (11.234) or in hexadecimal (0x2be2)",
                text=quoted(text),
            )
        )
    if re.search(r"\d \d", line) and not re.fullmatch(r"\d{1,3}( \d{3})+", line):
        announce(
            text,
            Message("one number"),
            Message("two numbers"),
            Message("each as an argument of its own"),
        )
    return int(re.sub("[.,]", "", compact))
