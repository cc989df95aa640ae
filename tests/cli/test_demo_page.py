"""`ssatest demo --output`: what the page says, and what happens to the file."""

import html
import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("short_calibration")


def page_of(ssatest, line, status=0):
    ssatest(f"demo {line} --output steps.html", status)
    return Path("steps.html").read_text(encoding="utf-8")


def text_of(markup):
    plain = re.sub(r"<sup>(.*?)</sup>", r"^\1", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", plain)).replace("−", "-").split())


def steps_of(page):
    return re.findall(r"<section.*?</section>", page, re.DOTALL)


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("classic 1234 5678", ["sum 5 16 34 60 61 52 32", "Classic 16"]),
        ("karatsuba 1234 5678 --lang nl", ["midden = 6164 - 672 - 2652 = 2840", "nu toe: 9"]),
        ("toom 123 456", ["a(1) = 1 + 2 + 3 = 6", "123 × 456 = 56,088"]),
        ("transform --lang nl", ["j = 1 1 4 16 64 -1 -4 -16 -64"]),
        ("ssa 1234 5678 --no-steps", ["7 10^1 416 × 2^29 52", "1,234 × 5,678 = 7,006,652"]),
        ("cyclic 11234 45678", ["113,146,656", "mod 99,999,999 = 13,146,657"]),
        ("negacyclic 11234 45678", ["4 1 4 × 2^8 256 1024", "7 10^1 1664 × 2^27 52"]),
    ],
)
def test_each_demo_has_a_page_that_stands_alone(ssatest, line, wanted):
    page = page_of(ssatest, line)
    text = text_of("".join(steps_of(page)))
    assert [words for words in wanted if words not in text] == []
    assert not re.findall(r"src=|url\(|@import|href=\"[^#]", page)
    assert not re.findall(r"[_{}]", text)  # of a message that is missing, or not filled in
    assert all(re.search(r"</h2>\s*<p>[^<]{8}", step) for step in steps_of(page))


def test_every_butterfly_on_the_page_adds_up(ssatest):
    page = page_of(ssatest, "ssa 1234 5678")
    workings = re.findall(r'<span class="(?:plus|minus)">(.*?) ≡ (\d+)</span>', page)
    assert len(workings) == 3 * 3 * 8  # three transforms of three rounds
    for working, value in workings:
        assert eval(text_of(working).replace("×", "*").replace("^", "**")) % 65537 == int(value)


def test_a_wrong_result_is_called_wrong_on_the_page(ssatest, monkeypatch):
    monkeypatch.setattr("ssatest.experiments.demo.classic.product", lambda p, q: p + q)
    assert "THE RESULT IS WRONG" in steps_of(page_of(ssatest, "classic 12 34", 3))[-1]


def test_a_page_replaces_an_earlier_page_and_nothing_else(ssatest):
    page_of(ssatest, "classic 12 34")
    assert "56 × 78" in page_of(ssatest, "classic 56 78")
    Path("mine.html").write_text("my lesson")
    assert "mine.html exists" in ssatest("demo classic --output mine.html", 1).words
    assert Path("mine.html").read_text() == "my lesson"


@pytest.mark.parametrize(
    ("line", "status", "text"),
    [
        ("classic --output file/a.html", 1, "that is a file, not a folder"),
        ("classic --output file/a.html --lang nl", 1, "geen map"),
        ("classic --output a.pdf", 2, "a.pdf does not end in .html"),
        ("acyclic --k 6 --output a.html", 2, "a page can draw 32 elements of 128 bits"),
    ],
)
def test_a_page_that_cannot_be_written_leaves_nothing_behind(ssatest, line, status, text):
    Path("file").write_text("kept")
    assert text in ssatest(f"demo {line}", status).words
    assert [path.name for path in Path().iterdir()] == ["file"]


def test_the_log_names_the_page_or_says_how_to_get_one(ssatest):
    done = ssatest("demo classic 1 2 --output [bold]les/a.html")
    assert f"Page: {Path('[bold]les/a.html')}" in done.words
    assert "With --output steps.html" not in done.text
    assert "With --output steps.html" in ssatest("demo classic 1 2").text
