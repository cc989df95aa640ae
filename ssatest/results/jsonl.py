"""The results file, which has one JSON object on each line. The first line is the header."""

import json
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from ssatest import _files
from ssatest._files import BadFile
from ssatest.machine.system import shell
from ssatest.messages import Message, dependencies
from ssatest.results import events, records
from ssatest.results.run import Entry, Run


def encode(entry: Entry) -> str:
    """Return an entry as one line of the results file, including the newline."""
    fields = records.to_record(entry.event)
    record = {
        "type": fields.pop("type"),
        "time": entry.time.isoformat(timespec="seconds"),
        **fields,
    }
    return json.dumps(record, allow_nan=False) + "\n"


@dataclass(frozen=True)
class Saved:
    """A run as it was read from its results file."""

    path: Path
    run: Run
    # The text of every complete line, including lines of a type that this version does not know.
    lines: list[str]


def _entry(record: Any, previous: datetime, kinds: records.Kinds) -> Entry | None:
    """Return a line's entry, or None if this version does not know the line's type.

    `previous` is the timestamp to use if the line has none.
    """
    if (event := records.from_record(record, kinds)) is None:
        return None
    time = datetime.fromisoformat(str(record["time"])) if "time" in record else previous
    return Entry(time, event)


def read(path: Path) -> Saved:
    """Read a results file. If `path` names a log, read the results file beside that log.

    An incomplete last line is ignored. Any other damage raises BadFile.
    """
    if path.suffix.lower() == ".log" and path.is_file():
        if not path.with_suffix(".jsonl").exists():
            _refuse_original_log(path, _files.read_text(path))
            raise BadFile(
                path,
                Message(
                    "the results file {name} is not beside it", name=path.with_suffix(".jsonl").name
                ),
            )
        path = path.with_suffix(".jsonl")
    text = _files.read_text(path)
    _refuse_original_log(path, text)
    stripped = (line.strip() for line in text.split("\n"))
    numbered = [(number, line) for number, line in enumerate(stripped, start=1) if line]
    _check_header(path, numbered[0][1] if numbered else "")

    entries: list[Entry] = []
    lines, time, kinds = [], datetime(1970, 1, 1), records.kinds()
    for number, line in numbered:
        try:
            record = _files.parse_json(line)
        except ValueError as error:
            if entries and number == numbered[-1][0] and _is_cut_short(line):
                break
            raise BadFile(
                path,
                Message(
                    "line {number} is damaged: it is not JSON ({cause})",
                    number=number,
                    cause=dependencies.json_error(error),
                ),
            ) from None
        try:
            entry = _entry(record, time, kinds)
        except ValueError as error:
            raise BadFile(
                path,
                Message(
                    "line {number} is damaged: {cause}",
                    number=number,
                    cause=dependencies.validation_error(error),
                ),
            ) from None
        if entry and entries and isinstance(entry.event, events.Header):
            raise BadFile(
                path,
                Message(
                    "line {number} starts a second run: keep each in a file of its own",
                    number=number,
                ),
            )
        lines.append(line + "\n")
        if entry:
            entries.append(entry)
            time = entry.time
    return Saved(path, Run(entries), lines)


def _is_cut_short(line: str) -> bool:
    """Tell whether a line ends before its JSON object does. Braces inside a string do not count."""
    bare = re.sub(r'"(?:[^"\\]|\\.)*(?:"|\\?$)', "", line)
    return bare.count("{") > bare.count("}")


def _refuse_original_log(path: Path, text: str) -> None:
    """Raise BadFile if the text is a log written by the original program, SSAtest.exe.

    Our own logs look similar, but they name the ssatest command that wrote them.
    """
    entry = r"^[ \t]*\d\d?[:.]\d\d[:.]\d\d\s+"
    original = r"(SSA.?Test.?Program|\w+ logging enabeled|Acti(e|on) ?\d)"
    ours = r"\bssatest (run|tune-k|verify|demo)\b"
    if re.search(entry + original, text, re.MULTILINE | re.IGNORECASE) and not re.search(
        ours, text
    ):
        raise BadFile(
            path,
            Message(
                "this is a log of SSAtest.exe, which has no results file; to check its "
                "actions 6 and 7, run `{command}`",
                command=shell.join(["ssatest", "demo", "--replay", str(path)]),
            ),
        )


def _check_header(path: Path, line: str) -> None:
    """Raise BadFile unless the file's first line is a header in a format that we can read."""
    if not line:
        raise BadFile(path, Message("this is not an ssatest results file: it is empty"))
    try:
        first = _files.parse_json(line)
    except ValueError:
        if line.startswith('{"type": "header"'):
            raise BadFile(
                path, Message("this results file is cut short or damaged in its first line")
            ) from None
        first = None
    _files.check_format(path, first, Message("results file"), events.FORMAT)
    if first.get("type") != "header":
        raise BadFile(
            path, Message("this is not an ssatest results file: it does not start with a header")
        )


def find_runs(folder: Path) -> list[Path]:
    """Return the results files in a folder, oldest first by the time in their names."""
    found = [path for path in folder.glob("*.jsonl") if path.is_file()]
    dated = {path: path.name[:17] if path.name[:4].isdigit() else "" for path in found}
    return sorted(found, key=lambda path: (dated[path], path.stat().st_mtime_ns))
