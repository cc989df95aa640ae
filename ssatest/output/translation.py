"""Dutch for the English sentences that stand in the code: errors, notes and a fault's details.

They are translated where they are shown, not where they are made. So the library's exceptions and
the stored files stay English, and it does not matter whether a sentence comes from the worker, from
click or from a file of last year.

`translations/*.toml` pairs each English sentence with its Dutch. In the English, a field is

    {name}           anything, such as a path or what a user typed; it is copied
    {name:figure}    a figure, perhaps with a unit; it gets Dutch separators
    {name:message}   another sentence; it is translated too, if it is known
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from string import Formatter
from typing import NamedTuple

FOLDER = Path(__file__).with_name("translations")
FIGURE = re.compile(r"\d[\d.,]*( \w+)?")
DUTCH_SEPARATORS = str.maketrans(".,", ",.")

# Bounds on the search, for a text that repeats a sentence's words many times.
DEEPEST, MOST_SPLITS = 6, 6


class Field(NamedTuple):
    name: str
    kind: str
    then: str  # the words between it and the next field


class Sentence(NamedTuple):
    start: str  # the words before the first field
    fields: tuple[Field, ...]
    dutch: str

    @classmethod
    def parse(cls, english: str, dutch: str) -> "Sentence":
        parts = list(Formatter().parse(english))
        words = [*(part[0] for part in parts), ""]
        fields = (
            Field(name, kind or "", then)
            for (_, name, kind, _), then in zip(parts, words[1:], strict=True)
            if name
        )
        return cls(words[0], tuple(fields), dutch)

    def readings(self, text: str) -> Iterator[dict[Field, str]]:
        """Yield the ways in which a text is this sentence with its fields filled in."""
        if text.startswith(self.start) and all(field.then in text for field in self.fields):
            yield from _splits(text[len(self.start) :], self.fields)


def _splits(text: str, fields: Sequence[Field]) -> Iterator[dict[Field, str]]:
    if not fields:
        yield from () if text else ({},)
        return
    field, *others = fields
    ending = re.escape(field.then) + ("" if others else r"\Z")
    for match in islice(re.finditer(ending, text), MOST_SPLITS):
        value = text[: match.start()]
        if field.kind != "figure" or FIGURE.fullmatch(value):
            yield from ({field: value} | rest for rest in _splits(text[match.end() :], others))


def pairs(path: Path) -> dict[str, str]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def sentences() -> list[Sentence]:
    paths = sorted(FOLDER.glob("*.toml"))
    return [Sentence.parse(*pair) for path in paths for pair in pairs(path).items()]


class _Translation(NamedTuple):
    text: str
    known: int  # how many of the English characters were recognised


def _filled(sentence: Sentence, values: dict[Field, str], depth: int) -> _Translation:
    known, dutch = len(sentence.start), {}
    for field, value in values.items():
        part = _best(value, depth + 1) if field.kind == "message" else _Translation(value, 0)
        is_figure = field.kind == "figure"
        dutch[field.name] = value.translate(DUTCH_SEPARATORS) if is_figure else part.text
        known += part.known + len(field.then)
    return _Translation(sentence.dutch.format(**dutch), known)


@lru_cache(maxsize=1024)
def _best(text: str, depth: int) -> _Translation:
    """Of all readings, take the one that leaves the least of the text unexplained."""
    found = (
        _filled(sentence, values, depth)
        for sentence in (sentences() if depth < DEEPEST else ())
        for values in sentence.readings(text)
    )
    return max(found, key=lambda reading: reading.known, default=_Translation(text, 0))


def dutch(text: str) -> str:
    """Return a sentence of ours in Dutch, and any other text as it is.

    >>> dutch("a: b.jsonl: line 3 is damaged: it has no field `type`")
    'a: b.jsonl: regel 3 is beschadigd: het veld `type` ontbreekt'
    """
    return _best(text, 0).text
