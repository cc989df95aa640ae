"""What was checked in a timed run, and what disturbed its timing."""

from dataclasses import dataclass

from ssatest.results import events, speed
from ssatest.results.run import Run


@dataclass(frozen=True)
class Conditions:
    correct: int  # the number of correct results, counting one for each routine at each size
    failures: tuple[events.Failed, ...]
    swing: float | None  # by what factor the machine's speed varied; None if that is unknown
    paused_seconds: float
    started_cold: tuple[str, ...]  # routines that had a slow first call
    remembering: tuple[str, ...]  # routines that seem to cache their results
    changed_float_state: tuple[str, ...]  # routines that changed the floating-point state

    @property
    def is_noisy(self) -> bool:
        return self.swing is not None and self.swing > speed.STEADY


def conditions(run: Run) -> Conditions:
    """Gather a run's count of correct results, its faults, and what disturbed its timing."""
    return Conditions(
        correct=len(run.timings),
        failures=tuple(run.all(events.Failed)),
        swing=speed.swing(run.timings),
        paused_seconds=sum(pause.seconds for pause in run.all(events.Paused)),
        started_cold=tuple(dict.fromkeys(t.algorithm for t in run.timings if t.cold_seconds)),
        remembering=tuple(dict.fromkeys(e.algorithm for e in run.all(events.Remembers))),
        changed_float_state=tuple(
            dict.fromkeys(e.algorithm for e in run.all(events.FloatStateChanged))
        ),
    )
