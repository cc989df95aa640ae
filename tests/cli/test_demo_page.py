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
        ("ssa 1234 5678 --no-steps", ["7 x^1 416 × 2^29 52", "1,234 × 5,678 = 7,006,652"]),
        ("cyclic 11234 45678", ["113,146,656", "mod 99,999,999 = 13,146,657"]),
        ("negacyclic 11234 45678", ["4 1 4 × 2^8 256 1024", "7 x^1 1664 × 2^27 52"]),
    ],
)
def test_each_demo_has_a_page_that_stands_alone(ssatest, line, wanted):
    page = page_of(ssatest, line)
    text = text_of("".join(steps_of(page)))
    assert [words for words in wanted if words not in text] == []
    assert not re.findall(r"src=|url\(|@import|href=\"[^#]", page)
    assert not re.findall(r"[_{}]", text)  # of a message that is missing, or not filled in
    assert all(re.search(r'</h2>\s*<div class="text"><p>[^<]{4}', step) for step in steps_of(page))


def test_every_butterfly_on_the_page_adds_up(ssatest):
    page = page_of(ssatest, "ssa 1234 5678")
    workings = re.findall(r'<span class="(?:plus|minus)">(.*?) ≡ (\d+)</span>', page)
    assert len(workings) == 2 * 3 * 8  # a's transform and the way back, of three rounds each
    for working, value in workings:
        assert eval(text_of(working).replace("×", "*").replace("^", "**")) % 65537 == int(value)


def test_the_ssa_page_says_why_with_its_own_numbers(ssatest):
    steps = [text_of(step) for step in steps_of(page_of(ssatest, "ssa 1234 5678"))]
    text = " ".join(steps)
    for figures in (
        "A(x) = 4 + 3·x + 2·x^2 + 1·x^3",
        "coefficient of x^2 = 4·6 + 3·7 + 2·8 = 61",
        "2^16 ≡ 65537 - 1 ≡ -1",
        "w^5 2^20 65521 -16",
        f"low - high 110 1101 1010 0101 {46811 * 16 % 65537}",
        "A(16) ≡ 4 + 3·16 + 2·16^2 + 1·16^3 ≡ 4660",
        "4 w^1 4660 22136 64059",
        "x A(x) B(x) C(x) 0 4 8 32 1 10 26 260 -1 2 2 4",
        "w^2 1 L(x) + H(x) w^3 -1 L(x) - H(x)",
        "x^2 2 w^2 = 2^8 512 x^3 1 w^3 = 2^12 4096",
        "the powers of w^2 = 2^8",
        "dividing by 2^4 is the same as multiplying by 2^28",
        "w^0 w^0 x^0 0 w^1 w^7 x^1 7 w^2 w^6 x^2 6",
        "d / t ≡ 48 × 2^28 ≡ 3 s + d / t ≡ 3 + 3 ≡ 2 × 3",
        "2^3 × 2^29 = 2^32 ≡ 1",
    ):
        assert figures in text
    assert text.count("is called a butterfly") == 1
    # Eight products of 5 digits take 8 * 50 operations, and 36 butterflies 36 * 3 * 5.
    assert "these numbers 32 40 940" in steps[-1]
    assert "1,000,000 2.0 × 10^12 2.5 × 10^10 2.1 × 10^9" in steps[-1]


@pytest.mark.parametrize("line", ["ssa 0 0", "ssa 7 --k 1", f"ssa {7**99}", "negacyclic --seed 1"])
def test_the_check_of_a_value_holds_in_any_container(ssatest, line):
    done = ssatest(f"demo {line} --output steps.html --steps")
    a, sizes = done.records("container")[0]["elements"], done.records("parameters")[0]["values"]
    if "negacyclic" in line:
        a = done.records("container")[1]["elements"]
    value = sum(int(c, 16) << sizes["root"] * i for i, c in enumerate(a))
    text = text_of(Path("steps.html").read_text(encoding="utf-8"))
    found = re.search(rf"A\({2 ** sizes['root']}\) ≡ [^≡]* ≡ (\d+)", text)
    assert int(found[1]) == value % (2 ** sizes["element_bits"] + 1)


def test_the_twiddled_half_is_what_the_first_round_computes(ssatest):
    done = ssatest("demo cyclic 98761234 45678 --base 10 --k 3 --output steps.html --steps")
    upper_half = [int(x, 16) for x in done.records("container")[1]["elements"][4:]]
    text = text_of(Path("steps.html").read_text(encoding="utf-8"))
    rows = re.findall(r"x\^\d (-?\d+) w\^\d = 2\^\d+ (\d+)", text)
    assert [int(difference) for difference, _ in rows] == [4 - 6, 3 - 7, 2 - 8, 1 - 9]
    assert [int(twiddled) for _, twiddled in rows] == upper_half
    assert "H is 0" not in text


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
    assert "Add --output steps.html" not in done.text
    assert "Add --output steps.html" in ssatest("demo classic 1 2").text
