"""A demo's log reads back, and any other text replays or is refused."""

from datetime import datetime
from pathlib import Path

from click.testing import CliRunner
from fakes import header
from hypothesis import given
from hypothesis import strategies as st
from properties import LANGUAGES, edited, seeded, texts

from ssatest.cli import cli
from ssatest.experiments.demo.convolution import ConvolutionDemo
from ssatest.experiments.demo.replay import replay
from ssatest.machine import clock
from ssatest.output import log, log_reader
from ssatest.results import events
from ssatest.results.run import Entry, Run


def log_of(demo, operands, lang):
    told = (header(command="demo"), *demo.events(*operands))
    return log.whole(Run(Entry(datetime(2026, 1, 1), event) for event in told), lang)


@st.composite
def demos(draw):
    demo = ConvolutionDemo(
        draw(st.sampled_from(["acyclic", "cyclic", "negacyclic"])),
        draw(st.integers(1, 5)),
        draw(st.sampled_from([32, 64, 256])),
        draw(st.sampled_from([None, 2, 10, 1000])),
        draw(st.booleans()),
    )
    return demo, draw(st.lists(st.integers(0, demo.limit - 1), min_size=1, max_size=2))


@seeded(40)
@given(demos(), LANGUAGES)
def test_a_demos_log_reads_back(case, lang):
    demo, operands = case
    [action] = log_reader.read_actions(log_of(demo, operands, lang))
    claims = {claim.name: claim.value for claim in action.claims}
    assert (action.convolution, claims["k"]) == (demo.convolution, demo.k)
    assert [claims[name] for name in ("input", "input2") if name in claims] == operands
    assert {e.agrees for e in replay(action) if isinstance(e, events.Agreement)} == {True}


PIECES = texts(
    *["0", "1", "7", "-", ".", ",", "=", "|", "²", "٣", "input", "ContLba", "SquareSSA"],
    *(" ", "\n", "9" * 40, "\nActie 6\n", "\nk = ", "\nbase (x) ", "\ninput2 = ", "\ninput = -"),
    "\nelement size ",
)
LOGS = [
    log_of(ConvolutionDemo("negacyclic", 3, 16, 10, steps=True), [11234, 45678], "en"),
    log_of(ConvolutionDemo("acyclic"), [3**290], "nl"),
]


def test_colour_codes_and_padding_hide_no_value():
    coloured = "".join(f"\x1b[1;32m{line}\x1b[0m\0\n" for line in LOGS[1].splitlines())
    [action] = log_reader.read_actions(coloured)
    assert [action] == log_reader.read_actions(LOGS[1])


@seeded(40)
@given(st.one_of(edited(text[text.index("Seed") :], PIECES) for text in LOGS))
def test_any_text_replays_or_is_refused(monkeypatch, text):
    monkeypatch.setattr(clock, "CALIBRATION_SECONDS", 1e-4)
    Path("x.log").write_text(text, encoding="utf-8")
    done = CliRunner().invoke(cli, ["demo", "--replay", "x.log"], catch_exceptions=False)
    if done.exit_code == 1:
        assert done.output.startswith("Error: x.log: ")
    else:
        assert done.exit_code in (0, 3)
        assert "Log:" in done.output
