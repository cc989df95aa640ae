"""A program whose clock is coarse still gets its right time. The time here is made up."""

import random
from math import floor
from types import SimpleNamespace

import pytest

from ssatest.routines import program, templates
from ssatest.routines.opened import Misbehaved
from ssatest.routines.program import Program
from ssatest.routines.program_clock import ProgramClock

ROUND_TRIP = 40_000  # nanoseconds


class Ticking(Program):
    def __init__(self, monkeypatch, call, tick):
        self._warm, self._clock, self.operations = set(), ProgramClock(), {"square"}
        self.call, self.tick, self.now, self.rng, self.calls = call, tick, 0, random.Random(1), []
        clock = SimpleNamespace(time_ns=lambda: self.now, perf_counter_ns=lambda: self.now)
        monkeypatch.setattr(program, "time", clock)
        self.load(0, memoryview(b"\1"), False)

    def _ask(self, request, digits=b""):
        start = self.now = self.now + ROUND_TRIP + self.rng.randrange(ROUND_TRIP)
        if request.startswith("load"):
            return b"ok"
        self.calls.append(int(request.split()[-1]))
        self.now += self.calls[-1] * self.call
        return b"%d" % (self.tick * (floor(self.now / self.tick) - floor(start / self.tick)))


@pytest.mark.parametrize("tick", [1, 100, 1000, 50_000, 500_000, 1_000_000, 15_625_000])
@pytest.mark.parametrize("call", [7, 900, 300_000, 5_000_000, 20_000_000, 110_000_000])
def test_the_time_is_right_at_any_clock_resolution(monkeypatch, call, tick):
    timed = Ticking(monkeypatch, call, tick)
    timed.warm_up(64, None)
    for calls in (1, 1 + 10**6 // call):
        batch = timed.compute(2, 0, None, calls)
        assert batch == pytest.approx(call * calls, rel=0.01, abs=tick if tick < 5000 else 0)
        assert batch > 0
    assert timed.now < 4e9


def test_verify_makes_each_call_once_and_never_sees_a_time_of_zero(monkeypatch):
    timed = Ticking(monkeypatch, 900, 15_625_000)
    assert all(ROUND_TRIP < timed.compute(0, 0, None, 1) < 3 * ROUND_TRIP for _ in range(500))
    assert timed.calls == [1] * 500


@pytest.mark.parametrize(
    ("call", "tick", "cause"),
    [(0, 1, "optimised out"), (900, 10**18, "is its time in nanoseconds")],
)
def test_a_clock_that_never_moves_is_an_error(monkeypatch, call, tick, cause):
    with pytest.raises(Misbehaved, match=cause):
        Ticking(monkeypatch, call, tick).warm_up(64, None)


def test_warm_up_runs_once_and_lasts_until_the_time_stops_falling(monkeypatch):
    steady = Ticking(monkeypatch, 10**7, 1)
    steady.warm_up(64, None)

    class Compiling(Ticking):
        def _ask(self, request, digits=b""):
            self.call = 2 * 10**7 if len(self.calls) < 19 else 10**7
            return super()._ask(request)

    jit = Compiling(monkeypatch, 0, 1)
    for _ in range(2):
        jit.warm_up(64, None)
    assert len(jit.calls) == len(steady.calls) + 19


def test_the_go_template_for_windows_reads_the_performance_counter():
    text = templates.text("go", ".dll")
    assert "QueryPerformanceCounter" in text
    assert '"time"' not in text
