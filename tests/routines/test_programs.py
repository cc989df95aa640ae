import shlex
import sys
from pathlib import Path

import pytest
from plugin_support import QUICK, SUPPORT, caught
from support import SAMPLES

from ssatest.routines.program import Program

pytestmark = pytest.mark.usefixtures("unhurried")


def plugin(fault):
    command = shlex.join([sys.executable, "-IS", str(SUPPORT / "program.py"), fault])
    return f'--plugin "mine=exec:{command}"'


@pytest.mark.parametrize(
    ("fault", "operations"),
    [
        ("none", {"square", "multiply"}),
        ("only_squares", {"square"}),
        ("only_multiplies", {"square", "multiply"}),
    ],
)
def test_a_correct_program_passes_the_operations_that_it_supports(ssatest, fault, operations):
    done = ssatest(f"verify {QUICK} {plugin(fault)}")
    assert {t["operation"] for t in done.records("tested")} == operations
    assert done.run.header.routines[0].version == ("7" if fault == "none" else None)


@pytest.mark.parametrize(
    ("fault", "kind", "text"),
    [
        ("value", "value", None),
        ("sign", "sign", None),
        ("garbage", "protocol", r"with '\x1b[2J1.5', not whole nanoseconds"),
        ("not_hex", "protocol", "'12xy', not hex digits"),
        ("endless", "protocol", "its line is too long"),
        ("slow_clock", "protocol", "longer than it took to answer"),
        ("dies", "exit", "9"),
        ("silent", "timeout", None),
    ],
)
@pytest.mark.libraries
def test_each_misbehaviour_is_reported_as_the_right_fault(ssatest, monkeypatch, fault, kind, text):
    if fault not in ("value", "sign"):
        monkeypatch.setattr("ssatest.experiments.verify.shrinking.WORK", 0)
    timeout = "--timeout 1" if fault == "silent" else ""
    failure = caught(ssatest, f"--bits 256 --operation multiply {timeout} {plugin(fault)}")
    assert failure["fault"]["kind"] == kind
    assert text is None or text in failure["fault"]["detail"]
    assert failure["fault"]["last_words"] == (["out of cheese"] if fault == "dies" else [])


@pytest.mark.parametrize(
    ("options", "status", "text"),
    [
        (plugin("banner"), 1, "must first print `ssatest 1`, and printed 'Welcome!'"),
        (plugin("newer"), 1, "newer protocol 3: upgrade ssatest"),
        (plugin("stillborn"), 1, "failed while it was being loaded (exit status 1): no licence"),
        (plugin("only_squares") + " --operation multiply", 1, "does not multiply"),
        ("--plugin 'x=exec:./absent > made'", 1, "cannot start exec:./absent > made: ./absent: "),
        ("--plugin x=exec:", 2, "exec: needs a command"),
        ("""--plugin 'x=exec:a "b'""", 2, "no closing quotation"),
    ],
    ids=range(7),
)
def test_a_program_that_cannot_be_used_is_refused(ssatest, options, status, text):
    assert text in ssatest(f"verify {options}", status).words
    assert not list(Path().iterdir())


def test_a_program_that_prints_nothing_times_out(ssatest, monkeypatch):
    monkeypatch.setattr("ssatest.harness.loading.LEAST_START_SECONDS", 0)
    done = ssatest(f"verify --timeout 0.2 {plugin('mute')}", 1)
    assert "no first line in 0.2 s; does it flush its output?" in done.words


def test_the_protocol_matches_the_sample_session():
    """The program plays its part of the sample, and ends at the first request that differs."""
    script = (
        "import sys\n"
        "for line in open(sys.argv[1]):\n"
        "    if line[0] == '<': print(line[2:], end='', flush=True)\n"
        "    elif sys.stdin.readline() != line[2:]: sys.exit(1)\n"
    )
    program = Program([sys.executable, "-c", script, SAMPLES / "protocol1-session.txt"], "sample")
    a, out = 2**64 + 255, memoryview(bytearray(24))
    for number, value in ((2, 0), (0, a), (1, -3)):
        program.load(number, memoryview(abs(value).to_bytes(16, "little")), value < 0)
    assert program.compute(2, 0, 1, 1000) == 24310
    assert (program.store(2, out), int.from_bytes(out, "little")) == (True, 3 * a)
    assert program.compute(0, 2, None, 1) == 150
    assert (program.store(0, out), int.from_bytes(out, "little")) == (False, 9 * a * a)
