"""The log of `ssatest run` is accurate, and is written while the run is in progress."""

import os
import re

import pytest
from fakes import MACHINE, Fake, original_four, plugin, shown_run, timing_run, two_speeds
from support import ROOT

from ssatest.output import log
from ssatest.results import events

pytestmark = pytest.mark.usefixtures("fake_clock")


@pytest.mark.parametrize("lang", ["both", "en", "nl"])
def test_the_whole_log_matches_its_golden_file(lang):
    """To regenerate the golden files, run with SSATEST_RENEW=1, and then review the diff."""
    MACHINE.reset(two_speeds(1), jitter=0.002)
    routines = [Fake(r.name, 3e4 * r.factor, r.exponent) for r in original_four()]
    run = timing_run(routines, bits=tuple(2**e for e in range(10, 18)), cutoff=3.0, lang=lang)
    golden = ROOT / "tests" / "golden" / f"run-{lang}.log"
    if os.environ.get("SSATEST_RENEW"):
        golden.write_bytes(log.whole(run, lang).encode())
    assert log.whole(run, lang) == golden.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_log_with_as_many_sizes_as_the_default_has_at_most_280_lines():
    MACHINE.reset(two_speeds(1), jitter=0.1)
    routines = [Fake(r.name, 3e4 * r.factor, r.exponent) for r in original_four()]
    run = timing_run(routines, bits=tuple(round(64 * 1.19**i) for i in range(45)), cutoff=3.0)
    assert len(run.switched_off) == 3
    assert len(log.whole(run, "both").splitlines()) <= 280


def test_each_row_is_on_disk_before_the_next_size_is_timed(tmp_path):
    on_disk = {}

    def seconds(routine, x, usual):
        [path] = tmp_path.glob("logs/*.log")
        on_disk.setdefault(
            x.bit_length(), re.findall(r"(\d+) +[\d,]+ +OK", path.read_text("utf-8"))
        )
        return usual

    shown_run([Fake("a", seconds=seconds)], max_bits=128)
    assert on_disk == {64: [], 91: ["64"], 128: ["64", "91"]}


def test_a_fault_is_shown_in_the_table_row_of_its_size():
    done = shown_run([Fake("a"), plugin("b", wrong_from=91)], max_bits=128)
    assert re.findall(r"(\S+) +(OK|FAULT)\n", done.log) == [
        ("192,000", "OK"),
        ("WRONG", "FAULT"),
        ("-", "OK"),
    ]


def test_every_planned_pass_is_recorded():
    run = timing_run([Fake("a")], max_bits=2**12)
    assert [event.number for event in run.all(events.PassStarted)] == list(range(2, 34))
