"""Commands that find their runs by themselves, `report --open`, and `run --dry-run`."""

import hashlib
import re
import shutil
from pathlib import Path

import pytest
from support import FAULTY, SAMPLES, needs_native

from ssatest.results import jsonl


@pytest.fixture
def folder():
    """Three timing runs, and then a tuning and a demo."""
    Path("logs").mkdir()
    for day, command in enumerate(("run", "run", "run", "tune-k", "demo"), start=1):
        name = f"logs/2026-01-0{day}_090000_{command}.jsonl"
        shutil.copy(SAMPLES / f"format1-{command}.jsonl", name)


def days(done):
    return re.findall(r"(?:Old|New): +logs.2026-01-0(\d)", done.text)


def test_compare_takes_the_last_timing_runs(ssatest, folder):
    assert days(ssatest("compare")) == ["2", "3"]
    assert days(ssatest("compare logs/2026-01-01_090000_run.jsonl")) == ["1", "3"]
    assert "there are no runs in other" in ssatest("compare --log-dir other", 1).words


def test_compare_needs_two_timing_runs(ssatest, folder):
    for day in (1, 2):
        Path(f"logs/2026-01-0{day}_090000_run.jsonl").unlink()
    for line in ("compare", "compare logs/2026-01-03_090000_run.jsonl"):
        assert "compare needs two timing runs" in ssatest(line, 1).words


@pytest.mark.parametrize(
    ("options", "newest"), [("--plot time", "03_090000_run"), ("--plot k", "04_090000_tune-k")]
)
def test_report_picks_the_newest_run_with_data_for_the_plot(ssatest, folder, options, newest):
    assert f"{newest}.jsonl" in ssatest(f"report --output g.png {options}").text
    assert Path("g.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("has_browser", [True, False])
def test_open_writes_the_page_beside_the_run(ssatest, folder, monkeypatch, has_browser):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: opened.append(address) or has_browser)
    text, page = ssatest("report --open").text, Path("logs/2026-01-05_090000_demo.html")
    assert (opened, str(page) in text) == ([page.resolve().as_uri()], True)
    assert ("no browser was found" in text) != has_browser
    assert page.read_text(encoding="utf-8").startswith("<!DOCTYPE html>")


def test_a_dry_run_says_what_would_be_timed_and_writes_nothing(ssatest):
    done = ssatest(f"run --dry-run --algorithms classic --max-bits 1024 --plugin {FAULTY}:right")
    assert "Classic 9 64 to 1,024 right 9 64 to 1,024" in done.words
    assert re.search(r"At 1,024 bits it needs [\d.]+ MiB", done.words)
    assert "has no function 'absent'" in ssatest(f"run --dry-run --plugin {FAULTY}:absent", 1).text
    assert list(Path().iterdir()) == []


@needs_native
def test_compare_names_a_change_in_how_a_plugin_was_built(ssatest, monkeypatch):
    source = Path(shutil.copy(FAULTY.with_suffix(".c"), "mine.c"))
    line = "run --algorithms none --bits 64 --plugin mine.c:right_sqr"
    [info] = ssatest(line).run.header.routines
    assert info.build.sha256 == hashlib.sha256(source.read_bytes()).hexdigest()
    monkeypatch.setenv("CFLAGS", "-O0")
    source.write_text(source.read_text() + "\n")
    ssatest(line)
    differences = ssatest("compare").words.partition("What differs:")[2]
    assert re.search(r"Compiler flags .* -> .*-O0", differences)
    assert "SHA-256 of its file" in differences
    assert "Compiler of the plug-in" not in differences


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("run-passes", "Classic switched off: its next call would take too long"),
        ("tune-k-choices", "Nothing was saved."),
        ("verify-modular", "mul gives a wrong result."),
    ],
)
def test_results_files_of_version_1_1_are_read_completely(ssatest, name, answer):
    path = Path(shutil.copy(SAMPLES / f"format1-{name}.jsonl", "saved.jsonl"))
    assert len(jsonl.read(path).run.entries) == len(path.read_text().splitlines())
    assert answer in ssatest("report saved.jsonl --format log --lang en").words
