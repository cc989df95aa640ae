"""The experiment of `ssatest tune-k`: run the tuning stages in order, and measure the gain.

The *gain* is the speed-up of the new tuning over an older tuning. The *tuning in force* is the
tuning that applied before this command: the saved profile's, or else the built-in tuning.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import log2
from random import Random
from typing import NamedTuple

from ssatest.engine import kernels
from ssatest.engine.tuning import Tuning
from ssatest.experiments.tune import auto, best_k, dyadic, gains, thresholds
from ssatest.experiments.tune.tuner import SAMPLING, Candidate, TrialSet, Tuner
from ssatest.harness import sweeps
from ssatest.harness.ladder import ladder
from ssatest.harness.worker import timing
from ssatest.messages import Message
from ssatest.results import events
from ssatest.results.events import Event, Settings

STAGES = ("k", "dyadic", "thresholds", "all")
SMALLEST_K_BITS = 2**12  # below this size, only one k is plausible
GAIN_SIZES = 8
# Constants for the first estimate of a stage's time. EXTRA_ROUNDS is the number of extra rounds
# that a fast set of trials gets. CHECKING is the factor by which checking lengthens a sample.
# ROUND_SECONDS is the overhead of a round.
EXTRA_ROUNDS, CHECKING, ROUND_SECONDS = 4, 1.6, 6e-3
# The pace is the real time divided by the expected time. These seconds are added to both times, so
# that a short first stage cannot set the pace by itself.
PACE_INERTIA = 2.0


class Job(NamedTuple):
    """One operation to tune, with the two tunings that the result is compared with."""

    tuner: Tuner
    built_in: Tuning
    in_force: Tuning


class TuningStage(NamedTuple):
    name: str
    run: Callable[[], Iterator[Event]]
    seconds: float  # the expected duration


def bounds(settings: Settings) -> tuple[int, int]:
    """Return the smallest and the largest size to tune, in bits."""
    if settings.bits:
        return min(settings.bits), max(settings.bits)
    assert isinstance(settings.max_bits, int)
    return settings.min_bits or 1, settings.max_bits


def k_sizes(settings: Settings) -> list[int]:
    """Return the sizes at which to tune k."""
    low, high = bounds(settings)
    walked = ladder(settings.min_bits or SMALLEST_K_BITS, high) or ladder(low, high)
    return sorted(set(settings.bits)) or walked


def _auto_sizes(settings: Settings) -> list[int]:
    """Return the sizes at which the algorithms are compared to tune `auto`."""
    low, high = bounds(settings)
    fine = thresholds.fine_sizes(low, min(high, 2**17))
    return (
        sorted(set(settings.bits))
        or fine + ladder(max(low, 2**17 + 1), high)[::2]
        or k_sizes(settings)
    )


def _gain_sizes(settings: Settings, seed: int) -> list[int]:
    """Return the sizes at which to measure the gain.

    With --bits, pick from the sizes that the user gave. Otherwise spread random sizes over the
    tuned range. The random sizes stop at 2^24 bits, or at the start of the range if that is larger.
    """
    tuned_at, rng = k_sizes(settings), Random(seed)
    if settings.bits:
        return tuned_at[:: -(-len(tuned_at) // GAIN_SIZES)]
    low, high = log2(tuned_at[0]), log2(min(tuned_at[-1], max(2**24, tuned_at[0])))
    spread = (low + (high - low) * (i + rng.random()) / GAIN_SIZES for i in range(GAIN_SIZES))
    return sorted({round(2**power) for power in spread})


def _gain_algorithms(settings: Settings) -> tuple[str, ...]:
    """Return the algorithms that are timed to measure the gain from the new tuning."""
    return ("ssa", "auto") if settings.stage in ("thresholds", "all") else ("ssa",)


def _gain(job: Job, settings: Settings) -> Iterator[Event]:
    """Time the new tuning against the built-in tuning and the tuning in force.

    Yield `TuningRejected` if the new tuning is clearly slower than the tuning in force.
    """
    tuner, rivals = job.tuner, {"untuned": job.built_in}
    if job.in_force != job.built_in:
        rivals["profile"] = job.in_force
    is_slower = False
    for algorithm in _gain_algorithms(settings):
        yield events.StageStarted("gain", tuner.operation, algorithm)
        tunings, sets = rivals | {"tuned": tuner.tuning}, []
        candidates = [Candidate(name, tuner.routine(algorithm, t)) for name, t in tunings.items()]
        for bits in _gain_sizes(settings, tuner.seed):
            sets.append((yield from tuner.enter(TrialSet("gain", bits, candidates, algorithm))))
        yield from tuner.sweep()
        found = {
            name: gains.mean_gain([(s.trials[name], s.trials["tuned"]) for s in sets])
            for name in rivals
        }
        over_profile = found.get("profile")
        yield events.Gain(
            tuner.operation, algorithm, *found["untuned"], over_profile and (*over_profile,)
        )
        over_in_force = over_profile or found["untuned"]
        is_slower |= over_in_force.differs_from_one and over_in_force.value < 1
    if is_slower:
        yield events.TuningRejected(tuner.operation)


def _expected(tuner: Tuner, sizes: Sequence[int], candidates: float, slower: float = 1) -> float:
    """Estimate the total seconds that a stage needs to time its candidates at all the sizes.

    `candidates` is the number of routines timed at each size. The callers' values for this number
    are fitted to the duration of each stage with default settings. `slower` is a factor: the time
    of one candidate divided by the time that SSA's cost model predicts.
    """
    ssa = tuner.routine("ssa")
    calls = (slower * max(ssa.plan(tuner.lengths(bits)).cost, 1) / 1e9 for bits in sizes)
    return sum(
        (SAMPLING.rounds(call) + EXTRA_ROUNDS * SAMPLING.is_in_every_sweep(call))
        * (candidates * timing.duration(call) * CHECKING + ROUND_SECONDS)
        for call in calls
    )


def stages(job: Job, settings: Settings) -> list[TuningStage]:
    """Return the stages to run, in order. Each stage builds on the result of the previous stage."""
    tuner, (low, high) = job.tuner, bounds(settings)
    fine = thresholds.fine_sizes(low, min(high, thresholds.SPLITTING_REACH))
    elements = [dyadic.operand_bits(n) for n in dyadic.element_sizes(high)]
    ks, autos, gain_sizes = (
        k_sizes(settings),
        _auto_sizes(settings),
        _gain_sizes(settings, tuner.seed),
    )
    small, large = [b for b in autos if b <= 2**15], [b for b in autos if b > 2**15]

    def splitting() -> Iterator[Event]:
        # The Python backend and the portable kernel set have no vector version of Classic.
        if tuner.kernels not in (kernels.PYTHON, kernels.NATIVE_SETS[0]):
            yield from thresholds.tune_classic(tuner, low, high)
        yield from thresholds.tune_splitting(tuner, low, high)

    every = [
        ("thresholds", TuningStage(Message("thresholds"), splitting, _expected(tuner, fine, 3.7))),
        (
            "dyadic",
            TuningStage(
                Message("SSA's elements"),
                partial(dyadic.tune_dyadic, tuner, high),
                _expected(tuner, elements, 7, slower=2),
            ),
        ),
        (
            "k",
            TuningStage(
                Message("the best k"), partial(best_k.tune_k, tuner, ks), _expected(tuner, ks, 6)
            ),
        ),
        (
            "thresholds",
            TuningStage(
                Message("the choices of auto"),
                partial(auto.tune_auto, tuner, autos),
                _expected(tuner, small, 8) + _expected(tuner, large, 3),
            ),
        ),
    ]
    seconds = len(_gain_algorithms(settings)) * _expected(tuner, gain_sizes, 2)
    gain = TuningStage(Message("the gain"), partial(_gain, job, settings), seconds)
    return [*(stage for name, stage in every if settings.stage in (name, "all")), gain]


def tune(jobs: Sequence[Job], settings: Settings) -> Iterator[Event]:
    """Improve each job's tuning, and compare the result with the tuning in force."""
    todo = [(job.tuner, stage) for job in jobs for stage in stages(job, settings)]
    start, expected_so_far = sweeps.clock(), 0.0
    for number, (tuner, stage) in enumerate(todo, start=1):
        began, later = sweeps.clock(), sum(stage.seconds for _, stage in todo[number:])
        activity = Message(
            "Stage {number} of {count}: {name}", number=number, count=len(todo), name=stage.name
        )
        for event in stage.run():
            if not isinstance(event, events.Progress):
                yield event
                continue
            # The tuner estimates only the sets of trials that it has started. The remaining work is
            # estimated from the pace so far, which is the real time divided by the expected time.
            spent, left = sweeps.clock() - began, event.seconds_left or 0
            pace = (began - start + PACE_INERTIA) / (expected_so_far + PACE_INERTIA)
            # If the stage seems to be in its last sweeps, the tuner's estimate covers the rest of
            # the stage.
            if tuner.is_sweeping and spent + left > stage.seconds * pace / 2:
                pace = (began + spent + left - start + PACE_INERTIA) / (
                    expected_so_far + stage.seconds + PACE_INERTIA
                )
            else:
                left = max(left, stage.seconds * pace - spent)
            yield events.Progress(activity, left + later * pace)
        expected_so_far += stage.seconds
