"""The Dutch translations, read from the gettext catalogue `nl.po`.

`make messages` updates the catalogue.
"""

from functools import cache
from pathlib import Path

PATH = Path(__file__).with_name("nl.po")


@cache
def dutch() -> dict[str, str]:
    """Return a dict from each English template to its Dutch translation."""
    # Babel is imported here, so that a command in English, which needs no catalogue, starts faster.
    from babel.messages.pofile import read_po

    with PATH.open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id]
    templates: dict[str, str] = {}
    for entry in entries:
        if isinstance(entry.id, str):
            templates[entry.id] = str(entry.string or entry.id)
        else:  # a singular and a plural
            templates |= zip(entry.id, entry.string or entry.id, strict=True)
    return templates
