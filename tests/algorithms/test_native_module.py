"""The interface of ssatest._native: the table of algorithms, tunings, and the NTT's widths."""

import random
import time

import pytest

from ssatest.reference import ntt, toom

_native = pytest.importorskip("ssatest._native")

every_set = pytest.mark.parametrize("kernel_set", _native.KERNEL_SETS)
WIDEST = 48
LAST_LENGTH = {WIDEST - i: edge for i, edge in enumerate(_native.NTT_WIDTH_EDGES)}


def multiplier(algorithm, kernel_set="portable", thresholds=(), auto=(), costed_k=5, ntt_width=0):
    tuning = (20, thresholds, auto, 16.0, 0.0, ((384, "classic", 0, 1000.0),), costed_k)
    return _native.NativeMultiplier(kernel_set, algorithm, tuning, tuning, 0, ("", 0), 1, ntt_width)


def is_right(native, a, b):
    """Return a boolean: a failing assert would try to print the numbers."""
    return native.square(a) == a * a and native.multiply(a, b) == a * b


def test_every_python_toom_method_also_exists_in_c():
    assert set(toom.METHODS) <= set(_native.ALGORITHMS)


@every_set
@pytest.mark.parametrize("named", [(), ("karatsuba",), ("toom4",), ("toom3", "toom5")])
def test_thresholds_may_name_any_of_the_splitting_algorithms(named, kernel_set):
    rng, thresholds = random.Random(1), tuple((5 * i, name) for i, name in enumerate(named))
    for algorithm in _native.ALGORITHMS:
        native = multiplier(algorithm, kernel_set, thresholds)
        for an, bn in ((3, 3), (40, 21), (150, 150), (333, 50)):
            assert is_right(native, rng.getrandbits(64 * an), rng.getrandbits(64 * bn)), algorithm


def scratch_after_square(algorithm, *named):
    """Return what a square leaves in its scratch, which shows the algorithms that took part."""
    native = multiplier(algorithm, thresholds=tuple((8, name) for name in named))
    a = random.Random(2).randbytes(8 * 200)
    scratch = bytearray(8 * native.plan(200, 200, True)[1])
    native.time(bytearray(2 * len(a)), a, None, scratch, 1)
    return [limb for limb in memoryview(scratch).cast("Q") if limb]


@pytest.mark.parametrize(
    ("algorithm", "highest", "too_high"),
    [
        ("karatsuba", "karatsuba", "toom3"),
        ("toom32", "karatsuba", "toom3"),
        ("toom52", "toom3", "toom4"),
        ("toom4", "toom4", "toom5"),
        ("toom62", "toom4", "toom5"),
    ],
)
def test_sub_products_never_use_an_algorithm_with_more_pieces(algorithm, highest, too_high):
    to_classic = scratch_after_square(algorithm)
    assert scratch_after_square(algorithm, too_high) == to_classic
    assert scratch_after_square(algorithm, highest) != to_classic


@pytest.mark.parametrize("name", ["classic", "toom32", "ssa", "auto"])
def test_thresholds_can_name_only_splitting_algorithms(name):
    with pytest.raises(ValueError, match=f"`thresholds` cannot name '{name}'"):
        multiplier("karatsuba", thresholds=((10, name),))


def test_auto_cannot_choose_itself_or_an_unknown_algorithm():
    with pytest.raises(ValueError, match="`auto` cannot name 'auto'"):
        multiplier("auto", auto=((10, "auto"),))
    with pytest.raises(ValueError, match="no algorithm 'abacus'"):
        multiplier("auto", auto=((10, "abacus"),))


def test_auto_accepts_up_to_max_handovers_and_no_more():
    steps = tuple((n, "karatsuba") for n in range(1, _native.MAX_HANDOVERS))
    full = multiplier("auto", auto=(*steps, (100, "ntt")))
    assert [full.plan(n, n, True)[0] for n in (99, 100)] == ["karatsuba", "ntt"]
    with pytest.raises(ValueError, match="many handovers"):
        multiplier("auto", auto=(*steps, (100, "ntt"), (200, "ssa")))


def test_the_cost_of_transform_levels_is_relative_to_the_tunings_costed_k():
    def cost_of_an_element(costed_k):
        _, elements, *_, cost = multiplier("ssa", costed_k=costed_k).plan(8, 8, True)[4]
        return cost / elements

    assert cost_of_an_element(4) - cost_of_an_element(6) == 2 * 16.0


def test_each_ntt_width_is_exact_up_to_its_limit_and_refused_beyond():
    *widths, narrowest = LAST_LENGTH
    for width in widths:
        last = LAST_LENGTH[width]
        assert ntt.coefficient_bits(64 * last, 64 * last) >= width
        forced = multiplier("ntt", ntt_width=width)
        assert forced.plan(last, last, True) == multiplier("ntt").plan(last, last, True)
        with pytest.raises(ValueError, match=f"it can be {narrowest} to {width - 1}"):
            forced.plan(last + 1, last + 1, True)
    assert 2 * LAST_LENGTH[narrowest] == _native.MAX_PRODUCT_LIMBS
    assert ntt.coefficient_bits(*[64 * LAST_LENGTH[narrowest]] * 2) >= narrowest


def test_an_ntt_width_out_of_range_is_refused():
    for width in (min(LAST_LENGTH) - 1, WIDEST + 1):
        with pytest.raises(ValueError, match="NTT width is impossible"):
            multiplier("ntt", ntt_width=width).square(3)


def test_a_forced_width_sets_the_length_of_the_transform():
    """The square of 1,024 digits is the largest that fits in 2,048 coefficients."""
    for width in (width for width, last in LAST_LENGTH.items() if last > 1000):
        native = multiplier("ntt", ntt_width=width)
        fits, too_long = (native.plan(n, n, True)[1] for n in (16 * width, 16 * width + 1))
        assert too_long - fits >= 2 * 2048


@every_set
@pytest.mark.parametrize("width", LAST_LENGTH)
def test_every_ntt_width_is_right_at_small_sizes(width, kernel_set):
    rng, native = random.Random(width), multiplier("ntt", kernel_set, ntt_width=width)
    for limbs in {min(n, LAST_LENGTH[width]) for n in (1, 2, 17, 64, 333, 1500)}:
        ones = (1 << 64 * limbs) - 1
        assert is_right(native, ones, ones)
        assert is_right(native, rng.getrandbits(64 * limbs), rng.getrandbits(64 * 3 * limbs))


def test_the_yardstick_time_is_positive_and_within_the_elapsed_time():
    before = time.perf_counter_ns()
    reported = _native.yardstick()
    assert 0 < reported <= time.perf_counter_ns() - before
