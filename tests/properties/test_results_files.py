"""What we write to a results file reads back, and whatever is read can be reported."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from properties import LANGUAGES, edited, seeded, texts
from support import SAMPLES

from ssatest._files import BadFile
from ssatest.cli import cli
from ssatest.results import jsonl

FILES = [
    (SAMPLES / f"format1-{command}.jsonl").read_text().splitlines()
    for command in ("run", "tune-k", "verify", "demo", "gate", "killed", "demo-steps")
]
FINISHED = '{"type": "finished", "outcome": "complete", "seconds": %s, "log": "", "results": ""}'
WORDS = "ok wrong k dyadic square multiply random run tune-k verify demo ssa gmp ff -1 {x} \ud800"
TEXTS = st.sampled_from([*WORDS.split(), "", "\0", "a\n", "element_bits"]) | st.text(max_size=5)
INTEGERS = st.sampled_from([0, 1, -1, 2, 64, 2**62, 2**63 - 1, 10**400]) | st.integers()
FLOATS = st.sampled_from([0.0, -1.0, 1e-15, 1e15, 1e308, 5e-324]) | st.floats()
ALIKE = {str: TEXTS, int: INTEGERS, float: FLOATS, list: st.just([]), dict: st.just({})}
VALUES = st.one_of(st.none(), st.booleans(), *ALIKE.values())


def places(value):
    """Yield each container in a record, with each of its keys."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(min(2, len(value))):
            yield value, key
            yield from places(value[key])


@st.composite
def changed_runs(draw):
    """Return a sample with lines dropped, moved or taken from another, and with fields changed."""
    records = [json.loads(line) for line in draw(st.sampled_from(FILES))]
    for _ in range(draw(st.integers(1, 4))):
        kind = draw(st.sampled_from(sorted({str(record.get("type")) for record in records})))
        index = draw(
            st.sampled_from([i for i, r in enumerate(records) if str(r.get("type")) == kind])
        )
        match draw(st.sampled_from(["drop", "insert", "unset", "null", "any", "alike", "alike"])):
            case "drop":
                del records[max(1, index) : index + draw(st.sampled_from([1, 2, 10, 1000]))]
            case "insert":
                line = draw(st.sampled_from(draw(st.sampled_from(FILES))[1:]))
                records.insert(index + 1, json.loads(line))
            case change:
                holder, key = draw(st.sampled_from(list(places(records[index]))))
                if change == "unset":
                    del holder[key]
                else:
                    alike = ALIKE.get(type(holder[key]), VALUES)
                    holder[key] = draw({"null": st.none(), "any": VALUES, "alike": alike}[change])
    return "".join(json.dumps(record) + "\n" for record in records)


def check(text, forms, lang="en"):
    path = Path("run.jsonl")
    path.write_text(text, encoding="utf-8")
    try:
        entries = jsonl.read(path).run.entries
    except BadFile as error:
        assert str(error).startswith("run.jsonl: ")
        return
    for form in forms:
        words = ["report", str(path), "--format", form, "--lang", lang]
        done = CliRunner().invoke(cli, words, catch_exceptions=False)
        assert done.exit_code == 0 or "holds no timings" in done.output
    path.write_text("".join(map(jsonl.encode, entries)))
    assert [entry.event for entry in jsonl.read(path).run.entries] == [e.event for e in entries]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (FINISHED % "NaN", "nan is not a finite number.*seconds"),
        (FINISHED % "1e999", "inf is not a finite number.*seconds"),
        (
            '{"type": "matrix", "name": "R", "labels": ["a", "b"], "rows": [["1"], []]}',
            "equal length",
        ),
    ],
)
def test_a_file_with_values_that_no_report_could_show_is_refused(line, reason):
    Path("run.jsonl").write_text(f"{FILES[3][0]}\n{line}\n")
    with pytest.raises(BadFile, match=f"line 2 is damaged.*{reason}"):
        jsonl.read(Path("run.jsonl"))


def test_a_last_line_may_be_cut_anywhere_even_after_a_brace_in_a_name():
    line = json.dumps({"type": "float_state_changed", "algorithm": 'a}"}\\'})
    for end in range(len(line)):
        Path("run.jsonl").write_text(f"{FILES[0][0]}\n{line[:end]}")
        assert jsonl.read(Path("run.jsonl")).lines == [FILES[0][0] + "\n"]


def test_one_stray_byte_does_not_garble_the_other_letters():
    line = '{"type": "float_state_changed", "algorithm": "één \0"}'.encode().replace(b"\0", b"\x80")
    Path("run.jsonl").write_bytes(FILES[0][0].encode() + b"\n" + line)
    assert jsonl.read(Path("run.jsonl")).run.entries[-1].event.algorithm == "één €"


def test_a_container_is_shown_whatever_its_element_size():
    huge = json.dumps({"type": "parameters", "values": {"element_bits": 10**400}})
    check("\n".join([FILES[3][0], huge, *FILES[3][1:]]), ["log"])


@seeded(60)
@given(changed_runs(), LANGUAGES)
def test_a_corrupted_results_file_is_refused_or_reported(text, lang):
    check(text, ["summary", "log", "markdown", "csv"], lang)


@seeded(5)
@given(changed_runs())
def test_a_corrupted_results_file_is_refused_or_plotted(text):
    check(text, ["svg"])


@seeded(100)
@given(st.one_of(edited("\n".join(f[:12]), texts(*'{}[]",:\\-e09\n')) for f in FILES))
def test_any_text_is_refused_or_reported(text):
    check(text, ["summary", "log"])
