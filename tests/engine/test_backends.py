"""What the two backends must agree on."""

import random

import pytest
from msgspec.structs import replace
from support import needs_native

from ssatest.engine import backends, cost_model, kernels, registry
from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import (
    MAX_DYADIC_ROWS,
    MAX_HANDOVERS,
    DyadicRow,
    Handover,
    Tunings,
    default_tunings,
)
from ssatest.harness.ladder import LARGEST_BITS
from ssatest.reference import karatsuba, ssa, toom, toom3


def backend(name, kernel_set, tuning, k=None):
    return backends.for_kernels(kernel_set)(name, kernel_set, Tunings(tuning, tuning), k)


@needs_native
def test_the_registry_and_the_c_kernels_list_the_same_algorithms():
    from ssatest import _native

    assert sorted(_native.ALGORITHMS) == sorted(registry.BY_NAME)


@pytest.mark.parametrize("kernel_set", [*kernels.available(), kernels.PYTHON])
def test_both_backends_use_the_same_cost_model(kernel_set):
    rng, whole = random.Random(1), default_tunings(kernel_set).square
    for tuning in (whole, replace(whole, dyadic=whole.dyadic[2:4])):
        for lengths in (Lengths(round(2 ** rng.uniform(6, 30))) for _ in range(100)):
            k = rng.choice(backend("ssa", kernel_set, tuning).possible_k(lengths))
            plan = backend("ssa", kernel_set, tuning, k).plan(lengths)
            elements, element_bits = plan.container.elements, plan.container.element_bits
            assert plan.cost == pytest.approx(
                cost_model.product_cost(tuning, k, elements, element_bits), rel=1e-12
            )


def test_an_elements_cost_is_interpolated_linearly_between_rows():
    rows = (DyadicRow(1000, "classic", 10), DyadicRow(2000, "classic", 30))
    tuning = replace(default_tunings("python").square, dyadic=rows)
    costs = [cost_model.element_cost(tuning, bits) for bits in (500, 1500, 2000, 8000)]
    assert costs == pytest.approx([10, 20, 30, 156])


@needs_native
def test_the_kernels_accept_the_largest_allowed_profile_and_size():
    tuning = replace(
        default_tunings("portable").square,
        auto=tuple(Handover(64 * (i + 1), "ntt") for i in range(MAX_HANDOVERS)),
        dyadic=tuple(DyadicRow(384 * (i + 1), "classic", 1) for i in range(MAX_DYADIC_ROWS)),
    )
    assert backend("auto", "portable", tuning).plan(Lengths(LARGEST_BITS)).chosen == "ntt"
    with pytest.raises(MemoryError):
        backend("auto", "portable", tuning).plan(Lengths(LARGEST_BITS + 1))


def spy(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or real(*args))
    return calls


@pytest.mark.parametrize("operation", ["square", "multiply"])
def test_the_python_backend_calls_the_readable_ssa(monkeypatch, operation):
    calls, x = spy(monkeypatch, ssa, operation), 3**9000
    python = backend("ssa", "python", default_tunings("python").square)
    operands = (x,) if operation == "square" else (x, x)
    assert bool(python.function(operation)(*operands) == x * x)
    [(*_, k, _, multiple)] = calls
    used = ssa.parameters(x.bit_length(), x.bit_length(), k, multiple)
    planned = python.plan(Lengths(x.bit_length())).container
    assert (used.k, used.element_bits) == (planned.k, planned.element_bits)


def test_sub_products_use_only_algorithms_that_the_tuning_names(monkeypatch):
    tuning = replace(default_tunings("python").square, thresholds=(Handover(500, "toom3"),))
    halves, thirds, fifths = (spy(monkeypatch, m, "square") for m in (karatsuba, toom3, toom))
    assert backend("toom5", "python", tuning).multiplier().square(3**2000) == 9**2000
    assert not halves
    assert len(thirds) >= 9
    assert [method.a_pieces for _, method, _ in fifths] == [5]


def test_a_threshold_can_be_added_to_a_tuning_that_lacks_it():
    tuning = replace(default_tunings("python").square, thresholds=(Handover(900, "toom4"),))
    assert tuning.with_threshold("karatsuba", 500).thresholds == (
        Handover(500, "karatsuba"),
        Handover(900, "toom4"),
    )
    with pytest.raises(ValueError, match="in that order"):
        replace(tuning, thresholds=(Handover(900, "toom4"), Handover(500, "karatsuba")))
