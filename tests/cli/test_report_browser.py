"""The report's page in a real Chromium."""

import re

import pytest
from browser import DESKTOP, PHONE
from support import SAMPLES

pytestmark = pytest.mark.slow


@pytest.fixture
def opened(ssatest, open_page):
    def report(command="run", **device):
        ssatest(f"report {SAMPLES / f'format1-{command}.jsonl'} --output report.html --lang en")
        return open_page("report.html", **device)

    return report


def top(locator):
    return locator.first.bounding_box()["y"]


def test_the_answer_comes_first_then_the_plot_the_tables_and_the_machine(opened):
    page = opened("tune-k", **DESKTOP)
    assert "best k" in page.locator("h1").inner_text()
    parts = (".answer table", "figure", "h2:text('Decisions')", "h2:text('Machine and method')")
    tops = [top(page.locator(part)) for part in parts]
    assert tops == sorted(tops)
    assert page.locator("td.fastest").count() > 10
    assert page.locator("pre").count() == 0


def test_pointing_at_a_plot_gives_the_size_the_times_and_the_ratios(opened):
    page = opened(**DESKTOP)
    plot = page.locator(".plot.wide").first
    plot.hover(position={"x": plot.bounding_box()["width"] - 30, "y": 150})
    tip = " ".join(page.locator(".tip").inner_text().split())
    assert re.fullmatch(
        r"262,144 bits \(78,913 digits\) . GMP 1.18 ms, 2.3× . SSA 517 µs, fastest", tip
    )


@pytest.mark.parametrize("script", [True, False])
def test_a_curve_can_be_switched_off_also_without_javascript(opened, script):
    figure = opened(java_script_enabled=script, **DESKTOP).locator("figure").first
    curves = [figure.locator(f".wide .curve-{index}") for index in (0, 1)]
    assert [curve.is_visible() for curve in curves] == [True, True]
    figure.get_by_label("SSA").uncheck()
    assert [curve.is_visible() for curve in curves] == [True, False]


@pytest.mark.parametrize("command", ["run", "tune-k", "verify", "demo"])
def test_on_a_phone_the_page_fits_and_no_number_wraps(opened, command):
    page = opened(command, **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    broken = page.evaluate("""() => [...document.querySelectorAll("td, th, dd")].flatMap((cell) => {
      const text = cell.firstChild?.nodeType == Node.TEXT_NODE ? cell.firstChild : null;
      return [...(text?.data.matchAll(/[\\d,.]{2,24}/g) ?? [])].filter((found) => {
        const range = new Range();
        range.setStart(text, found.index);
        range.setEnd(text, found.index + found[0].length);
        return range.getClientRects().length > 1;
      }).map(String);
    })""")
    assert broken == []
    assert not page.locator(".plot.wide:visible").count()


def test_the_page_follows_dark_mode_but_prints_light(opened):
    page = opened(color_scheme="dark", **DESKTOP)

    def brightness(selector, colour):
        style = page.evaluate(f"getComputedStyle(document.querySelector('{selector}')).{colour}")
        return sum(map(int, re.findall(r"\d+", style)[:3])) / 3

    assert brightness("body", "backgroundColor") < 50 < 200 < brightness(".plot text", "fill")
    page.emulate_media(media="print")
    assert brightness(".plot text", "fill") < 50 < 200 < brightness("body", "backgroundColor")
    assert page.locator(".plot svg:visible").count() == page.locator("figure").count()
