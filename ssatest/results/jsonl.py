"""The results file: one JSON object a line, the header first."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec

from ssatest import _files
from ssatest._files import BadFile
from ssatest.machine.system import shell
from ssatest.results import events
from ssatest.results.run import Entry, Run


def encode(entry: Entry) -> str:
    fields = msgspec.to_builtins(entry.event)
    record = {
        "type": fields.pop("type"),
        "time": entry.time.isoformat(timespec="seconds"),
        **fields,
    }
    return json.dumps(record, allow_nan=False) + "\n"


@dataclass(frozen=True)
class Saved:
    path: Path
    run: Run
    lines: list[str]  # the whole ones, as they stand, with any that this version does not know


def _check_finite(value: object, place: str) -> None:
    """Python reads NaN and 1e999 as numbers, and no report could show them."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is no finite number - at `{place}`")
    if isinstance(value, msgspec.Struct):
        for name in value.__struct_fields__:
            _check_finite(getattr(value, name), f"{place}.{name}")
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            _check_finite(item, f"{place}[{index}]")


def _entry(
    record: object, previous: datetime, kinds: Mapping[object, type[events.Event]]
) -> Entry | None:
    """Return None for a type that is unknown here. Unknown fields are passed over too."""
    if not isinstance(record, dict) or not isinstance(record.get("type"), str):
        raise ValueError("it has no field `type`")
    if record["type"] not in kinds:
        return None
    event = msgspec.convert(record, kinds[record["type"]])
    _check_finite(event, "$")
    return Entry(
        datetime.fromisoformat(str(record["time"])) if "time" in record else previous, event
    )


def read(path: Path) -> Saved:
    """Read a results file, or the one beside a log. Only its last line may be incomplete."""
    if path.suffix.lower() == ".log" and path.is_file():
        if not path.with_suffix(".jsonl").exists():
            _refuse_original_log(path, _files.read_text(path))
            raise BadFile(
                path, f"the results file {path.with_suffix('.jsonl').name} is not beside it"
            )
        path = path.with_suffix(".jsonl")
    text = _files.read_text(path)
    _refuse_original_log(path, text)
    stripped = (line.strip() for line in text.split("\n"))
    numbered = [(number, line) for number, line in enumerate(stripped, start=1) if line]
    _check_header(path, numbered[0][1] if numbered else "")

    run, lines, time, kinds = Run(), [], datetime(1970, 1, 1), events.kinds()
    for number, line in numbered:
        try:
            record = _files.parse_json(line)
        except ValueError as error:
            if run.entries and number == numbered[-1][0] and _is_cut_short(line):
                break
            raise BadFile(path, f"line {number} is damaged: it is not JSON ({error})") from None
        try:
            entry = _entry(record, time, kinds)
        except (ValueError, msgspec.ValidationError) as error:
            raise BadFile(path, f"line {number} is damaged: {error}") from None
        if entry and run.entries and isinstance(entry.event, events.Header):
            raise BadFile(
                path, f"line {number} starts a second run: keep each in a file of its own"
            )
        lines.append(line + "\n")
        if entry:
            run.add(entry)
            time = entry.time
    return Saved(path, run, lines)


def _is_cut_short(line: str) -> bool:
    """Braces inside a string, such as a plug-in's name, do not count."""
    bare = re.sub(r'"(?:[^"\\]|\\.)*(?:"|\\?$)', "", line)
    return bare.count("{") > bare.count("}")


def _refuse_original_log(path: Path, text: str) -> None:
    """Our own logs look the same, but name the command that wrote them."""
    entry = r"^[ \t]*\d\d?[:.]\d\d[:.]\d\d\s+"
    original = r"(SSA.?Test.?Program|\w+ logging enabeled|Acti(e|on) ?\d)"
    ours = r"\bssatest (run|tune-k|verify|demo)\b"
    if re.search(entry + original, text, re.MULTILINE | re.IGNORECASE) and not re.search(
        ours, text
    ):
        raise BadFile(
            path,
            "this is a log of SSAtest.exe, which has no results file; to check its actions 6 and "
            f"7, run `{shell.join(['ssatest', 'demo', '--replay', str(path)])}`",
        )


def _check_header(path: Path, line: str) -> None:
    if not line:
        raise BadFile(path, "this is no ssatest results file: it is empty")
    try:
        first = _files.parse_json(line)
    except ValueError:
        if line.startswith('{"type": "header"'):
            raise BadFile(
                path, "this results file is cut short or damaged in its first line"
            ) from None
        first = None
    _files.check_format(path, first, "results file", events.FORMAT)
    if first.get("type") != "header":
        raise BadFile(path, "this is no ssatest results file: it does not start with a header")


def find_runs(folder: Path) -> list[Path]:
    """Return the results files in a folder, oldest first by the time in their names."""
    found = [path for path in folder.glob("*.jsonl") if path.is_file()]
    dated = {path: path.name[:17] if path.name[:4].isdigit() else "" for path in found}
    return sorted(found, key=lambda path: (dated[path], path.stat().st_mtime_ns))
