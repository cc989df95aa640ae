"""The CSV for Dutch Excel."""

import csv
import io
from pathlib import Path

import pytest
from support import SAMPLES

from ssatest.output.report import spreadsheet

RUN = SAMPLES / "format1-run.jsonl"


def dutch_rows(data):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=";"))


def test_the_dutch_csv_has_the_same_figures_with_decimal_commas(ssatest):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    assert "Note" not in ssatest("report a.jsonl --format csv-nl --output a.csv").text
    dutch = dutch_rows(Path("a.csv").read_bytes())
    plain = list(csv.DictReader(io.StringIO(ssatest("report a.jsonl --format csv --lang nl").text)))
    assert len(dutch) == len(plain) > 10
    for ours, theirs in zip(dutch, plain, strict=True):
        assert ours.pop("format") == "1"
        for column in ("seconds", "samples", "efficiency"):
            assert ours.pop(column) == theirs.pop(column).replace(".", ",")
        assert ours["repeat"] == theirs["repeat"]
        assert ours.keys() == theirs.keys()


def test_every_column_of_the_sample_is_still_written(ssatest):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    now = dutch_rows(ssatest("report a.jsonl --format csv-nl").stdout)
    then = dutch_rows((SAMPLES / "format1-run-nl.csv").read_bytes())
    assert list(now[0])[: len(then[0]) - 1] == list(then[0])[:-1]
    same = [column for column in then[0] if column not in ("seconds_low", "seconds_high", "cycles")]
    assert [[row[c] for c in same] for row in now] == [[row[c] for c in same] for row in then]


@pytest.mark.parametrize(("lang", "is_told"), [("nl", True), ("en", False)])
def test_a_csv_suffix_gives_plain_csv_and_only_dutch_users_are_told_of_csv_nl(
    ssatest, lang, is_told
):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    text = ssatest(f"report a.jsonl --output a.csv --lang {lang}").text
    assert ("--format csv-nl" in text) == is_told
    assert Path("a.csv").read_bytes().startswith(b"operation,input,")


def test_text_that_looks_like_a_formula_is_escaped_and_other_text_is_unchanged():
    cells = ("=1+1", " @x", "a;=b", 'v1.5 "é"', -0.5, None)
    text = spreadsheet.table("abcdef", [cells], "csv-nl")
    [row] = dutch_rows(text.encode())
    assert list(row.values()) == ["'=1+1", "' @x", "a;=b", 'v1.5 "é"', "-0,5", "", "1"]


@pytest.mark.slow
def test_compare_writes_the_dutch_csv_too(ssatest):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    rows = dutch_rows(ssatest("compare a.jsonl a.jsonl --format csv-nl").stdout)
    assert {row["ratio"] for row in rows} == {"1,0"}
