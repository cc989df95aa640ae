import os
import re
import typing
from pathlib import Path

import pytest
from support import SAMPLES

from ssatest._files import CannotWrite
from ssatest.experiments.verify.hard_case import CLASSES
from ssatest.messages import figures
from ssatest.output import layout, log
from ssatest.output.content import ending, faults, verifying
from ssatest.output.document import Column, Field, LongNumber, Table
from ssatest.output.journal import Journal
from ssatest.output.medium import Medium
from ssatest.output.steps import containers
from ssatest.reference.ssa import Stage
from ssatest.results import events, jsonl


def test_every_stored_value_has_a_label():
    def values(kind, field):
        return set(typing.get_args(typing.get_type_hints(kind)[field]))

    assert faults.SENTENCES.keys() == values(events.Fault, "kind")
    assert faults.STATUSES.keys() == values(events.Tested, "status")
    assert ending.OUTCOMES.keys() == values(events.Finished, "outcome") | {"cut_short"}
    assert verifying.CLASSES.keys() >= set(CLASSES)
    assert containers.STAGES.keys() == {stage.value for stage in Stage}


@pytest.mark.parametrize("lang", ["both", "en", "nl"])
@pytest.mark.parametrize("command", ["run", "tune-k", "verify", "demo", "demo-steps"])
def test_the_log_has_the_layout_of_ssatest_exe(command, lang):
    text = log.whole(jsonl.read(SAMPLES / f"format1-{command}.jsonl").run, lang)
    lines = text.splitlines()
    assert all(re.match(r"\d\d:\d\d:\d\d( |$)| {4,}[\d., ]+$", line) for line in lines)
    assert "-" * 67 in {line[9:] for line in lines}
    widest = 76 if command.startswith("demo") else 80
    prose = [line for line in lines if f"logs{os.sep}" not in line and "ssatest " not in line]
    assert [line for line in prose if len(line) > widest] == []
    assert len(next(line for line in lines if "Vendor ID" in line)) == 76
    assert ("Datum" in text, "Date" in text) == (lang != "en", lang != "nl")


def rows(block, width=67, lang="en"):
    return [line.text for line in layout.lines([block], Medium(lang, width))]


def test_a_long_number_wraps_into_lines_of_18_digit_groups():
    first, *rest = rows(LongNumber("input", figures.number(10**119)), lang="nl")
    assert first == "input =" + "100.000.000.000".rjust(60)
    assert rest == ["    " + ".000" * 18] * 2


@pytest.mark.parametrize("groups", range(1, 40))
def test_no_digit_of_a_long_number_is_lost(groups):
    digits = figures.number(7 * 10 ** (3 * groups - 2))
    lines = rows(LongNumber("SquareClassic_mod_modulusN", digits))
    assert "".join("".join(lines).split()).partition("=")[2] == digits
    assert max(map(len, lines)) <= 76


def test_a_table_that_is_too_wide_is_split_and_not_truncated():
    assert rows(Table([*map(Column, "nab")], [("1", "123456", "654321")]), 12) == [
        "n       a",
        "1  123456",
        "n       b",
        "1  654321",
    ]


def test_newlines_and_escape_codes_in_a_field_are_escaped():
    assert rows(Field("a\n12:00:00 ok", "\x1b[2J"), 30) == [r"a\n12:00:00 ok         \x1b[2J"]


def test_runs_that_start_in_the_same_second_get_different_files():
    journals = [Journal.create(Path("logs"), "run") for _ in range(4)]
    assert len({journal.log_path for journal in journals}) == 4
    assert all(j.results_path == j.log_path.with_suffix(".jsonl") for j in journals)


def test_a_run_that_is_still_going_cannot_be_reopened():
    journal = Journal.create(Path("logs"), "run")
    journal.record(jsonl.read(SAMPLES / "format1-run.jsonl").run.header)
    with pytest.raises(CannotWrite, match="still being written"):
        Journal.reopen(jsonl.read(journal.results_path))
