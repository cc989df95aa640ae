"""The page of steps in a real Chromium, with the network off."""

import re

import pytest
from browser import DESKTOP, PHONE

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("short_calibration")]


@pytest.fixture
def opened(ssatest, open_page):
    def demo(line, **device):
        ssatest(f"demo {line} --output steps.html")
        return open_page("steps.html", **device)

    return demo


def shown(page):
    """Return the numbers of the steps that can be seen."""
    return [int(title.split(".")[0]) for title in page.locator("h2:visible").all_inner_texts()]


def test_the_steps_can_be_navigated_by_keyboard(opened):
    page = opened("ssa 1234 5678", **DESKTOP)
    assert shown(page) == [1]
    keys = ("ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home")
    for key, step in zip(keys, (1, 2, 3, 2, 25, 25, 1), strict=True):
        page.keyboard.press(key)
        assert shown(page) == [step]
    for key in ("Tab", "Tab", "Tab", "Enter"):  # the third link of the menu
        page.keyboard.press(key)
    assert shown(page) == [7]
    page.focus("#slider")
    page.keyboard.press("ArrowRight")
    page.reload()
    assert shown(page) == [8]


def test_the_diagram_aligns_values_and_twiddles_with_their_wires(opened):
    page = opened("ssa 1234 5678", **DESKTOP)
    page.evaluate("go(10)")
    values = page.locator(".values.now span:visible")
    twiddles = page.locator(".round.now .twiddles span:visible")
    assert values.all_inner_texts() == ["4", "3", "2", "1", "4", "48", "512", "4096"]
    assert twiddles.locator("sup").all_inner_texts() == ["0", "4", "8", "12"]

    def middle(part):
        box = part.bounding_box()
        return pytest.approx(box["y"] + box["height"] / 2, abs=2)

    heights = [middle(value).expected for value in values.all()]
    assert [middle(twiddle) for twiddle in twiddles.all()] == heights[4:]
    butterflies = page.locator("section:visible .round.now g").all()
    assert [middle(g) for g in butterflies] == [(heights[i] + heights[i + 4]) / 2 for i in range(4)]

    values.nth(5).hover()
    assert page.locator(".values.now span:visible:not(.dimmed)").all_inner_texts() == ["3", "48"]


@pytest.mark.parametrize(
    "line", ["negacyclic 11234 45678 --lang nl", "karatsuba 1234 5678", "classic 1234 5678"]
)
def test_on_a_phone_every_step_fits(opened, line):
    page = opened(line, **PHONE)
    overflow = """() => [document.documentElement, ...document.querySelectorAll(".scroll")]
        .some((part) => part.scrollWidth > Math.min(part.clientWidth + 1, 360))"""
    button = page.locator("#next").bounding_box()
    assert button["height"] >= 44
    for step in range(1, page.locator("section").count() + 1):
        assert shown(page) == [step]
        assert not page.evaluate(overflow), step
        page.touchscreen.tap(button["x"] + 20, button["y"] + 20)
        page.wait_for_function(f"slider.value >= Math.min({step + 1}, slider.max)")


def test_on_a_phone_a_long_numbers_first_digit_is_visible_without_scrolling(opened):
    page = opened("classic 123456789012 987654321098", **PHONE)
    first = page.locator("section:visible tbody tr").first.locator("td:visible").first
    assert (first.inner_text(), first.bounding_box()["x"] < 180) == ("1", True)


def test_the_page_follows_dark_mode_but_prints_light(opened):
    page = opened("ssa 1234 5678", color_scheme="dark", **DESKTOP)
    paper = "getComputedStyle(document.body).backgroundColor"
    assert page.evaluate(paper) == "rgb(20, 24, 31)"
    page.emulate_media(media="print")
    assert page.evaluate(paper) == "rgb(255, 255, 255)"


def test_in_print_all_steps_follow_one_another(opened):
    page = opened("ssa 1234 5678", viewport={"width": 680, "height": 1000})  # A4 less its margins
    page.emulate_media(media="print")
    assert shown(page) == list(range(1, 26))
    assert page.locator("nav:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 680
    assert 4 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 12


def test_without_scripts_all_steps_can_be_read(opened):
    page = opened("toom 123 456", java_script_enabled=False)
    assert shown(page) == list(range(1, 12))
    assert page.locator("button:visible").count() == 0
