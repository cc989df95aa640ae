"""The names of routines, methods and stages, as a reader sees them. A plug-in keeps its own."""

import re

from ssatest.output.locale import Locale, catalogue
from ssatest.results.run import Run


def term(label: str, locale: Locale) -> str:
    """Return a label of ours with its first word in the reader's language.

    >>> [term(label, Locale("nl")) for label in ("negacyclic k=6", "Classic", "ssa@avx2")]
    ['negacyclisch k=6', 'Klassiek', 'ssa@avx2']
    """

    def translated(word: re.Match[str]) -> str:
        key = f"term_{word[0].lower()}"
        if locale.lang != "nl" or key not in catalogue():
            return word[0]
        return locale(key).capitalize() if word[0].istitle() else locale(key)

    return re.sub(r"^[\w-]+", translated, label)


def _is_plugin(run: Run, routine: str) -> bool:
    return any(info.name == routine and info.kind == "plugin" for info in run.header.routines)


def name(run: Run, routine: str, locale: Locale) -> str:
    """Return a routine's name as it is typed: `classic`, or in Dutch `klassiek`."""
    return routine if _is_plugin(run, routine) else term(routine, locale)


def title(run: Run, routine: str, locale: Locale) -> str:
    """Return a routine's name for a heading: `Classic`, or in Dutch `Klassiek`."""
    text = run.routine(routine).title
    return text if _is_plugin(run, routine) else term(text, locale)
