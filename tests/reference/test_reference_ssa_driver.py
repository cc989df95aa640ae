"""SSA's parameters, products and recursion."""

from functools import partial

import pytest

from ssatest.reference import ssa
from ssatest.reference.ssa import convolution, driver, mersenne_fermat


def exact(x, y, n):
    assert 0 <= min(x, y) <= max(x, y) <= 2**n
    return x * y % (2**n + 1)


@pytest.mark.parametrize("multiple", [1, 3, 64])
def test_parameters_are_sufficient_and_no_larger(multiple, rng):
    for _ in range(100):
        a_bits, b_bits = (rng.getrandbits(rng.randrange(1, 40)) for _ in "ab")
        for k in ssa.possible_k(a_bits, b_bits):
            p = ssa.parameters(a_bits, b_bits, k, multiple)
            assert (p.k, p.elements) == (k, 2**k)
            assert -(-a_bits // p.content) + -(-b_bits // p.content) - 1 <= p.elements
            assert p.element_bits % multiple == p.element_bits % 2 ** (k - 1) == 0
            assert 0 <= p.element_bits - (2 * p.content + k) < multiple * 2 ** (k - 1)
            assert 0 < p.efficiency <= 1


def test_efficiency_drops_when_the_element_size_is_rounded_up():
    before, after = ssa.parameters(464, 464, 5), ssa.parameters(465, 465, 5)
    assert (before.element_bits, after.element_bits) == (64, 80)
    assert (before.efficiency, after.efficiency) == (63 / 64, 63.125 / 80)


@pytest.mark.parametrize("k", [-1, 0, 1, 7])
def test_an_impossible_k_is_refused_with_the_possible_range(k):
    with pytest.raises(ValueError, match="from 2 to 6"):
        ssa.square(0, k)


def test_a_multiple_of_zero_is_refused():
    with pytest.raises(ValueError, match="at least 1"):
        ssa.square(5, multiple=0)


@pytest.mark.parametrize("k", [0, 4])
def test_an_inner_k_must_divide_n(k):
    with pytest.raises(ValueError, match="must divide n"):
        ssa.negacyclic_product(1, 2, 24, k)


def test_products_are_right_for_every_possible_k(operand_pairs):
    for a, b in operand_pairs[::5]:
        for k in ssa.possible_k(a.bit_length(), b.bit_length()):
            assert ssa.multiply(a, b, k, exact) == a * b
            assert mersenne_fermat.multiply(a, b, k - 1, exact) == a * b


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_single_bits_bring_the_element_2_to_the_n_into_the_dyadic_stage(k, spy):
    dyadic = spy(partial(ssa.negacyclic_product, k=2, dyadic=exact))
    for bit in range(0, 64, 2 if k < 5 else 4):
        assert ssa.square(2**bit, k, dyadic, multiple=4) == 4**bit
        assert ssa.multiply(2**bit, 2**64 - 3, k, dyadic, multiple=4) == 2**bit * (2**64 - 3)
    assert any(x == 2**n and x is y for x, y, n in dyadic.calls)
    assert any(x == 2**n != y for x, y, n in dyadic.calls)


@pytest.mark.parametrize(("n", "k"), [(2, 1), (8, 3), (24, 2), (64, 6), (928, 5)])
def test_modular_products_are_right_on_edge_values(n, k, rng):
    edges = [0, 1, 2 ** (n // 2), 2 ** (n - 1), 2**n - 2, 2**n - 1, rng.getrandbits(n)]
    for x in [*edges, 2**n]:
        for y in [*edges, 2**n]:
            assert ssa.negacyclic_product(x, y, n, k) == x * y % (2**n + 1)
    for x in edges:
        for y in edges:
            assert ssa.cyclic_product(x, y, n, k) == x * y % (2**n - 1)


def test_pepin_ends_on_the_element_2_to_the_n():
    x = 3
    for _ in range(15):
        x = ssa.negacyclic_product(x, x, n=16, k=2)
    assert x == 2**16


def test_the_dyadic_stage_gets_the_planned_element_count_and_size(spy):
    assert ssa.multiply(2**999, 2**499, 4, dyadic := spy(exact), multiple=64) == 2**1498
    assert [n for _, _, n in dyadic.calls] == [ssa.parameters(1000, 500, 4, 64).element_bits] * 16


def test_squaring_transforms_one_operand_at_every_recursion_level(monkeypatch, rng, spy):
    monkeypatch.setattr(convolution, "gentleman_sande", forward := spy(convolution.gentleman_sande))
    a, innermost = rng.getrandbits(2000), spy(exact)
    inner = partial(ssa.negacyclic_product, k=3, dyadic=innermost)
    assert ssa.square(a, 4, inner) == a * a
    assert len(forward.calls) == 1 + 16
    assert [x is y for x, y, _ in innermost.calls] == [True] * 16 * 8


def test_multiply_transforms_both_operands_even_if_they_are_equal(monkeypatch, spy):
    monkeypatch.setattr(convolution, "gentleman_sande", forward := spy(convolution.gentleman_sande))
    assert ssa.multiply(7, 7) == 49
    assert len(forward.calls) == 2


@pytest.mark.parametrize(("bits", "k", "inner"), [(17_000, 4, "negacyclic"), (4_100, 2, "acyclic")])
def test_large_elements_recurse(bits, k, inner, monkeypatch, rng, spy):
    monkeypatch.setattr(convolution, inner, convolve := spy(getattr(convolution, inner)))
    assert ssa.parameters(bits, bits, k).element_bits > driver.CLASSIC_DYADIC_BITS
    for a in (rng.getrandbits(bits) | 1 << (bits - 1), 2**bits - 1, 2 ** (bits - 1)):
        assert ssa.square(a, k) == a * a
        assert ssa.multiply(a, 2**bits - 5, k) == a * (2**bits - 5)
    assert len(convolve.calls) >= 4 * 2**k


def test_squares_are_right_when_recursing_down_to_small_elements(monkeypatch, rng):
    monkeypatch.setattr(driver, "CLASSIC_DYADIC_BITS", 128)
    for a in (rng.getrandbits(2000), 2**2000 - 1, 2**1750):
        assert ssa.square(a, 4) == a * a


@pytest.mark.parametrize("n", [1, 2, 5])
def test_join_residues_recovers_every_number(n):
    for x in range(4**n - 1):
        assert mersenne_fermat.join_residues(x % (2**n - 1), x % (2**n + 1), n) == x
