import ctypes.util
import json
import shlex
from itertools import count, islice
from pathlib import Path

import pytest
from support import FAULTY, needs_native

from ssatest.engine import kernels, registry
from ssatest.experiments.verify.cases import CLASSES, Cases, HardCase


@pytest.fixture(autouse=True)
def effort(batches):
    """About what the default effort gets through on a slow machine."""
    batches(100)


def caught(ssatest, options):
    """The search ends as soon as the routine has failed."""
    done = ssatest(f"verify --seed 1 --seconds 1e6 {options}", 3)
    [failure] = done.records("failure")
    assert failure["repeat"] in done.text
    [again] = ssatest(shlex.join(shlex.split(failure["repeat"])[1:]), 3).records("failure")
    assert again["fault"] == failure["fault"]
    return failure


@pytest.mark.parametrize(
    "name",
    [
        "single_bits",
        "near_a_power",
        "empty_parts",
        "zero",
        "cancelling_parts",
        "rare_carries",
        "largest_coefficients",
        "size_edges",
        "past_a_power_of_two",
        "unequal_lengths --operation multiply",
        "chains",
    ],
)
def test_each_class_of_hard_input_catches_its_routine(ssatest, name):
    failure = caught(ssatest, f"--plugin {FAULTY}:{name}")
    assert (failure["status"], failure["fault"]["kind"], failure["fault"]["limb"]) == (
        "wrong",
        "value",
        0,
    )


def test_a_bit_count_that_overflows_is_caught_at_the_top_size(ssatest):
    failure = caught(ssatest, f"--plugin {FAULTY}:huge_sizes --max-bits 2^17")
    assert (failure["fault"]["kind"], failure["bits"]) == ("value", 2**17)


@pytest.mark.parametrize(
    ("name", "kind", "limbs"),
    [
        ("writes_past", "overrun", 5),
        ("writes_before", "overrun", 1),
        ("changes_input", "input_changed", 4),
        ("needs_zeros", "needs_zeroed_output", 1),
        ("needs_alignment", "value", 1),
        ("segfaults", "signal", 4),
        ("spins --timeout 1", "timeout", 4),
    ],
)
def test_each_misbehaviour_is_caught_and_shrunk(ssatest, c_plugins, name, kind, limbs):
    failure = caught(ssatest, f"--plugin {c_plugins}:{name}")
    assert (failure["fault"]["kind"], failure["bits"]) == (kind, 64 * limbs)


def test_a_shrunk_input_is_plain_and_never_loads_its_plugin(ssatest):
    failure = caught(ssatest, f"--plugin {FAULTY}:rare_carries")
    assert failure["input_class"] == "rare_carries"
    assert (
        json.loads(Path(failure["file"]).read_text())["a"]
        == "fffffffffffffffe8000000000000001ffffffffffffffff"
    )
    assert "name it again with --plugin" in ssatest(f"verify --replay {failure['file']}", 1).text
    assert (
        "No fault was found"
        in ssatest(f"verify --replay {failure['file']} --plugin {FAULTY}:right").text
    )


def test_a_right_routine_passes_beside_a_failing_one(ssatest, batches):
    batches(2)
    done = ssatest(
        f"verify --seconds 1e6 --max-bits 4096 --plugin {FAULTY}:raises --plugin {FAULTY}:right", 3
    )
    assert [(t["algorithm"], t["status"]) for t in done.records("tested")] == [
        ("raises", "crashed"),
        ("right", "ok"),
    ]
    assert "ZeroDivisionError" in done.text
    assert done.records("coverage")[0]["every_limb_count_to"] == 64


@needs_native
@pytest.mark.skipif(not ctypes.util.find_library("gmp"), reason="no libgmp on this system")
@pytest.mark.parametrize("options", ["__gmpn_sqr", "__gmpn_mul --operation multiply"])
def test_gmp_passes(ssatest, batches, options):
    batches(4)
    done = ssatest(f"verify --seconds 1e6 --plugin {ctypes.util.find_library('gmp')}:{options}")
    assert done.records("tested")[0]["cases"] == 800


@needs_native
def test_every_builtin_passes_on_every_kernel_set(ssatest, batches):
    batches(6)
    tested = ssatest("verify --seconds 1e6 --max-bits 2^17").records("tested")
    wanted = {
        f"{name}@{kernel_set}" for name in registry.BY_NAME for kernel_set in kernels.available()
    }
    assert {t["algorithm"] for t in tested if t["cases"]} >= wanted


def test_an_interrupted_search_reports_how_far_it_came(ssatest, monkeypatch):
    ticks = count()

    def interrupt(terminal, event):
        if next(ticks) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr("ssatest.output.terminal.Terminal.progress", interrupt)
    done = ssatest(f"verify --seconds 1e6 --plugin {FAULTY}:right", 130)
    assert done.records("tested")[0]["cases"] == 400
    assert "No fault was found" not in done.text


def test_the_cases_follow_the_seed_and_cover_every_class_and_length():
    def first(seed):
        return list(islice(Cases("multiply", 2**22, seed, []), 3000))

    cases = first(1)
    assert cases == first(1) != first(2)
    assert {case.an for case in cases} >= {*range(1, 401), 2**16}
    assert all(1 <= case.bn <= case.an <= 2**16 for case in cases)
    assert {name for case in cases for name in case.classes} == set(CLASSES) - {"huge_sizes"}
    assert "huge_sizes" in HardCase("random", 2**25, 0, 1).classes
