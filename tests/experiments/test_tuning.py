"""The stages of `ssatest tune-k`, on a made-up machine whose true costs are known."""

import random
from math import log2

import pytest
from made_up import MadeUp
from msgspec.structs import replace
from support import needs_native

from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Handover, default_tunings
from ssatest.experiments.tune import auto, best_k, dyadic, thresholds
from ssatest.experiments.tune.tuner import Tuner, WrongResult
from ssatest.harness.ladder import ladder
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.results import events

pytestmark = needs_native


def tuner_on(nanoseconds, **options):
    return Tuner(
        MadeUp(nanoseconds, **options),
        "portable",
        "square",
        1,
        default_tunings("portable").square,
    )


def dear_butterflies(routine, lengths):
    c = routine.plan(lengths).container
    return c.elements * (c.element_bits**1.25 / 20 + c.k * (900 + c.element_bits / 50))


def mean_loss(tuner, sizes):
    total = 0
    for lengths in map(Lengths, sizes):
        ssa = tuner.routine("ssa")
        best = min(
            dear_butterflies(tuner.routine("ssa", k=k), lengths)
            for k in ssa.backend.possible_k(lengths)
        )
        total += dear_butterflies(ssa, lengths) / best - 1
    return total / len(sizes)


def test_the_tuned_k_is_right_between_and_beyond_the_tuned_sizes():
    tuner, rng = tuner_on(dear_butterflies), random.Random(2)
    sizes = [round(2 ** rng.uniform(14, 24)) for _ in range(60)]
    assert mean_loss(tuner, sizes) > 0.05
    list(dyadic.tune_dyadic(tuner, 2**26))  # the default; the fake needs large elements
    list(best_k.tune_k(tuner, ladder(2**12, 2**22)))
    assert mean_loss(tuner, sizes) < 0.03


def test_a_stage_sweeps_over_all_its_sizes_and_reports_them_in_order():
    tuner, sizes = (
        tuner_on(lambda routine, lengths: routine.backend.k * 1000),
        [2**14, 2**15, 2**16],
    )
    told = list(best_k.tune_k(tuner, sizes))
    sweeps = tuner.executor.visited[9:]
    assert [sorted(sweeps[i : i + 3]) for i in range(0, len(sweeps), 3)] == [sizes] * 16
    assert [e.bits for e in told if isinstance(e, events.Winner)] == sizes


def test_equal_times_are_a_tie_and_unequal_ones_have_a_margin():
    told = best_k.tune_k(tuner_on(lambda *_: 1000), [2**16])
    first, *others, tie = (e for e in told if isinstance(e, events.Trial | events.Winner))
    assert others
    assert (tie.k, tie.tied) == (first.k, tuple(f"ssa k={trial.k}" for trial in others))
    tuner = tuner_on(lambda routine, lengths: 1000 * 1.25 ** abs(routine.backend.k - 7))
    [clear] = [e for e in best_k.tune_k(tuner, [2**16]) if isinstance(e, events.Winner)]
    assert (clear.k, clear.tied, clear.margin) == (7, (), pytest.approx(0.25, rel=1e-4))


def test_dyadic_tuning_picks_the_fastest_method_other_than_acyclic():
    def cost(routine, lengths):
        method, k = routine.backend.dyadic
        n = routine.plan(lengths).container.element_bits
        return {"acyclic": 0.5, "classic": n / 2000, "negacyclic": 1 + abs(k - 4) / 10}.get(
            method, 1.5
        ) * n

    tuner = tuner_on(cost)
    untouched = [row for row in tuner.tuning.dyadic if row.bits > 6144]
    trials = [e for e in dyadic.tune_dyadic(tuner, 2**18) if isinstance(e, events.Trial)]
    assert {t.algorithm for t in trials} == {
        "classic",
        "karatsuba",
        "toom3",
        "fft",
        "acyclic",
        "negacyclic",
    }
    chosen = {row.bits: (row.method, row.k) for row in tuner.tuning.dyadic}
    assert (chosen[1536], chosen[3072], chosen[6144]) == (("classic", 0), *[("negacyclic", 4)] * 2)
    assert untouched
    assert all(chosen[row.bits] == (row.method, row.k) for row in untouched)


def by_exponent(routine, lengths):
    """Return a made-up time, such that Classic is fastest at small sizes.

    Karatsuba is fastest from 2^12 bits, Toom-3 from 2^14 and the NTT from 2^16. The other
    algorithms never win.
    """
    size = log2(lengths.a_bits) + 0.01
    lines = {
        "classic": 2 * size,
        "karatsuba": 1.6 * size + 4.8,
        "toom3": 1.2 * size + 10.4,
        "ntt": 0.8 * size + 16.8,
    }
    return 2 ** lines.get(routine.backend.algorithm, 60)


def test_thresholds_are_found_where_the_cost_curves_cross():
    tuner = tuner_on(by_exponent)
    list(thresholds.tune_splitting(tuner, 1, 2**18))
    list(auto.tune_auto(tuner, thresholds.fine_sizes(1, 2**17)))
    assert [step.bits for step in tuner.tuning.thresholds][:2] == [2**12, 2**14]
    assert tuner.tuning.thresholds[2].bits > 2**18
    assert [tuner.tuning.automatic(2**e) for e in (11, 13, 15, 17, 30)] == [
        "classic",
        "karatsuba",
        "toom3",
        "ntt",
        "ntt",
    ]


def test_tuning_part_of_the_range_keeps_the_rest():
    tuner = tuner_on(by_exponent)
    tuner.tuning = replace(tuner.tuning, auto=(Handover(640, "toom5"), Handover(2**20, "ssa")))
    before = tuner.tuning.thresholds[0]
    list(auto.tune_auto(tuner, thresholds.fine_sizes(5000, 12000)))
    assert [tuner.tuning.automatic(bits) for bits in (64, 1000, 8000, 2**16, 2**21)] == [
        "classic",
        "toom5",
        "karatsuba",
        "toom5",
        "ssa",
    ]
    list(thresholds.tune_splitting(tuner, 2**17, 2**18))
    assert tuner.tuning.thresholds[0] == before


def test_karatsuba_winning_the_measured_sizes_does_not_replace_ntt_above_them():
    tuner = tuner_on(by_exponent)
    tuner.tuning = replace(tuner.tuning, auto=(Handover(4000, "ntt"),))
    list(auto.tune_auto(tuner, thresholds.fine_sizes(1, 12000)))
    assert [tuner.tuning.automatic(bits) for bits in (8000, 2**30)] == ["karatsuba", "ntt"]


def test_a_threshold_stays_if_moving_it_gains_nothing():
    def karatsuba_gains_a_little(routine, lengths):
        return lengths.a_bits * (0.99 if routine.backend.algorithm == "karatsuba" else 1)

    tuner = tuner_on(karatsuba_gains_a_little)
    before = tuner.tuning
    list(thresholds.tune_splitting(tuner, 1, 2**14))
    list(auto.tune_auto(tuner, thresholds.fine_sizes(1, 2**14)))
    assert tuner.tuning == before


@pytest.mark.parametrize(("wins_at", "is_picked"), [((1024,), False), ((1024, 1216), True)])
def test_auto_does_not_change_algorithm_for_a_single_size(wins_at, is_picked):
    def cost(routine, lengths):
        wins = routine.backend.algorithm == "toom3" and lengths.a_bits in wins_at
        return 500 if wins else 1000 if routine.backend.algorithm == "classic" else 2000

    tuner = tuner_on(cost)
    tuner.tuning = replace(tuner.tuning, auto=())
    list(auto.tune_auto(tuner, thresholds.fine_sizes(512, 2048)))
    assert (tuner.tuning.automatic(1024) == "toom3") == is_picked


def test_a_wrong_result_ends_the_tuning():
    def wrong(routine, lengths):
        raise RoutineFailed(1, events.Fault("value", 3))

    seen = []
    with pytest.raises(WrongResult):
        seen.extend(best_k.tune_k(tuner_on(wrong), [2**16]))
    assert (seen[-1].status, seen[-1].fault.limb) == ("wrong", 3)
