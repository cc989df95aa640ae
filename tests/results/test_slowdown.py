"""Detecting slowdowns, and the verdict of `--fail-slower` (the gate).

The times are chosen so that each verdict can be worked out by hand.
"""

from math import exp, log, sqrt

import pytest
from made_runs import cell, curve, run_of
from pytest import approx

from ssatest.results import events, gate, noise, slowdown
from ssatest.results.events import Slowdown
from ssatest.results.slowdown import LogRatio


def points(*ratios, error=0.01):
    return [LogRatio(64 << i, log(ratio), error) for i, ratio in enumerate(ratios)]


def spans(slowdowns):
    return [(s.first_bits, s.last_bits, s.ratio and round(s.ratio, 4)) for s in slowdowns]


def test_neighbouring_ranges_are_joined_and_others_are_not():
    found = slowdown.ranges(points(2, 1, 1, 1, 1.21, 4, 1, 1, 1, 1, 3), 1.05, 4)
    assert spans(found) == [(64, 64, 2), (1024, 2048, 2.2), (65536, 65536, 3)]


def test_the_allowance_for_unmeasured_drift_is_applied_once_per_range():
    assert slowdown.Means(points(1, 1, 1, 1), 0.3)(1, 4).drift == approx(0.1)
    assert not slowdown.ranges(points(1.4), 1.05, 4, unseen=0.3)
    assert spans(slowdown.ranges(points(1.4, 1.4), 1.05, 4, unseen=0.3)) == [(64, 128, 1.4)]


def test_errors_add_in_quadrature():
    assert slowdown.widened(points(1, error=0.03), 0.04)[0].error == approx(0.05)


def test_cells_that_share_no_round_are_compared_by_their_medians():
    own, other = cell(seconds=[3.0], rounds=(0,)), cell(seconds=[2.0], rounds=(1,))
    assert slowdown.log_ratio(64, own, other) == approx((64, log(1.5), 0.2 * sqrt(2), 0))


def off(bits=128, reason="cutoff", predicted=None, converting=False, name="new"):
    return events.SwitchedOff("square", "random", bits, name, reason, predicted, converting)


@pytest.mark.parametrize(
    ("event", "cutoff", "is_slower"),
    [
        (off(predicted=0.31), None, True),
        (off(predicted=0.29), None, False),
        (off(), 0.31, True),
        (off(), 0.29, False),
        (off(predicted=9, converting=True), 9, False),
    ],
)
def test_a_switch_off_is_a_slowdown_only_beyond_the_margin_for_a_wrong_forecast(
    event, cutoff, is_slower
):
    assert slowdown.is_slower_when_off(event, cutoff, 0.1, 2) is is_slower


def gates(times, *more, plugins=("old", "new"), percent=5.0, **settings):
    cells = (*curve("old", [1.0] * len(times)), *curve("new", times))
    run = run_of(*cells, *more, plugins=plugins, baseline="old", fail_slower=percent, **settings)
    return list(gate.verdicts(run.header, run.tables, run.switched_off))


@pytest.mark.parametrize(
    ("times", "percent", "verdict", "slowdowns"),
    [
        ([1.049] * 3, 5, "within", []),
        ([1.0501] * 3, 5, "undecided", []),
        ([1.0499] * 3, 5, "undecided", []),
        ([1.0504] * 3, 5, "slower", [(64, 256, 1.0504)]),  # the mean alone shows it
        ([1.005], 0, "slower", [(64, 64, 1.005)]),
        ([1, 1, 1.065], 5, "within", []),
        ([1, 1, 1.08], 5, "undecided", []),  # 2.8 standard errors at one size
        ([1, 1, 1.2], 5, "slower", [(256, 256, 1.2)]),
    ],
)
def test_the_gate_gives_the_expected_verdict_slowdowns_and_interval(
    times, percent, verdict, slowdowns
):
    [found] = gates(times, percent=percent)
    assert (found.verdict, spans(found.slowdowns)) == (verdict, slowdowns)
    assert (found.algorithm, found.baseline) == ("new", "old")
    mean = exp(sum(map(log, times)) / len(times))
    reach = exp(1.96e-4)
    assert (found.low, found.ratio, found.high) == approx((mean / reach, mean, mean * reach))


@pytest.mark.parametrize(("others", "z"), [(0, 3.8202), (3, 4.1494)])
def test_the_gates_critical_value_accounts_for_the_number_of_sizes_and_plugins(others, z):
    """z is the critical value when a false-alarm chance of 0.002 is shared among all tests.

    Each judged plug-in has 30 tests: three sizes, with the verdict computed ten times.
    """
    names = ("old", "new", *map(str, range(others)))
    for nudge, is_found in ((-0.02, False), (0.02, True)):
        found = gates([1, 1, 1.05 * exp(0.01 * (z + nudge))], plugins=names)[0]
        assert (found.verdict == "slower") is is_found


def test_the_gates_interval_weights_the_sizes_by_their_noise():
    """A size with one sample has an error of 0.2, and a size with 21 equal samples has none.

    The allowance for placement in memory adds 0.01 to each, in quadrature.
    """
    [found] = gates([1.0, [1.0]])
    weights = (0.01**-2, 1 / (0.2**2 + 0.01**2))
    assert log(found.high) == approx(noise.Z_95 * 0.2 * weights[1] / sum(weights))


def test_a_plugin_that_the_cutoff_stopped_is_slower_and_one_without_times_is_undecided():
    [found] = gates([1.0, None, None], off(), cutoff=2.0)
    assert (found.verdict, found.slowdowns) == ("slower", (Slowdown(128, 256, None),))
    for harmless in (off(reason="memory"), off(name="other")):
        assert gates([1.0, None, None], harmless, cutoff=2.0)[0].verdict == "within"
    [found] = gates([None])
    assert (found.verdict, found.compared_nothing) == ("undecided", True)


def test_the_gates_critical_value_accounts_for_the_number_of_series():
    """The critical value 3.9879 shares a false-alarm chance of 0.002 among 60 tests.

    Those are two series of three sizes, with the verdict computed ten times.
    """
    ones = (*curve("old", [1.0] * 3, input="ones"), *curve("new", [1.0] * 3, input="ones"))
    for nudge, is_found in ((-0.02, False), (0.02, True)):
        found = gates([1, 1, 1.05 * exp(0.01 * (3.9879 + nudge))], *ones)[0]
        assert (found.verdict == "slower") is is_found


def test_the_gates_critical_value_for_the_mean_accounts_for_the_number_of_plugins():
    """The mean exceeds the limit by 3.7 standard errors of 0.0001.

    The critical value is 3.54 for one plug-in, and 3.89 for four.
    """
    times = [1.05 * exp(3.7e-4)] * 3
    assert gates(times)[0].verdict == "slower"
    assert gates(times, plugins=("old", "new", "x", "y", "z"))[0].verdict == "undecided"


def test_a_plugin_that_the_cutoff_stopped_passes_if_the_baseline_is_as_slow():
    assert gates([1.0, None, None], off(), cutoff=0.5)[0].verdict == "within"
