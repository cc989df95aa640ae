"""Bring ssatest/messages/nl.po up to date with the messages in the source: `make messages`.

A new message gets an empty translation, and a test fails until that is filled in. Unused messages
are removed.
"""

from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from ssatest.messages import catalogue

PACKAGE = catalogue.PATH.parents[1]
KEYWORDS = {"Message": None, "template": None, "plural": (1, 2), "_": None}
METHODS = {"*.py": "python", "*.jinja": "jinja2.ext:babel_extract"}
HEADER = "# The Dutch of ssatest. It is model-written, except for the labels kept from SSAtest.exe."


def in_source() -> Iterator[tuple[str | tuple[str, ...], str]]:
    """Yield each message, or pair of singular and plural, with the file that has it."""
    for pattern, method in METHODS.items():
        for path in sorted(PACKAGE.rglob(pattern)):
            for _, message, _, _ in extract_from_file(method, path, KEYWORDS):
                yield message, path.relative_to(PACKAGE).as_posix()


def update(path: Path) -> None:
    with path.open("rb") as file:
        old = read_po(file)
    new = Catalog("nl", header_comment=HEADER, project="ssatest", fuzzy=False)
    for message, place in in_source():
        known = old.get(message)
        new.add(message, known.string if known else None, locations=[(place, 0)]).flags.clear()
    with path.open("wb") as file:
        file.write(
            f'{HEADER}\nmsgid ""\nmsgstr ""\n"Language: nl\\n"\n'
            '"Content-Type: text/plain; charset=utf-8\\n"\n'
            '"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n'.encode()
        )
        write_po(file, new, width=100, omit_header=True, include_lineno=False)


if __name__ == "__main__":
    update(catalogue.PATH)
