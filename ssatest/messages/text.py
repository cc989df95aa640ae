"""The three kinds of translatable text, and the functions that put them in a given language."""

from collections.abc import Iterable, Mapping
from typing import Literal, Self

from ssatest.messages.catalogue import dutch

Language = Literal["both", "en", "nl"]

# A bilingual log gives each figure once, with spaces between its groups of digits.
_SEPARATORS = {"en": {}, "nl": str.maketrans(".,", ",."), "both": str.maketrans(",", " ")}


class Message(str):
    """A sentence or a label from the catalogue, with its fields filled in."""

    template: str
    arguments: Mapping[str, object]

    def __new__(cls, template: str, /, **arguments: object) -> Self:
        message = super().__new__(cls, template.format(**arguments))
        message.template, message.arguments = template, arguments
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.template,), dict(self.arguments)


class Figure(str):
    """A number as English writes it, perhaps with a unit. Only its separators are translated."""


class Joined(str):
    """Several texts in a row, each of which is translated by itself."""

    separator: str
    parts: tuple[str, ...]

    def __new__(cls, separator: str, /, *parts: str) -> Self:
        text = super().__new__(cls, separator.join(parts))
        text.separator, text.parts = separator, parts
        return text

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.separator, *self.parts


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """Join the parts that are not empty. Unlike `str.join`, keep the parts translatable."""
    return Joined(separator, *filter(None, parts))


def listed(parts: Iterable[str], *, either: bool = False) -> str:
    """Join the parts with commas and a final "and", or a final "or" if `either` is true.

    >>> listed(["a", "b", "c"]), say(listed(["a", "b"], either=True), "nl")
    ('a, b and c', 'a of b')
    """
    *first, last = parts
    if not first:
        return last
    if either:
        return Message("{others} or {last}", others=joined(", ", first), last=last)
    return Message("{others} and {last}", others=joined(", ", first), last=last)


def plural(one: str, many: str, count: int, /, **arguments: object) -> Message:
    """Return the message for the template `one` if `count` is 1, and otherwise for `many`.

    The template's field {count} is filled in with the count, its digits grouped in threes.
    """
    return Message(one if count == 1 else many, count=Figure(f"{count:,}"), **arguments)


def say(text: str, lang: str) -> str:
    """Return a text in the language `lang`.

    If `lang` is "both", return the English text, but with spaces as thousands separators. Readers
    of either language understand numbers in that form.
    """
    match text:
        case Message():
            template = dutch().get(text.template, text.template) if lang == "nl" else text.template
            arguments = {
                name: say(value, lang) if isinstance(value, str) else value
                for name, value in text.arguments.items()
            }
            return template.format(**arguments)
        case Figure():
            return text.translate(_SEPARATORS[lang])
        case Joined():
            return text.separator.join(say(part, lang) for part in text.parts)
    return text


def each(text: str, lang: str) -> list[str]:
    """Return a text in each language that `lang` selects, Dutch first, without duplicates."""
    return list(dict.fromkeys(say(text, one) for one in ("nl", "en") if lang in (one, "both")))


def in_both(text: str, lang: str) -> str:
    """Return a short label in each language that `lang` selects, joined by " / "."""
    if isinstance(text, Joined):
        return text.separator.join(in_both(part, lang) for part in text.parts)
    return say(text, lang) if isinstance(text, Figure) else " / ".join(each(text, lang))


def reason(error: BaseException) -> str:
    """Return an exception's text, as a translatable message if it was raised with one."""
    first = error.args[0] if len(error.args) == 1 else None
    return first if isinstance(first, Message | Joined) else str(error)


def printable(text: str) -> str:
    r"""Escape unprintable characters, which could control a terminal or forge a line of output.

    >>> print(printable("a\x1b[2J\n<b>"))
    a\x1b[2J\n<b>
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
