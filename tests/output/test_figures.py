"""A run with chosen times shows exactly those figures in every view."""

import csv
import html
import io
import re

import pytest
from fakes import Fake, plugin, shown_run
from support import SAMPLES

pytestmark = pytest.mark.usefixtures("fake_clock")


@pytest.fixture
def done():
    """Return a finished run of three routines on a fake 3 GHz machine.

    `ssa` takes 1.5 ns per bit, and `mine` 4.5 ns. `slow` takes 200 ms per call, so it gets only
    three samples.
    """
    slow = plugin("slow", seconds=lambda *_: 0.2)
    return shown_run(
        [Fake("ssa", 1.5), plugin("mine", 4.5), slow], bits=(1000, 4000), baseline="ssa"
    )


def words(text):
    return " ".join(re.sub(r"(?m)^\d\d:\d\d:\d\d", "", text).split())


def text_of(page):
    page = re.sub(r"(?s)<(svg|style|script).*?</\1>|</?(i|small)>", "", page)
    return words(html.unescape(re.sub(r"<[^>]*>", " ", page)))


TIMES = "1,000 301 1.50 µs ±0%* 4.50 µs ±0% 200 ms ±6% 4,000 1,204 6.00 µs ±0%* 18.0 µs ±0%"
RATIOS = "1,000 301 3.000× ±0.0% 133333.333× ±5.7% 4,000 1,204 3.000× ±0.0% 33333.333× ±5.7%"
ANSWER = (
    "mine takes 3.0 times as long as SSA.",
    "slow takes 33,333 to 133,333 times as long as SSA: least at 4,000 bits, most at 1,000.",
    "At 4,000 bits (1,204 digits), SSA takes 6.00 µs.",
    "That is 3.0 times as fast as mine and 33,333 times as fast as slow.",
    "All 6 results are correct.",
)


@pytest.mark.parametrize("view", ["terminal", "log", "report", "page"])
def test_every_view_shows_the_same_times_ratios_and_summary(ssatest, done, view):
    text = {
        "terminal": lambda: done.words,
        "log": lambda: words(done.log),
        "report": lambda: ssatest("report").words,
        "page": lambda: text_of(ssatest("report --format html").text),
    }[view]()
    assert [wanted for wanted in (TIMES, RATIOS, *ANSWER) if wanted not in text] == []


def test_the_terminal_shows_first_pass_times_and_the_log_shows_cycles(done):
    assert "1,000 1.50 µs 4.50 µs 200 ms OK 4,000 6.00 µs 18.0 µs 200 ms OK" in done.words
    assert "1,000 4,500 13,500 600M OK 4,000 18,000 54,000 600M OK" in words(done.log)
    assert "1,000 301 4,500 13,500 600M 4,000 1,204 18,000 54,000 600M" in words(done.log)


def test_the_csv_and_the_results_file_hold_the_exact_times_intervals_and_cycles(ssatest, done):
    rows = list(csv.DictReader(io.StringIO(ssatest("report --format csv").text)))
    columns = ("seconds", "seconds_low", "seconds_high", "cycles")
    for records in (rows, done.records("measurement")):
        ssa, _, slow = ([float(record[c]) for c in columns] for record in records[:3])
        assert ssa == pytest.approx([1.5e-6, 1.5e-6, 1.5e-6, 4500])
        assert slow == pytest.approx([0.2, 0.2 / 1.0582, 0.2 * 1.0582, 6e8], rel=1e-4)


def test_the_plots_show_the_same_figures(ssatest, done):
    page = html.unescape(ssatest("report --format html").text)
    assert '"4,000 bits (1,204 digits)"' in page
    assert '"6.00 µs, fastest"' in page
    assert '"18.0 µs, 3.0×"' in page


def test_an_older_file_gets_the_same_interval_and_cycles_in_every_view(ssatest):
    path = SAMPLES / "format1-run.jsonl"
    rows = csv.DictReader(io.StringIO(ssatest(f"report {path} --format csv").text))
    text = ssatest(f"report {path}").words
    rates = set()
    for row in (row for row in rows if row["seconds"]):
        seconds, low, high = (float(row[c]) for c in ("seconds", "seconds_low", "seconds_high"))
        assert f"±{(high - low) / 2 / seconds:.0%}" in text
        rates.add(round(int(row["cycles"]) / seconds, -8))
    assert rates == {2e9}
