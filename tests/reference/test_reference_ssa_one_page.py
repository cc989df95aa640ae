import runpy
import shutil
from pathlib import Path

import pytest

from ssatest.reference import karatsuba, ntt, ssa
from ssatest.reference.ssa import one_page
from ssatest.reference.ssa.transform import reorder


def test_hard_operands_multiply_correctly(operand_pairs):
    for a, b in operand_pairs:
        if max(a, b).bit_length() <= 200:
            assert one_page.multiply(a, b) == a * b


def test_one_page_recurses_and_agrees_with_the_other_algorithms(rng, spy, monkeypatch):
    monkeypatch.setattr(one_page, "multiply_mod", watched := spy(one_page.multiply_mod))
    a, b = rng.getrandbits(4000), rng.getrandbits(3000)
    product = one_page.multiply(a, b)
    assert [module.multiply(a, b) for module in (ssa, karatsuba, ntt)] == [product] * 3
    assert sorted({n for _, _, n in watched.calls}) == [16, 48, 256, 8192]


@pytest.mark.parametrize("n", [16, 32, 64, 256])
def test_multiply_mod_handles_wraparound_and_minus_one(rng, n):
    edges = [0, 1, 2 ** (n - 1), 2**n - 1, 2**n, 2**n - 2 ** (n // 2), rng.getrandbits(n)]
    for a in edges:
        for b in edges:
            assert one_page.multiply_mod(a, b, n) == a * b % (2**n + 1)


def test_convolve_matches_the_negacyclic_convolution(rng):
    x, y = ([rng.randrange(10) for _ in range(8)] for _ in "xy")
    a, b = (int("".join(map(str, digits[::-1]))) for digits in (x, y))
    columns = reorder(list(ssa.negacyclic(a, b, ssa.Layout(3, 16, 10)).container))
    assert one_page.convolve(x, y, 16) == [c % 65537 for c in columns]


def test_a_negative_number_is_refused():
    with pytest.raises(ValueError, match="negative"):
        one_page.multiply(3, -5)


def test_one_page_runs_without_the_rest_of_the_package():
    copy = Path(shutil.copy(one_page.__file__, "."))
    lines = copy.read_text(encoding="utf-8").splitlines()
    assert len(lines) <= 110
    assert not [line for line in lines if line.lstrip().startswith(("import ", "from "))]
    assert runpy.run_path(str(copy))["multiply"](1234, 5678) == 7006652
