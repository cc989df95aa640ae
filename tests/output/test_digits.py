"""Decimal digits beside bits, and the cost that a report states for each algorithm."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from support import SAMPLES

from ssatest.output.lines import Field
from ssatest.output.locale import Locale
from ssatest.output.narration import conclusions
from ssatest.output.report import findings
from ssatest.output.report.chart import Chart
from ssatest.output.report.plain_matplotlib import Figure
from ssatest.results import jsonl

RUN = SAMPLES / "format1-run.jsonl"


@pytest.mark.parametrize(("lang", "unit"), [("en", "digits"), ("nl", "cijfers")])
def test_the_summary_gives_digits_beside_bits(ssatest, lang, unit):
    Path("a.jsonl").write_bytes(RUN.read_bytes())
    text = re.sub(r"(?<=\d)[.,](?=\d{3})", "", ssatest(f"report a.jsonl --lang {lang}").words)
    ranges = re.findall(rf"(\d+) bits = (?:\d+ - )?(\d+) {unit}", text)
    assert ranges
    assert all(len(str(2 ** (int(bits) - 1))) == int(digits) for bits, digits in ranges)


def test_a_bilingual_log_gives_them_on_the_next_line():
    lines = conclusions.with_digits(Field("SSA", "64 - 3 322"), 64, 3322, Locale("both"))
    assert [(line.label, line.value) for line in lines] == [
        ("SSA", "64 - 3 322"),
        ("cijfers / digits", "19 - 1 000"),
    ]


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
    chart = Chart(figure.add_subplot(), Locale("nl"), narrow=False)
    chart.draw("a", dict.fromkeys(sizes, 1.0))
    chart.size_axis("axis_size")
    figure.draw_without_rendering()
    [top] = chart.axes.child_axes
    assert top.get_xlabel() == "decimale cijfers"
    assert [label.get_text() for label in top.get_xticklabels()] == labels
    assert top.get_xlim() == pytest.approx([x * 0.30103 for x in chart.axes.get_xlim()])


@pytest.mark.parametrize(("name", "cost"), [("ssa", "n log n log log n"), ("ntt", "n log n")])
def test_the_cost_in_theory(name, cost):
    info = replace(jsonl.read(RUN).run.routine("ssa"), name=name)
    assert findings.cost_in_theory(info, Locale("en")) == cost
