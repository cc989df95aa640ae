"""Two runs side by side, with times whose verdicts can be worked out by hand.

Cells of 21 equal samples have no noise, so each size has just the 3% error of placement.
"""

from math import exp, log, sqrt

import pytest
from made_runs import cell, curve, failed, run_of
from msgspec.structs import replace
from pytest import approx

from ssatest.results import events
from ssatest.results.comparison import Comparison
from ssatest.results.events import Slowdown

NO_YARDSTICK = {"yardstick": None}


def compared(times, percent=None, machine=1.0, more=(), facts=(), old_time=1.0, **settings):
    old = run_of(*curve("a", [old_time] * len(times), yardstick=1.0), ours=["a"], facts=facts)
    cells = curve("a", times, yardstick=machine)
    new = run_of(*cells, *more, ours=["a"], facts=facts, **settings)
    [column] = Comparison(old, new, percent=percent).columns()
    return column


@pytest.mark.parametrize(("z", "is_real"), [(3.08, False), (3.10, True)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_is_real_from_one_percent_and_the_critical_value(sign, z, is_real):
    """One size is tested in two directions: 0.001 in each tail is 3.09 standard errors."""
    ratio = (1.01 * exp(0.03 * z)) ** sign
    column = compared([ratio])
    assert column.sizes[64] == column.overall == (approx(ratio), is_real)
    assert column.verdict == ("same" if not is_real else "slower" if sign > 0 else "faster")


@pytest.mark.parametrize(
    ("ratio", "machine", "verdict"),
    [(1.5, 1.5, "same"), (1.5, 0.7, "slower"), (0.7, 0.7, "same"), (0.7, 1.5, "faster")],
)
def test_a_change_that_the_machines_speed_explains_is_not_real(ratio, machine, verdict):
    assert compared([ratio], machine=machine).verdict == verdict


@pytest.mark.parametrize(
    ("times", "machine", "slowdowns", "undecided"),
    [
        ([1.19] * 3, 1, [], False),
        ([1.21] * 3, 1, [(64, 256, 1.21)], True),  # real, and on average beyond the limit
        ([1.21] * 3, 1.02, [], True),
        ([1.1] * 3, 0.9, [], True),  # a faster machine may hide it
        ([1, 1, 1.3], 1, [], True),  # 2.7 standard errors beyond the limit
        ([1, 1, 1.25], 1, [], False),
        ([1, 1, 2], 1, [(256, 256, 2)], True),
    ],
)
def test_a_limit_of_twenty_percent(times, machine, slowdowns, undecided):
    column = compared(times, 20, machine)
    assert [(s.first_bits, s.last_bits, round(s.ratio, 6)) for s in column.slowdowns] == slowdowns
    assert column.undecided is undecided


def test_without_a_yardstick_each_size_may_have_drifted_by_half():
    assert not compared([1.5], facts=NO_YARDSTICK).overall.real
    assert not compared([1.5], 5, facts=NO_YARDSTICK).slowdowns
    assert compared([1.55], facts=NO_YARDSTICK).overall.real
    assert not compared([1 / 1.5], facts=NO_YARDSTICK).overall.real


@pytest.mark.parametrize(("z", "is_real"), [(3.5, False), (3.8, True)])
def test_without_a_yardstick_the_steps_between_seven_sizes_give_the_noise(z, is_real):
    """Steps of 0.1 are a scatter of 0.1 / 0.6745 / sqrt(2). The critical value is 3.63."""
    mean = log(1.01) + log(1.5) / 7 + z * 0.1 / 0.6745 / sqrt(2) / sqrt(7)
    times = [exp(mean + 0.1 * (i % 2 - 3 / 7)) for i in range(7)]
    assert compared(times, facts=NO_YARDSTICK).overall.real is is_real


def relative(ratio, reference=1.0, machine=1.0, samples=21):
    def run(a, r, speed):
        cells = (cell(n, [t] * samples, yardstick=speed) for n, t in (("a", a), ("r", r)) if t)
        return run_of(*cells, ours=["a", "r"])

    new = run(ratio * (reference or 1), reference, machine)
    [column] = Comparison(run(1.0, 1.0, 1.0), new, "r").columns()
    return column.overall


@pytest.mark.parametrize("sign", [1, -1])
def test_against_a_reference_half_of_the_machines_change_is_allowed_for(sign):
    assert relative(1.3**sign, 2.0) == (approx(1.3**sign), True)
    assert not relative(1.3**sign, 2.0, machine=1.5).real
    assert relative(1.4**sign, 2.0, machine=1 / 1.5).real
    assert relative(1.3**sign, None) == (approx(1.3**sign), True)


def test_against_a_reference_the_noise_of_both_runs_counts():
    """One sample each gives an error of 0.284, and 3.09 times that is a factor of 2.41."""
    assert [relative(ratio, samples=1).real for ratio in (2.4, 2.5)] == [False, True]


def off(reason="cutoff", predicted=None, name="a", form=None):
    return events.SwitchedOff("square", form, 128, name, reason, predicted)


@pytest.mark.parametrize(
    ("event", "settings", "is_lost"),
    [
        (off(predicted=1.85), {}, True),  # beyond 1.2 for the limit times 1.5 for the forecast
        (off(predicted=1.75), {}, False),
        (off(predicted=1.75), {"machine": 0.5}, False),
        (off(predicted=3.5), {"machine": 2}, False),
        (off(predicted=3.7), {"machine": 2}, True),
        (off(), {"cutoff": 1.85}, True),
        (off(predicted=9, name="b"), {}, False),
        (off(predicted=9, form="ones"), {}, False),
        (off("memory"), {}, True),
    ],
)
def test_sizes_lost_by_being_switched_off(event, settings, is_lost):
    column = compared([1.0, None, None], 20, more=[event], **settings)
    assert column.slowdowns == ([Slowdown(128, 256, None)] if is_lost else [])
    assert column.not_compared == ([] if is_lost else [128, 256])


@pytest.mark.parametrize(("budget", "is_lost"), [(90, True), (89, False)])
def test_less_memory_excuses_being_switched_off(budget, is_lost):
    old, new = (
        run_of(*told, ours=["a"], facts={"machine": events.Machine(memory_budget=memory)})
        for told, memory in ((curve("a", [1.0, 1.0]), 100), ([cell(), off("memory")], budget))
    )
    assert bool(Comparison(old, new).columns()[0].slowdowns) is is_lost


def test_a_size_that_failed_is_not_called_left_out():
    more = [failed("a", 128), failed("b", 256)]
    assert compared([1.0, None, None], more=more).not_compared == [256]


def test_what_differs_between_the_runs():
    def run(seed, **versions):
        infos = [events.RoutineInfo(n, n, "peer", version=v) for n, v in versions.items()]
        return run_of(facts={"routines": tuple(infos)}, seed=seed)

    old, new = run(1, gmp="6.2", same="1", gone="1"), run(2, gmp="6.3", same="1")
    assert Comparison(old, new).differences() == [
        ("seed", 1, 2),
        ("versions", ("gmp 6.2",), ("gmp 6.3",)),
    ]
    moved = replace(run_of(plugins=["a"]).header.routines[0], source="b.py:a")
    assert Comparison(
        run_of(plugins=["a"]), run_of(facts={"routines": (moved,)})
    ).differences() == [("plugins", ("a=mine.py:a",), ("a=b.py:a",))]


def test_only_the_change_of_the_yardstick_counts_and_not_its_level():
    old, new = (run_of(cell("a", t, yardstick=y), ours="a") for t, y in ((2, 4.0), (3, 6.0)))
    comparison = Comparison(old, new)
    assert (comparison.machine_slowing(), comparison.columns()[0].verdict) == (approx(1.5), "same")
    assert Comparison(*(run_of(cell("a"), ours="a"),) * 2).machine_slowing() is None


@pytest.mark.parametrize(("reference", "verdict"), [(5, "slower"), (20, "same")])
def test_without_a_yardstick_the_reference_shows_the_machines_change(reference, verdict):
    """The routine goes from 2 to 3.8 times the reference. Drift explains a factor of 1 or 2."""
    old, new = (
        run_of(cell("a", factor * t), cell("r", t), ours="ar", facts=NO_YARDSTICK)
        for factor, t in ((2, 5), (3.8, reference))
    )
    [column] = Comparison(old, new, relative_to="r").columns()
    assert (column.algorithm, column.overall.ratio, column.verdict) == ("a", approx(1.9), verdict)


def test_only_sizes_with_the_same_operands_in_both_runs_are_compared():
    old = run_of(cell("a", 2), cell("b", 1, 128), cell("a", 2, 256, b_bits=64), ours="ab")
    new = run_of(cell("a", 3), cell("a", 9, 128), cell("a", 9, 256, b_bits=128), ours="a")
    [column] = (c for c in Comparison(old, new).columns() if c.algorithm == "a")
    assert {bits: change.ratio for bits, change in column.sizes.items()} == {64: approx(1.5)}
