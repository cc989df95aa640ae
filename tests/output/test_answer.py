"""The last screen of `ssatest run`, in a terminal emulator of 80 by 24, on the fake machine."""

import random
import re
from dataclasses import replace

import pyte
import pytest
from fakes import MACHINE, Fake, original_four, plugin, shown_run, timing_run, two_speeds

from ssatest.results import findings, ranking

pytestmark = pytest.mark.usefixtures("fake_clock")

SHORT = {"min_bits": 1024, "max_bits": 2**16}
EVERY_SERIES = {"operations": ("square", "multiply"), "inputs": ("minimum", "maximum", "random")}


@pytest.fixture
def last_screen(monkeypatch):
    """Return a function that shows a run with colours and a progress bar.

    That function returns the text that is left on the screen above the prompt.
    """
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "LINES": "24"}.items():
        monkeypatch.setenv(name, value)
    MACHINE.reset(two_speeds(1), jitter=0.002)

    def show(routines, **options):
        text, screen = shown_run(routines, **options).text, pyte.Screen(80, 24)
        assert "\x1b[?25l" in text
        pyte.Stream(screen).feed(text.replace("\n", "\r\n") + "$")
        assert (screen.display[-1].strip(), screen.cursor.hidden) == ("$", False)
        lines = "\n".join(line.rstrip() for line in screen.display[:-1])
        return re.sub(r"logs.\S+(?=\.(log|jsonl))", "logs/RUN", lines)

    return show


def words(text):
    return " ".join(text.split())


def test_a_default_run_ends_with_the_expected_screen(last_screen):
    assert last_screen(original_four(), **SHORT).endswith("""
Squaring random numbers on Fake processor (python), one core

  bits              decimal digits   fastest
  1,024 to 2,896    308 to 872       Classic
  4,096 to 16,384   1,233 to 4,932   Karatsuba
  23,170            6,975            Toom-3
  32,768 to 65,536  9,864 to 19,729  SSA

At 65,536 bits (19,729 digits), SSA takes 39.1 µs.
That is 1.33 times as fast as Toom-3, 1.5 times as fast as Karatsuba and 5.5
times as fast as Classic.
In Kortekaas's paper SSA won from about 11,000 bits; here it wins from 32,768.

All 52 results are correct.
The machine was noisy (its speed varied 1.5-fold): a rerun's times may differ.

Log:   logs/RUN.log
Next:  ssatest report --open              plots and tables, in your browser
       ssatest tune-k                     SSA's best k on this machine
       ssatest run --algorithms ssa,auto  SSA against our fastest method""")


def test_the_dutch_summary_also_fits_the_screen(last_screen):
    screen = words(last_screen(original_four(), lang="nl", **SHORT))
    assert "Kwadrateren van willekeurige getallen op Fake processor" in screen
    assert "32.768 tot 65.536 9.864 tot 19.729 SSA" in screen
    assert "Alle 52 resultaten zijn juist." in screen


def test_several_inputs_and_operations_fit_the_screen(last_screen):
    screen = words(last_screen(original_four(), bits=(1024, 8192, 23170, 65536), **EVERY_SERIES))
    assert screen.count("65,536 19,729 SSA") == 2
    for text in ("Squaring 3 kinds of input on", "Multiplying 3 kinds of input", "All 96 results"):
        assert text in screen


def test_many_routines_fit_the_screen(last_screen):
    routines = [Fake(f"number{i}", 2.0 ** (i * (i + 5) / 20), 2 - i / 18) for i in range(18)]
    screen = last_screen(routines, bits=tuple(2**e for e in range(6, 15)))
    assert "Squaring random numbers" in screen
    assert "All 162 results are correct." in screen


def test_one_size_gets_no_ranges(last_screen):
    screen = words(last_screen(original_four(), bits=(2**16,)))
    assert "At 65,536 bits (19,729 digits), SSA takes" in screen
    assert "decimal digits" not in screen


@pytest.mark.parametrize(
    ("mine", "sentence"),
    [
        (
            plugin("mine", 2, exponent=1.5),
            "takes 2.0 to 8.0 times as long as Gmp: least at 100 bits",
        ),
        (plugin("mine", 5), "mine is 2.0 times as fast as Gmp."),
        (plugin("mine", 0.5, exponent=1.5), "up to 2.0 times as fast as Gmp (at 100 bits), but"),
        (plugin("mine", 10), "mine is not clearly faster or slower than Gmp"),
    ],
)
def test_the_summary_says_how_a_plugin_compares_with_its_rival(mine, sentence):
    routines = [Fake("auto", 20), Fake("gmp", 10, kind="peer"), mine]
    assert sentence in shown_run(routines, bits=(100, 1600), baseline="gmp").words
    assert sentence in shown_run(routines, bits=(100, 1600)).words


def test_a_fault_is_shown_before_the_timing_results(last_screen):
    screen = last_screen([*original_four(), plugin("mine", 1, wrong_from=4000)], **SHORT)
    assert screen.index("FAULT at 4,096 bits: mine gives a wrong") < screen.index("Squaring")
    assert "The 56 other results are correct." in screen


def test_single_samples_give_only_rough_conclusions(last_screen):
    screen = words(last_screen(original_four(), stop_at=0.2, min_bits=1024, max_bits=2**17))
    assert "Most times are from one or two samples" in screen
    assert "cannot tell yet" in screen
    assert "ssatest run --resume logs/RUN.jsonl" in screen
    assert not re.search(r"\d (Karatsuba|Toom-3) \d", screen)


def test_small_sizes_get_no_exponent():
    found = findings.of(timing_run(original_four(), max_bits=1024))
    assert set(found.exponents.values()) == {None}


def test_quiet_keeps_only_the_warning_about_noise():
    assert shown_run([Fake("a")], quiet=True, max_bits=256).text == ""
    MACHINE.reset(lambda now: 1.5 if now % 0.2 < 0.1 else 1)
    assert shown_run([Fake("a")], quiet=True, max_bits=256).text == (
        "The machine was noisy (its speed varied 1.5-fold): a rerun's times may differ.\n"
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_ranges_never_contradict_the_table(seed):
    def erratic(routine, x, usual):
        return usual * random.Random(f"{seed} {routine.name} {x.bit_length()}").uniform(0.8, 1.2)

    MACHINE.reset(jitter=0.03, seed=seed)
    routines = [replace(Fake(name, 100), seconds=erratic) for name in "abc"]
    [found] = findings.of(timing_run(routines, max_bits=2**12)).operations
    assert len(found.ranges) <= 6
    for size in found.main.sizes:
        [stretch] = [r for r in found.ranges if r.first <= size.bits <= r.last]
        assert set(ranking.leaders(size.ranking)) <= set(stretch.names)
