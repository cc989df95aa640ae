"""The statistics against known answers from SciPy, and against seeded simulations."""

import random
from math import exp, log, sqrt
from statistics import median

import pytest
from fakes import header, plugin

from ssatest.results import events, gate, noise, ranking, slowdown
from ssatest.results.cells import Series
from ssatest.results.noise import Estimate

stats = pytest.importorskip("scipy.stats")


def timed(samples, name="a", paired=True):
    rounds = tuple(range(len(samples))) if paired else ()
    fields = {"operation": "square", "input": "random", "bits": 64, "algorithm": name}
    return events.Measurement(**fields, seconds=median(samples), samples=(*samples,), rounds=rounds)


def scattered(rng, count, scatter=0.1, factor=1):
    return [factor * rng.lognormvariate(0, scatter) for _ in range(count)]


@pytest.mark.parametrize("degrees", [1, 2, 3, 4, 5, 11, 37])
def test_students_t_agrees_with_scipy(degrees):
    noise.student_t.cache_clear()
    assert noise.student_t(degrees) == pytest.approx(stats.t.ppf(0.975, degrees), rel=1e-9)


@pytest.mark.parametrize("count", [3, 4, 5])
def test_a_few_samples_get_students_t_interval(count):
    samples = scattered(random.Random(count), count, 0.3)
    known = stats.ttest_1samp([log(x) for x in samples], 0).confidence_interval(0.95)
    assert noise.estimate(samples) == pytest.approx((median(samples), *map(exp, known)))


@pytest.mark.parametrize("count", [6, 7, 9, 12, 17, 33, 38, 65, 400])
def test_the_interval_of_more_samples_lies_between_order_statistics(count):
    samples = scattered(random.Random(count), count)
    known = stats.quantile_test(samples, q=1).confidence_interval(0.95)
    assert noise.estimate(samples) == (median(samples), *known)


@pytest.mark.parametrize(("count", "scatter"), [(1, 0.2), (2, 0.2), (3, 0.05), (5, 0.05)])
def test_a_few_samples_that_agree_get_no_narrow_interval(count, scatter):
    reach = exp(1.959964 * scatter / sqrt(count))
    assert noise.estimate([7.0] * count) == pytest.approx((7, 7 / reach, 7 * reach))


@pytest.mark.parametrize("count", [3, 5, 12, 38])
def test_an_interval_contains_the_true_median_95_times_in_100(count):
    """An interval between two order statistics cannot have a coverage of exactly 95%.

    Its true coverage is 96% for 12 samples, and 97% for 38.
    """
    rng = random.Random(count)
    found = [noise.estimate(scattered(rng, count, 0.3)) for _ in range(4000)]
    assert 0.94 < sum(low <= 1 <= high for _, low, high in found) / len(found) < 0.975


def test_a_quotient_combines_the_errors_of_both_estimates():
    found = noise.quotient(Estimate.around(6, 0.03), Estimate.around(2, 0.04))
    assert (found.value, found.error) == pytest.approx((3, 0.05))
    assert (found.low, found.high) == pytest.approx((2.71994, 3.30890), rel=1e-5)


@pytest.mark.parametrize("paired", [True, False])
def test_the_interval_of_a_ratio_contains_the_true_ratio_95_times_in_100(paired):
    rng = random.Random(1)
    pairs = (
        (timed(scattered(rng, 12, 0.2, 3), paired=paired), timed(scattered(rng, 13, 0.2)))
        for _ in range(1500)
    )
    found = [ranking.paired_ratio(*pair) for pair in pairs]
    assert 0.94 < sum(low <= 3 <= high for _, low, high in found) / len(found) < 0.99


@pytest.mark.parametrize("tests", [1, 10, 4500])
def test_the_critical_value_shares_one_false_alarm_in_500_among_all_tests(tests):
    assert slowdown.critical(tests) == pytest.approx(stats.norm.isf(0.002 / tests))


@pytest.mark.parametrize(("count", "most"), [(12, 1.9), (38, 1.3), (200, 1.1)])
def test_the_error_of_a_median_is_about_its_true_scatter_and_errs_on_the_safe_side(count, most):
    rng = random.Random(count)
    errors = [noise.tail_error(scattered(rng, count)) for _ in range(300)]
    assert 1 < median(errors) / (0.1 * 1.2533 / sqrt(count)) < most


@pytest.mark.parametrize(("count", "dropped"), [(6, 0), (21, 3), (38, 9)])
def test_the_error_of_a_median_comes_from_order_statistics_near_three_sigma(count, dropped):
    z, width = stats.norm.isf(stats.binom.cdf(dropped, count, 0.5)), count - 1 - 2 * dropped
    found = noise.tail_error([exp(i) for i in range(count)])
    assert found == pytest.approx(width / 2 / z * (1 + 4 / count))


def test_the_mean_of_several_sizes_weights_each_by_its_noise():
    points = [slowdown.LogRatio(64, 0.1, 0.01), slowdown.LogRatio(128, 0.6, 0.02)]
    assert slowdown.mean(points) == pytest.approx((0.2, 0.02 / sqrt(5), 0))


def gate_verdict(rng, sizes, count, factor):
    first = header([plugin("old"), plugin("new")], baseline="old", fail_slower=5.0)
    rows = {
        64 << size: {
            "old": timed(scattered(rng, count), "old"),
            "new": timed(scattered(rng, count, factor=factor), "new"),
        }
        for size in range(sizes)
    }
    [found] = gate.verdicts(first, {Series("square", "random"): rows}, [])
    return found.verdict


@pytest.mark.parametrize(("sizes", "count"), [(1, 3), (1, 12), (5, 5), (5, 38)])
def test_the_gates_false_alarms_stay_under_one_in_500(sizes, count):
    """The plug-in is slower by exactly the allowed 5%, where false alarms are most likely."""
    rng = random.Random(count)
    assert [gate_verdict(rng, sizes, count, 1.05) for _ in range(1500)].count("slower") <= 3


def test_the_gate_finds_a_real_slowdown_in_the_same_noise():
    rng = random.Random(1)
    assert {gate_verdict(rng, 5, 38, 1.2) for _ in range(50)} == {"slower"}


@pytest.mark.parametrize("count", [1, 4, 5])
def test_the_error_of_a_few_equal_samples_assumes_a_scatter_of_20_percent(count):
    assert noise.tail_error([7.0] * count) == pytest.approx(0.2 / sqrt(count))
