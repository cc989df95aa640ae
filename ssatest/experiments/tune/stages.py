"""The experiment of `ssatest tune-k`: its stages from the inside out, and what they gain."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import log2
from random import Random

from ssatest.experiments.tune import best_k, dyadic, thresholds
from ssatest.experiments.tune.contest import EFFORT, Candidate, Lab
from ssatest.harness.ladder import ladder
from ssatest.results import events, noise
from ssatest.results.events import Event, Settings
from ssatest.routines import kernels
from ssatest.routines.tuning import Tuning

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


def _gain(lab: Lab, untuned: Tuning, settings: Settings) -> Iterator[Event]:
    """Measure afresh, at sizes between those that were tuned if there are any."""
    yield events.StageStarted("gain", lab.operation)
    tuned_at, rng = k_sizes(settings), Random(lab.seed)
    low, high = log2(tuned_at[0]), log2(min(tuned_at[-1], max(2**24, tuned_at[0])))
    spread = (low + (high - low) * (i + rng.random()) / GAIN_SIZES for i in range(GAIN_SIZES))
    sizes = (
        tuned_at[:GAIN_SIZES] if settings.bits else sorted({round(2**power) for power in spread})
    )
    for algorithm in ("ssa", "auto") if settings.stage in ("thresholds", "all") else ("ssa",):
        pair = [
            Candidate("untuned", lab.routine(algorithm, untuned)),
            Candidate("tuned", lab.routine(algorithm)),
        ]
        ratios = []
        for bits in sizes:
            results = yield from lab.contest("gain", bits, pair, algorithm)
            samples = {result.candidate.name: result.samples for result in results}
            ratios.append(noise.ratio_of(samples["untuned"], samples["tuned"]))
        overall = ratios[0] if len(ratios) == 1 else noise.mean_ratio([r.value for r in ratios])
        yield events.Gain(lab.operation, algorithm, *overall)


def _weight(lab: Lab, sizes: Sequence[int], candidates: float) -> float:
    """Estimate the seconds that a contest of about so many candidates at each size takes."""
    ssa = lab.routine("ssa")
    return sum(
        candidates * EFFORT.duration(max(ssa.plan(lab.shape(bits)).cost, 1) / 1e9) for bits in sizes
    )


def steps(
    lab: Lab, untuned: Tuning, settings: Settings
) -> list[tuple[Callable[[], Iterator[Event]], float]]:
    """Return what to do, in order, each with an estimate of its seconds."""
    low, high = bounds(settings)
    fine = thresholds.fine_sizes(low, min(high, thresholds.SPLITTING_REACH))
    elements = [8 * n for n in dyadic.element_sizes(high)]
    has_lanes = lab.kernels not in (kernels.PYTHON, kernels.NATIVE_SETS[0])
    ks, autos = k_sizes(settings), _auto_sizes(settings)
    auto_weight = _weight(lab, [b for b in autos if b <= 2**17], 4) + _weight(lab, autos, 2)
    plan = [
        ("thresholds" if has_lanes else "", partial(thresholds.tune_classic, lab, low, high), 1.0),
        ("thresholds", partial(thresholds.tune_splitting, lab, low, high), _weight(lab, fine, 4)),
        ("dyadic", partial(dyadic.tune_dyadic, lab, high), _weight(lab, elements, 12)),
        ("k", partial(best_k.tune_k, lab, ks), _weight(lab, ks, 5)),
        ("thresholds", partial(thresholds.tune_auto, lab, autos), auto_weight),
    ]
    chosen = [
        (step, weight) for stage, step, weight in plan if stage and settings.stage in (stage, "all")
    ]
    return [*chosen, (partial(_gain, lab, untuned, settings), _weight(lab, ks[2:-4:3], 4) + 0.1)]


def tune(labs: Sequence[tuple[Lab, Tuning]], settings: Settings) -> Iterator[Event]:
    """Improve each lab's tuning, and compare it with the untuned one beside it."""
    todo = [step for lab, untuned in labs for step in steps(lab, untuned, settings)]
    left = sum(weight for _, weight in todo)
    for step, weight in todo:
        start, left = time.monotonic(), left - weight
        for event in step():
            yield event
            if isinstance(event, events.StageStarted | events.Winner):
                yield events.Progress(
                    event.stage, left + max(weight - (time.monotonic() - start), weight / 10)
                )
