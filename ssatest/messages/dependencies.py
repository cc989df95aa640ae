"""Turning the errors of libraries that we call into messages, so that they can be translated.

Each function takes an error from a known source: the operating system, the JSON reader, msgspec,
shlex or the library loader. Text that a function does not recognise is returned untranslated. Text
from a plug-in or a compiler is never passed to these functions.
"""

import errno
import json
import re
from collections.abc import Iterable
from string import Formatter

from ssatest.messages.text import Message, reason


def template(text: str) -> str:
    """Return `text` unchanged. The call marks it as a template for the catalogue."""
    return text


def recognised(text: str, templates: Iterable[str]) -> str:
    """Return `text` as a Message if it matches one of the templates, or else unchanged.

    >>> recognised("undefined symbol: f", ["undefined symbol: {name}"]).arguments
    {'name': 'f'}
    """
    for known in templates:
        pattern = "".join(
            re.escape(words) + (f"(?P<{field}>.*?)" if field else "")
            for words, field, _, _ in Formatter().parse(known)
        )
        if match := re.fullmatch(pattern, text, re.DOTALL):
            return Message(known, **match.groupdict())
    return text


_BY_ERRNO = {
    errno.ENOENT: Message("No such file or directory"),
    errno.EACCES: Message("Permission denied"),
    errno.EPERM: Message("Operation not permitted"),
    errno.EISDIR: Message("Is a directory"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.EEXIST: Message("File exists"),
    errno.ENAMETOOLONG: Message("File name too long"),
    errno.EFBIG: Message("File too large"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EDQUOT: Message("Disk quota exceeded"),
    errno.EROFS: Message("Read-only file system"),
    errno.EMFILE: Message("Too many open files"),
    errno.ELOOP: Message("Too many levels of symbolic links"),
    errno.EIO: Message("Input/output error"),
    errno.EINVAL: Message("Invalid argument"),
    errno.ENOMEM: Message("Cannot allocate memory"),
    errno.ENOEXEC: Message("Exec format error"),
}


def os_error(error: OSError) -> str:
    """Return the cause of a failed system call, without the file's name."""
    # Windows reports every error without a POSIX equivalent as EINVAL. In that case Windows' own
    # message is more informative than ours.
    is_vague = error.errno == errno.EINVAL and getattr(error, "winerror", None)
    known = None if is_vague else _BY_ERRNO.get(error.errno or 0)
    return known or error.strerror or reason(error)


def loader_error(text: str) -> str:
    """Return what dlopen said about a library that it could not load."""
    opening, _, cause = text.partition(": ")
    if opening == "cannot open shared object file":
        cause = recognised(cause, _BY_ERRNO.values())
        return Message("cannot open shared object file: {cause}", cause=cause)
    known = (
        template("invalid ELF header"),
        template("file too short"),
        template("undefined symbol: {name}"),
    )
    return recognised(text, known)


def quoting_error(error: ValueError) -> str:
    """Return why shlex could not split a command into words."""
    known = (template("no closing quotation"), template("no escaped character"))
    return recognised(str(error).lower(), known)


def json_error(error: ValueError) -> str:
    """Return why a text is not JSON, and where."""
    if not isinstance(error, json.JSONDecodeError):
        return reason(error)
    known = (
        template("Expecting value"),
        template("Expecting property name enclosed in double quotes"),
        template("Expecting {mark} delimiter"),
        template("Extra data"),
        template("Unterminated string starting at"),
        template("Invalid control character at"),
        template("Invalid \\escape"),
    )
    return Message(
        "{cause}: line {line} column {column} (char {offset})",
        cause=recognised(error.msg, known),
        line=error.lineno,
        column=error.colno,
        offset=error.pos,
    )


_VALIDATION = (
    template("Expected `array` of length {length}, got {found}"),
    template("Expected `array` of length {length}"),
    template("Expected `str` matching regex {pattern}"),
    template("Expected `{wanted}`, got `{found}`"),
    template("Expected `{type}` >= {bound}"),
    template("Expected `{type}` <= {bound}"),
    template("Expected `{type}` > {bound}"),
    template("Object missing required field `{name}`"),
    template("Invalid enum value {value}"),
    template("Invalid value {value}"),
    template("Number out of range"),
    template("Invalid isoformat string: {text}"),
)


def validation_error(error: Exception) -> str:
    """Return why a field of a stored file was refused, by msgspec or by one of our own checks."""
    if isinstance(reason(error), Message):
        return reason(error)
    text, _, place = str(error).partition(" - at `")
    cause = reason(error.__cause__) if error.__cause__ else recognised(text, _VALIDATION)
    return Message("{cause} - at `{place}`", cause=cause, place=place[:-1]) if place else cause
