"""The experiment of `ssatest run`, on a fake clock."""

import pytest
from fakes import Fake, timing_run
from support import SAMPLES

from ssatest.machine.system import memory
from ssatest.results import events, findings, jsonl
from ssatest.results.cells import Series
from ssatest.results.findings.papers import Crossovers
from ssatest.results.run import Run

pytestmark = pytest.mark.usefixtures("fake_clock")

SQUARES = Series("square", "random")

# They cross at 1,000 and at 10,000 bits.
CLASSIC = Fake("classic", 100, 2)
KARATSUBA = Fake("karatsuba", 100 * 1000**0.5, 1.5)
SSA = Fake("ssa", 100 * 1000**0.5 * 10_000**0.5, 1)


def sizes_of(run, name):
    return [m.bits for m in run.all(events.Measurement) if m.algorithm == name]


def test_the_findings_are_the_winners_crossovers_and_exponents():
    found = findings.of(timing_run([CLASSIC, KARATSUBA, SSA]))
    assert [(*r.names, r.first, r.last) for r in found.operations[0].ranges] == [
        ("classic", 64, 724),
        ("karatsuba", 1024, 8192),
        ("ssa", 11585, 32768),
    ]
    assert found.crossovers == Crossovers(724, 11585, 1024, None)
    assert found.exponents == pytest.approx({"classic": 2, "karatsuba": 1.5, "ssa": 1})


def test_a_routine_stops_before_the_cutoff_and_the_next_becomes_the_reference():
    run = timing_run([CLASSIC, KARATSUBA, SSA], cutoff=4)
    off = [(e.algorithm, e.bits, e.reason) for e in run.all(events.SwitchedOff)]
    assert off == [("classic", 8192, "cutoff"), ("karatsuba", 16384, "cutoff")]
    assert run.all(events.SwitchedOff)[0].predicted_seconds == pytest.approx(
        100e-9 * 8192**2, rel=1e-5
    )
    checks = {m.bits: m.checked_by for m in run.all(events.Measurement) if m.algorithm == "ssa"}
    assert checks[5793] == ("classic", "residue")
    assert checks[8192] == ("karatsuba", "residue")
    assert checks[32768] == ("residue",)  # the fastest goes on, though it is past the cutoff


def test_a_wrong_reference_is_blamed_instead_of_the_correct_routines():
    run = timing_run([Fake("classic", wrong_from=200), KARATSUBA, SSA], max_bits=512, seed=42)
    [wrong] = run.all(events.FailedMeasurement)
    assert (wrong.algorithm, wrong.bits, wrong.status, wrong.fault.limb) == (
        "classic",
        256,
        "wrong",
        1,
    )
    assert "--bits 256 --seed 42 --algorithms classic" in wrong.repeat
    assert (max(sizes_of(run, "classic")), sizes_of(run, "ssa")[-1], run.faults) == (181, 512, 1)


def test_two_routines_with_the_same_wrong_result_both_fail():
    assert (
        timing_run([Fake("a", wrong_from=100), Fake("b", wrong_from=100)], max_bits=256).faults == 2
    )


def test_a_slow_routine_is_switched_off_before_a_single_large_size():
    run = timing_run([Fake("classic", 1, 2), Fake("ssa", 1000, 1)], bits=(2**18,), cutoff=1)
    assert [(m.algorithm, m.bits) for m in run.all(events.Measurement)] == [("ssa", 2**18)]
    assert run.all(events.SwitchedOff)[0].predicted_seconds == pytest.approx(2**36 / 1e9, rel=1e-5)


def test_a_run_stops_before_the_size_that_would_not_fit():
    routines = [Fake("modest", scratch_per_bit=1000), Fake("hungry", 2000, scratch_per_bit=4000)]
    run = timing_run(routines, budget=memory.INTERPRETER_BYTES + 5_000_000, max_bits="memory")
    assert (sizes_of(run, "hungry")[-1], sizes_of(run, "modest")[-1]) == (1024, 4096)
    assert [e.reason for e in run.all(events.SwitchedOff)] == ["memory"]
    assert run.all(events.MemoryLimit)[0].bits == 5793


def test_resuming_at_any_event_gives_the_same_measurements():
    routines = [Fake("classic", 1e7, 2), Fake("wrong", 1e7, wrong_from=128), Fake("ssa", 2e7)]
    settings = {"max_bits": 256, "cutoff": 400, "inputs": ("minimum", "random")}
    whole = timing_run(routines, **settings)
    assert {e.reason for e in whole.all(events.SwitchedOff)} == {"cutoff", "wrong"}

    def cells(run):
        timed = sorted((m.input, m.bits, m.algorithm, m.samples) for m in run.timings)
        return timed, [(f.input, f.bits, f.algorithm) for f in run.all(events.Failed)]

    stored = [entry for entry in whole.entries[:-1] if not isinstance(entry.event, events.Progress)]
    for cut in range(1, len(stored)):
        resumed = timing_run(routines, earlier=Run(stored[:cut]), **settings)
        assert cells(resumed) == cells(whole), cut
        assert len(resumed.all(events.Sampled)) == len(whole.all(events.Sampled)), cut


def test_a_run_of_format_1_that_was_cut_short_resumes():
    earlier = Run(jsonl.read(SAMPLES / "format1-run.jsonl").run.entries[:9])
    before = earlier.all(events.Measurement)
    series = {"operations": (before[0].operation,), "inputs": (before[0].input,)}
    routines = [Fake(name) for name in ("classic", "karatsuba", "another")]
    sizes = (before[0].bits, 70_000)
    run = timing_run(routines, earlier=earlier, bits=sizes, **series)
    added = run.all(events.Measurement)[len(before) :]
    assert [(m.bits, m.algorithm) for m in added] == [(70_000, r.name) for r in routines]
