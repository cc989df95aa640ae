"""What each demo shows, with the figures of Kortekaas's paper as the expected values."""

import re

import pytest

from ssatest.experiments.demo import classic, transform
from ssatest.reference import toom
from ssatest.results import events

pytestmark = pytest.mark.usefixtures("short_calibration")


def rows(done):
    return [" ".join(line.split()) for line in done.text.splitlines()]


def holds(done, *wanted):
    """Return whether the terminal showed each of `wanted` as a whole row, in this order."""
    found = iter(rows(done))
    return all(row in found for row in wanted)


def under_headings(done, heading, label):
    """Return the numbers in the row `label`, keyed by their column headings.

    The column headings are the numbers in the nearest row above that starts with `heading`.
    """
    lines = done.text.splitlines()
    index = next(i for i, line in enumerate(lines) if line.startswith(label))
    head = next(line for line in lines[index::-1] if line.startswith(heading))
    above = {cell.end(): int(cell[0]) for cell in re.finditer(r"\d+", head)}
    cells = re.compile(r"\d+").finditer(lines[index], len(label))
    return {above[cell.end()]: int(cell[0]) for cell in cells}


def test_classic_is_shown_in_columns_with_the_carries_last(ssatest):
    done = ssatest("demo classic 1234 5678")
    assert holds(done, "sum 5 16 34 60 61 52 32", "carry 2 4 6 6 5 3", "digit 7 0 0 6 6 5 2")
    assert under_headings(done, "power of 10", "a × 8") == {3: 8, 2: 16, 1: 24, 0: 32}
    assert under_headings(done, "power of 10", "a × 5") == {6: 5, 5: 10, 4: 15, 3: 20}
    assert holds(done, "16 × 10^5 = 1,600,000", "sum = 7,006,652", "Classic 16")


def test_karatsuba_is_shown_as_a_tree(ssatest):
    done = ssatest("demo karatsuba 1234 5678")
    assert holds(
        done,
        "1234 × 5678",
        "├─ high: 12 × 56",
        "│ ├─ high: 1 × 5 = 5 [1]",
        "├─ sums: 46 × 134 = 46 × 34 + 4600",
        "├─ middle: 6164 - 672 - 2652 = 2840",
        "└─ 672 × 10^4 + 2840 × 10^2 + 2652 = 7006652",
    )
    assert re.findall(r"\[(\d+)\]", done.text) == list("123456789")
    assert holds(done, "Classic 16", "Karatsuba, 1 level 12", "Karatsuba, 2 levels 9")


def test_one_level_of_karatsuba_leaves_the_rest_to_classic(ssatest):
    assert ssatest("demo karatsuba 1234 5678 --levels 1").text.count("[+4]") == 3


def test_the_counts_shown_match_the_digit_multiplications_made(ssatest, monkeypatch):
    made = []
    monkeypatch.setattr(classic, "product", lambda p, q: made.append((p, q)) or p * q)
    [counted] = ssatest("demo karatsuba 12345678 87654321").run.all(events.Counted)
    assert [tally.count for tally in counted.tallies] == [64, 48, 36, 27]
    assert len(made) == 3 * 64 + 48 + 36 + 27  # Classic runs plain, padded, and as level 0
    assert max(map(max, made)) == 9


def test_toom_shows_its_steps_then_its_counts_then_its_matrices(ssatest):
    assert holds(
        ssatest("demo toom 123456789 987654321"),
        "a(x) = 123 x^2 + 456 x + 789",
        "a(1) = 123 + 456 + 789 = 1368",
        "c(0) = 789 × 321 = 253269",
        "Interpolate",
        "sum = 121,932,631,112,635,269",
        *("Classic 9", "Toom-Cook 5"),
        *("Classic 81", "Toom-Cook, 1 level 45", "Toom-Cook, 2 levels 25"),
        "Q: from the pieces to the value at each point",
    )


TABLES = """
    0 0 0 0 0 0 0 0, 0 1 2 3 4 5 6 7, 0 2 4 6 8 10 12 14, 0 3 6 9 12 15 18 21,
    0 4 8 12 16 20 24 28, 0 5 10 15 20 25 30 35, 0 6 12 18 24 30 36 42, 0 7 14 21 28 35 42 49,

    1 1 1 1 1 1 1 1, 1 4 16 64 256 253 241 193, 1 16 256 241 1 16 256 241,
    1 64 241 4 256 193 16 253, 1 256 1 256 1 256 1 256, 1 253 16 193 256 4 241 64,
    1 241 256 16 1 241 256 16, 1 193 241 253 256 64 16 4,

    1 1 1 1 1 1 1 1, 1 4 16 64 -1 -4 -16 -64, 1 16 -1 -16 1 16 -1 -16, 1 64 -16 4 -1 -64 16 -4,
    1 -1 1 -1 1 -1 1 -1, 1 -4 16 -64 -1 4 -16 64, 1 -16 -1 16 1 -16 -1 16,
    1 -64 -16 -4 -1 64 16 4
"""


def test_the_transform_demo_shows_three_tables_and_the_butterflies(ssatest):
    done = ssatest("demo transform --k 3 --element-bits 8")
    wanted = [f"j = {j % 8} {row.strip()}" for j, row in enumerate(TABLES.split(","))]
    assert [row for row in rows(done) if row.startswith("j = ")] == wanted
    assert holds(done, "1, 5 3 + 0 ≡ 3 (3 - 0) × 2^2 ≡ 12", "Table 64", "Butterflies 12")


def test_element_index_and_power_of_the_base_have_separate_headings(ssatest):
    done = ssatest("demo acyclic 1234 5678")
    assert under_headings(done, "element", "divide by D")[7] == 52
    assert under_headings(done, "power of base", "divide by D")[1] == 52
    assert holds(done, "element 7 52 × 10^1 = 520", "sum = 7,006,652")


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("acyclic 11234 5678", ["divide by D | 32 5 11 23 42 60 61 52", "sum = 63,786,652"]),
        ("cyclic 11234 45678", ["sum = 113,146,656", "mod 99,999,999 = 13,146,657"]),
        ("negacyclic 11234 45678", ["sum = 113,146,648", "mod 100,000,001 = 13,146,647"]),
        ("negacyclic 10000000 10", ["element 0 -1 × 10^0 = -1", "mod 100,000,001 = 100,000,000"]),
    ],
)
@pytest.mark.parametrize("options", ["", "--base 10 --k 3 --element-bits 16"])
def test_a_convolution_ends_with_its_sum(ssatest, line, options, wanted):
    assert holds(ssatest(f"demo {line} {options}"), *wanted)


@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("acyclic 1234 5678", (3, 16, 10)),
        ("acyclic 11234 45678", (4, 16, 10)),
        ("acyclic 1234 5678 --k 2", (2, 16, 100)),
        ("acyclic 1234 5678 --element-bits 64", (5, 64, None)),
        ("acyclic --number 1234", (5, 64, None)),
        (f"acyclic {10**40} --no-steps", (5, 64, None)),
        (f"ssa {10**40} --no-steps", (5, 32, 1000)),
    ],
)
def test_the_demo_chooses_k_element_size_and_base_from_its_arguments(ssatest, line, shape):
    [parameters] = ssatest(f"demo {line}").run.all(events.ParametersShown)
    assert tuple(map(parameters.values.get, ("k", "element_bits", "base"))) == shape


@pytest.mark.parametrize("demo", ["classic", "karatsuba", "toom", "ssa"])
def test_a_wrong_product_is_noticed(ssatest, monkeypatch, demo):
    monkeypatch.setattr(classic, "product", lambda p, q: p * q + (p == q == 9))
    monkeypatch.setattr("ssatest.reference.classic.multiply", lambda a, b: a * b + (a == 99))
    assert "DIFFERS" in ssatest(f"demo {demo} 99 99", 3).text


def test_a_wrong_transform_is_noticed(ssatest, monkeypatch):
    right = transform.gentleman_sande
    monkeypatch.setattr(
        transform, "gentleman_sande", lambda x, *rest: x.reverse() or right(x, *rest)
    )
    assert "THE TABLE GIVES OTHER VALUES" in ssatest("demo transform", 3).text


def test_a_dutch_demo_has_no_english_words(ssatest):
    done = ssatest("demo karatsuba 1234 5678 --lang nl")
    assert holds(done, "Kernvermenigvuldigingen", "Klassiek 16", "Karatsuba, 2 niveaus 9")
    assert not re.findall(r"\b(the|and|with|high|level|Classic)\b", done.log)


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.parametrize(
    "line",
    [
        "classic 123456789012 987654321098",
        "karatsuba 12345678 87654321 --lang nl",
        f"toom {7**40} --ways 4",
        "transform --k 4",
        "negacyclic 11234 45678 --lang nl",
        "cyclic --steps --k 1 --element-bits 256",
    ],
    ids=lambda line: line.split()[0],
)
def test_no_step_is_wider_than_the_terminal(ssatest, monkeypatch, line, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    done = ssatest(f"demo {line}")
    lines = done.text[: done.text.index("Log:")].splitlines()
    long_number = re.compile(r" *[\d.,]+")  # has no heading, and keeps the original's layout
    assert [x for x in lines if len(x) > columns and not long_number.fullmatch(x)] == []
    assert max(len(x) for x in done.log.splitlines() if "logs" not in x) <= 76


@pytest.mark.parametrize("family", toom.FAMILIES)
def test_the_toom_demo_works_with_every_family_of_points(ssatest, family):
    done = ssatest(f"demo toom {3**33} {7**18} --ways 4 --points {family}")
    assert holds(done, "Classic 256", "Toom-Cook, 1 level 112", "Toom-Cook, 2 levels 49")
