"""The Jinja setup that the report and the demo page share."""

from pathlib import Path

import jinja2
from markupsafe import Markup

from ssatest.messages import Message, printable, say


def environment(folder: Path, lang: str) -> jinja2.Environment:
    """Return a Jinja environment for the templates in `folder`.

    The environment translates every inserted text into `lang`, and escapes it for HTML.
    """

    def shown(value: object) -> object:
        if isinstance(value, str) and not isinstance(value, Markup):
            return printable(say(value, lang))
        return value

    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=shown,
    )
    made.globals |= {"_": Message, "lang": lang}
    made.filters["say"] = shown
    return made
