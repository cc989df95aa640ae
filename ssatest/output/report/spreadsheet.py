"""The measurements as CSV: the results file's field names, full precision, no locale."""

import csv
import io
from collections.abc import Iterable, Sequence

import msgspec

from ssatest.output.locale import printable
from ssatest.results import events
from ssatest.results.run import Run

FIRST = (
    "operation",
    "input",
    "stage",
    "bits",
    "b_bits",
    "algorithm",
    "status",
    "seconds",
    "cycles",
)
# Columns keep their places, so those that were added later stand last.
LAST = ("rounds", "moments", "yardsticks", "measured", "adjusted_to", "sensitivity", "cold_seconds")
NESTED = {"container": events.Container, "fault": events.Fault}


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, tuple | list):
        value = "|".join(map(str, value))
    if isinstance(value, str):
        value = printable(value)
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return value


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def render(run: Run) -> str:
    kinds: dict[str, type[events.Event]] = {"tune-k": events.Trial, "verify": events.Tested}
    kind = kinds.get(run.header.command, events.Measurement)
    fields = [name for name in kind.__struct_fields__ if name not in NESTED]
    for name, nested in NESTED.items():
        if name in kind.__struct_fields__:
            fields += nested.__struct_fields__
    columns = list(dict.fromkeys([*(name for name in FIRST if name in fields), *fields]))
    columns.sort(key=lambda name: name in LAST)

    records = []
    for event in run.timings if kind is events.Measurement else run.all(kind):
        record = msgspec.to_builtins(event)
        for name in NESTED:
            record = (record.get(name) or {}) | record
        records.append(record)
    return table(columns, ([record.get(column) for column in columns] for record in records))
