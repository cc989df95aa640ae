"""Plug-ins with a modulus, an overflow flag or a Montgomery form, in `verify` and in `run`."""

import json
import random
import re
import sys
from pathlib import Path

import pytest
from plugin_support import QUICK, SUPPORT, caught
from support import SAMPLES, needs_native

from ssatest.harness import decimal_inputs, modular_inputs
from ssatest.machine.system import shell
from ssatest.results import modular
from ssatest.results.modular import Modular
from ssatest.routines import shapes, templates
from ssatest.routines.program import Program
from ssatest.routines.routine import CannotLoad

PLANTED = SUPPORT / "planted.py"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1000003", 1000003),
        ("0xFFFFFFFF00000001", 2**64 - 2**32 + 1),
        ("2^256", 2**256),
        ("2**255-19", 2**255 - 19),
        ("2^256-2^224+2^192+2^96-1", 2**256 - 2**224 + 2**192 + 2**96 - 1),
        ("15*2^27+1", 2013265921),
        ("10^18", 10**18),
        ("2^65536+1", 2**65536 + 1),
        ("9" * 5000, 10**5000 - 1),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_modulus_expressions_are_parsed(text, value):
    assert bool(modular.parse(text) == value)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("modulus=__import__('os')", "is not a modulus"),
        ("modulus=2^2^2", "is not a modulus"),
        ("modulus=-7", "is not a modulus"),
        ("modulus=2^255-", "is not a modulus"),
        ("modulus=2^65537", "at most 65537 bits"),
        ("modulus=9^99999999999999", "at most 65537 bits"),
        ("modulus=1", "at least 2"),
        ("modulus=2^8-300", "at least 2"),
        ("overflow", "overflow needs a modulus"),
        ("montgomery=64", "montgomery needs a modulus"),
        ("modulus=2^255-19 overflow", "a power of two"),
        ("modulus=2^256 montgomery=256", "an odd modulus"),
        ("modulus=7 montgomery=0", "not a positive number"),
        ("modulus=2^256 bits=257", "fixes the size at 256 bits"),
        ("modulus=2^256 max-bits=256", "fixes the size"),
        ("modulus=7 signed", "never negative"),
    ],
)
def test_an_invalid_modular_shape_is_refused(shape, cause):
    with pytest.raises(CannotLoad, match=re.escape(cause)):
        shapes.parse(shape, "square", shapes.PYTHON, "mine.py")


def pairs(pattern, of, square):
    rng = random.Random(1)
    found = [pattern(rng, of, square) for _ in range(400)]
    assert all(0 <= x < of.modulus for pair in found for x in pair)
    return [(a, a if square else b) for a, b in found]


@pytest.mark.parametrize("square", [False, True])
@pytest.mark.parametrize(
    "of", [Modular(2**224 - 2**96 + 1, 256), Modular(2**256), Modular(2**128 + 1, 192)]
)
def test_generated_operands_give_results_near_zero_and_near_the_modulus(of, square):
    results = {of.product(*pair) for pair in pairs(modular_inputs.hard_results, of, square)}
    assert 1 in results
    assert sum(result < 2**64 for result in results) > 20
    if not square or of.modulus != 2**128 + 1:  # a root needs a prime or a power of two
        assert any(of.modulus - result < 50 for result in results)


def test_generated_products_hit_the_modulus_and_its_neighbours():
    found = {a * b - 2**256 for a, b in pairs(modular_inputs.near_the_wrap, Modular(2**256), False)}
    assert {-1, 0} <= found
    found = {
        a * b - 2**64 + 1 for a, b in pairs(modular_inputs.near_the_wrap, Modular(2**64 - 1), False)
    }
    assert {-1, 0, 1} <= found


@pytest.mark.parametrize("bits", [1, 5, 64, 300, 5000, 2**17 + 9])
def test_decimal_operands_have_the_right_size_and_digit_pattern(bits):
    sys.set_int_max_str_digits(0)
    rng = random.Random(bits)
    for _ in range(30 if bits < 2**17 else 2):
        patterns = (decimal_inputs.nines, decimal_inputs.powers_of_ten, decimal_inputs.decimal_runs)
        nines, power, runs = (pattern(rng, bits) for pattern in patterns)
        assert all(bits - 150 < x.bit_length() <= bits for x in (nines, power, runs))
        assert len(str(nines).rstrip("9")) <= 19
        assert re.fullmatch(r"[1-9]0*[0-9]?", str(power))


@pytest.mark.parametrize(
    ("language", "functions"),
    [
        ("python", ("mine.py:multiply_mod", "mine.py:checked_multiply", "mine.py:montgomery")),
        pytest.param(
            "c",
            ("mine.c:my_mul_mod", "mine.c:my_checked_mul", "mine.c:my_montgomery"),
            marks=needs_native,
        ),
    ],
)
def test_the_templates_modulus_overflow_and_montgomery_examples_work(ssatest, language, functions):
    Path(functions[0].partition(":")[0]).write_text(templates.text(language))
    plugins = " ".join(f"--plugin {function}" for function in functions) + " --operation multiply"
    claims = [info.claims[0] for info in ssatest(f"verify {plugins} {QUICK}").run.header.routines]
    assert [(c.overflow, c.montgomery > 0) for c in claims] == [(0, 0), (1, 0), (0, 1)]
    assert list(ssatest(f"run {plugins}").statuses.values()) == ["ok"] * 3


ON_32_BIT_LIMBS = """
#include <stdint.h>
const char *ssatest_shape(void) { return "limb-bits=32 modulus=2^96 overflow alias"; }
int f(uint32_t *r, const uint32_t *a, int64_t n) {
    unsigned __int128 x = a[0] | (uint64_t)a[1] << 32 | (unsigned __int128)a[2] << 64;
    for (int i = 0; i < WRITTEN; i++) r[i] = (uint32_t)(x * x >> 32 * i);
    return n != 3 ? -1 : x >> 48 != 0 ? 256 : 0;
}
"""


@needs_native
def test_a_c_plugin_may_write_only_as_many_limbs_as_the_modulus_needs(ssatest):
    Path("right.c").write_text(ON_32_BIT_LIMBS.replace("WRITTEN", "3"))
    ssatest(f"verify --plugin right.c:f {QUICK}")
    assert ssatest("run --plugin right.c:f --input all").statuses == {"f": "ok"}
    Path("long.c").write_text(ON_32_BIT_LIMBS.replace("WRITTEN", "4"))
    assert caught(ssatest, "--plugin long.c:f")["fault"]["kind"] == "overrun"


def test_a_missing_subtraction_is_named_and_its_file_has_the_modulus(ssatest):
    failure = caught(ssatest, f"--plugin {PLANTED}:last_subtraction --operation multiply")
    fault, saved = failure["fault"], json.loads(Path(failure["file"]).read_text())
    assert int(fault["actual_value"], 16) - int(fault["expected_value"], 16) == 2**256 - 2**32 - 977
    assert (saved["format"], fault["how"]) == (3, "not_reduced")
    assert saved["modular"] == {"modulus": "2^256-2^32-977", "montgomery": 256, "overflow": False}


def test_the_failure_file_of_format_3_replays(ssatest):
    replay = (
        f"verify --replay {SAMPLES / 'format3-failure.json'} --plugin {PLANTED}:last_subtraction"
    )
    assert "is not fully reduced" in ssatest(replay, 3).words
    ssatest(f"{replay}_mended")


def test_a_routine_that_declares_overflow_must_return_a_flag(ssatest):
    Path("mine.py").write_text("ssatest_shape = 'modulus=2^64 overflow'\ndef f(x): return x * x")
    assert "an integer and a flag, not int" in ssatest("verify --plugin mine.py:f", 1).words


def test_a_programs_overflow_flag_is_checked_and_needs_protocol_2(ssatest):
    def plugin(fault):
        command = shell.join([sys.executable, "-IS", str(SUPPORT / "program.py"), fault])
        return shell.join(["--plugin", f"mine=exec:{command}"])

    ssatest(f"verify {plugin('flags')} {QUICK}")
    assert ssatest(f"run {plugin('flags')}").statuses == {"mine": "ok"}
    assert ssatest(f"run {plugin('no_flags')}", 3).statuses == {"mine": "wrong"}
    assert "must start `ssatest 2`" in ssatest(f"verify {plugin('flags_in_version_1')}", 1).words


def test_protocol_2_matches_its_sample_session():
    script = (
        "import sys\n"
        "for line in open(sys.argv[1]):\n"
        "    if line[0] == '<': print(line[2:], end='', flush=True)\n"
        "    elif sys.stdin.readline() != line[2:]: sys.exit(1)\n"
    )
    program = Program([sys.executable, "-c", script, SAMPLES / "protocol2-session.txt"], "sample")
    for number, value in ((2, 0), (0, 2**32 + 1)):
        program.load(number, memoryview(value.to_bytes(8, "little")), False)
    out = memoryview(bytearray(8))
    assert (program.compute(2, 0, None, 1), program.store(2, out)) == (40, False)
    assert (int.from_bytes(out, "little"), program.overflowed()) == (2**33 + 1, True)


def test_run_times_modular_plugins_at_their_size_and_compares_only_equal_moduli(ssatest):
    Path("mine.py").write_text(
        "P = 2**255 - 19\n"
        "ssatest_shape, ssatest_shape_wraps = 'modulus=2^255-19', 'modulus=2^255'\n"
        "ssatest_shape_slow = f'modulus={P:#x}'\n"
        "def quick(x): return x * x % P\n"
        "def slow(x): return [x * x % P for _ in range(50)][0]\n"
        "def wraps(x): return x * x % 2**255\n"
    )
    plugins = " ".join(f"--plugin mine.py:{name}" for name in ("quick", "slow", "wraps"))
    done = ssatest(f"run --algorithms classic,ssa --bits 64,255 {plugins} --lang en")
    assert {
        (m["algorithm"], m["bits"]): m["checked_by"][0] for m in done.records("measurement")
    } == {
        **{
            (name, bits): other
            for name, other in (("classic", "ssa"), ("ssa", "classic"))
            for bits in (64, 255)
        },
        ("quick", 255): "slow",
        ("slow", 255): "quick",
        ("wraps", 255): "residue",
    }
    assert re.search(r"mod 2\^255-19: times bits digits quick slow 255 77 [^*]*\* ", done.words)
    assert re.search(r"quick is [\d.]+ times as fast as slow", done.words)
    assert "as fast as wraps" not in done.words
    assert "do not compute the same" in ssatest(f"run {plugins} --baseline quick", 1).words
    alone = ssatest("run --plugin mine.py:quick")
    assert [(m["algorithm"], m["bits"]) for m in alone.records("measurement")] == [("quick", 255)]
