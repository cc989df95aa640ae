"""The experiment of `ssatest tune-k`: its stages from the inside out, and what they gain."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import log2
from random import Random

from msgspec.structs import replace

from ssatest.engine import kernels
from ssatest.engine.tuning import Tuning
from ssatest.experiments.tune import best_k, dyadic, thresholds
from ssatest.experiments.tune.tuner import SAMPLING, Candidate, TrialSet, Tuner
from ssatest.harness import sweeps
from ssatest.harness.ladder import ladder
from ssatest.harness.worker import timing
from ssatest.results import events, noise, ratios
from ssatest.results.events import Event, Settings

STAGES = ("k", "dyadic", "thresholds", "all")
SMALLEST_K_BITS = 2**12  # below this a single k is plausible
GAIN_SIZES = 8


def bounds(settings: Settings) -> tuple[int, int]:
    if settings.bits:
        return min(settings.bits), max(settings.bits)
    assert isinstance(settings.max_bits, int)
    return settings.min_bits or 1, settings.max_bits


def k_sizes(settings: Settings) -> list[int]:
    low, high = bounds(settings)
    walked = ladder(settings.min_bits or SMALLEST_K_BITS, high) or ladder(low, high)
    return sorted(set(settings.bits)) or walked


def _auto_sizes(settings: Settings) -> list[int]:
    low, high = bounds(settings)
    fine = thresholds.fine_sizes(low, min(high, 2**17))
    return (
        sorted(set(settings.bits))
        or fine + ladder(max(low, 2**17 + 1), high)[::2]
        or k_sizes(settings)
    )


def _gain(tuner: Tuner, untuned: Tuning, settings: Settings) -> Iterator[Event]:
    """Measure afresh, at sizes between those that were tuned if there are any."""
    yield events.StageStarted("gain", tuner.operation)
    tuned_at, rng = k_sizes(settings), Random(tuner.seed)
    low, high = log2(tuned_at[0]), log2(min(tuned_at[-1], max(2**24, tuned_at[0])))
    spread = (low + (high - low) * (i + rng.random()) / GAIN_SIZES for i in range(GAIN_SIZES))
    sizes = (
        tuned_at[:GAIN_SIZES] if settings.bits else sorted({round(2**power) for power in spread})
    )
    for algorithm in ("ssa", "auto") if settings.stage in ("thresholds", "all") else ("ssa",):
        pair = [
            Candidate("untuned", tuner.routine(algorithm, untuned)),
            Candidate("tuned", tuner.routine(algorithm)),
        ]
        contests = []
        for bits in sizes:
            contests.append((yield from tuner.enter(TrialSet("gain", bits, pair, algorithm))))
        yield from tuner.sweep(contests)
        gains = [ratios.ratio(*contest.trials) for contest in contests]
        overall = gains[0] if len(gains) == 1 else noise.mean_ratio([g.value for g in gains])
        yield events.Gain(tuner.operation, algorithm, *overall)


def _weight(tuner: Tuner, sizes: Sequence[int], candidates: float) -> float:
    """Estimate the seconds that a contest of about so many candidates at each size takes."""
    ssa = tuner.routine("ssa")
    calls = (max(ssa.plan(tuner.lengths(bits)).cost, 1) / 1e9 for bits in sizes)
    return sum(1.5 * candidates * SAMPLING.rounds(call) * timing.duration(call) for call in calls)


def steps(
    tuner: Tuner, untuned: Tuning, settings: Settings
) -> list[tuple[Callable[[], Iterator[Event]], float]]:
    """Return what to do, in order, each with an estimate of its seconds."""
    low, high = bounds(settings)
    fine = thresholds.fine_sizes(low, min(high, thresholds.SPLITTING_REACH))
    elements = [8 * n for n in dyadic.element_sizes(high)]
    has_lanes = tuner.kernels not in (kernels.PYTHON, kernels.NATIVE_SETS[0])
    ks, autos = k_sizes(settings), _auto_sizes(settings)
    auto_weight = _weight(tuner, [b for b in autos if b <= 2**17], 4) + _weight(tuner, autos, 2)
    plan = [
        (
            "thresholds" if has_lanes else "",
            partial(thresholds.tune_classic, tuner, low, high),
            1.0,
        ),
        (
            "thresholds",
            partial(thresholds.tune_splitting, tuner, low, high),
            _weight(tuner, fine, 4),
        ),
        ("dyadic", partial(dyadic.tune_dyadic, tuner, high), _weight(tuner, elements, 12)),
        ("k", partial(best_k.tune_k, tuner, ks), _weight(tuner, ks, 5)),
        ("thresholds", partial(thresholds.tune_auto, tuner, autos), auto_weight),
    ]
    chosen = [
        (step, weight) for stage, step, weight in plan if stage and settings.stage in (stage, "all")
    ]
    return [
        *chosen,
        (partial(_gain, tuner, untuned, settings), _weight(tuner, ks[2:-4:3], 4) + 0.1),
    ]


def tune(tuners: Sequence[tuple[Tuner, Tuning]], settings: Settings) -> Iterator[Event]:
    """Improve each tuner's tuning, and compare it with the untuned one beside it."""
    todo = [step for tuner, untuned in tuners for step in steps(tuner, untuned, settings)]
    left = sum(weight for _, weight in todo)
    for step, weight in todo:
        start, left = sweeps.clock(), left - weight
        for event in step():
            seconds_left = left + max(weight - (sweeps.clock() - start), weight / 10)
            if isinstance(event, events.Progress):
                yield replace(event, seconds_left=seconds_left)
                continue
            yield event
            if isinstance(event, events.StageStarted | events.FirstPass):
                yield events.Progress(event.stage, seconds_left)
