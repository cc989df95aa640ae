import runpy
from fractions import Fraction
from math import prod

import pytest
from support import ROOT

from ssatest.harness.worker.residues import is_prime
from ssatest.reference import ntt


def test_the_c_tables_are_those_of_the_readable_python():
    tables = runpy.run_path(ROOT / "tools" / "generate_tables.py")["tables"]()
    assert len(tables) == 2
    for path, content in tables.items():
        assert path.read_text() == content, "run `make tables`"


@pytest.mark.parametrize("p", ntt.PRIMES)
def test_the_primes_meet_the_conditions_of_the_kernels_bounds(p):
    assert is_prime(p)
    assert p < Fraction(72, 100) * 2**50
    assert abs(Fraction(1 / p) * p - 1) < Fraction(1, 2**58)
    assert prod(ntt.PRIMES) > 2**99
