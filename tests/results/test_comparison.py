"""Comparing two runs, with times whose verdicts can be worked out by hand.

A cell of 21 equal samples has no noise. So the only error at each size is the 3% that is allowed
for placement in memory.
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
def test_a_change_is_real_if_it_exceeds_one_percent_by_the_critical_value(sign, z, is_real):
    """One size is tested in two directions. A chance of 0.001 for each is 3.09 standard errors."""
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
def test_slowdowns_and_undecided_cases_with_a_limit_of_twenty_percent(
    times, machine, slowdowns, undecided
):
    column = compared(times, 20, machine)
    assert [(s.first_bits, s.last_bits, round(s.ratio, 6)) for s in column.slowdowns] == slowdowns
    assert column.undecided is undecided


def test_without_a_yardstick_a_factor_of_1_5_at_one_size_is_not_a_real_change():
    assert not compared([1.5], facts=NO_YARDSTICK).overall.real
    assert not compared([1.5], 5, facts=NO_YARDSTICK).slowdowns
    assert compared([1.55], facts=NO_YARDSTICK).overall.real
    assert not compared([1 / 1.5], facts=NO_YARDSTICK).overall.real


@pytest.mark.parametrize(("z", "is_real"), [(3.5, False), (3.8, True)])
def test_without_a_yardstick_noise_is_estimated_from_neighbouring_sizes(z, is_real):
    """The log ratio changes by 0.1 from each size to the next.

    That gives an estimated scatter of 0.1 / 0.6745 / sqrt(2). The critical value is 3.63.
    """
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
def test_relative_to_allows_for_the_square_root_of_the_machines_speed_change(sign):
    assert relative(1.3**sign, 2.0) == (approx(1.3**sign), True)
    assert not relative(1.3**sign, 2.0, machine=1.5).real
    assert relative(1.4**sign, 2.0, machine=1 / 1.5).real
    assert relative(1.3**sign, None) == (approx(1.3**sign), True)


def test_relative_to_includes_the_noise_of_both_runs():
    """With one sample in each cell, the standard error of the log ratio is 0.284.

    A real change needs 3.09 standard errors, which is a factor of 2.41.
    """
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
def test_switched_off_sizes_count_as_a_slowdown_or_as_not_compared(event, settings, is_lost):
    column = compared([1.0, None, None], 20, more=[event], **settings)
    assert column.slowdowns == ([Slowdown(128, 256, None)] if is_lost else [])
    assert column.not_compared == ([] if is_lost else [128, 256])


@pytest.mark.parametrize(("budget", "is_lost"), [(90, True), (89, False)])
def test_running_out_of_memory_is_no_slowdown_if_the_budget_fell_over_ten_percent(budget, is_lost):
    old, new = (
        run_of(*told, ours=["a"], facts={"machine": events.Machine(memory_budget=memory)})
        for told, memory in ((curve("a", [1.0, 1.0]), 100), ([cell(), off("memory")], budget))
    )
    assert bool(Comparison(old, new).columns()[0].slowdowns) is is_lost


def test_a_size_with_a_fault_is_not_listed_as_not_compared():
    more = [failed("a", 128), failed("b", 256)]
    assert compared([1.0, None, None], more=more).not_compared == [256]


def test_differences_list_changed_settings_versions_and_plugin_sources():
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


def test_machine_slowing_is_the_ratio_of_the_two_yardstick_times():
    old, new = (run_of(cell("a", t, yardstick=y), ours="a") for t, y in ((2, 4.0), (3, 6.0)))
    comparison = Comparison(old, new)
    assert (comparison.machine_slowing(), comparison.columns()[0].verdict) == (approx(1.5), "same")
    assert Comparison(*(run_of(cell("a"), ours="a"),) * 2).machine_slowing() is None


@pytest.mark.parametrize(("reference", "verdict"), [(5, "slower"), (20, "same")])
def test_without_a_yardstick_the_machines_speed_is_judged_by_the_reference(reference, verdict):
    """The routine's time goes from 2 to 3.8 times the reference's time, a change of 1.9.

    If the reference's time stays the same, the machine explains none of that change. If the
    reference takes four times as long, the machine can explain a factor of 2.
    """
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


def test_differences_name_another_version_and_kernel_set():
    old, new = (run_of(facts={"version": v, "kernels": k}) for v, k in (("1", "x"), ("2", "y")))
    assert Comparison(old, new).differences() == [("version", "1", "2"), ("kernels", "x", "y")]


def test_a_routine_that_the_new_run_switched_off_at_once_is_still_compared():
    old = run_of(cell("a", 0.01), cell("b"), ours="ab")
    off = events.SwitchedOff("square", "random", 64, "a", "cutoff")
    columns = Comparison(old, run_of(off, cell("b"), ours="ab", cutoff=1.0), percent=5).columns()
    assert [(c.series, c.algorithm, c.verdict) for c in columns] == [
        (("square", "random"), "a", "slower"),
        (("square", "random"), "b", "same"),
    ]
