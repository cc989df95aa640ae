"""Each algorithm on each kernel set against Python's integers, with every path forced."""

import random
from fractions import Fraction

import pytest
from msgspec.structs import replace

from ssatest.engine import kernels, registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import NEVER, DyadicRow, Handover, Tunings, default_tunings
from ssatest.harness.hard_inputs import PATTERNS
from ssatest.harness.ladder import ladder
from ssatest.routines import builtin

SETS = kernels.available()
every_set = pytest.mark.parametrize("kernel_set", SETS)
every_backend = pytest.mark.parametrize("kernel_set", [*SETS, kernels.PYTHON])


def routine(name, kernel_set, changes=None, **options):
    tuning = replace(default_tunings(kernel_set).square, **changes or {})
    return builtin.make(name, kernel_set, Tunings(tuning, tuning), **options)


def thresholds(*limbs):
    names = registry.names(registry.Kind.SPLITTING)
    return tuple(Handover(64 * n, name) for n, name in zip(limbs, names, strict=True))


def assert_right(multiplier, a, b):
    """Compare as booleans: a failing assert would try to print the numbers."""
    assert bool(multiplier.square(a) == a * a), f"square of {a.bit_length()} bits"
    assert bool(multiplier.multiply(a, b) == a * b), f"{a.bit_length()} by {b.bit_length()} bits"


@every_backend
@pytest.mark.parametrize("name", registry.BY_NAME)
def test_hard_inputs_multiply_correctly_at_every_small_length(name, kernel_set):
    rng, quick = random.Random(name), kernel_set == kernels.PYTHON
    tunings = [
        None,
        {"vector_classic": 1, "thresholds": thresholds(3, 7, 15, 30)},
        {"vector_classic": NEVER, "thresholds": thresholds(12, 12, 12, 12)},
    ]
    multipliers = [routine(name, kernel_set, changes).backend.multiplier() for changes in tunings]
    for limbs in (
        [*range(1, 13), 37] if quick else [*range(1, 70), 97, 128, 257, 511, 512, 513, 1100]
    ):
        for pattern in PATTERNS.values():
            other = rng.choice((limbs, rng.randint(1, limbs), limbs * 2 // 3 + 1, limbs // 2 + 1))
            assert_right(rng.choice(multipliers), pattern(rng, limbs), pattern(rng, other))


@every_backend
@pytest.mark.parametrize(
    "method", ["classic", "karatsuba", "toom3", "fft", "negacyclic", "acyclic"]
)
def test_ssa_is_right_for_every_k_and_dyadic_method(method, kernel_set):
    rng = random.Random(method)
    for limbs in (1, 40) if kernel_set == kernels.PYTHON else (1, 7, 45, 300, 1500):
        for k in routine("ssa", kernel_set).backend.possible_k(Lengths(64 * limbs)):
            ssa = routine(
                "ssa", kernel_set, k=k, dyadic=(method, rng.randint(2, 7))
            ).backend.multiplier()
            for pattern in ("random", "largest_coefficients"):
                a, b = (PATTERNS[pattern](rng, limbs) | 1 << 64 * limbs - 1 for _ in "ab")
                assert_right(ssa, a, b)


@every_set
@pytest.mark.parametrize("k", [3, 6, 8])
def test_ssa_is_right_when_an_element_equals_two_to_the_n(k, kernel_set):
    """A lone bit in piece 1 transforms to all the roots of unity, and -1 = 2^n is one of them."""
    deep = {"dyadic": (DyadicRow(288, "classic", 1), DyadicRow(384, "negacyclic", 1, 2))}
    for changes in (None, deep):
        ssa = routine("ssa", kernel_set, changes, k=k).backend.multiplier()
        out = bytearray(1600)
        for bit in range(0, 6400, 16):
            ssa.into(out, (1 << bit).to_bytes(800, "little"), None)
            assert int.from_bytes(out, "little") == 1 << 2 * bit


def all_ones_square(bits):
    return (1 << 2 * bits) - (1 << bits + 1) + 1


@every_set
@pytest.mark.parametrize("k", [11, 12, 14])
def test_all_ones_in_a_full_container_do_not_overflow_the_digits(k, kernel_set):
    bits = 2 ** (k - 1) * 48 * (2**k // 128 - 1)
    ssa = routine("ssa", kernel_set, k=k)
    assert ssa.plan(Lengths(bits)).container.elements == 2**k
    assert bool(ssa.backend.multiplier().square((1 << bits) - 1) == all_ones_square(bits))


@every_set
@pytest.mark.parametrize("digits", [128, 192, 256, 288])
@pytest.mark.parametrize("method", ["classic", "karatsuba"])
def test_ssa_is_right_on_the_largest_elements_for_vector_lanes(method, digits, kernel_set):
    bits = 4 * 48 * (digits // 2 - 1)
    ssa = routine("ssa", kernel_set, k=3, dyadic=(method, 0))
    assert ssa.plan(Lengths(bits)).container.element_bits == 48 * digits
    assert_right(ssa.backend.multiplier(), (1 << bits) - 1, (1 << bits) - 1)


@every_set
def test_ssa_takes_larger_elements_where_the_fft_makes_them_cheaper(kernel_set):
    def container(cost):
        rows = (DyadicRow(48 * 128, "karatsuba", 1000), DyadicRow(48 * 192, "fft", cost))
        ssa = routine("ssa", kernel_set, {"dyadic": rows, "level_cost": 0}, k=5)
        assert_right(ssa.backend.multiplier(), 3**30000, 5**20000)
        return ssa.plan(Lengths(47_549)).container

    assert (container(1100).element_bits, container(1100).dyadic) == (48 * 192, "fft")
    assert (container(2000).element_bits, container(2000).dyadic) == (48 * 128, "karatsuba")


@every_set
def test_row_by_row_classic_is_right_at_any_length(kernel_set):
    rng = random.Random(5)
    rows = routine("classic", kernel_set, {"vector_classic": NEVER}).backend.multiplier()
    for limbs in (*range(31, 100), 511, 512, 513, 545, 1030):
        assert_right(rows, (1 << 64 * limbs) - 1, (1 << 64 * rng.randint(30, limbs)) - 1)
        assert_right(rows, rng.getrandbits(64 * limbs), rng.getrandbits(64 * limbs))


@every_set
@pytest.mark.parametrize("width", range(40, 49))
def test_ntt_is_right_on_all_ones_at_the_size_limit_of_each_width(width, kernel_set):
    ntt, last = (
        routine("ntt", kernel_set).backend.multiplier(),
        (width << 99 - 2 * width) // 64 * 64,
    )
    for bits in (last, last + 64):
        ones = (1 << bits) - 1
        assert bool(ntt.square(ones) == ntt.multiply(ones, ones) == all_ones_square(bits))


@pytest.mark.parametrize(
    "edge",
    [
        pytest.param(edge, marks=[pytest.mark.slow] * (edge > 2**17))
        for edge in kernels.fft_width_edges()
        if edge < 2**22  # the last of these needs roots beyond the table
    ],
)
def test_fft_is_right_on_the_largest_digits_at_the_size_limit_of_each_width(edge):
    fft, ntt = (routine(name, SETS[-1]).backend.multiplier() for name in ("fft", "ntt"))
    width = 19 - kernels.fft_width_edges().index(edge)
    pair = (1 << width - 1) | ((1 << width - 1) - 1) << width  # -2^(width-1), then +2^(width-1)
    block = sum(pair << 2 * width * i for i in range(4)).to_bytes(width, "little")
    for limbs in (edge, edge + 1):
        x = int.from_bytes((block * (8 * limbs // width + 1))[: 8 * limbs], "little")
        assert bool(fft.square(x) == fft.multiply(x, x) == ntt.square(x))


@every_set
@pytest.mark.parametrize("threads", [1, 2, 8])
def test_auto_picks_fft_only_if_scratch_is_at_most_12_times_the_input(threads, kernel_set):
    auto = routine("auto", kernel_set, {"auto": (Handover(1, "fft"),)}, threads=threads)
    chosen, rng = set(), random.Random(4)
    for bits in (round(2 ** rng.uniform(12.5, 30)) for _ in range(400)):
        for longer in (None, bits, *(bits * rng.randint(2, 40) for _ in range(8))):
            plan = auto.plan(Lengths(longer, bits) if longer else Lengths(bits))
            assert 8 * plan.scratch_bytes <= 12 * (bits + (longer or 0))
            chosen.add(plan.chosen)
    assert chosen == {"fft", "ntt"}


@every_set
def test_auto_picks_the_ntt_from_2_to_the_29_bits(kernel_set):
    auto = routine("auto", kernel_set, {"auto": (Handover(1, "fft"),)})
    sizes = (round(2 ** (29 + step / 100)) for step in range(200))
    assert {auto.plan(Lengths(bits)).chosen for bits in sizes} == {"ntt"}


@every_set
@pytest.mark.parametrize("name", ["ssa", "ntt", "fft"])
def test_truncated_transforms_are_right_across_lengths(name, kernel_set):
    rng, multiplier = random.Random(1), routine(name, kernel_set).backend.multiplier()
    for limbs in range(600, 1300, 9):
        assert_right(multiplier, rng.getrandbits(64 * limbs), rng.getrandbits(32 * limbs))


@every_set
def test_the_transforms_agree_on_long_operands_on_any_number_of_threads(kernel_set):
    rng = random.Random(2)
    a, b, prime = rng.getrandbits(9_000_001), rng.getrandbits(6_500_003), 2**127 - 25
    products = set()
    for name in ("ssa", "ntt", "fft"):
        for threads in (1, 3):
            threaded = routine(name, kernel_set, threads=threads)
            assert threaded.plan(Lengths(9_000_001)).threads == threads
            assert threaded.plan(Lengths(2**16)).threads == 1
            products.add(
                (
                    threaded.backend.multiplier().square(a),
                    threaded.backend.multiplier().multiply(a, b),
                )
            )
    assert len(products) == 1
    square, product = products.pop()
    assert (square % prime, product % prime) == (
        (a % prime) ** 2 % prime,
        a % prime * (b % prime) % prime,
    )


@every_set
@pytest.mark.parametrize("name", ["ssa", "ntt", "fft"])
@pytest.mark.parametrize(("an", "bn"), [(140_000, 3000), (1_400_000, 60_000)])
def test_slices_of_a_long_operand_use_the_threads(name, an, bn, kernel_set):
    """With the first pair of lengths, each thread takes its own slice.

    With the second pair, the threads can also work on one slice together.
    """
    threaded, rng = routine(name, kernel_set, threads=2), random.Random(an)
    assert threaded.plan(Lengths(64 * an, 64 * bn)).threads == 2
    multiplier = threaded.backend.multiplier()
    assert multiplier.plan(an, bn, False)[2] < an
    a, b, prime = rng.getrandbits(64 * an), rng.getrandbits(64 * bn), 2**127 - 25
    assert multiplier.multiply(a, b) % prime == a % prime * (b % prime) % prime


@every_set
@pytest.mark.parametrize("name", ["ssa", "ntt", "fft"])
def test_carries_cross_every_slice(name, kernel_set):
    a, b = 2 ** (64 * 30_000) - 1, 2 ** (64 * 100) - 1
    product = routine(name, kernel_set).backend.multiplier().multiply(a, b)
    assert bool(product == (a << 64 * 100) - a)


@every_set
@pytest.mark.parametrize("name", registry.BY_NAME)
def test_long_times_short_is_right_in_either_order(name, kernel_set):
    rng, multiplier = random.Random(3), routine(name, kernel_set).backend.multiplier()
    for an, bn in ((9001, 1), (9000, 2), (8192, 35), (12289, 520), (1001, 500)):
        a, b = rng.getrandbits(64 * an), rng.getrandbits(64 * bn)
        assert bool(multiplier.multiply(a, b) == multiplier.multiply(b, a) == a * b)


@every_set
@pytest.mark.parametrize(("name", "times"), [("ssa", 7), ("ntt", 8), ("auto", 12)])
def test_scratch_stays_within_its_bound_up_to_huge_sizes(name, times, kernel_set):
    for bits in [*ladder(2**24, 2**35), 1_500_000_000]:
        for lengths, operands in ((Lengths(bits), 1), (Lengths(bits, bits), 2)):
            scratch = routine(name, kernel_set).plan(lengths).scratch_bytes
            assert 4 < Fraction(8 * scratch, operands * bits) <= times, bits


@every_set
def test_a_product_too_large_for_the_kernels_is_refused(kernel_set):
    with pytest.raises(MemoryError, match=r"at most 2\^37 bits"):
        routine("ntt", kernel_set).plan(Lengths(2**37))
