"""How sweeps and the yardstick handle a noisy machine and unusual routines, on a fake clock."""

import random
from itertools import pairwise
from statistics import median

import pytest
from fakes import MACHINE, YARDSTICK, Converting, Fake, plugin, timing_run, two_speeds

from ssatest.output import log
from ssatest.results import events, ranking, speed
from ssatest.results.cells import Series
from ssatest.results.ranking import Standing

pytestmark = pytest.mark.usefixtures("fake_clock")

SQUARES = Series("square", "random")


def words(run):
    return " ".join(" ".join(line.split()[1:]) for line in log.whole(run, "en").split("\n"))


def curve(run, name):
    return run.curve(SQUARES, name)


def test_every_quick_cell_is_sampled_from_the_start_of_the_run_to_its_end():
    run = timing_run([Fake("a", 100), Fake("b", 200)], max_bits=2**12)
    cells = run.all(events.Measurement)
    assert [m.bits for m in cells] == sorted(m.bits for m in cells)
    for m in cells:
        assert m.rounds == tuple(range(33))
        assert m.moments[0] < 0.1 * MACHINE.now < 0.9 * MACHINE.now < m.moments[-1]
        assert m.yardsticks == (YARDSTICK,) * 33
        assert (m.seconds, m.measured) == (median(m.samples), ())


def test_slow_cells_get_fewer_samples_spread_over_rounds_shared_with_fast_cells():
    run = timing_run([Fake("quick", 1e5), Fake("slow", 1e6), Fake("once", 1e9)], bits=(256,))
    quick, slow, once = run.all(events.Measurement)
    assert (len(quick.samples), slow.rounds, once.samples) == (11, (0, 16, 32), (256,))
    assert set(slow.rounds) < set(quick.rounds)


def test_periodic_load_leaves_a_routines_curve_smooth():
    def seconds(routine, x, usual):
        return usual * (1.6 if MACHINE.now % 1 < 0.25 else 1)

    MACHINE.reset(two_speeds(1))
    for sizes in ({"max_bits": 2**14}, {"bits": (1024,)}):
        MACHINE.now = 0
        run = timing_run([plugin("known", 16, sensitivity=0, seconds=seconds)], **sizes)
        assert [t / bits for bits, t in curve(run, "known").items()] == pytest.approx(
            [16e-9] * len(curve(run, "known")), rel=1e-3
        )


@pytest.mark.parametrize("seed", range(3))
def test_a_machine_at_two_speeds_leaves_no_step_in_the_curves(seed):
    MACHINE.reset(two_speeds(seed), jitter=0.01, seed=seed)
    routines = [Fake("scalar", 100), Fake("vector", 30, sensitivity=0.5)]
    run = timing_run(routines, min_bits=2**8, max_bits=2**13)
    for routine in routines:
        per_bit = [t / bits for bits, t in curve(run, routine.name).items()]
        assert [y / x for x, y in pairwise(per_bit)] == pytest.approx([1] * 10, abs=0.03)
    for m in run.all(events.Measurement):
        assert m.sensitivity == pytest.approx(1 if m.algorithm == "scalar" else 0.5, abs=0.11)
        assert m.seconds == median(m.samples)
        assert max(m.measured) / min(m.measured) > 1.2
    assert speed.swing(run.timings) == pytest.approx(1.5, rel=0.03)
    assert "The machine was noisy (its speed varied 1.5-fold)" in words(run)


def test_interrupted_batches_are_repeated():
    """Three batches in ten are interrupted, and the routine is slow for a quarter of each second.

    Together these disturb about half of the samples.
    """
    rng = random.Random(1)

    def seconds(routine, x, usual):
        return usual * (1.6 if MACHINE.now % 1 < 0.25 else 1) * (1.2 if rng.random() < 0.3 else 1)

    times = curve(timing_run([Fake("known", 16, seconds=seconds)], max_bits=2**14), "known")
    assert [t / bits for bits, t in times.items()] == pytest.approx([16e-9] * 17, rel=1e-3)


def test_slow_conversions_get_fewer_samples_and_then_switch_a_routine_off():
    routines = [Fake("a", 1), Converting("b", 10)]
    run = timing_run(routines, max_bits=2**17, cutoff=0.1, baseline="a", fail_slower=2000)
    last = run.row(SQUARES, 23170)["b"]
    assert (last.seconds, last.conversion_seconds) == pytest.approx((231.7e-6, 0.537), rel=1e-3)
    assert len(last.samples) == 5
    [off] = run.all(events.SwitchedOff)
    assert (off.algorithm, off.bits, off.converting) == ("b", 32768, True)
    assert off.predicted_seconds == pytest.approx(1.074, rel=0.01)
    assert "b switched off: converting its numbers is too slow" in words(run)
    assert run.all(events.Gate)[0].verdict == "within"


def test_a_size_far_beyond_slow_conversions_is_never_started():
    run = timing_run([Fake("a", 100), Converting("b", 100)], bits=(2**17,), cutoff=0.1)
    assert [(e.algorithm, e.converting) for e in run.all(events.SwitchedOff)] == [("b", True)]
    assert MACHINE.now < 10


@pytest.mark.parametrize("bits", [(91, 16384), (64, 65536)])
def test_fixed_overhead_at_a_tiny_size_does_not_switch_a_routine_off(bits):
    slow_start = plugin("b", 10, seconds=lambda routine, x, usual: usual + 1e-3)
    run = timing_run([Fake("a", 100), slow_start], bits=bits, cutoff=1)
    assert curve(run, "b") == pytest.approx({size: 1e-3 + size * 1e-8 for size in bits})


def test_a_steady_machine_is_not_called_noisy():
    assert "noisy" not in words(timing_run([Fake("a")], max_bits=256))


@pytest.mark.parametrize(
    ("factor", "jitter", "standing", "line", "samples"),
    [
        (1005, 0.002, Standing.TIED, "A or B: cannot tell", 33),
        (1030, 0.002, Standing.SLOWER, "2,466 to 2,505 A ", 33),
        (1000, 0.5, Standing.UNDECIDED, "A or B: cannot tell", 65),
    ],
)
def test_a_tie_is_reported_and_an_undecided_size_gets_more_rounds(
    factor, jitter, standing, line, samples
):
    MACHINE.reset(jitter=jitter)
    run = timing_run([Fake("a", 1000), Fake("b", factor)], bits=(8192, 8256, 8320))
    row = run.row(SQUARES, 8192)
    assert [entry.standing for entry in ranking.ranked(row).values()] == [
        Standing.FASTEST,
        standing,
    ]
    assert (len(row["b"].samples) > 33, len(row["b"].samples) <= samples) == (samples > 33, True)
    assert line in words(run)


def test_a_wide_confidence_interval_gets_more_rounds():
    MACHINE.reset(jitter=0.8)
    run = timing_run([Fake("a", 100)], max_bits=2**12)
    assert {len(m.samples) for m in run.all(events.Measurement)} == {65}


def test_extra_rounds_correct_a_median_skewed_by_slow_early_samples():
    def seconds(routine, x, usual):
        return usual * (1.6 if routine.calls[x] in range(0, 24, 2) or routine.calls[x] == 1 else 1)

    [m] = timing_run([Fake("a", 62500, seconds=seconds)], bits=(256,)).all(events.Measurement)
    assert median(m.samples[:18]) > 1.25 * m.seconds
    assert m.seconds == pytest.approx(0.016)


def test_slow_routines_with_close_times_get_rounds_until_one_wins():
    row = timing_run([Fake("a", 1e6), Fake("b", 1.03e6)], bits=(256,)).row(SQUARES, 256)
    assert (len(row["b"].samples), ranking.ranked(row)["b"].standing) == (6, Standing.SLOWER)


COLD = {
    "one first call": lambda routine, x, usual: usual + 0.6 * (not routine.calls),
    "the first three": lambda routine, x, usual: usual + 0.6 * (routine.calls.total() < 3),
    "at each size": lambda routine, x, usual: (
        usual + 0.6 * all(seen.bit_length() != x.bit_length() for seen in routine.calls)
    ),
    "a JIT that speeds up": lambda routine, x, usual: usual + 2 * 0.01 ** routine.calls.total(),
}


@pytest.mark.parametrize("seconds", COLD.values(), ids=COLD)
@pytest.mark.parametrize("sizes", [{"max_bits": 1024}, {"bits": (2**15,)}], ids=["ladder", "far"])
def test_slow_first_calls_are_excluded_from_times_and_forecasts(seconds, sizes):
    run = timing_run([Fake("ours", 10), plugin("cold", 20, seconds=seconds)], cutoff=1, **sizes)
    assert curve(run, "cold") == pytest.approx({b: 2 * t for b, t in curve(run, "ours").items()})
    assert not run.all(events.SwitchedOff)
    assert all(max(m.samples) < 0.01 for m in run.all(events.Measurement))
    if "max_bits" in sizes:
        assert "The first calls of cold were slow, and are not counted." in words(run)


def test_setup_after_a_change_of_size_is_excluded_from_the_samples():
    last = [0]

    def seconds(routine, x, usual):
        before, last[0] = last[0], x.bit_length()
        return usual + 2 * (before != last[0])

    run = timing_run([plugin("tables", 1e6, seconds=seconds)], bits=(300, 400))
    assert [m.samples for m in run.all(events.Measurement)] == [(0.3,) * 3, (0.4,) * 3]


@pytest.mark.parametrize("form", ["random", "maximum"])
@pytest.mark.parametrize("after", [1, 2])
def test_a_routine_that_caches_results_is_timed_on_new_operands(form, after):
    def seconds(routine, x, usual):
        return 1e-7 if routine.calls[x] >= after else usual

    routines = [Fake("ours", 10), plugin("cached", 20, seconds=seconds)]
    run = timing_run(routines, max_bits=1024, inputs=(form,))
    assert [(e.algorithm, e.bits) for e in run.all(events.Remembers)] == [("cached", 128)]
    ours, cached = (run.curve(Series("square", form), name) for name in ("ours", "cached"))
    assert cached == pytest.approx({bits: 2 * t for bits, t in ours.items()})
    assert "far faster on operands that it has seen" in words(run)


def test_noise_is_not_mistaken_for_cached_results():
    MACHINE.reset(two_speeds(1, slow=2), jitter=0.3)
    assert not timing_run([plugin("honest")], max_bits=2**12).all(events.Remembers)


def test_a_pause_is_excluded_from_the_samples():
    def seconds(routine, x, usual):
        if routine.calls.total() == 0:
            MACHINE.notices.append(events.Paused(4))
            return usual + 4
        return usual

    run = timing_run([Fake("slow", 1e9, seconds=seconds)], bits=(64,))
    assert run.all(events.Measurement)[0].samples == (64,)
    assert "The run was paused for 4.00 s. That did not affect any timing." in words(run)


def test_a_call_of_minutes_is_announced_before_it_starts():
    run = timing_run([Fake("classic", 1, 2)], bits=(2**19,), cutoff=0.1)
    told = [e for _, e in run.entries if isinstance(e, events.LongCall | events.Sampled)]
    assert [type(event) for event in told] == [events.LongCall, events.Sampled]
    assert told[0].predicted_seconds == pytest.approx(2**38 / 1e9, rel=1e-5)
    assert "Size (bits) 524,288 Predicted 4.58 min" in words(run)


def test_a_routine_that_fails_in_a_later_sweep_loses_that_cell_and_stops():
    routine = Fake("flaky", seconds=lambda r, x, usual: usual / (r.calls.total() < 100))
    run = timing_run([Fake("right"), routine], max_bits=256)
    cells = [m for m in (*run.timings, *run.all(events.Failed)) if m.algorithm == "flaky"]
    assert sorted(m.bits for m in cells) == [64, 91, 128, 181, 256]
    assert 1 <= run.faults <= 2
