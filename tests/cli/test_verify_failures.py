"""What `verify` says of a failure, and how it goes on after one."""

import json
import re
from pathlib import Path

import pytest
from plugin_support import QUICK, caught
from support import FAULTY, WINDOWS

from ssatest.experiments.verify import diagnosis
from ssatest.harness.last_words import LastWords
from ssatest.results import events


def verified(ssatest, source, options=QUICK, status=3):
    Path("mine.py").write_text(source)
    return ssatest(f"verify --lang en --plugin mine.py:f {options}", status)


def test_a_failure_abridges_long_operands_and_says_if_only_their_lengths_matter(ssatest):
    source = "def f(a, b): return a * b + (min(a, b).bit_length() > 1024 and a.bit_count() > 450)"
    done = verified(ssatest, source, f"{QUICK} --operation multiply")
    saved = json.loads(Path(done.records("failure")[0]["file"]).read_text())
    assert saved["format"] == 2
    for name in "ab":
        shown = re.search(rf"  {name} = (.*)", done.text)[1]
        ends = f"0x{saved[name][:16]}...{saved[name][-16:]}"
        assert shown == ends or eval(shown.replace("^", "**").replace("/", "//")) == int(
            saved[name], 16
        )
    assert "Only the lengths matter" in done.words
    assert "Only the lengths" not in verified(ssatest, "def f(x): return x * x or 1").words


@pytest.mark.parametrize(
    ("wrong", "sentence", "received"),
    [("-9", "gives a negative result", "-0x9"), ("2**200", "is too long", f"{2**200:#x}")],
)
def test_a_negative_or_too_long_result_is_shown_with_the_expected_value(
    ssatest, wrong, sentence, received
):
    words = verified(ssatest, f"def f(x): return {wrong} if x == 0 else x * x").words
    assert f"{sentence}. Expected: 0x0 Received: {received} " in words


@pytest.mark.parametrize("command", ["verify", "run --algorithms none"])
@pytest.mark.parametrize(
    "broken", ["def ssatest_store(x): return x % 2**200", "def ssatest_load(x): return x % 2**200"]
)
def test_a_wrong_load_or_store_is_blamed_and_not_the_product(ssatest, command, broken):
    Path("mine.py").write_text(f"{broken}\ndef f(x): return x * x")
    words = ssatest(f"{command} --plugin mine.py:f --max-bits 512", 3).words
    assert "f converts wrongly" in words
    expected, received = (
        int(x, 16) for x in re.search(r"Expected: (\S+) Received: (\S+)", words).groups()
    )
    assert expected % 2**200 == received != expected


def test_a_stack_overflow_is_named(ssatest, c_plugins):
    fault = caught(ssatest, f"--plugin {c_plugins}:overflows_its_stack")["fault"]
    assert fault["detail"].startswith("stack overflow")
    detail = caught(ssatest, f"--plugin {c_plugins}:segfaults")["fault"]["detail"]
    assert detail == ("access violation" if WINDOWS else "SIGSEGV")


def test_our_own_frames_are_left_out_of_a_backtrace(tmp_path):
    sanitizer = ["ERROR: overflow", "    #0 0x7f in my_sqr mine.c:7"]
    ours = [
        "    #1 0x7f in time_foreign timing.c:9",
        "    #2 0x55 (/usr/bin/python3+0x1)",
        "    #3 0x7f in _start",
    ]
    allocation = ["allocated here:", "    #0 0x7f in malloc", "    #1 0x7f in my_sqr mine.c:3"]
    rust = ["stack backtrace:", "   0: mine::my_mul", "        at ./mine.rs:4:5"]
    below_rust = ["   1: time_foreign", "        at timing.c:9", "   2: _PyEval_EvalFrameDefault"]
    with (tmp_path / "errors").open("w+b") as file:
        file.write("\n".join((*sanitizer, *ours, *allocation, *ours, *rust, *below_rust)).encode())
        file.flush()
        assert LastWords(file).read() == [*sanitizer, *allocation, *rust]


THREE_FAULTS = """
def f(x):
    if x == 0:
        return 1
    if 700 < x.bit_length() <= 768:
        raise ValueError(x)
    return x * x + (x.bit_length() > 1500 and (x + 1).bit_count() == 1)
"""


def test_keep_going_reports_each_distinct_fault_once_with_its_file(ssatest):
    assert len(verified(ssatest, THREE_FAULTS).records("failure")) == 1
    done = verified(ssatest, THREE_FAULTS, f"{QUICK} --keep-going --log-dir more")
    failures = done.run.all(events.Failure)
    assert {Path(failure.file) for failure in failures} == set(Path("more").glob("*.json"))
    kinds = [f.fault.kind if f.fault.kind != "value" else f.a for f in failures]
    assert (kinds.count("0"), kinds.count("exception")) == (1, 1)
    assert 3 <= len(failures) <= 5
    assert any(re.fullmatch(r"2\^15\d\d - 1", kind) for kind in kinds)
    assert done.records("tested")[0]["largest_bits"] == 2048


def test_ctrl_c_while_shrinking_keeps_the_failure_file(ssatest, monkeypatch):
    on_disk = []

    def interrupt(screen, event):
        if event.activity.startswith("Shrinking the input"):
            on_disk.extend(json.loads(path.read_text()) for path in Path("logs").glob("*.json"))
            raise KeyboardInterrupt

    monkeypatch.setattr("ssatest.output.screen.Screen.progress", interrupt)
    done = ssatest(f"verify --plugin {FAULTY}:rare_carries --max-bits 2^15", 130)
    [failure] = done.records("failure")
    assert (len(on_disk), failure["is_shrunk"]) == (1, False)
    assert "The shrinking was cut short" in done.words
    ssatest(failure["repeat"].removeprefix("ssatest"), 3)


def test_shrinking_ends_when_its_time_is_up(ssatest, monkeypatch):
    monkeypatch.setattr(diagnosis, "LONGEST_SHRINKING_SECONDS", 0)
    failure = caught(ssatest, f"--plugin {FAULTY}:rare_carries --max-bits 2^15")
    assert not failure["is_shrunk"]


def test_the_verdict_names_the_skipped_sizes_and_a_command_to_test_more(ssatest, monkeypatch):
    monkeypatch.setattr(
        "ssatest.routines.routine.Routine.modelled_seconds", lambda _, bits: bits / 1e5
    )
    source = "def f(x): return x * x + (x.bit_length() > 3000)"
    done = verified(ssatest, source, "--seconds 0.01 --max-bits 2^14", 0)
    assert re.search(
        r"up to 1,024 bits, in [\d,]+ products. Sizes from 1,025 to 16,384 bits were left",
        done.words,
    )
    [coverage] = done.records("coverage")
    assert f"To go further: {coverage['further']}" in done.words
    ssatest(coverage["further"].removeprefix("ssatest"), 3)
