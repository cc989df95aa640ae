"""Spelling out the characters that a terminal's encoding lacks."""

import codecs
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
    """Replace the characters that could not be encoded by ASCII, as a codec error handler."""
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
