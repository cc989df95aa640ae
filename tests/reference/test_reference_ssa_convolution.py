"""The three convolutions, and Kortekaas's worked examples."""

import pytest

from ssatest.reference import ssa
from ssatest.reference.ssa import Layout, Stage, Step

PAPER = Layout(k=3, element_bits=16, base=10)
ACTIONS = Layout.binary(k=5, element_bits=64)


def watched(convolve, a, b, layout=PAPER):
    seen = []
    convolve(a, b, layout, watch=lambda step, container: seen.append((step, container)))
    assert len(dict(seen)) == len(seen)
    return dict(seen)


@pytest.mark.parametrize(
    ("convolve", "a", "b", "container", "value", "modulus"),
    [
        (ssa.acyclic, 1234, 5678, (32, 0, 5, 16, 34, 60, 61, 52), 7_006_652, None),
        (ssa.cyclic, 11234, 5678, (32, 5, 11, 23, 42, 60, 61, 52), 63_786_652, 10**8 - 1),
        (ssa.cyclic, 11234, 45678, (36, 9, 19, 35, 58, 60, 61, 52), 13_146_657, 10**8 - 1),
        (ssa.negacyclic, 11234, 45678, (28, 9, 19, 35, 58, 60, 61, 52), 13_146_647, 10**8 + 1),
    ],
)
def test_the_convolutions_match_the_papers_examples(convolve, a, b, container, value, modulus):
    outcome = convolve(a, b, PAPER)
    assert (outcome.container, outcome.value, outcome.modulus) == (container, value, modulus)


def test_the_totals_before_reduction_match_the_paper():
    assert ssa.cyclic(11234, 45678, PAPER).total == 113_146_656
    assert ssa.negacyclic(11234, 45678, PAPER).total == 113_146_648


def test_the_intermediate_containers_match_the_paper():
    seen = watched(ssa.negacyclic, 11234, 45678)
    assert seen[Step(Stage.LOAD, "a")] == (4, 3, 2, 1, 1, 0, 0, 0)
    assert seen[Step(Stage.WEIGHT, "a")] == (4, 12, 32, 64, 256, 0, 0, 0)
    assert seen[Step(Stage.WEIGHT, "b")] == (8, 28, 96, 320, 1024, 0, 0, 0)
    assert seen[Step(Stage.INVERSE, round=3)] == (
        224,
        65519,
        32759,
        24572,
        53247,
        30720,
        7808,
        1664,
    )
    assert seen[Step(Stage.UNWEIGHT)] == (28, 9, 19, 35, 58, 60, 61, 52)
    assert seen[Step(Stage.CARRY)] == (8, 1, 3, 1, 4, 6, 6, 4)


def test_the_negacyclic_weights_are_successive_powers_of_4():
    seen = watched(ssa.negacyclic, 11_111_111, None)
    assert seen[Step(Stage.WEIGHT, "a")] == (1, 4, 16, 64, 256, 1024, 4096, 16384)


def rounds(stage, operand=None):
    return [Step(stage, operand, number) for number in (1, 2, 3)]


def test_a_negacyclic_product_reports_its_steps_in_order():
    assert list(watched(ssa.negacyclic, 12, 12)) == [
        *(Step(Stage.LOAD, "a"), Step(Stage.WEIGHT, "a"), *rounds(Stage.FORWARD, "a")),
        *(Step(Stage.LOAD, "b"), Step(Stage.WEIGHT, "b"), *rounds(Stage.FORWARD, "b")),
        *(Step(Stage.DYADIC), *rounds(Stage.INVERSE)),
        *(Step(Stage.UNWEIGHT), Step(Stage.SIGNS), Step(Stage.CARRY)),
    ]


@pytest.mark.parametrize("convolve", [ssa.acyclic, ssa.cyclic])
def test_an_unweighted_square_reports_its_steps_in_order(convolve):
    assert list(watched(convolve, 12, None)) == [
        *(Step(Stage.LOAD, "a"), *rounds(Stage.FORWARD, "a")),
        *(Step(Stage.DYADIC), *rounds(Stage.INVERSE)),
        *(Step(Stage.DIVIDE), Step(Stage.CARRY)),
    ]


def test_the_demo_parameters_match_the_original_program():
    assert (ACTIONS.elements, ACTIONS.g, ACTIONS.base) == (32, 4, 536_870_912)
    assert ACTIONS.ring.modulus == 18_446_744_073_709_551_617
    assert ssa.parameters(464, 464, k=5).layout == ACTIONS


def test_the_acyclic_demo_layout_fits_at_most_464_bits():
    a = 2**464 - 1
    outcome = ssa.acyclic(a, None, ACTIONS)
    assert outcome.value == outcome.running_sum == a * a
    with pytest.raises(ValueError, match="takes 33 elements and there are 32"):
        ssa.acyclic(a + 1, None, ACTIONS)


def test_the_negacyclic_demo_layout_fits_928_bits_and_gives_the_running_sum(rng):
    a, modulus = rng.getrandbits(928), 2**928 + 1
    digits = [a >> (29 * i) & (2**29 - 1) for i in range(32)]
    running_sum = modulus
    for j in reversed(range(32)):
        terms = [digits[i] * digits[j - i] for i in range(32)]
        running_sum = (running_sum << 29) + sum(terms[: j + 1]) - sum(terms[j + 1 :])

    outcome = ssa.negacyclic(a, None, ACTIONS)
    assert min(outcome.container) < 0
    assert (outcome.modulus, outcome.running_sum) == (modulus, running_sum)
    assert outcome.value == running_sum % modulus == a * a % modulus
    with pytest.raises(ValueError, match="fit in 32 elements"):
        ssa.negacyclic(2**928, None, ACTIONS)


def test_the_smallest_containers_multiply_every_pair_correctly():
    for layout in (Layout(1, 6, 3), Layout(2, 4, 2)):
        size = layout.capacity
        for a in range(size):
            for b in range(size):
                assert ssa.cyclic(a, b, layout).value == a * b % (size - 1)
                assert ssa.negacyclic(a, b, layout).value == a * b % (size + 1)


@pytest.mark.parametrize(
    "layout",
    [PAPER, ACTIONS, Layout(3, 16, 90), Layout(4, 16, 64), Layout(2, 336, 10**50)],
    ids=["paper", "actions", "tightest-base", "tightest-binary", "large-base"],
)
def test_convolutions_are_right_in_any_base_with_the_largest_coefficients(layout, rng):
    size, half = layout.base**layout.elements, layout.base ** (layout.elements // 2)
    numbers = [0, 1, size - 1, size - half, size // layout.base, rng.randrange(size)]
    for a in numbers:
        for b in numbers:
            assert ssa.acyclic(a % half, b % half, layout).value == (a % half) * (b % half)
            assert ssa.cyclic(a, b, layout).value == a * b % (size - 1)
            assert ssa.negacyclic(a, b, layout).value == a * b % (size + 1)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ((0, 16, 10), "k must be at least 1"),
        ((3, 16, 1), "base at least 2"),
        ((3, 16, 91), "at least 17 bits"),
        ((3, 18, 10), "multiple of 4"),
    ],
)
def test_impossible_layouts_are_refused(shape, message):
    with pytest.raises(ValueError, match=message):
        Layout(*shape)


def test_only_negacyclic_needs_an_element_size_divisible_by_the_element_count():
    layout = Layout(3, 12, 10)
    assert ssa.acyclic(1234, 5678, layout).value == 7_006_652
    with pytest.raises(ValueError, match="that 8 divides"):
        ssa.negacyclic(1234, 5678, layout)
