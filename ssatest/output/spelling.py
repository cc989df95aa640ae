"""Spelling out the characters that a terminal's encoding lacks."""

import codecs
import re
import unicodedata

ERROR_HANDLER = "ssatest-spell"


def _in_ascii(character: str) -> str:
    from anyascii import anyascii  # only a narrow locale needs it

    if unicodedata.combining(character):
        return ""
    if character == "×":  # for which anyascii has *, our mark for the fastest
        return "x"
    return anyascii(character) or ascii(character)[1:-1]


def _handle(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(ERROR_HANDLER, _handle)


def spell(text: str, encoding: str) -> str:
    """
    >>> spell("4,20 µs ±2% 1,5× beëindigd", "ascii"), spell("µs…", "latin-1")
    ('4,20 us +-2% 1,5x beeindigd', 'µs...')
    """
    return text.encode(encoding, ERROR_HANDLER).decode(encoding)


def spell_in_place(row: str, encoding: str) -> list[str]:
    """Return what to print for each character of a row that is already laid out in columns.

    A longer spelling takes its room from the nearest padding, so the other columns stay put.

    >>> "".join(spell_in_place("ssa   ±2%  3 µs", "ascii"))
    'ssa  +-2%  3 us'
    """
    parts = [spell(character, encoding) for character in row]
    spare = [match.start() for match in re.finditer(r"(?<![^ ]) ", row)]
    for index, growth in enumerate([len(part) - 1 for part in parts]):
        if growth < 0:
            parts[index] = " "
        spare.sort(key=lambda position: (position > index, abs(position - index)))
        for position in spare[: max(growth, 0)]:
            parts[position] = ""
            spare.remove(position)
    return parts
