"""The stage `k`: time every plausible k at each size, and fit the cost model to those times.

The *cost model* is the formula by which SSA predicts its time for each k, in order to choose k. A
*trial* is the timing of one k at one size.

The best k can change between any two measured sizes, so a table of winners is not enough. The cost
model knows at which operand sizes SSA's elements get longer, so the trials only have to set the
model's constants.
"""

from collections.abc import Iterator, Sequence
from math import exp, log
from statistics import fmean

from msgspec.structs import replace

from ssatest.engine.tuning import Tuning
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.results.events import Choices, Event, StageStarted

STAGE = "k"
PLAUSIBLE = 1.3  # a k is timed if the model rates it within this factor of the best
LEAST_CANDIDATES = 3
# The weight of the penalty for moving a constant of the cost model away from its current value.
INERTIA = 0.03

Times = dict[int, dict[int, float]]  # the seconds for each size, and within a size for each k


def _costs(tuner: Tuner, tuning: Tuning, bits: int, ks: Sequence[int]) -> dict[int, float]:
    """Return the cost model's prediction for each of these values of k, at one size."""
    return {
        k: max(tuner.routine("ssa", tuning, k=k).plan(tuner.lengths(bits)).cost, 1e-3) for k in ks
    }


def plausible_k(tuner: Tuner, bits: int) -> list[int]:
    """Return the values of k that are worth timing.

    Include the cost model's choice, the two values next to that choice, and any k that the model
    rates nearly as fast. Always include the model's best LEAST_CANDIDATES values.
    """
    possible = tuner.routine("ssa").backend.possible_k(tuner.lengths(bits))
    costs = _costs(tuner, tuner.tuning, bits, possible)
    ranked = sorted(possible, key=costs.__getitem__)
    near = {
        k for k in possible if costs[k] <= PLAUSIBLE * costs[ranked[0]] or abs(k - ranked[0]) == 1
    }
    return sorted(near | set(ranked[:LEAST_CANDIDATES]))


def tune_k(tuner: Tuner, sizes: Sequence[int]) -> Iterator[Event]:
    """Time the plausible values of k at each size, and fit the tuner's cost model to the times."""
    yield StageStarted(STAGE, tuner.operation)
    sets = []
    for bits in sizes:
        ks = plausible_k(tuner, bits)
        candidates = [Candidate("ssa", tuner.routine("ssa", k=k), k) for k in ks]
        sets.append((yield from tuner.enter(TrialSet(STAGE, bits, candidates))))
    yield from tuner.sweep()
    times = {s.bits: {trial.k or 0: trial.seconds for trial in s.final} for s in sets}
    tuner.tuning = calibrate(tuner, times)
    picks = {b: (_picked_k(tuner, b, tuner.first_tuning), _picked_k(tuner, b)) for b in sizes}
    yield Choices(tuner.operation, picks)


def _picked_k(tuner: Tuner, bits: int, tuning: Tuning | None = None) -> str:
    """Return the k that SSA picks at a size, as text. By default, use the tuner's tuning."""
    container = tuner.routine("ssa", tuning).plan(tuner.lengths(bits)).container
    assert container is not None
    return str(container.k)


def _scaled(tuning: Tuning, logs: Sequence[float]) -> Tuning:
    """Return the tuning with the i-th constant of its cost model multiplied by exp(logs[i])."""

    def scale(value: float, power: float) -> float:
        return min(float(f"{value * exp(power):.4g}"), 1e15)

    rows = zip(tuning.dyadic, logs[2:], strict=True)
    return replace(
        tuning,
        level_cost=scale(tuning.level_cost, logs[0]),
        level_cost_per_bit=scale(tuning.level_cost_per_bit, logs[1]),
        dyadic=tuple(replace(row, cost=scale(row.cost, power)) for row, power in rows),
    )


def _misfit(tuner: Tuner, tuning: Tuning, times: Times) -> float:
    """Return a score for how badly a tuning's cost model fits the trials. Lower is better.

    The error of a trial is log(predicted time / measured time). Subtract the mean error at each
    size, because an error that every k shares does not affect the choice of k. Then sum the
    squares. Add a penalty for the time that the model's choice of k would lose.
    """
    total = 0.0
    for bits, measured in times.items():
        costs = _costs(tuner, tuning, bits, list(measured))
        errors = [log(costs[k] / seconds) for k, seconds in measured.items()]
        mean, choice = fmean(errors), min(costs, key=costs.__getitem__)
        total += sum((error - mean) ** 2 for error in errors)
        total += 0.3 * log(measured[choice] / min(measured.values()))
    return total


def calibrate(tuner: Tuner, times: Times) -> Tuning:
    """Return the tuning with its cost model fitted to the measured times.

    Adjust one constant at a time, in ever smaller steps. A constant that no trial depends on keeps
    its value.
    """

    def loss(logs: Sequence[float]) -> float:
        # The two costs of a transform level were never measured directly, so they may move more
        # freely.
        weights = (0.1, 0.1, *(1,) * (len(logs) - 2))
        inertia = INERTIA * sum(w * power**2 for w, power in zip(weights, logs, strict=True))
        return _misfit(tuner, _scaled(tuner.tuning, logs), times) + inertia

    best = [0.0] * (2 + len(tuner.tuning.dyadic))
    least = loss(best)
    for step in (0.4, 0.2, 0.1, 0.1, 0.05, 0.05, 0.02):
        for index in range(len(best)):
            for change in (step, -step):
                while True:
                    trial = [*best[:index], best[index] + change, *best[index + 1 :]]
                    if (value := loss(trial)) >= least:
                        break
                    best, least = trial, value
    return _scaled(tuner.tuning, best)
