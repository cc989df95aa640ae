import re
from pathlib import Path

import pytest
from support import SAMPLES, WINDOWS_FORMS

from ssatest.machine.system import shell
from ssatest.results import events

PAPER = "--base 10 --k 3 --element-bits 16"

pytestmark = pytest.mark.usefixtures("short_calibration")


def values(done):
    return {value.name: int(value.hex, 16) for value in done.run.all(events.Value)}


def test_the_acyclic_demo_logs_the_original_programs_lines_in_order(ssatest):
    done = ssatest("demo acyclic --lang nl")
    found = values(done)
    assert list(found) == ["modulus", "ContLba", "input", "SquareClassic", "SquareSSA"]
    assert found["SquareSSA"] == found["input"] ** 2
    entries = " | ".join(" ".join(line.split()[1:]) for line in done.log.splitlines())
    assert "Actie 6:" in entries
    assert (
        "Aantal bits input: 464 | k = 5 | D (aantal elementen in container) 32 | "
        "Grootte van element (in aantal bits) 64 | Eenheidswortel g als exponent van twee 4 | "
        "Startcontent per element (aantal bits) 29 | "
    ) in entries
    assert "modulus = 18.446.744.073.709.551.617" in entries


def test_the_negacyclic_demo_logs_the_unreduced_sum(ssatest):
    found = values(ssatest("demo negacyclic"))
    x, modulus = found["input"], 2**928 + 1
    assert (x.bit_length(), found["modulusN"], found["SquareClassic"]) == (928, modulus, x * x)
    assert found["SquareSSA"] >> 928 > modulus // 2
    assert found["SquareSSA"] % modulus == found["SquareSSA_mod_modulusN"] == x * x % modulus
    assert list(found)[-1] == "SquareClassic_mod_modulusN"


@pytest.mark.parametrize(
    ("line", "rows"),
    [
        ("acyclic 1234 5678", ["| 32 0 5 16 34 60 61 52", "7,006,652"]),
        ("cyclic 11234 45678", ["| 36 9 19 35 58 60 61 52", "13,146,657"]),
        (
            "negacyclic 11.234 0xB26E",
            [
                "weight a | 4 12 32 64 256 0 0 0",
                "weight b | 8 28 96 320 1024 0 0 0",
                "| 224 65519 32759 24572 53247 30720 7808 1664",
                "unweight | 28 9 19 35 58 60 61 52",
                "13,146,647",
            ],
        ),
    ],
)
def test_the_demos_print_the_same_rows_as_the_paper(ssatest, line, rows):
    words = ssatest(f"demo {line} {PAPER}").words
    assert [row for row in rows if row not in words] == []


def test_a_number_may_be_longer_than_4300_digits(ssatest):
    done = ssatest(f"demo acyclic --number {'9' * 5000} --k 6 --element-bits 2048")
    assert bool(values(done)["SquareSSA"] == (10**5000 - 1) ** 2)
    ssatest(f"demo --replay {done.results.with_suffix('.log')}")


def test_toom_shows_its_matrices_and_an_example(ssatest):
    done = ssatest("demo toom 123456789012 --ways 4 --points zuras")
    assert "C6 : 1 C5 : 180 C4 : 120 C3 : 360 C2 : 120 C1 : 180 C0 : 1" in done.words
    assert "-1/2 : 1 -2 4 -8" in done.words
    assert values(done)["SquareToom"] == 123456789012**2
    assert values(ssatest("demo toom 0 5 --points cook"))["ProductToom"] == 0


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (f"acyclic --number {2**464}", "has 465 bits, and only 464 bits fit"),
        (f"acyclic 11234 {PAPER}", "only 4 digits in base 10"),
        ("negacyclic --element-bits 48", "multiple of 32"),
        ("acyclic --element-bits 20", "multiple of 16"),
        ("acyclic --k 99", "k can be 1 to"),
        ("acyclic --number 12x", "not a whole number"),
        ("acyclic 1 2 3", "one number to square or two"),
        ("toom --k 3", "--k does not apply to toom"),
        ("", "name one demo"),
        (f"acyclic 11234 45678 {PAPER}", "the product takes 9 elements, and the container has 8"),
        ("classic -5 3", "no negative numbers"),
        (f"karatsuba {10**32}", "at most 32 digits in base 10"),
        ("classic --levels 1", "--levels does not apply to classic"),
        ("transform 1 2", "the transform takes one number"),
        ("transform --k 6", "k can be 1 to 5"),
        ("transform --element-bits 6", "a multiple of 4"),
        ("transform --element-bits 256", "at most 128 bits"),
        ("transform 123456789", "only 8 digits in base 10 fit"),
        ("transform 999 --base 1000", "999 is not below the modulus 257"),
        (f"ssa {10**2500}", "no container of up to 128 elements"),
        ("--replay old.log --output a.html", "--output does not apply to --replay"),
        ("klassiek -5 --lang nl", "Fout: een demo rekent niet met negatieve getallen"),
        (f"acyclisch 11234 {PAPER} --lang nl", "er passen maar 4 cijfers bij grondtal 10"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_demo_arguments_are_refused_without_writing_a_log(ssatest, line, text):
    assert text in ssatest(f"demo {line}", 2).words
    assert not Path("logs").exists()


def replay(ssatest, data, status=0):
    Path("old.log").write_bytes(data if isinstance(data, bytes) else data.encode())
    return ssatest("demo --replay old.log", status)


@pytest.mark.parametrize("lang", ["both", "en", "nl"])
@pytest.mark.parametrize("line", ["acyclic --steps", "negacyclic", "cyclic --number 5 --steps"])
def test_our_own_logs_replay(ssatest, line, lang):
    done = ssatest(f"demo {line} --lang {lang}")
    checked = {record["name"] for record in replay(ssatest, done.log).records("agreement")}
    assert checked >= values(done).keys() | done.records("parameters")[0]["values"].keys()


@pytest.mark.parametrize("lang", ["both", "en", "nl"])
@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("ssa 1234 5678", "ProductSSA"),
        (f"ssa {7**99}", "SquareSSA"),
        ("cyclic 11234 45678", "ProductSSA_mod_modulusN"),
        ("negacyclic 11234 --no-steps", "SquareSSA_mod_modulusN"),
    ],
)
def test_the_log_of_your_own_numbers_replays(ssatest, line, result, lang):
    log = ssatest(f"demo {line} --lang {lang}").log
    checked = {record["name"] for record in replay(ssatest, log).records("agreement")}
    assert checked >= {"input", "k", "element_bits", "root", "base", "modulus", result}


@pytest.mark.parametrize("demo", ["ssa", "acyclic", "classic", "karatsuba", "toom"])
def test_a_demo_of_your_own_numbers_avoids_the_original_programs_jargon(ssatest, demo):
    done = ssatest(f"demo {demo} 1234 5678 --lang en")
    assert [done.words.count(x) for x in ("a = 1,234", "b = 5,678", "a × b = 7,006,652")] == [1] * 3
    for word in ("Seed", "Action 6", "ContLba", "(# bits):", "input2", "ProductClassic"):
        assert word not in done.log + done.text


def test_a_value_that_differs_is_shown_beside_the_right_one(ssatest):
    log = ssatest("demo ssa 1234 5678 --lang en").log
    line = log[: log.index("a × b =")].count("\n") + 1
    words = replay(ssatest, re.sub(r"(a × b = +)7,006", r"\g<1>7,016", log), 3).words
    assert "ProductSSA DIFFERS logged = 7,016,652 correct = 7,006,652" in words
    assert f"1 value differs. Lines of the log: {line} " in words


@pytest.fixture
def original(ssatest):
    """Return a log like the original program's, with the acyclic and the negacyclic demo.

    The log has that program's spelling, and its indentation and repeated spaces are removed.
    """
    text = "".join(
        ssatest(f"demo {name} --lang nl --seed 1").log for name in ("acyclic", "negacyclic")
    )
    return re.sub(r"(?m)^ +| +(?= )", "", text.replace("Eenheidswortel", "Eenheidwortel"))


@pytest.mark.parametrize("form", WINDOWS_FORMS.values(), ids=WINDOWS_FORMS)
def test_a_log_saved_by_a_windows_editor_replays(ssatest, original, form):
    assert "25 values agree. None differs." in replay(ssatest, form(original)).words


def test_a_changed_digit_is_caught_on_any_line(ssatest, original):
    lines = original.splitlines()
    start = next(i for i, line in enumerate(lines) if "Actie 6" in line)
    end = next(i for i, line in enumerate(lines) if "vergeleken met" in line)
    numbered = [i for i in range(start, end) if lines[i][-1].isdigit()]
    assert len(numbered) > 20
    for i in numbered:
        changed = lines[i][:-1] + str((int(lines[i][-1]) + 1) % 10)
        assert (
            "DIFFERS" in replay(ssatest, "\n".join([*lines[:i], changed, *lines[i + 1 :]]), 3).text
        )


def test_a_changed_element_is_caught(ssatest):
    log = ssatest(f"demo negacyclic 11234 45678 {PAPER}").log
    assert (
        "container DIFFERS logged = 65,518 correct = 65,519"
        in replay(ssatest, log.replace("65519", "65518"), 3).words
    )


@pytest.mark.parametrize(
    ("right", "wrong", "name"),
    [
        (" 52  × 10^1", " 53  × 10^1", "element 7"),
        ("× 10^1 ", "× 10^2 ", "element 7 × 10^2"),
        (" 520\n", " 521\n", "element 7 × 10^1"),
        ("113,146,656", "113,146,655", "sum"),
        ("mod 99,999,999", "mod 99,999,998", "modulusN"),
    ],
)
def test_a_changed_figure_in_the_closing_sum_is_caught(ssatest, right, wrong, name):
    log = ssatest("demo cyclic 11234 45678 --lang en").log
    words = replay(ssatest, log.replace(right, wrong), 3).words
    assert f": {name} DIFFERS" in words
    assert "1 value differs." in words


def test_a_log_of_version_1_0_replays(ssatest):
    done = replay(ssatest, (SAMPLES / "format1-demo.log").read_bytes())
    assert "container agrees" in done.words
    assert "as a web page" not in done.words


def test_rows_are_explained_once_and_machine_details_appear_only_in_the_log(ssatest):
    done = ssatest("demo cyclic 11234 45678 --lang en")
    assert done.words.count("Each row is the container") == 1
    assert done.log.count("Each row is the container") == 1
    assert "as a web page" in done.words
    assert "Vendor ID" in done.log
    assert "Vendor ID" not in done.text


def test_a_results_file_of_version_1_0_gets_its_elements_and_powers_labelled(ssatest):
    text = ssatest(f"report {shell.join([str(SAMPLES / 'format1-demo.jsonl')])} --format log").text
    rows = [" ".join(line.split()[1:]) for line in text.splitlines()]
    assert rows.count("element # 0 1 2 3 4 5 6 7") == 2
    assert "# 0 7 6 5 4 3 2 1" in rows
    assert "inverse 3 | 224 65519 32759 24572 53247 30720 7808 1664" in rows


def test_a_log_with_nothing_to_check_does_not_pass(ssatest, original):
    assert "holds no action 6 or 7" in replay(ssatest, "hello", 1).text
    assert "lacks SquareSSA" in replay(ssatest, original[: original.index("SquareSSA")], 1).words
