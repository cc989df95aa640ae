"""Choosing a report's format, from --format or else from the name of the output file."""

import mimetypes
from pathlib import Path

from ssatest.messages import Message, joined

SUFFIXES = {
    ".log": "log",
    ".html": "html",
    ".htm": "html",
    ".png": "png",
    ".svg": "svg",
    ".pdf": "pdf",
    ".csv": "csv",
    ".md": "markdown",
    ".markdown": "markdown",
}
FORMATS = ("summary", *dict.fromkeys(SUFFIXES.values()), "csv-nl")
IMAGES = ("png", "svg", "pdf")
BINARY = ("png", "pdf")
PLAIN_TEXT = (".txt", ".text")

# Suffixes that are missing from the `mimetypes` table in at least one version of Python.
_UNLISTED = (
    ".jsonl .ndjson .yaml .yml .toml .xlsx .docx .pptx .ods .odt .odp .rtf .epub .webp .rst .adoc "
    ".xhtml .ipynb .parquet .sqlite .db .7z .zst .pgf"
)


def _names_a_format(suffix: str) -> bool:
    """Tell whether a suffix belongs to a known file format, even one that we cannot write."""
    # A new MimeTypes ignores the system's own tables, so it is the same on every machine.
    table = mimetypes.MimeTypes()
    known = (*table.types_map, table.encodings_map, table.suffix_map, _UNLISTED.split(), SUFFIXES)
    return any(suffix in suffixes for suffixes in known)


def choose(asked: str | None, output: Path | None) -> str:
    """Return the format that was asked for, or else the format that the file's suffix implies.

    The default is "summary". Raises ValueError if the suffix implies a format that we cannot write.
    """
    suffix = output.suffix.lower() if output else ""
    if not asked and suffix not in (*SUFFIXES, *PLAIN_TEXT) and _names_a_format(suffix):
        choices = ", ".join((PLAIN_TEXT[0], *SUFFIXES))
        refusal = Message(
            "a report cannot be written as {suffix}: choose from {choices}",
            suffix=suffix,
            choices=choices,
        )
        hint = Message("the run's own .jsonl holds all its data as JSON")
        raise ValueError(joined("; ", (refusal, hint if "json" in suffix else None)))
    return asked or SUFFIXES.get(suffix, "summary")


def contradicts(form: str, output: Path) -> bool:
    """Tell whether the suffix of `output` implies a different format from `form`."""
    suffix = output.suffix.lower()
    if suffix in PLAIN_TEXT:
        return form in BINARY
    return _names_a_format(suffix) and SUFFIXES.get(suffix) != form.removesuffix("-nl")
