"""Lines of styled text, and the language, width and encoding in which they are printed."""

import textwrap
from dataclasses import dataclass
from typing import NamedTuple

from rich.cells import cell_len

from ssatest import messages
from ssatest.output.document import Style
from ssatest.output.spelling import spell


class Span(NamedTuple):
    text: str
    style: Style = "plain"


class Line(NamedTuple):
    spans: tuple[Span, ...]
    runs_on: bool = False  # the line continues a long number, so the log gives it no time of day

    @classmethod
    def of(cls, text: str, style: Style = "plain") -> "Line":
        """Return a line that holds one text in one style."""
        return cls((Span(text, style),))

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans).rstrip()


@dataclass(frozen=True)
class Medium:
    """The language, width and encoding of a terminal or a log.

    A medium is bilingual if its language is "both", which means Dutch and English. The methods
    return text exactly as it will be printed.
    """

    lang: str
    width: int
    encoding: str = "utf-8"

    def shown(self, text: str) -> str:
        """Make a text printable in this encoding, without translating it."""
        return spell(messages.printable(text), self.encoding)

    def once(self, text: str) -> str:
        """Translate a text into a single language, even if the medium is bilingual."""
        return self.shown(messages.say(text, self.lang))

    def each(self, text: str) -> list[str]:
        """Translate a text into each of the medium's languages, and return the list of results."""
        return [self.shown(one) for one in messages.each(text, self.lang)]

    def in_both(self, text: str) -> str:
        """Return a text as one string, which holds both languages if the medium is bilingual."""
        return self.shown(messages.in_both(text, self.lang))


def left(text: str, width: int) -> str:
    """Left-align a text in `width` terminal columns. A Chinese character takes two columns."""
    return text + " " * (width - cell_len(text))


def right(text: str, width: int) -> str:
    """Right-align a text in `width` terminal columns."""
    return " " * (width - cell_len(text)) + text


def wrapped(text: str, width: int) -> list[str]:
    """Break a text into lines at its spaces."""
    parts = textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)
    return parts or [""]
