"""The program log, in the look of SSAtest.exe's."""

from collections.abc import Iterable
from datetime import datetime

from ssatest.output import narration
from ssatest.output.lines import RULE, Line, lay_out
from ssatest.output.locale import Locale
from ssatest.output.narration import closing
from ssatest.results.run import Run


def _stamped(lines: Iterable[Line], time: datetime) -> str:
    rows = (row for line in lines for row in lay_out(line, len(RULE)))
    return "".join(
        (row.text if row.runs_on else f"{time:%H:%M:%S} {row.text}").rstrip() + "\n" for row in rows
    )


def last_entry(run: Run, locale: Locale) -> str:
    """Return what the run's latest event adds to the log."""
    time, event = run.entries[-1]
    return _stamped(narration.render(event, run, locale), time)


def whole(run: Run, locale: Locale) -> str:
    """Return the log of a saved run, by going through it as it happened."""
    so_far, parts = Run(), []
    for entry in run.entries:
        so_far.add(entry)
        parts.append(last_entry(so_far, locale))
    return "".join(parts)


def with_sizes_so_far(run: Run, locale: Locale) -> str:
    """Return the log, and if the run was killed, the sizes that it had not yet got to logging."""
    rest = closing.unreported(run, locale) if run.outcome == "cut_short" else ()
    return whole(run, locale) + _stamped(rest, run.entries[-1].time)
