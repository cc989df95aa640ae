"""Reading a typed number, in which a point, a comma or a space may group the digits."""

import re
import warnings
from fractions import Fraction
from typing import NamedTuple

from ssatest.messages import Message

FIGURE = r"(?:\d[\d., ]{0,40}|[.,]\d{1,40})"

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


class TwoReadings(UserWarning):
    """A warning about an ambiguous text.

    The warning says which meaning was chosen, and how to type the other meaning.
    """


class Reading(NamedTuple):
    """One meaning of a typed number.

    `grouped` is true if this meaning takes some of the marks as thousands separators.
    """

    value: Fraction
    grouped: bool


def tidy(text: str) -> str:
    """Convert all digits in a text to ASCII, and remove underscores and apostrophes.

    Those two marks can only be thousands separators. Superscript digits become a power.

    >>> tidy(" 1_000'000 "), tidy("2²⁰")
    ('1000000', '2^20')
    """
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    text = re.sub("[⁰¹²³⁴-⁹]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)
    return re.sub("[_'\u2019]", "", text).strip()


def one_line(text: str) -> str:
    """Apply `tidy` to a text, and replace each run of whitespace by one space."""
    return " ".join(tidy(text).split())


def readings(figure: str) -> list[Reading]:
    """Return every value that a typed number can mean, the English meaning first.

    >>> [[float(value) for value, _ in readings(text)] for text in ("1,500", "1.500", "0,500")]
    [[1500.0, 1.5], [1.5, 1500.0], [0.5]]
    """
    found: dict[Fraction, Reading] = {}
    for group, point in (",.", ".,", " .", " ,"):
        whole, _, fraction = figure.strip().partition(point)
        grouped = bool(re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+", whole))
        digits = (whole.replace(group, "") if grouped else whole) + fraction
        if digits.isdecimal():
            value = Fraction(int(digits), 10 ** len(fraction))
            found.setdefault(value, Reading(value, grouped))
    return list(found.values())


def plain(value: Fraction) -> str:
    """Format a number of at most three decimals so that the text has only one meaning.

    For example, 1.125 could be read as 1125, so a zero is appended.

    >>> plain(Fraction(1500)), plain(Fraction(3, 2)), plain(Fraction(9, 8))
    ('1500', '1.5', '1.1250')
    """
    text = f"{float(value):.3f}".rstrip("0").rstrip(".")
    return text + "0" if len(readings(text)) > 1 else text


def announce(text: str, taken: str, other: str, spelling: str) -> None:
    """Warn the user that `text` is ambiguous, and say how it was read.

    `taken` describes the meaning that was chosen, and `other` describes the alternative. `spelling`
    is what the user must type to get the alternative.
    """
    message = Message(
        "{text} is read as {taken}; for {other}, write {spelling}",
        text=quoted(text),
        taken=taken,
        other=other,
        spelling=spelling,
    )
    warnings.warn(message, TwoReadings, stacklevel=2)


def quoted(text: str) -> str:
    """Quote a text for use in a message, and shorten it if it is long."""
    return repr(text if len(text) < 60 else text[:56] + "...")
