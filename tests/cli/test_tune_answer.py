"""What `ssatest tune-k` says and saves, on a made-up machine whose true costs are known."""

import json
import re
from contextlib import nullcontext
from pathlib import Path

import pytest
from made_up import MadeUp
from support import needs_native

from ssatest.engine.tuning import default_tunings
from ssatest.experiments.tune import stages
from ssatest.results import events, findings

pytestmark = [needs_native, pytest.mark.usefixtures("fake_clock", "short_calibration")]

K = "tune-k --stage k --bits 2^14,2^16,2^18"


@pytest.fixture
def machine(monkeypatch):
    monkeypatch.setenv("SSATEST_KERNELS", "portable")

    def use(nanoseconds):
        worker = nullcontext(MadeUp(nanoseconds, drift=0))
        monkeypatch.setattr("ssatest.cli.tune_k.Worker", lambda: worker)

    return use


def k_of(routine, lengths):
    return routine.plan(lengths).container.k


def best_at(offset):
    """Return a cost function whose best k is the built-in k plus `offset`.

    Each step away from the best k costs 20% more.
    """

    def nanoseconds(routine, lengths):
        if routine.backend.algorithm != "ssa":
            return lengths.a_bits
        built_in = stages.Tuner(None, "portable", "square", 1, default_tunings("portable").square)
        best = k_of(built_in.routine("ssa"), lengths) + offset
        return lengths.a_bits * 1.2 ** abs(k_of(routine, lengths) - best)

    return nanoseconds


def profiles():
    return sorted(path.suffix for path in Path().rglob("profile-*"))


def test_the_answer_lists_the_best_k_and_the_cost_of_being_one_off(ssatest, machine):
    machine(best_at(0))
    done = ssatest(K)
    best = {w.bits: w.k for w in done.run.all(events.Winner) if w.stage == "k"}
    table = " ".join(f"{bits:,} {k}" for bits, k in best.items())
    gain = "The new tuning is not measurably faster than the built-in tuning."
    assert f"bits best k {table} {gain} A k one higher or lower takes 20% longer" in done.words
    assert re.search(rf"16 384 +16.4 µs +{best[2**14]} .* 1\.20 +1\.20", done.log)


def test_the_answer_reports_the_gain_and_what_changed(ssatest, machine):
    machine(best_at(-1))
    done = ssatest("tune-k --stage k --bits 2^16")
    [k] = (w.k for w in done.run.all(events.Winner) if w.stage == "k")
    assert f"What changed: k = {k} at 65,536 bits (was {k + 1})." in done.words
    assert "Tuning helped: it beats the built-in tuning by 20% for SSA." in done.words


def test_the_winner_in_the_log_is_the_one_that_is_adopted(ssatest, machine):
    machine(lambda routine, lengths: 1000 + len((routine.backend.dyadic or "x")[0]))
    done = ssatest("tune-k --stage dyadic --max-bits 2^14 --output p.json")
    winners = {w.bits: w.algorithm for w in done.run.all(events.Winner) if w.stage == "dyadic"}
    rows = json.loads(Path("p.json").read_text())["tuning"]["square"]["dyadic"]
    assert winners == {row["bits"]: row["method"] for row in rows if row["bits"] in winners}
    [dyadic, _] = findings.of(done.run).operations[0].decisions
    assert winners == {c.bits: c.winner.algorithm for c in dyadic.contests}


@pytest.mark.parametrize(("options", "saved"), [("", []), ("--output profile-a.json", [".json"])])
def test_a_slower_tuning_is_saved_only_with_the_output_option(ssatest, machine, options, saved):
    """The trials, which force k, favour a lower k.

    When k is not forced, the built-in k is fastest. So the new tuning turns out slower.
    """
    machine(lambda r, lengths: best_at(-1 if r.backend.k else 0)(r, lengths))
    done = ssatest(f"tune-k --stage k --bits 2^16 {options}")
    assert "The new tuning is slower than the built-in tuning, by 20% for SSA." in done.words
    assert ("The new tuning is not adopted" in done.words, profiles()) == (not saved, saved)


def test_reset_restores_the_built_in_tuning_and_backs_up_the_profile(ssatest, machine):
    machine(best_at(0))
    assert "There is no saved profile" in ssatest("tune-k --reset").text
    for kept in ([".old"], [".old", ".old"]):
        ssatest(K)
        assert "Later runs use the built-in tuning again" in ssatest("tune-k --reset").text
        assert profiles() == kept
    assert "Tuning profile built-in" in ssatest("info").words
    assert "leave out --bits" in ssatest("tune-k --reset --bits 64", 2).text


def test_an_interrupted_tuning_says_what_it_found_and_saves_nothing(ssatest, machine):
    def cost(routine, lengths):
        if lengths.a_bits == 2**18:
            raise KeyboardInterrupt
        return best_at(0)(routine, lengths)

    machine(cost)
    words = ssatest(K, 130).words
    assert re.search(r"Interrupted.* bits best k 16,384 \d 65,536 \d .*Nothing was saved", words)
    assert profiles() == []


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["both", "nl"])
def test_a_default_tuning_has_a_short_log_and_a_one_screen_answer(ssatest, machine, lang):
    machine(lambda routine, lengths: max(routine.plan(lengths).cost, lengths.a_bits))
    done = ssatest(f"tune-k --lang {lang}")
    assert len(done.log.splitlines()) <= 400
    answer = done.text[done.text.index("(2^k element") :].splitlines()
    assert (len(answer) <= 23, max(map(len, answer)) <= 80) == (True, True)
