"""No figure stands under another's heading: in any table, language, width or number of routines.

Each column gets figures of its own, and the screen is then read as a person would read it.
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
from ssatest.output import naming
from ssatest.output.comparing import Shown
from ssatest.output.lines import lay_out
from ssatest.output.locale import Locale
from ssatest.output.narration import sawtooth
from ssatest.output.report import findings
from ssatest.output.terminal import DYADIC_METHODS, Terminal
from ssatest.results import events, trials
from ssatest.results.comparison import Comparison
from ssatest.results.run import Entry, Run

SIZES = (64, 2**27, 2**28, 2**29, 2**30)
WIDTHS = st.integers(20, 170)
LOCALES = st.sampled_from([Locale("en"), Locale("nl")])
# One letter tells a routine from the others; the rest makes its name short, long or wide.
NAMES = st.lists(st.sampled_from(["", "x" * 7, "x" * 16, "漢字"]), min_size=1, max_size=14).map(
    lambda tails: [
        f"Q{letter}{tail}" for letter, tail in zip("abcdefghijklmn", tails, strict=False)
    ]
)
TEN = [f"Q{letter}xxxxxxx" for letter in "abcdefghij"]


def misplaced(text, width, columns):
    """Return the figures that a reader would take for another's, and the headings without any.

    `columns` has the pattern of each heading's figures. A figure belongs to the heading right
    before it, or else to the one above it. The screen breaks a line that is too long.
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


def test_the_reader_notices_a_row_that_wraps():
    columns = {"a": "11", "b": "22"}
    assert misplaced("n   a   b\n1  11  22", 9, columns) == []
    assert misplaced("n   a\n    b\n1  11\n   22", 9, columns) == ["11"]
    assert misplaced("n   a   b\n1  11  22", 6, columns) != []
    assert misplaced("n   a   b\n1  11", 9, columns) == ["b"]


def terminal(locale, width):
    made = Terminal(locale)
    made.screen.console = Console(file=io.StringIO(), width=width, soft_wrap=True)
    return made


def followed(told, locale, width):
    """Return what the terminal shows after the opening, and the run."""
    shown, run = terminal(locale, width), Run()
    for event in told:
        run.add(Entry(datetime(2026, 1, 1), event))
        if event is not told[0]:
            shown.show(event, run)
    return shown.screen.console.file.getvalue()


def printed(lines, locale, width):
    screen = terminal(locale, width).screen
    screen.show(lines)
    return screen.console.file.getvalue()


def run_of(told):
    return Run(Entry(datetime(2026, 1, 1), event) for event in told)


def timed(seconds):
    return {"status": "ok", "seconds": seconds, "seconds_low": seconds, "seconds_high": seconds}


def timing_events(names, seconds, inputs=("random",), cycles=None, **settings):
    first = header(map(plugin, names), inputs=inputs, bits=SIZES, **settings)
    told = [replace(first, machine=events.Machine(cycles_per_second=cycles))]
    for bits in SIZES:
        for form in inputs:
            cells = (
                events.Measurement(
                    operation="square", input=form, bits=bits, algorithm=name, cycles=cycles,
                    samples=(seconds(i, bits),), rounds=(0,), **timed(seconds(i, bits)),
                )
                for i, name in enumerate(names)
            )  # fmt: skip
            told.append(events.Sampled(0, tuple(cells)))
    return [*told, events.Finished("complete", 1, "a.log", "a.jsonl")]


@seeded(15)
@given(NAMES, WIDTHS, LOCALES, st.booleans(), st.sampled_from([None, 7]))
@example(TEN, 80, Locale("nl"), True, 7)
def test_run_in_its_first_pass_and_at_its_end(names, width, locale, all_inputs, cycles):
    inputs = ("minimum", "maximum", "random") if all_inputs else ("random",)
    told = timing_events(names, lambda i, _: (500 + 5 * i) / 1e6, inputs, cycles, baseline=names[0])
    columns = {
        name: rf"(?<![\d.,])(7 +)?{500 + 5 * i}(?= ?µ)|1[.,]{i:02}0×"
        for i, name in enumerate(names)
    }
    text = followed(told, locale, width)
    assert misplaced(text, width, columns) == []
    for i in range(len(names)):
        assert len(re.findall(rf"{500 + 5 * i} ?µs", text)) == 2 * len(SIZES) * len(inputs)
    assert text.count(f"a^2 {locale('random')}") == len(SIZES) * all_inputs


@seeded(10)
@given(NAMES, WIDTHS, LOCALES)
def test_compare(names, width, locale):
    old = run_of(timing_events(names, lambda i, _: 1e-3))
    new = run_of(timing_events(names, lambda i, _: (3.1 + i / 100) / 1e3))
    comparison = Comparison(old, new, None, None)
    lines = Shown(Path("a"), Path("b"), comparison, comparison.columns()).lines(locale)
    columns = {name: rf"3[.,]{10 + i}\b" for i, name in enumerate(names)}
    assert misplaced(printed(lines, locale, width), width, columns) == []


@pytest.mark.slow
@seeded(10)
@given(NAMES, WIDTHS, LOCALES)
def test_the_summary_of_a_report(names, width, locale):
    first, *rest = timing_events(names, lambda i, bits: bits**1.25 / 1e9)
    routines = tuple(replace(info, exponent=1.75) for info in first.routines)
    lines = findings.lines(run_of([replace(first, routines=routines), *rest]), locale)
    columns = {locale("column_fitted"): r"1[.,]25", locale("column_theory"): r"1[.,]750"}
    assert misplaced(printed(lines, locale, width), width, columns) == []


@seeded(10)
@given(NAMES, WIDTHS, LOCALES)
def test_verify(names, width, locale):
    told = [
        header(map(plugin, names), "verify"),
        *(events.Tested("square", name, "ok", 101, 888_888_888) for name in names),
        events.Finished("complete", 1, "a.log", "a.jsonl"),
    ]
    columns = {locale("column_cases"): "101", locale("column_largest"): "888.888.888"}
    text = followed(told, locale, width).partition(locale("results_checked").split()[0])[0]
    assert misplaced(text, width, columns) == []


def tuning_events(stage, candidates, sizes=SIZES):
    told = [header(command="tune-k"), events.StageStarted(stage, "square")]
    for bits in sizes:
        for name, k, seconds, container in candidates:
            place = {"operation": "square", "bits": bits, "stage": stage, "k": k}
            told.append(
                events.Trial(algorithm=name, container=container, **place, **timed(seconds))
            )
        told.append(events.Winner(stage, "square", bits, *candidates[0][:2], margin=0.5))
    return told


@seeded(10)
@given(WIDTHS, LOCALES)
@example(80, Locale("nl"))
def test_tune_k(width, locale):
    container = events.StoredContainer(20, 777_777, 8_888_888, 444, 0.33, "classic")
    text = followed(tuning_events("k", [("ssa", 20, 555e-6, container)]), locale, width)
    figures = {
        "column_elements": r"777.777/\S+",
        "column_element": "8.888.888",
        "column_content": "444",
        "E": "33%",
        "time": "555",
    }
    assert misplaced(text, width, {locale(key): figures[key] for key in figures}) == []

    methods = [(name, None, (501 + i) / 1e6, None) for i, name in enumerate(DYADIC_METHODS)]
    columns = {naming.term(name, locale): str(501 + i) for i, name in enumerate(DYADIC_METHODS)}
    text = followed(tuning_events("dyadic", methods), locale, width)
    assert misplaced(text, width, columns) == []


@pytest.mark.parametrize("lang", ["en", "nl"])
def test_every_dyadic_method_has_a_column_at_80(lang):
    assert set(DYADIC_METHODS) >= set(get_args(DyadicMethod))
    methods = [(name, 10, 1.25e-6, None) for name in DYADIC_METHODS]
    told = tuning_events("dyadic", methods, (384, 196_608))
    *_, head, small, large = followed(told, Locale(lang), 80).splitlines()
    assert head.split()[1:-2] == [naming.term(name, Locale(lang)) for name in DYADIC_METHODS]
    assert small.count("µs") == large.count("µs") == len(DYADIC_METHODS)


@pytest.mark.parametrize("width", [10, 20, 40, 67])
def test_the_sawtooth_is_drawn_within_the_width(width):
    contests = trials.contests(run_of(tuning_events("k", [("ssa", 5, 1.0, None)])), "k", "square")
    rows = [
        row.text
        for line in sawtooth.lines(contests * 20, Locale("en"))
        for row in lay_out(line, width)
        if " :" in row.text or "^" in row.text
    ]
    assert len(rows) > 5
    assert max(map(len, rows)) <= width


@pytest.mark.parametrize("width", [20, 45, 60, 80])
def test_the_progress_bar_gives_way_to_its_words(width):
    screen = terminal(Locale("nl"), width).screen
    screen.progress("1.073.741.824 bits", 600)
    screen.console.print(screen._bar, soft_wrap=False)
    text = " ".join(screen.console.file.getvalue().split())
    assert re.fullmatch(r"1\.073\.741\.824 bits .*nog ongeveer 10:00", text)
