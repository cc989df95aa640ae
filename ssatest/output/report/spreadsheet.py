"""The measurements as CSV, in full precision and with the field names of the results file.

The format `csv` does not depend on the locale. The format `csv-nl` is for Excel with Dutch regional
settings.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from ssatest.messages import printable
from ssatest.results import events, records
from ssatest.results.run import Run

FORMATS = ("csv", "csv-nl")
DUTCH_FORMAT = 1  # the version of `csv-nl`, in its last column

# Existing columns must keep their positions, so add any new column at the end.
_CONTAINER = "elements element_bits content_bits efficiency dyadic dyadic_k"
_FAULT = "kind limb detail expected actual last_words"
_LAST = "rounds moments yardsticks measured adjusted_to sensitivity cold_seconds"
_TIMES = "algorithm status seconds cycles checked_by seconds_low seconds_high calls samples"
COLUMNS = {
    "run": f"operation input bits b_bits {_TIMES} threads scratch_bytes conversion_seconds chosen "
    f"repeat k {_CONTAINER} {_FAULT} {_LAST}",
    "tune-k": f"operation stage bits {_TIMES} k subject {_CONTAINER} {_FAULT} {_LAST}",
    "verify": "operation algorithm status cases largest_bits",
}


def _figure(value: object, point: str) -> str:
    """Format a value, with `point` as the decimal separator."""
    return str(value).replace(".", point) if isinstance(value, float) else str(value)


def _cell(value: object, point: str) -> str:
    """Return a CSV cell.

    Text that starts like a formula gets an apostrophe, so that a spreadsheet does not run it.
    """
    if isinstance(value, tuple | list):
        value = "|".join(_figure(item, point) for item in value)
    if isinstance(value, str):
        value = printable(value)
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else _figure(value, point)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], form: str = "csv") -> str:
    """Return the column names and the rows as CSV text. `form` is "csv" or "csv-nl"."""
    text, point = io.StringIO(), "."
    writer = csv.writer(text, lineterminator="\n")
    if form == "csv-nl":
        text.write("\ufeff")  # without it Excel reads the file as cp1252
        writer, point = csv.writer(text, delimiter=";", lineterminator="\r\n"), ","
        columns, rows = (*columns, "format"), ((*row, DUTCH_FORMAT) for row in rows)
    writer.writerow(columns)
    writer.writerows((_cell(value, point) for value in row) for row in rows)
    return text.getvalue()


def _rows(run: Run) -> Iterator[events.Event]:
    """Yield an event for each CSV row: the timings, faults and `verify` results, in file order.

    An unfinished run may have samples for which it has not yet written a final timing. The timings
    made from those samples come last.
    """
    timings = iter(run.timings)
    for _, event in run.entries:
        if isinstance(event, events.Timed):
            yield next(timings)
        elif isinstance(event, events.Failed | events.Tested):
            yield event
    yield from timings


def render(run: Run, form: str = "csv") -> str:
    """Return a run as CSV, with a row for each timing, fault or routine that `verify` tested."""
    columns = COLUMNS.get(run.header.command, COLUMNS["run"]).split()
    nested = map(records.to_record, _rows(run))
    flat = ((r.get("container") or {}) | (r.get("fault") or {}) | r for r in nested)
    return table(columns, ([record.get(column) for column in columns] for record in flat), form)
