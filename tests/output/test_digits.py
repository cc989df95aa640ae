"""Decimal digits beside bits, and the cost that a report states for each algorithm."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from support import SAMPLES

from ssatest.output.content import papers
from ssatest.output.report.chart import Chart
from ssatest.output.report.plain_matplotlib import Figure
from ssatest.output.report.plots import Curve, Dot, Plot
from ssatest.results import jsonl

RUN = SAMPLES / "format1-run.jsonl"


@pytest.mark.parametrize(("lang", "unit"), [("en", "digits"), ("nl", "cijfers")])
def test_the_answer_gives_digits_beside_bits(ssatest, lang, unit):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    text = re.sub(r"(?<=\d)[.,](?=\d{3})", "", ssatest(f"report a.jsonl --lang {lang}").words)
    assert f"decimal{'e' * (lang == 'nl')} {unit}" in text
    ranges = re.findall(r"(\d+) (?:to|tot) \d+ (\d+) (?:to|tot) \d+ [A-Z]", text)
    assert len(ranges) == 4
    assert all(len(str(2 ** (int(bits) - 1))) == int(digits) for bits, digits in ranges)


@pytest.mark.parametrize(
    ("sizes", "labels"),
    [
        ((64, 2**28), ["10", "10²", "10³", "10⁴", "10⁵", "10⁶", "10⁷", "10⁸"]),
        ((3000, 40_000), ["1.000", "2.000", "5.000", "10.000"]),
        ((4096, 4200), ["1.249"]),
    ],
)
def test_a_plot_has_digits_along_the_top(sizes, labels):
    figure = Figure()
    plot = Plot("time", "", "size", "time", [Curve("a", [Dot(bits, 1.0) for bits in sizes])])
    chart = Chart(figure.add_subplot(), plot, "nl")
    figure.draw_without_rendering()
    [top] = chart.axes.child_axes
    assert top.get_xlabel() == "decimale cijfers"
    assert [label.get_text() for label in top.get_xticklabels()] == labels
    assert top.get_xlim() == pytest.approx([x * 0.30103 for x in chart.axes.get_xlim()])


@pytest.mark.parametrize(("name", "cost"), [("ssa", "n log n log log n"), ("ntt", "n log n")])
def test_theoretical_growth_differs_between_ssa_and_ntt(name, cost):
    info = replace(jsonl.read(RUN).run.routine("ssa"), name=name)
    assert papers.growth_in_theory(info) == cost
