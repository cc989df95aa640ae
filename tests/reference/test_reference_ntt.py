import pytest

from ssatest.reference import ntt

P1, P2 = ntt.PRIMES


@pytest.mark.parametrize("p", ntt.PRIMES)
def test_the_moduli_are_50_bit_primes_equal_to_1_mod_2_to_the_32(p):
    assert p % 2**32 == 1
    assert 0.71 * 2**50 < p < 0.72 * 2**50
    # Proth: p = c * 2^32 + 1 with c < 2^32 is prime if some z has z^((p-1)/2) = -1.
    assert any(pow(z, (p - 1) // 2, p) == p - 1 for z in range(2, 100))


@pytest.mark.parametrize("p", ntt.PRIMES)
def test_roots_of_unity_have_exactly_the_requested_order(p):
    for k in range(1, 33):
        assert pow(ntt.root_of_unity(2**k, p), 2 ** (k - 1), p) == p - 1
    with pytest.raises(ValueError, match="no root of unity"):
        ntt.root_of_unity(2**50, p)


def test_the_transform_matches_its_definition(rng):
    x, root = [rng.randrange(P1) for _ in range(16)], ntt.root_of_unity(16, P1)
    expected = [sum(c * root ** (i * j) for i, c in enumerate(x)) % P1 for j in range(16)]
    assert ntt.transform(x, root, P1) == expected


def last_size(w):
    """Return the largest operand size, in bits, for which pieces of w bits cannot overflow."""
    return w * ((P1 * P2 - 1) // (2**w - 1) ** 2)


@pytest.mark.parametrize("w", range(34, 50))
def test_the_coefficient_width_drops_one_bit_past_its_size_limit(w):
    bits = last_size(w)
    assert ntt.coefficient_bits(bits, bits) == ntt.coefficient_bits(9 * bits, bits) == w
    assert ntt.coefficient_bits(bits + 1, bits + 1) == w - 1


@pytest.mark.parametrize("w", range(45, 50))
def test_all_ones_multiply_correctly_at_the_size_limit_of_a_width(w):
    a = 2 ** last_size(w) - 1
    longer = 2 ** (last_size(w) + 5 * w) - 1
    assert ntt.square(a) == a * a
    assert ntt.multiply(longer, a) == longer * a


def test_one_piece_past_the_size_limit_would_overflow(monkeypatch):
    monkeypatch.setattr(ntt, "coefficient_bits", lambda a_bits, b_bits: 47)
    a = 2 ** (last_size(47) + 47) - 1
    assert ntt.square(a) != a * a


def test_a_square_saves_a_transform_for_each_prime(monkeypatch, spy):
    monkeypatch.setattr(ntt, "transform", transform := spy(ntt.transform))
    ntt.square(5)
    assert len(transform.calls) == 4
    ntt.multiply(5, 5)
    assert len(transform.calls) == 4 + 6
