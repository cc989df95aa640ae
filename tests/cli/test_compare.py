"""`ssatest compare`, on runs of a fake machine and on the stored samples."""

import csv
import io
import json
import random
import re
from functools import cache
from pathlib import Path

import pytest
from fakes import MACHINE, Fake, timing_run, two_speeds
from support import SAMPLES

from ssatest.results import events, jsonl

FORMAT_1 = SAMPLES / "format1-run.jsonl"
GATE = "--relative-to gmp --fail-slower 20"


def written(name, run):
    on_the_way = events.Sampled | events.SizeChecked | events.PassStarted
    stored = (entry for entry in run.entries if not isinstance(entry.event, on_the_way))
    Path(name).write_text("".join(map(jsonl.encode, stored)))
    return name


def fake_run(name, seed, factor=lambda bits: 1, share=0.5, wrong_from=2**62, **settings):
    """Write the results file of a run on the fake machine, and return its name.

    At the larger sizes the calls are slow, so those sizes get few samples.
    """
    MACHINE.reset(two_speeds(seed, share=share), jitter=0.03, seed=seed)
    ssa = Fake(
        "ssa",
        8,
        2,
        wrong_from,
        sensitivity=0.6,
        seconds=lambda routine, x, usual: usual * factor(x.bit_length()),
    )
    settings = {"min_bits": 128, "max_bits": 2**13, "cutoff": 100} | settings
    return written(name, timing_run([ssa, Fake("gmp", 12, 2)], **settings))


@cache
def old_run():
    return Path(fake_run("old.jsonl", 0)).read_bytes()


@pytest.fixture
def old(fake_clock):
    Path("old.jsonl").write_bytes(old_run())
    return "old.jsonl"


@pytest.mark.parametrize("share", [0, 0.3, 0.7, 1])
def test_a_rerun_passes_however_busy_the_machine_is(ssatest, old, share):
    fake_run("new.jsonl", 1, share=share)
    for options in (GATE, "--fail-slower 20"):
        for pair in (f"{old} new.jsonl", f"new.jsonl {old}"):
            done = ssatest(f"compare {pair} {options}")
            assert "is slower: its" not in done.words
    if share in (0, 1):
        assert "The machine's speed was not the same" in done.words


@pytest.mark.parametrize(
    ("factor", "named"),
    [
        (lambda bits: 4 if bits == 512 else 1, "At 512 bits it takes"),
        (lambda bits: 4 if bits == 8192 else 1, "At 8,192 bits it takes"),
        (lambda bits: 100 if bits >= 4096 else 1, "4,096 to 8,192 bits it takes"),
        (lambda bits: 2 if bits >= 1024 else 1, "1,024 to 8,192 bits it takes"),
        (lambda bits: 2 if bits >= 1024 else 0.3, "1,024 to 8,192 bits it takes"),
        (lambda bits: 1.4, "At 128 to "),
        (lambda bits: 6613, "1,448 to 8,192 bits it was switched off"),
    ],
)
def test_a_slowdown_at_any_size_or_range_fails_and_is_named(ssatest, old, factor, named):
    fake_run("new.jsonl", 1, factor)
    for options in (GATE, "--fail-slower 20"):
        done = ssatest(f"compare {old} new.jsonl {options}", 4)
        assert named in done.words
        assert re.findall(r"(\w+) has slowed down", done.text) == ["SSA"]
    assert named in ssatest(f"compare {old} new.jsonl").words


def test_a_slowdown_that_a_faster_machine_could_hide_is_not_called_noise(ssatest, fake_clock):
    fake_run("old.jsonl", 0, share=1)
    fake_run("new.jsonl", 1, lambda bits: 1.3, share=0)
    assert re.search(
        r"SSA may be too slow \S+ cannot tell",
        ssatest("compare old.jsonl new.jsonl --fail-slower 20").words,
    )


def test_plain_times_are_compared_where_the_reference_was_switched_off(ssatest, fake_clock):
    fake_run("old.jsonl", 0, lambda bits: 0.1, cutoff=0.06)
    fake_run("new.jsonl", 1, lambda bits: 0.4 if bits > 4096 else 0.1, cutoff=0.06)
    assert "5,793 to 8,192 bits it takes" in ssatest(f"compare old.jsonl new.jsonl {GATE}", 4).words


def test_a_wrong_result_takes_precedence_over_a_slowdown(ssatest, old):
    fake_run("new.jsonl", 1, lambda bits: 2, wrong_from=4096)
    assert "SSA failed in the new run" in ssatest(f"compare {old} new.jsonl {GATE}", 3).text


@pytest.mark.parametrize("smaller", [{"max_bits": 1024}, {"cutoff": 0.01}])
def test_a_run_that_is_smaller_on_purpose_passes_with_a_note(ssatest, old, smaller):
    fake_run("new.jsonl", 1, **smaller)
    assert (
        "The new run lacks some timings"
        in ssatest(f"compare {old} new.jsonl --fail-slower 20").words
    )


def test_compare_fails_if_a_run_is_incomplete_or_shares_no_timings(ssatest, old):
    Path("cut.jsonl").write_text("".join(Path(old).read_text().splitlines(True)[:9]))
    for options in ("", GATE):
        assert "was cut short" in ssatest(f"compare {old} cut.jsonl {options}", 1).words
    fake_run("other.jsonl", 1, bits=(100,))
    for other in ("other.jsonl", SAMPLES / "format1-demo.jsonl"):
        assert "no timing in common" in ssatest(f"compare {old} {other} {GATE}", 1).text


def test_markdown_json_and_csv_all_report_the_slowdown(ssatest, old):
    fake_run("new.jsonl", 1, lambda bits: 4 if bits == 512 else 1)
    markdown, document, table = (
        ssatest(f"compare {old} new.jsonl {GATE} --format {form}", 4).text
        for form in ("markdown", "json", "csv")
    )
    assert re.search(r"\| 512 \| [34]\.\d\d! \|", markdown)
    assert "SSA has slowed down" in markdown
    found, sample = json.loads(document), json.loads((SAMPLES / "format1-compare.json").read_text())
    [ssa] = found["algorithms"]
    assert (found["exit_status"], ssa["verdict"]) == (4, "slower")
    assert ssa["slowdowns"] == [
        {"first_bits": 512, "last_bits": 512, "ratio": pytest.approx(4, rel=0.1)}
    ]
    assert found.keys() >= sample.keys()
    assert ssa.keys() >= sample["algorithms"][0].keys()
    rows = list(csv.DictReader(io.StringIO(table)))
    assert [(row["algorithm"], row["bits"]) for row in rows if row["too_slow"] == "1"] == [
        ("ssa", "512")
    ]


def changed(name, factor, **header):
    """Copy the sample run of format 1, multiplying the times of each measurement m by factor(m)."""
    lines = [json.loads(line) for line in FORMAT_1.read_text().splitlines()]
    lines[0] |= header
    for m in (line for line in lines if line["type"] == "measurement" and line["seconds"]):
        scale = factor(m)
        m |= {"seconds": scale * m["seconds"], "samples": [scale * t for t in m["samples"]]}
    Path(name).write_text(
        "".join(json.dumps(line) + "\n" for line in lines if line.get("status", "ok") == "ok")
    )
    return name


def test_compare_separates_a_slowdown_from_drift_without_a_yardstick(ssatest):
    rng = random.Random(1)
    drifted = changed("drifted.jsonl", lambda m: 1.6 * rng.uniform(0.9, 1.1), kernels="other")
    done = ssatest(f"compare {FORMAT_1} {drifted} {GATE}")
    assert re.search(r"Kernel set \w+ -> other", done.words)
    assert "speed cannot be compared between these runs" in done.words
    assert "is slower: its" not in done.words
    ssatest(f"compare {FORMAT_1} {drifted} --fail-slower 20", 4)

    slower = changed("slower.jsonl", lambda m: 0.9 * (1.5 if m["algorithm"] == "ssa" else 1))
    done = ssatest(f"compare {FORMAT_1} {slower} {GATE}%", 4)
    assert "SSA (square, random) is slower: its time changed by +50%" in done.words
    assert re.findall(r"(\w+) has slowed down", done.text) == ["SSA"]
    ssatest(f"compare {FORMAT_1} {slower} --relative-to gmp --fail-slower 60")
    ssatest(f"compare {FORMAT_1} {slower} --relative-to gmp")

    one = changed("one.jsonl", lambda m: 4 if (m["algorithm"], m["bits"]) == ("ssa", 4096) else 1)
    assert (
        "At 4,096 bits it takes 300.0% longer"
        in ssatest(f"compare {FORMAT_1} {one} {GATE}", 4).words
    )


def test_a_reference_that_sped_up_more_than_the_rest_is_no_slowdown(ssatest):
    quiet = changed("quiet.jsonl", lambda m: 0.7 if m["algorithm"] == "gmp" else 0.88)
    assert (
        "SSA (square, random) may be too slow (+26%): cannot tell"
        in ssatest(f"compare {FORMAT_1} {quiet} {GATE}").words
    )
    steady = changed("steady.jsonl", lambda m: 1 if m["algorithm"] == "gmp" else 1.26)
    ssatest(f"compare {FORMAT_1} {steady} {GATE}", 4)


def test_bad_compare_options_are_refused(ssatest):
    both = f"{FORMAT_1} {FORMAT_1}"
    assert "not timed in both runs" in ssatest(f"compare {both} --relative-to ntt", 2).words
    assert "not a percentage" in ssatest(f"compare {both} --fail-slower nan", 2).words
