"""Turning samples into a timing: pairing, cold starts, and changes in the machine's speed."""

import pytest
from made_runs import SQUARE, cell, failed, run_of
from pytest import approx

from ssatest.results import events, ranking, samples, speed
from ssatest.results.noise import Estimate
from ssatest.results.takeover import takeover


def test_an_estimate_gives_its_relative_half_width_and_whether_it_differs_from_one():
    assert Estimate(2, 1.5, 3).reach == 0.375
    shown = [(1.02, 1.01, 1.1), (0.98, 0.9, 0.99), (1.009, 1.008, 1.01), (1.5, 1, 2), (0.5, 0.4, 1)]
    assert [Estimate(*e).differs_from_one for e in shown] == [True, True, False, False, False]


def test_samples_are_paired_by_round_if_at_least_half_are_shared():
    own = cell(seconds=[2.0, 4, 6, 8], rounds=(0, 1, 2, 3))
    assert ranking.paired_ratios(own, cell(seconds=[1.0, 2, 9, 9], rounds=(2, 3, 4, 5))) == [6, 4]
    assert ranking.paired_ratios(own, cell(seconds=[1.0, 2, 9, 9], rounds=(3, 4, 5, 6))) == []
    assert ranking.paired_ratios(own, cell(seconds=[1.0, 1, 2, 2], rounds=())) == [2, 4, 3, 4]


@pytest.mark.parametrize(
    ("ratios", "standing"),
    [((0.96, 1.04), "TIED"), ((0.94, 1.04), "UNDECIDED"), ((1, 1.06), "UNDECIDED")],
)
def test_a_tie_is_a_ratio_that_is_shown_to_be_within_five_percent(ratios, standing):
    assert ranking.standing(cell(seconds=[*ratios] * 3), cell(seconds=[1.0] * 6)).name == standing


@pytest.mark.parametrize(
    ("seconds", "usual", "is_cold"),
    [(3.1, 1, True), (2.9, 1, False), (0.022, 0.001, True), (0.02, 0.001, False)],
)
def test_a_cold_call_is_three_times_as_long_and_20_ms_longer(seconds, usual, is_cold):
    assert samples.is_cold(seconds, usual) is is_cold


def test_cold_first_samples_are_left_out_of_a_cell():
    parts = [
        cell(seconds=[t], rounds=(i,), calls=i, checked_by=("residues",) * (i == 2))
        for i, t in enumerate([9.0, 1.0, 2.0, 1.5, 8.0])
    ]
    found = samples.combined(parts)
    assert (found.samples, found.rounds, found.seconds) == ((1, 2, 1.5, 8), (1, 2, 3, 4), 1.75)
    assert (found.cold_seconds, found.calls, found.checked_by) == (9, 4, ("residues",))


def test_cycles_are_the_time_multiplied_by_the_counters_rate():
    assert [samples.cycles(13.8e-9, rate) for rate in (2_445_000_000, None)] == [34, None]
    assert [samples.cycles(t, 24_000_000) for t in (5.08e-9, 1.0001e-3)] == [0.122, 24002]


def following(power, bits=64, count=20, slow=4.0):
    """Return a cell whose time is proportional to the yardstick's time raised to `power`.

    The yardstick's time alternates between 1 and `slow`.
    """
    yardsticks = tuple(slow ** (i % 2) for i in range(count))
    moments = tuple(float(bits + i) for i in range(count))
    times = [3 * y**power for y in yardsticks]
    return cell(seconds=times, bits=bits, yardsticks=yardsticks, moments=moments)


@pytest.mark.parametrize("power", [0.5, 1.0])
def test_samples_are_scaled_to_the_machines_usual_speed(power):
    [found] = speed.at_one_speed([own := following(power)])
    assert (found.sensitivity, found.adjusted_to, found.measured) == (power, 2, own.samples)
    assert found.samples == approx((3 * 2**power,) * 20, rel=1e-5)
    assert (found.seconds, speed.level(found)) == (approx(3 * 2**power, rel=1e-5), 2)


def test_samples_are_not_scaled_if_insensitive_steady_or_too_few():
    for own in (following(0), following(1, slow=1.09), following(1, count=18)):
        assert speed.at_one_speed([own]) == [own]
    assert (speed.swing([following(1, count=10)]), speed.swing([following(1, count=9)])) == (
        4,
        None,
    )


@pytest.mark.parametrize(("bits", "sensitivity"), [(512, 1), (1024, None)])
def test_sensitivity_for_few_samples_is_fitted_to_sizes_within_a_factor_of_eight(bits, sensitivity):
    assert speed.at_one_speed([following(1), following(1, bits, 4)])[1].sensitivity == sensitivity


def test_the_takeover_size_minimises_relative_and_not_absolute_losses():
    assert takeover({1: 1, 2: 100}, {1: 0.5, 2: 190}) == 1
    assert takeover({1: 1, 2: 100}, {1: 0.5, 2: 210}) is None


def test_a_killed_run_gets_its_measurements_from_its_samples():
    def visit(sweep, **times):
        cells = (cell(name, [t], rounds=(sweep,)) for name, t in times.items())
        return events.Sampled(sweep, tuple(cells), 100 + sweep, 200)

    told = [visit(0, b=2.0, a=1.0, c=1.0, d=0.1), visit(1, a=2.0, b=4.0), failed("c", 64)]
    told += [events.Remembers("d", 64, 9.0), visit(2, c=1.0, d=5.0)]
    run = run_of(*told, ours="abcd", outcome=None)
    assert {n: m.samples for n, m in run.row(SQUARE, 64).items()} == {
        "a": (1, 2),
        "b": (2, 4),
        "d": (5,),
    }
    started, *cells, done = run.unreported
    assert started == events.SizeStarted("square", "random", 64)
    assert [(m.algorithm, m.cycles) for m in cells] == [("a", 45e8), ("b", 9e9), ("d", 15e9)]
    assert done == events.SizeDone("square", "random", 64, "a", 100, 200)


def test_speed_variation_is_the_yardsticks_ninth_decile_divided_by_its_first():
    yardsticks = tuple(map(float, range(1, 22)))
    assert speed.swing([cell(yardsticks=yardsticks, moments=yardsticks)]) == approx(19 / 3)


def test_a_ranking_gives_each_time_over_the_best():
    timings = {"a": cell("a", 6.0), "b": cell("b", 2.0)}
    assert [(name, *entry[::2]) for name, entry in ranking.ranked(timings).items()] == [
        ("b", timings["b"], 1),
        ("a", timings["a"], 3),
    ]


def test_samples_are_not_paired_if_only_a_third_of_their_rounds_are_shared():
    own, other = (cell(seconds=[1.0] * 3, rounds=rounds) for rounds in ((0, 1, 2), (2, 3, 4)))
    assert ranking.paired_ratios(own, other) == []


def test_a_cell_keeps_the_longest_list_of_checks():
    parts = [cell(seconds=[1.0], checked_by=by) for by in (("residue",), ("classic", "residue"))]
    assert samples.combined(parts).checked_by == ("classic", "residue")
