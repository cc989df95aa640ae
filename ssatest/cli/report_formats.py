"""Which format a report gets, so that a file never holds something else than its name says."""

import mimetypes
from pathlib import Path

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
FORMATS = ("summary", *dict.fromkeys(SUFFIXES.values()))
IMAGES = ("png", "svg", "pdf")
BINARY = ("png", "pdf")
PLAIN_TEXT = (".txt", ".text")

# Formats that Python's own table lacks, in one version or another.
_UNLISTED = (
    ".jsonl .ndjson .yaml .yml .toml .xlsx .docx .pptx .ods .odt .odp .rtf .epub .webp .rst .adoc "
    ".xhtml .ipynb .parquet .sqlite .db .7z .zst .pgf"
)


def _names_a_format(suffix: str) -> bool:
    table = mimetypes.MimeTypes()  # without the system's additions: the same on every machine
    known = (*table.types_map, table.encodings_map, table.suffix_map, _UNLISTED.split(), SUFFIXES)
    return any(suffix in suffixes for suffixes in known)


def choose(asked: str | None, output: Path | None) -> str:
    """Return the format for `--format` and `--output`. Raises ValueError if they do not agree."""
    suffix = output.suffix.lower() if output else ""
    if suffix in SUFFIXES and asked in (None, SUFFIXES[suffix]):
        return SUFFIXES[suffix]
    if asked and (suffix in SUFFIXES or suffix in PLAIN_TEXT):
        if (suffix in PLAIN_TEXT and asked not in BINARY) or (suffix, asked) == (".log", "summary"):
            return asked
        fitting = next((known for known, form in SUFFIXES.items() if form == asked), ".txt")
        raise ValueError(
            f"--format {asked} contradicts the name {output}: end the name in {fitting}, or leave "
            "out --format"
        )
    choices = ", ".join((PLAIN_TEXT[0], *SUFFIXES))
    if suffix not in PLAIN_TEXT and _names_a_format(suffix):
        hint = "; the run's own .jsonl holds all its data as JSON" if "json" in suffix else ""
        raise ValueError(f"a report cannot be written as {suffix}: choose from {choices}{hint}")
    if not asked and suffix not in ("", ".out", *PLAIN_TEXT) and not suffix[1:2].isdigit():
        raise ValueError(f"{suffix} names no format: add --format, or choose from {choices}")
    return asked or "summary"
