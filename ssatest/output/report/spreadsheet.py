"""The measurements as CSV: the results file's field names, in full precision.

`csv` is free of locale. `csv-nl` is what Excel opens under Dutch regional settings.
"""

import csv
import io
from collections.abc import Iterable, Sequence

import msgspec

from ssatest.output.locale import printable
from ssatest.results import events
from ssatest.results.run import Run

FORMATS = ("csv", "csv-nl")
DUTCH_FORMAT = 1  # the version of `csv-nl`, in its last column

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
NESTED = {"container": events.StoredContainer, "fault": events.Fault}


def _figure(value: object, point: str) -> str:
    return str(value).replace(".", point) if isinstance(value, float) else str(value)


def _cell(value: object, point: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, tuple | list):
        value = "|".join(_figure(item, point) for item in value)
    if isinstance(value, str):
        value = printable(value)
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else _figure(value, point)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], form: str = "csv") -> str:
    text, point = io.StringIO(), "."
    writer = csv.writer(text, lineterminator="\n")
    if form == "csv-nl":
        text.write("\ufeff")  # without it Excel reads the file as cp1252
        writer, point = csv.writer(text, delimiter=";", lineterminator="\r\n"), ","
        columns, rows = (*columns, "format"), ((*row, DUTCH_FORMAT) for row in rows)
    writer.writerow(columns)
    writer.writerows((_cell(value, point) for value in row) for row in rows)
    return text.getvalue()


def render(run: Run, form: str = "csv") -> str:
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
    return table(columns, ([record.get(column) for column in columns] for record in records), form)
