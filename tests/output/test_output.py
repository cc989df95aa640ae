import ast
import os
import re
import string
import typing
from pathlib import Path

import pytest
from support import PACKAGE, SAMPLES

from ssatest.experiments.verify.cases import CLASSES
from ssatest.output import log
from ssatest.output.journal import CannotWrite, Journal
from ssatest.output.lines import Field, Grid, LongNumber, lay_out
from ssatest.output.locale import Locale, catalogue
from ssatest.reference.ssa import Stage
from ssatest.results import events, jsonl


def test_every_message_has_both_languages_with_the_same_names_in_them():
    def names(text):
        return {name for _, name, _, _ in string.Formatter().parse(text) if name}

    for key, entry in catalogue().items():
        assert set(entry) == {"nl", "en"}, key
        assert all(entry.values()), key
        assert names(entry["nl"]) == names(entry["en"]), key


def keys_in_the_source():
    places = {"locale": 0, "notes": 1, "command_lines": 0, "size_axis": 0, "log_axis": 0}
    for path in PACKAGE.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call):
                place = places.get(
                    getattr(call.func, "id", None) or getattr(call.func, "attr", None)
                )
                if (
                    place is not None
                    and len(call.args) > place
                    and isinstance(call.args[place], ast.Constant)
                ):
                    yield call.args[place].value


def test_every_message_that_is_asked_for_exists():
    def values(kind, field):
        return typing.get_args(typing.get_type_hints(kind)[field])

    literal = set(keys_in_the_source())
    assert {"input_bits", "summary", "repeat", "axis_size", "axis_time"} <= literal
    built = {
        *(f"fault_{kind}" for kind in values(events.Fault, "kind")),
        *(f"status_{status}" for status in typing.get_args(events.Status)),
        *(
            f"{p}_{o}"
            for o in (*values(events.Finished, "outcome"), "cut_short")
            for p in ("outcome", "short")
        ),
        *(f"class_{name}" for name in CLASSES),
        *(f"step_{stage.value}" for stage in Stage),
    }
    assert not (literal | built) - catalogue().keys()


@pytest.mark.parametrize("lang", ["both", "en", "nl"])
@pytest.mark.parametrize("command", ["run", "tune-k", "verify", "demo", "demo-steps"])
def test_the_log_has_the_look_of_the_original(command, lang):
    text = log.whole(jsonl.read(SAMPLES / f"format1-{command}.jsonl").run, Locale(lang))
    lines = text.splitlines()
    assert all(re.match(r"\d\d:\d\d:\d\d( |$)| {4,}[\d., ]+$", line) for line in lines)
    assert {line[9:] for line in lines if "---" in line} == {"-" * 67}
    assert not [
        line
        for line in lines
        if len(line) > 76 and f"logs{os.sep}" not in line and "ssatest " not in line
    ]
    assert not [key for key in catalogue() if "_" in key and re.search(rf"(?<![\w/]){key}\b", text)]
    assert len(next(line for line in lines if "Vendor ID" in line)) == 76
    assert ("Datum" in text, "Date" in text) == (lang != "en", lang != "nl")


def rows(line, width=67):
    return [row.text for row in lay_out(line, width)]


def test_a_long_number_runs_on_in_lines_of_18_groups():
    first, *rest = rows(LongNumber("input", Locale("nl").number(10**119)))
    assert first == "input =" + "100.000.000.000".rjust(60)
    assert rest == ["    " + ".000" * 18] * 2


@pytest.mark.parametrize("groups", range(1, 40))
def test_no_digit_of_a_long_number_is_lost(groups):
    digits = Locale("en").number(7 * 10 ** (3 * groups - 2))
    lines = rows(LongNumber("SquareClassic_mod_modulusN", digits))
    assert "".join("".join(lines).split()).partition("=")[2] == digits
    assert max(map(len, lines)) <= 76


def test_a_narrow_table_is_split_and_not_cut():
    assert rows(Grid([("n", "a", "b")], [("1", "123456", "654321")]), 12) == [
        "n       a",
        "1  123456",
        "n       b",
        "1  654321",
    ]


def test_outside_text_cannot_forge_a_line():
    assert rows(Field("a\n12:00:00 ok", "\x1b[2J"), 30) == [r"a\n12:00:00 ok         \x1b[2J"]


def test_runs_that_start_in_the_same_second_keep_apart():
    journals = [Journal.create(Path("logs"), "run") for _ in range(4)]
    assert len({journal.log_path for journal in journals}) == 4
    assert all(j.results_path == j.log_path.with_suffix(".jsonl") for j in journals)


def test_a_run_that_is_still_going_cannot_be_reopened():
    journal = Journal.create(Path("logs"), "run")
    journal.record(jsonl.read(SAMPLES / "format1-run.jsonl").run.header)
    with pytest.raises(CannotWrite, match="still being written"):
        Journal.reopen(jsonl.read(journal.results_path))
