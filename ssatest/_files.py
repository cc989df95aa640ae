"""Reading users' files in any common encoding, and writing files without losing data."""

import codecs
import json
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from ssatest.machine.system import files
from ssatest.messages import Message, dependencies, joined

T = TypeVar("T")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class BadFile(ValueError):
    def __init__(self, path: Path, problem: str) -> None:
        super().__init__(joined(": ", (str(path), problem)))
        self.problem = problem


class CannotWrite(Exception):
    pass


@contextmanager
def writing(path: Path, failure: str | None = None) -> Iterator[None]:
    """Turn an OSError in the block into CannotWrite.

    The message starts with the text `failure`, by default "cannot write PATH", and then gives the
    cause.
    """
    try:
        yield
    except OSError as error:
        cause = dependencies.os_error(error)
        if isinstance(error, FileExistsError):
            cause = Message("that is a file, not a folder")
        failure = failure or Message("cannot write {path}", path=path)
        raise CannotWrite(joined(": ", (failure, cause))) from None


def put_aside(path: Path) -> Path:
    """Rename a file to NAME.old, or NAME.2.old and so on if that is taken. Return the new path."""
    names = (f"{path.name}{f'.{number}' if number > 1 else ''}.old" for number in count(1))
    return path.rename(next(new for new in map(path.with_name, names) if not new.exists()))


def _as_cp1252(stray: re.Match[str]) -> str:
    """Decode bytes that were not valid UTF-8 as Windows-1252."""
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def decode(data: bytes) -> str:
    """Return a file's text, with a plain newline for every kind of line end.

    Without a byte order mark, a zero in the first two bytes means UTF-16, because our files start
    with an ASCII character. Other files are read as UTF-8, and any invalid bytes in them as cp1252.
    That fallback can misread a letter, but never a digit.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:  # decode incrementally, since a truncated file may end inside a character
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data)
        text = re.sub("[\udc80-\udcff]+", _as_cp1252, text)
    return text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise BadFile(
            path, Message("cannot be read: {cause}", cause=dependencies.os_error(error))
        ) from None


def parse_json(text: str) -> Any:
    """Parse JSON. Raises ValueError for any text that is not JSON."""
    try:
        return json.loads(text)
    except RecursionError:
        raise ValueError(Message("it is nested too deeply")) from None


def check_format(path: Path, document: object, what: str, newest: int) -> None:
    """Raise BadFile unless the document's field `format` is a version from 1 to `newest`."""
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise BadFile(
            path,
            Message("this is not an ssatest {what}: it has no valid field `format`", what=what),
        )
    if version > newest:
        raise BadFile(
            path,
            Message(
                "this {what} has the newer format {format}, and this version of ssatest "
                "reads up to format {newest}: upgrade ssatest",
                what=what,
                format=version,
                newest=newest,
            ),
        )


def read_document(path: Path, kind: type[T], what: str, newest: int) -> T:
    """Read a file that holds one versioned JSON object."""
    text = read_text(path)
    try:
        document = parse_json(text)
    except ValueError as error:
        raise BadFile(
            path,
            Message(
                "this {what} is damaged, or is not one: it is not JSON ({cause})",
                what=what,
                cause=dependencies.json_error(error),
            ),
        ) from None
    check_format(path, document, what, newest)
    try:
        return msgspec.convert(document, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise BadFile(
            path,
            Message(
                "this {what} is damaged: {cause}",
                what=what,
                cause=dependencies.validation_error(error),
            ),
        ) from None


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file so that a failure leaves either the old contents or all of the new contents."""
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        path.write_bytes(data)
        return
    path = path.resolve()
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".ssatest-", suffix=".tmp")
    try:
        with os.fdopen(descriptor, "wb") as file:
            files.take_permissions(descriptor, path)
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        files.replace(Path(name), path)
    finally:
        Path(name).unlink(missing_ok=True)
