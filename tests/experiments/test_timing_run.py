"""The experiment of `ssatest run`, on a fake clock."""

from datetime import datetime

import pytest
from support import Fake, InProcess, header

from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.timing_run import TimingRun
from ssatest.harness.memory_use import INTERPRETER_BYTES
from ssatest.results import analysis, events
from ssatest.results.cells import Series
from ssatest.results.run import Entry, Run

SQUARES = Series("square", "random")

# They cross at 1,000 and at 10,000 bits.
CLASSIC = Fake("classic", 100, 2)
KARATSUBA = Fake("karatsuba", 100 * 1000**0.5, 1.5)
SSA = Fake("ssa", 100 * 1000**0.5 * 10_000**0.5, 1)


def timing_run(routines, budget=2**40, earlier=None, **settings):
    first = header(routines, **{"max_bits": 2**15, "cutoff": 1e6} | settings)
    experiment = TimingRun(first, Schedule(first.settings, routines, budget), InProcess())
    if earlier:
        experiment.resume(earlier)
    new = [Entry(datetime(2014, 1, 18), event) for event in [first, *experiment.events()]]
    return Run([*earlier.entries, *new[1:]] if earlier else new)


def sizes_of(run, name):
    return [m.bits for m in run.all(events.Measurement) if m.algorithm == name]


def test_the_summary_finds_the_winners_crossovers_and_exponents():
    run = timing_run([CLASSIC, KARATSUBA, SSA])
    curves = run.curves(SQUARES)
    assert analysis.winning_ranges(curves) == [
        ("classic", 64, 724),
        ("karatsuba", 1024, 8192),
        ("ssa", 11585, 32768),
    ]
    assert analysis.crossovers(run, SQUARES) == [
        ("classic", "karatsuba", 1024),
        ("karatsuba", "ssa", 11585),
    ]
    assert [analysis.exponent(curve) for curve in curves] == pytest.approx([2, 1.5, 1])


def test_a_routine_is_switched_off_before_it_passes_the_cutoff_and_the_reference_moves_on():
    run = timing_run([CLASSIC, KARATSUBA, SSA], cutoff=4)
    off = [(e.algorithm, e.bits, e.reason) for e in run.all(events.SwitchedOff)]
    assert off == [("classic", 8192, "cutoff"), ("karatsuba", 16384, "cutoff")]
    assert run.all(events.SwitchedOff)[0].predicted_seconds == pytest.approx(100e-9 * 8192**2)
    checks = {m.bits: m.checked_by for m in run.all(events.Measurement) if m.algorithm == "ssa"}
    assert checks[5793] == ("classic", "residue")
    assert checks[8192] == ("karatsuba", "residue")
    assert checks[32768] == ("residue",)  # the fastest goes on, though it is past the cutoff


def test_a_wrong_reference_is_the_one_that_fails():
    run = timing_run([Fake("classic", wrong_from=200), KARATSUBA, SSA], max_bits=512, seed=42)
    [wrong] = [m for m in run.all(events.Measurement) if m.status != "ok"]
    assert (wrong.algorithm, wrong.bits, wrong.status, wrong.fault.limb) == (
        "classic",
        256,
        "wrong",
        1,
    )
    assert wrong.seconds is None
    assert "--bits 256 --seed 42 --algorithms classic" in wrong.repeat
    assert (sizes_of(run, "classic")[-1], sizes_of(run, "ssa")[-1], run.faults) == (256, 512, 1)


def test_two_routines_that_are_wrong_alike_both_fail():
    assert (
        timing_run([Fake("a", wrong_from=100), Fake("b", wrong_from=100)], max_bits=256).faults == 2
    )


def test_a_far_size_is_approached_and_never_given_to_a_slow_routine():
    run = timing_run([Fake("classic", 1, 2), Fake("ssa", 1, 1)], bits=(2**18,), cutoff=1)
    assert [(m.algorithm, m.bits) for m in run.all(events.Measurement)] == [("ssa", 2**18)]
    assert run.all(events.SwitchedOff)[0].predicted_seconds == pytest.approx(2**36 / 1e9)


def test_it_stops_before_the_size_that_would_not_fit():
    routines = [Fake("modest", scratch_per_bit=1000), Fake("hungry", 2000, scratch_per_bit=4000)]
    run = timing_run(routines, budget=INTERPRETER_BYTES + 5_000_000, max_bits="memory")
    assert (sizes_of(run, "hungry")[-1], sizes_of(run, "modest")[-1]) == (1024, 4096)
    assert [e.reason for e in run.all(events.SwitchedOff)] == ["memory"]
    assert run.all(events.MemoryLimit)[0].bits == 5793


def test_the_estimate_knows_what_is_left():
    run = timing_run([Fake("ssa", 1e5)], max_bits=2**16)
    estimates = [e.seconds_left for e in run.all(events.Progress)]
    assert estimates[0] is None
    assert estimates[-1] == pytest.approx(3 * 2**16 * 1e-4, rel=0.05)


def test_resuming_at_any_event_gives_the_same_measurements():
    routines = [Fake("classic", 1e7, 2), Fake("wrong", 1e7, wrong_from=128), Fake("ssa", 1e7)]
    settings = {"max_bits": 362, "cutoff": 400, "inputs": ("minimum", "random")}
    whole = timing_run(routines, **settings)
    assert {e.reason for e in whole.all(events.SwitchedOff)} == {"cutoff", "wrong"}
    for cut in range(1, len(whole.entries)):
        resumed = timing_run(routines, earlier=Run(whole.entries[:cut]), **settings)
        assert resumed.all(events.Measurement) == whole.all(events.Measurement), cut
