"""Spelling out the characters that a terminal's encoding lacks."""

import codecs
import unicodedata

ERROR_HANDLER = "ssatest-spell"


def _in_ascii(character: str) -> str:
    """Return an ASCII spelling of a character, or its escape code if it has no such spelling."""
    from anyascii import anyascii  # imported here, since only a limited encoding needs it

    if unicodedata.combining(character):
        return ""
    if character == "×":  # anyascii would give *, which is our mark for the fastest routine
        return "x"
    return anyascii(character) or ascii(character)[1:-1]


def _handle(error: UnicodeError) -> tuple[str, int]:
    """Return an ASCII spelling of characters that cannot be encoded (a codec error handler)."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(ERROR_HANDLER, _handle)


def spell(text: str, encoding: str) -> str:
    """Return the text with an ASCII spelling for each character that the encoding lacks.

    >>> spell("4,20 µs ±2% 1,5× beëindigd", "ascii"), spell("µs…", "latin-1")
    ('4,20 us +-2% 1,5x beeindigd', 'µs...')
    """
    return text.encode(encoding, ERROR_HANDLER).decode(encoding)
