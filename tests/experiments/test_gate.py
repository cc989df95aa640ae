"""`run --baseline --fail-slower`, on a fake clock."""

import pytest
from fakes import MACHINE, Fake, plugin, shown_run, timing_run, two_speeds

from ssatest.cli.session import exit_status
from ssatest.experiments.run import planner
from ssatest.results import events

pytestmark = pytest.mark.usefixtures("fake_clock")

SIZES = (512, 1024, 2048, 4096, 8192)


def gate(new, *others, **settings):
    settings = {"bits": SIZES, "baseline": "old", "fail_slower": 2.0} | settings
    run = timing_run([*others, plugin("old", 100), new], **settings)
    [verdict] = run.all(events.Gate)
    return verdict, run


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("factor", "verdict", "status"), [(100, "within", 0), (105, "slower", 4)])
def test_gate_detects_a_five_percent_slowdown_on_a_noisy_machine(seed, factor, verdict, status):
    MACHINE.reset(two_speeds(seed), jitter=0.05, seed=seed)
    found, run = gate(plugin("new", factor))
    assert (found.verdict, exit_status(run)) == (verdict, status)
    assert found.ratio == pytest.approx(factor / 100, abs=0.02)


def test_gate_takes_more_rounds_only_while_it_is_undecided():
    def rounds(jitter):
        MACHINE.reset(jitter=jitter)
        found, run = gate(plugin("new", 100), Fake("bystander", 1000), bits=(1024,))
        assert found.verdict == "within"
        return [len(m.samples) for m in run.all(events.Measurement)]

    assert len(set(rounds(0.001))) == 1
    bystander, old, new = rounds(0.1)
    assert old == new > 2 * bystander


def test_gate_is_undecided_when_time_runs_out(monkeypatch):
    monkeypatch.setattr(planner, "GATE_SECONDS", 3)
    MACHINE.reset(jitter=0.1)
    found, run = gate(plugin("new", 102))
    assert (found.verdict, exit_status(run)) == ("undecided", 0)
    assert MACHINE.now < 8


def test_a_slowdown_at_one_size_fails_though_the_mean_is_faster():
    def seconds(routine, x, usual):
        return usual * (1.15 if x.bit_length() == 2048 else 0.8)

    MACHINE.reset(jitter=0.02)
    found, _ = gate(plugin("new", 100, seconds=seconds))
    assert found.ratio < 1
    assert found.slowdowns == (events.Slowdown(2048, 2048, pytest.approx(1.15, abs=0.02)),)


def test_being_switched_off_before_the_baseline_counts_as_a_slowdown():
    found, _ = gate(plugin("new", 1e6), cutoff=1)
    assert found.verdict == "slower"
    assert found.slowdowns[-1] == events.Slowdown(1024, 8192, None)


def test_a_fault_takes_precedence_over_a_slowdown_in_the_exit_status():
    found, run = gate(plugin("new", 200, wrong_from=8192))
    assert (found.verdict, exit_status(run)) == ("slower", 3)


def test_a_gate_that_compared_nothing_does_not_pass():
    """The baseline is switched off before the plug-in's first size."""

    class FromLarge(Fake):
        def takes(self, lengths):
            return lengths.a_bits >= 4096

    routines = [Fake("ssa", 10), plugin("old", 1e6), FromLarge("new", kind="plugin")]
    done = shown_run(routines, bits=SIZES, baseline="old", fail_slower=2.0, cutoff=1.0)
    assert exit_status(done.run) == 1
    assert "NOT COMPARED: new and old were timed at no common size" in done.words
    assert "noise" not in done.text
