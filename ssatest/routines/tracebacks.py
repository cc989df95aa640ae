"""Finding where in a routine's own Python code an exception was raised."""

import importlib
import traceback
from pathlib import Path

from ssatest.messages import Message, reason

_PACKAGE = Path(__file__).parents[1]
_NOT_ITS_OWN = (
    *(str(_PACKAGE / part) for part in ("routines", "harness", "experiments")),
    importlib.__file__,
    "<frozen ",
)
MOST_FRAMES = 8


def frames(error: BaseException) -> list[traceback.FrameSummary]:
    """Return the innermost frames of a traceback, leaving out our code that called the routine."""
    every = traceback.extract_tb(error.__traceback__)
    return [frame for frame in every if not frame.filename.startswith(_NOT_ITS_OWN)][-MOST_FRAMES:]


def lines(error: BaseException) -> tuple[str, ...]:
    """Return the routine's part of a traceback, as lines of text."""
    found = []
    for frame in frames(error):
        found.append(f'File "{frame.filename}", line {frame.lineno}, in {frame.name}')
        found += [f"  {frame.line}"[:200]] if frame.line else []
    return tuple(found)


def python_error(error: BaseException) -> str:
    """Return an exception's message.

    Python's own messages stay in English. The only one that is returned as a translatable Message
    is "No module named ...".
    """
    missing = Message("No module named {name!r}", name=getattr(error, "name", None))
    return missing if isinstance(error, ImportError) and str(error) == missing else reason(error)
