import ctypes.util
import json
from itertools import count
from pathlib import Path

import pytest
from plugin_support import QUICK, caught
from support import FAULTY, SAMPLES, needs_native

from ssatest.engine import kernels, registry
from ssatest.experiments.verify.hard_case import PATTERNS

pytestmark = pytest.mark.usefixtures("unhurried")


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
        "repeating_digits",
    ],
)
def test_each_class_of_hard_input_finds_the_fault_planted_for_it(ssatest, monkeypatch, name):
    monkeypatch.setattr("ssatest.experiments.verify.shrinking.WORK", 0.1)
    failure = caught(ssatest, f"--plugin {FAULTY}:{name} --max-bits 2^17")
    assert (failure["status"], failure["fault"]["kind"], failure["fault"]["limb"]) == (
        "wrong",
        "value",
        0,
    )


@pytest.mark.libraries
def test_a_bit_count_that_overflows_is_caught_at_the_top_size(ssatest, monkeypatch):
    monkeypatch.setattr("ssatest.experiments.verify.shrinking.WORK", 0.1)
    failure = caught(ssatest, f"--plugin {FAULTY}:huge_sizes --max-bits 2^17")
    assert (failure["fault"]["kind"], failure["bits"]) == ("value", 2**17)


@pytest.mark.parametrize(
    ("name", "kind", "limbs"),
    [
        ("writes_past", "overrun", 5),
        ("writes_before", "overrun", 1),
        ("reads_past", "read_past", 7),
        ("reads_before", "read_before", 7),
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


def test_a_failure_file_holds_the_shrunk_input_and_never_loads_its_plugin(ssatest):
    failure = caught(ssatest, f"--plugin {FAULTY}:rare_carries --max-bits 2^15")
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


def test_a_right_routine_passes_beside_a_failing_one(ssatest):
    done = ssatest(f"verify {QUICK} --plugin {FAULTY}:raises --plugin {FAULTY}:right", 3)
    failed, passed = done.records("tested")
    assert failed["largest_bits"] == done.records("failure")[0]["found_at_bits"] >= 256
    assert (passed["status"], passed["largest_bits"]) == ("ok", 2048)
    [coverage] = done.records("coverage")
    assert (coverage["algorithm"], coverage["every_limb_count_to"]) == ("right", 32)
    assert sum(coverage["classes"][name] for name in (*PATTERNS, "chains")) == passed["cases"]
    assert max(coverage["classes"].values()) <= passed["cases"]


def test_an_exception_comes_with_its_file_and_line(ssatest):
    done = ssatest(f"verify {QUICK} --plugin {FAULTY}:raises", 3)
    source = "return x * x // (x.bit_length() < 200)"
    line = FAULTY.read_text().splitlines().index(f"    {source}") + 1
    assert f'| File "{FAULTY}", line {line}, in raises\n  |   {source}\n' in done.text
    assert "ZeroDivisionError" in done.text


def test_only_the_last_calls_output_is_shown_and_it_is_escaped(ssatest):
    done = ssatest(f"verify {QUICK} --plugin {FAULTY}:complains", 3)
    assert done.records("failure")[0]["fault"]["last_words"] == ["about True \x1b[2J<b>"]
    page = ssatest(f"report {done.results} --format html").text
    for text in (done.text, done.log):
        assert r"about True \x1b[2J<b>" in text
    assert "about True" in page
    assert "2J<b>" not in page


def test_a_failure_shows_its_input_and_limbs(ssatest):
    done = ssatest(f"verify --lang en --plugin {FAULTY}:largest_coefficients --max-bits 2^14", 3)
    assert "a = 2^11072 - 1" in done.text
    zeros = " ".join(["0" * 16] * 2)
    assert (
        f"from there up: {1:016x} {zeros} Actual limbs, from there up: {2:016x} {zeros}"
        in done.words
    )


def test_a_fault_that_depends_on_earlier_calls_is_reproduced_by_its_seed(ssatest):
    failure = caught(ssatest, f"--plugin {FAULTY}:fortieth_call --max-bits 2048")
    assert not failure["alone"]
    assert "--seed 1" in failure["repeat"]


def test_every_operation_that_is_named_is_tested(ssatest, c_plugins):
    def verdicts(symbols, status=0):
        done = ssatest(f"verify {QUICK} --lang en --plugin {symbols}", status)
        return done, {t["operation"]: t["status"] for t in done.records("tested")}

    done, found = verdicts(f"{c_plugins}:right_sqr")
    assert found == {"square": "ok"}
    assert "Not tested: Multiplying." in done.words
    done, found = verdicts(f"{c_plugins}:right_sqr,right_mul")
    assert found == {"square": "ok", "multiply": "ok"}
    assert "Multiplying." not in done.words
    Path("two.py").write_text("def f(a, b): return a * a")
    assert verdicts("two.py:f", 3)[1] == {"square": "ok", "multiply": "wrong"}


@pytest.mark.parametrize(
    ("options", "least", "largest"),
    [("--max-bits 160", 0, 160), ("--bits 100", 0, 100), ("--min-bits 70 --max-bits 200", 70, 200)],
)
def test_the_operands_span_exactly_the_requested_sizes(ssatest, options, least, largest):
    Path("sizes.py").write_text(
        "def f(a, b):\n"
        "    print(a.bit_length(), b.bit_length(), file=open('sizes.txt', 'a'))\n"
        "    return a * b"
    )
    done = ssatest(f"verify --seconds 0.05 {options} --plugin sizes.py:f")
    lines = Path("sizes.txt").read_text().splitlines()[2:]  # after the calls that try to load it
    sizes = [int(word) for line in lines for word in line.split()]
    assert (min(sizes), max(sizes)) == (least, largest)
    assert {t["largest_bits"] for t in done.records("tested")} == {largest}


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("--bits 64 --max-bits 128", "--bits names every size"),
        ("--min-bits 200 --max-bits 128", "is above --max-bits"),
        (f"--bits 64 --replay {SAMPLES}/format2-failure.json --algorithms ssa", "from the file"),
    ],
)
def test_sizes_that_contradict_each_other_are_refused(ssatest, options, text):
    assert text in ssatest(f"verify {options}", 2).words


def saved_for(routine):
    document = json.loads((SAMPLES / "format1-failure.json").read_text())
    Path("saved.json").write_text(json.dumps(document | {"routine": routine, "plugin": False}))
    return "verify --replay saved.json"


@needs_native
@pytest.mark.parametrize(
    ("routine", "options", "tested"),
    [
        ("gmp", "--algorithms gmp", ["gmp"]),
        ("ssa-deep@portable", "", ["ssa-deep@portable"]),
        ("karatsuba@elsewhere", "", None),
    ],
)
def test_a_replay_tests_the_routine_that_failed(ssatest, routine, options, tested):
    done = ssatest(f"{saved_for(routine)} {options}")
    everywhere = [f"karatsuba@{name}" for name in kernels.available()]
    assert [t["algorithm"] for t in done.records("tested")] == (tested or everywhere)


@pytest.mark.parametrize(
    ("routine", "text"), [("gmp", "add --algorithms gmp"), ("other", "unknown here")]
)
def test_a_replay_never_tests_another_routine_instead(ssatest, routine, text):
    assert text in ssatest(saved_for(routine), 1).words


def test_a_replay_says_that_it_ignores_max_bits(ssatest):
    assert "--max-bits is ignored" in ssatest(f"{saved_for('karatsuba')} --max-bits 64").words


@pytest.mark.parametrize("number", [1, 2])
def test_each_format_of_failure_file_replays(ssatest, number):
    replay = f"verify --replay {SAMPLES}/format{number}-failure.json --plugin {FAULTY}"
    assert ssatest(f"{replay}:rare_carries", 3).records("failure")[0]["bits"] == 192


@needs_native
@pytest.mark.skipif(not ctypes.util.find_library("gmp"), reason="no libgmp on this system")
def test_gmp_passes_and_a_seed_gives_the_same_test(ssatest):
    plugin = f"{ctypes.util.find_library('gmp')}:__gmpn_sqr,__gmpn_mul"
    first, second, other = (
        ssatest(f"verify --seconds 0.2 --max-bits 2^16 --seed {seed} --plugin {plugin}")
        for seed in (1, 1, 2)
    )
    assert {(c["operation"], c["every_limb_count_to"]) for c in first.records("coverage")} == {
        ("square", 400),
        ("multiply", 400),
    }
    first, second, other = (
        {c["operation"]: c["classes"] for c in done.records("coverage")}
        for done in (first, second, other)
    )
    assert first == second != other


@needs_native
@pytest.mark.parametrize(
    "options",
    ["--bits 64,700,9000,2^16", pytest.param("--max-bits 2^16", marks=pytest.mark.libraries)],
)
def test_every_builtin_passes_on_every_kernel_set(ssatest, options):
    tested = ssatest(f"verify --seconds 0.01 {options}").records("tested")
    wanted = {
        f"{name}@{kernel_set}" for name in registry.BY_NAME for kernel_set in kernels.available()
    }
    assert {t["algorithm"] for t in tested if t["largest_bits"] == 2**16} >= wanted


def test_an_interrupted_search_reports_how_far_it_came(ssatest, monkeypatch):
    ticks = count()

    def interrupt(screen, event):
        if next(ticks) == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr("ssatest.output.screen.Screen.progress", interrupt)
    done = ssatest(f"verify --plugin {FAULTY}:right", 130)
    [tested] = done.records("tested")
    assert tested["largest_bits"] == 64 < 10 * tested["cases"]
    assert "No fault was found" not in done.text
