"""The time that `ssatest run` says is left, on a fake clock."""

import pytest
from fakes import MACHINE, Fake, InProcess, header, two_speeds

from ssatest.experiments.run import planner, time_left
from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.state import State
from ssatest.experiments.run.timing_run import timing_run
from ssatest.results import events

pytestmark = pytest.mark.usefixtures("fake_clock")

ROUTINES = [Fake("classic", 1, 2), Fake("ssa", 3000, 1.1)]


def planned():
    first = header(ROUTINES, max_bits=2**16, cutoff=1)
    return first, Schedule(first.settings, ROUTINES, 2**40)


@pytest.mark.parametrize(
    "slowness",
    [lambda now: 1, lambda now: 2.5, two_speeds(1, slow=2)],
    ids=["quiet", "loaded", "noisy"],
)
def test_time_left_is_within_25_percent_after_a_quarter_of_the_run(slowness):
    MACHINE.reset(slowness)
    told = timing_run(*planned(), InProcess())
    said = [(MACHINE.now, event) for event in told if isinstance(event, events.Progress)]
    assert said[0][1] == events.Progress("Pass 1 of 33", None)
    assert "Pass 20 of 33" in {event.activity for _, event in said}
    for now, event in said:
        if MACHINE.now / 4 <= now <= MACHINE.now * 0.9:
            assert event.seconds_left == pytest.approx(MACHINE.now - now, rel=0.25)


def test_asking_for_the_next_step_or_the_time_left_changes_nothing():
    state = State(*planned())
    step = planner.next_step(state)
    assert (step.place.bits, step.who) == (64, tuple(ROUTINES))
    assert (time_left.seconds_left(state), planner.next_step(state), MACHINE.now) == (None, step, 0)
