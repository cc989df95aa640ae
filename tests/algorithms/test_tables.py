import runpy
from fractions import Fraction
from math import prod

import pytest
from support import ROOT

from ssatest.reference import ntt, toom
from ssatest.reference.toom.points import Point, cook, zuras

GENERATOR = runpy.run_path(ROOT / "tools" / "generate_tables.py")


def is_prime(p):
    """Test p = k * 2^n + 1, where k < 2^n, with Proth's theorem."""
    power_of_two = (p - 1) & (1 - p)
    return p < power_of_two**2 and any(pow(a, p // 2, p) == p - 1 for a in range(2, 100))


def test_the_generated_c_tables_are_up_to_date():
    tables = GENERATOR["tables"]()
    headers = (ROOT / "algorithms").rglob("*.h")
    assert set(tables) == {path for path in headers if "generate_tables" in path.read_text()}
    for path, content in tables.items():
        assert path.read_text() == content, "run `make tables`"


@pytest.mark.parametrize(
    ("method", "reason"),
    [
        (toom.Method(2, 3, toom.METHODS["toom32"].points), "at least as many pieces"),
        (toom.Method(2, 2, (Point(0, 2), Point(1), Point(2))), "zero as 0/1"),
        (toom.Method(12, 12, cook(12)), "too large for a limb"),
    ],
)
def test_a_toom_method_that_the_c_would_get_wrong_is_refused(method, reason, monkeypatch):
    monkeypatch.setitem(toom.METHODS, "added", method)
    with pytest.raises(ValueError, match=f"added .*{reason}"):
        GENERATOR["tables"]()


def test_the_toom_size_macros_grow_when_a_method_is_added(monkeypatch):
    monkeypatch.setitem(toom.METHODS, "added", toom.Method(10, 10, zuras(10)))
    sizes = GENERATOR["toom_sizes"]()
    assert "TOOM_MAX_POINTS 19\n" in sizes
    assert "TOOM_MAX_EQUAL_PIECES 10\n" in sizes


@pytest.mark.parametrize("p", ntt.PRIMES)
def test_the_ntt_primes_meet_the_bounds_that_the_kernels_assume(p):
    assert is_prime(p)
    assert p < Fraction(72, 100) * 2**50
    assert abs(Fraction(1 / p) * p - 1) < Fraction(1, 2**58)
    assert prod(ntt.PRIMES) > 2**99
