"""The program log, in the look of SSAtest.exe's."""

from ssatest.output import narration
from ssatest.output.lines import RULE, lay_out
from ssatest.output.locale import Locale
from ssatest.results.run import Run


def last_entry(run: Run, locale: Locale) -> str:
    """Return what the run's latest event adds to the log."""
    time, event = run.entries[-1]
    rows = (
        row for line in narration.render(event, run, locale) for row in lay_out(line, len(RULE))
    )
    return "".join(
        (row.text if row.runs_on else f"{time:%H:%M:%S} {row.text}").rstrip() + "\n" for row in rows
    )


def whole(run: Run, locale: Locale) -> str:
    """Return the log of a saved run, by going through it as it happened."""
    so_far, parts = Run(), []
    for entry in run.entries:
        so_far.add(entry)
        parts.append(last_entry(so_far, locale))
    return "".join(parts)
