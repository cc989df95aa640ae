"""Every number appears under its own heading, in any table, language, width or set of routines.

Each column gets recognisable numbers, and the screen is then read as a person would read it.
"""

import io
import re
from datetime import datetime
from pathlib import Path
from typing import get_args

import pytest
from fakes import header, plugin
from hypothesis import example, given
from hypothesis import strategies as st
from msgspec.structs import replace
from properties import seeded
from rich.cells import cell_len, chop_cells
from rich.console import Console

from ssatest.engine.tuning import DyadicMethod
from ssatest.messages import Message, say
from ssatest.output import naming
from ssatest.output.comparing import Shown
from ssatest.output.content import papers
from ssatest.output.screen import Screen, spaced
from ssatest.output.terminal import Terminal, final_tables
from ssatest.results import events, findings
from ssatest.results.comparison import Comparison
from ssatest.results.run import Entry, Run

SIZES = (64, 2**27, 2**28, 2**29, 2**30)
WIDTHS = st.integers(20, 170)
LANGUAGES = st.sampled_from(["en", "nl"])
DYADIC_METHODS = (*get_args(DyadicMethod), "acyclic")
# One letter tells a routine from the others; the rest makes its name short, long or wide.
NAMES = st.lists(st.sampled_from(["", "x" * 7, "x" * 16, "漢字"]), min_size=1, max_size=14).map(
    lambda tails: [
        f"Q{letter}{tail}" for letter, tail in zip("abcdefghijklmn", tails, strict=False)
    ]
)
TEN = [f"Q{letter}xxxxxxx" for letter in "abcdefghij"]


def misplaced(text, width, columns):
    """Return the numbers that appear under a wrong heading, and the headings that have no numbers.

    `columns` maps each heading to a pattern that matches its numbers. A number belongs to the
    heading right before it, or else to the heading above it. Lines longer than `width` are wrapped
    first, as on a screen.
    """
    lines = [part for line in text.splitlines() for part in chop_cells(line, width) or [""]]
    any_heading = "|".join(map(re.escape, sorted(columns, key=len, reverse=True)))
    wrong, seen, above, before = [], set(), [], ""
    for line in lines:
        figures = [(own, m) for own, pattern in columns.items() for m in re.finditer(pattern, line)]
        for own, figure in figures:
            end = cell_len(line[: figure.end()])
            over = next((heading for heading, last in above if last >= end), None)
            is_labelled = (
                (before + line[: figure.start()]).replace(" ", "").endswith(own.replace(" ", ""))
            )
            seen.add(own)
            if not is_labelled and over != own:
                wrong.append(figure[0])
        found = re.finditer(rf"(?<!\S)({any_heading})(?!\S)", line)
        if headings := [(m[0], cell_len(line[: m.end()])) for m in found]:
            above = [] if figures else headings
        before = before[-60:] + line
    return wrong + [heading for heading in columns if heading not in seen]


def test_the_alignment_check_notices_a_row_that_wraps():
    columns = {"a": "11", "b": "22"}
    assert misplaced("n   a   b\n1  11  22", 9, columns) == []
    assert misplaced("n   a\n    b\n1  11\n   22", 9, columns) == ["11"]
    assert misplaced("n   a   b\n1  11  22", 6, columns) != []
    assert misplaced("n   a   b\n1  11", 9, columns) == ["b"]


def screen_of(lang, width):
    screen = Screen(lang)
    screen.console = Console(file=io.StringIO(), width=width, soft_wrap=True)
    return screen


def printed(blocks, lang, width):
    screen = screen_of(lang, width)
    screen.show(blocks)
    return screen.console.file.getvalue()


def run_of(told):
    return Run(Entry(datetime(2026, 1, 1), event) for event in told)


def followed(told, lang, width):
    """Return what the terminal shows between the opening and the answer."""
    terminal = Terminal(screen := screen_of(lang, width), told[0])
    for event in told[1:]:
        terminal.show(event)
    screen.show(final_tables(findings.of(run_of(told))))
    return screen.console.file.getvalue()


FINISHED = events.Finished("complete", 1, "a.log", "a.jsonl")


def timing_events(names, seconds, inputs=("random",), **settings):
    told = [header(map(plugin, names), inputs=inputs, bits=SIZES, **settings)]
    for bits in SIZES:
        for form in inputs:
            times = {name: seconds(i, bits) for i, name in enumerate(names)}
            place = {"operation": "square", "input": form, "bits": bits}
            told.append(events.SizeChecked(**place, seconds=times, reference=names[0]))
            told += (
                events.Measurement(**place, algorithm=name, seconds=time, samples=(time,))
                for name, time in times.items()
            )
    return [*told, FINISHED]


@seeded(15)
@given(NAMES, WIDTHS, LANGUAGES, st.booleans())
@example(TEN, 80, "nl", True)
def test_run_aligns_numbers_with_headings_in_its_first_and_final_tables(
    names, width, lang, all_inputs
):
    inputs = ("minimum", "maximum", "random") if all_inputs else ("random",)
    told = timing_events(names, lambda i, _: (500 + 5 * i) / 1e6, inputs, baseline=names[0])
    columns = {
        name: rf"(?<![\d.,]){500 + 5 * i}(?= ?µ)|1[.,]{i:02}0×" for i, name in enumerate(names)
    }
    text = followed(told, lang, width)
    assert misplaced(text, width, columns) == []
    for i in range(len(names)):
        assert len(re.findall(rf"{500 + 5 * i}\s+µs", text)) == 2 * len(SIZES) * len(inputs)


@seeded(10)
@given(NAMES, WIDTHS, LANGUAGES)
def test_compare_aligns_numbers_with_headings(names, width, lang):
    old = run_of(timing_events(names, lambda i, _: 1e-3))
    new = run_of(timing_events(names, lambda i, _: (3.1 + i / 100) / 1e3))
    comparison = Comparison(old, new, None, None)
    tables = Shown(Path("a"), Path("b"), comparison, comparison.columns()).tables()
    columns = {name: rf"3[.,]{10 + i}\b" for i, name in enumerate(names)}
    assert misplaced(printed(spaced(tables), lang, width), width, columns) == []


@pytest.mark.slow
@seeded(10)
@given(NAMES, WIDTHS, LANGUAGES)
def test_report_aligns_exponents_with_headings(names, width, lang):
    first, *rest = timing_events(names, lambda i, bits: bits**1.25 / 1e9)
    routines = tuple(replace(info, exponent=1.75) for info in first.routines)
    found = findings.of(run_of([replace(first, routines=routines), *rest]))
    columns = {say(Message("fitted"), lang): r"1[.,]25", say(Message("theory"), lang): r"1[.,]750"}
    assert misplaced(printed(papers.analysis(found), lang, width), width, columns) == []


@seeded(10)
@given(NAMES, WIDTHS, LANGUAGES)
def test_verify_aligns_numbers_with_headings(names, width, lang):
    tested = (events.Tested("square", name, "ok", 101, 888_888_888) for name in names)
    text = followed([header(map(plugin, names), "verify"), *tested, FINISHED], lang, width)
    columns = {
        say(Message("cases"), lang): "101",
        say(Message("largest (bits)"), lang): "888.888.888",
    }
    assert misplaced(text, width, columns) == []


def tuning_events(stage, candidates, sizes=SIZES):
    told = [header(command="tune-k"), events.StageStarted(stage, "square")]
    for bits in sizes:
        for name, k, seconds in candidates:
            place = {"operation": "square", "bits": bits, "stage": stage, "k": k}
            told.append(events.Trial(algorithm=name, seconds=seconds, **place))
        told.append(events.Winner(stage, "square", bits, *candidates[0][:2], margin=0.5))
    return [*told, FINISHED]


@seeded(10)
@given(WIDTHS, LANGUAGES)
@example(80, "nl")
def test_tune_k_aligns_numbers_with_headings(width, lang):
    candidates = [("ssa", 20, 555e-6), ("ssa", 19, 1110e-6), ("ssa", 21, 1665e-6)]
    text = followed(tuning_events("k", candidates), lang, width)
    columns = {say(Message("best k"), lang): r"\b20\b", "k-1": "2[.,]00", "k+1": "3[.,]00"}
    assert misplaced(text, width, columns) == []

    methods = [(name, None, (1 + i) / 1e6) for i, name in enumerate(DYADIC_METHODS)]
    columns = {
        say(naming.method(name), lang): rf"\b{1 + i}[.,]00(?! µ)"
        for i, name in enumerate(DYADIC_METHODS)
    }
    assert misplaced(followed(tuning_events("dyadic", methods), lang, width), width, columns) == []
