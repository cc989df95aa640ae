"""With --lang nl the errors, the notes and the values in the log are Dutch."""

import json
import re
from pathlib import Path

import pytest
from support import SAMPLES

import ssatest as library
from ssatest.messages import Message, say
from ssatest.results import events, records

ENGLISH = re.compile(
    r"\b(Error|Usage|Try|Note|the|not|no|cannot|choose|from|for|and|or|it|write|Invalid|has|at)\b"
)
MISTAKES = [
    ("run --bits zes", 2, "Ongeldige waarde voor '--bits': 'zes' is geen grootte"),
    ("run --bits '1,5 cijfers'", 2, "is geen geheel aantal cijfers"),
    ("run --algorithms karatsoeba", 2, "onbekend algoritme 'karatsoeba' (bedoel je karatsuba?)"),
    ("run --input x", 2, "onbekende soort input 'x'"),
    ("run --bits 2^35 --algorithms toom32", 2, "vermenigvuldigt getallen met een --ratio tussen"),
    ("run --bits 2^50", 1, "1.125.899.906.842.624 bits past niet"),
    ("run --threads 0", 2, "0 valt buiten het bereik"),
    ("run --threads x", 2, "'x' is geen geheel getal"),
    ("run --k x", 2, "'x' is geen geheel getal"),
    ("run --backend x", 2, "'x' kan hier niet; kies uit 'native', 'python'"),
    ("run --bit 64", 2, "Onbekende optie"),
    ("run --max 64", 2, "Onbekende optie"),
    ("run --quiet=1", 2, "hoort geen waarde"),
    ("run --bits 1000 cijfers", 2, "tussen aanhalingstekens"),
    ("run --plugin x", 2, "NAAM=bestand.py:functie"),
    pytest.param(
        "run --plugin gone.py:f", 1, "kan gone.py niet laden: dat bestand", marks=pytest.mark.slow
    ),
    ("run --plugin mine.py:g", 1, "mine.py heeft geen functie 'g'"),
    ("run --bits 64 --log-dir mine.py", 1, "logmap mine.py: dat is een bestand, geen map"),
    ("report gone.jsonl", 1, "gone.jsonl: kan niet worden gelezen: dat bestand of die map"),
    ("report bad.jsonl", 1, "regel 1 is beschadigd: het verplichte veld `version` ontbreekt"),
    ("verify --replay mine.py", 1, "het is geen JSON (hier hoort een waarde: regel 1, kolom 1"),
    ("compare", 1, "logs"),
    ("template", 2, "Kies uit: c, c++"),
    ("rnu", 2, "Onbekende opdracht 'rnu'"),
]


@pytest.mark.parametrize(("line", "status", "wanted"), MISTAKES)
def test_an_error_is_dutch(ssatest, line, status, wanted):
    Path("mine.py").write_text("def f(x): return x * x")
    Path("bad.jsonl").write_text('{"type": "header", "format": 1}')
    text = ssatest(f"{line} --lang nl", status).text
    assert wanted in text
    assert text.splitlines()[-1].startswith("Fout: ")
    assert ENGLISH.findall(text) == []


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("--lang nl run --bits x", "Fout"),
        ("run --lang=NL --bits x", "Fout"),
        ("run --lang en --bits x --lang nl", "Fout"),
        ("run --lang nl --bits", "Fout: Bij de optie '--bits' hoort een waarde"),
        ("run --lang nl --bits x --lang en", "Error"),
        ("run --lang both --bits x", "Error"),
        ("run --bits x", "Error"),
    ],
)
def test_the_last_lang_option_wins_in_any_position(ssatest, line, start):
    assert ssatest(line, 2).text.splitlines()[-1].startswith(start)


def test_engine_errors_are_dutch_in_the_cli_and_english_in_the_library(ssatest, monkeypatch):
    monkeypatch.setenv("SSATEST_KERNELS", "x")
    assert "SSATEST_KERNELS is 'x'; kies uit portable" in ssatest("info --lang nl", 2).text
    with pytest.raises(ValueError, match="unknown algorithm 'x'; choose from"):
        library.square(3, algorithm="x")


def test_a_note_is_dutch(ssatest):
    text = ssatest("run --bits 128,256 --k 40 --lang nl", 2).text
    assert "Let op: --bits '128,256' wordt gelezen als 2 groottes ('128; 256'); bedoel je" in text
    assert ENGLISH.findall(text) == []


def test_resume_takes_a_language_for_the_terminal(ssatest):
    Path("a.jsonl").write_bytes((SAMPLES / "format1-run.jsonl").read_bytes())
    assert "Die run is al voltooid" in ssatest("run --resume a.jsonl --lang nl", 3).text


def log_of(ssatest, command, lang):
    Path("a.jsonl").write_bytes((SAMPLES / f"format1-{command}.jsonl").read_bytes())
    return ssatest(f"report a.jsonl --format log --lang {lang}").words


@pytest.mark.parametrize("command", ["run", "tune-k", "verify"])
def test_the_values_in_a_dutch_log_are_dutch(ssatest, command):
    words = r"\b(?:[Cc]lassic|native|all|acyclic|negacyclic|(?:un)?tuned|random)\b"
    assert re.findall(words, log_of(ssatest, command, "en"))
    assert re.findall(words, log_of(ssatest, command, "nl")) == []


def test_a_log_states_its_languages(ssatest):
    both = log_of(ssatest, "run", "both")
    assert "Taal van de log: Nederlands en Engels" in both
    assert "Language of the log: Dutch and English" in both
    assert "Engels" not in log_of(ssatest, "run", "nl")


@pytest.mark.slow
def test_a_plugins_name_is_not_translated(ssatest):
    Path("mine.py").write_text("def f(x): return x * x")
    done = ssatest("run --algorithms none --plugin classic=mine.py:f --bits 64 --lang nl")
    assert "classic" in done.text
    assert "klassiek" not in (done.text + done.log).lower()


@pytest.mark.parametrize("text", ["memory layout is wrong", "out of memory", "it is a folder"])
def test_a_plugins_error_text_is_never_translated(ssatest, text):
    Path("mine.py").write_text(f"def f(x):\n    raise RuntimeError({text!r})")
    done = ssatest("run --algorithms none --bits 64 --plugin mine.py:f --lang nl", 3)
    for shown in (done.text, done.log, ssatest("report --format log").text):
        assert f"Detail: RuntimeError: {text}" in shown


def test_our_own_text_is_stored_in_english_and_still_shown_in_dutch():
    detail = Message("it answered `load` with {answer}, not `ok`", answer="'no'")
    fault = events.Fault("protocol", detail=detail)
    event = events.FailedMeasurement(
        operation="square", input="random", bits=64, algorithm="a", status="crashed", fault=fault
    )
    stored = json.loads(json.dumps(records.to_record(event)))
    assert stored["fault"]["detail"] == "it answered `load` with 'no', not `ok`"
    detail = records.from_record(stored, records.kinds()).fault.detail
    assert say(detail, "nl") == "het antwoord op `load` was 'no' in plaats van `ok`"
