"""Tuning which algorithm `auto` picks at each size."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import isqrt

from msgspec.structs import replace

from ssatest.engine import registry
from ssatest.engine.lengths import LIMB_BITS
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import MAX_HANDOVERS, Handover, Tuning
from ssatest.experiments.tune import gains
from ssatest.experiments.tune.thresholds import SPLITTING_REACH, STAGE
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.results.events import Choices, Event, StageStarted, Threshold

# An algorithm is no longer timed once it is this many times slower than the best, provided that its
# time also grows faster, so that it cannot catch up.
DROPPED_AT = 2.5
# A change of algorithm must save at least this much, summed over the sizes. A saving of 0.05 is 5%
# of the best time at one size. Without this penalty, noise would cause a change at every size.
SWITCH_PENALTY = 0.05


def best_sequence(times: Sequence[Mapping[str, float]]) -> list[str]:
    """Return an algorithm for each size, given the times of the algorithms at each size.

    Minimise the total relative loss against the fastest algorithm at each size. Every change of
    algorithm adds SWITCH_PENALTY to that total.

    >>> best_sequence([{"a": 1, "b": 2}, {"a": 1.03, "b": 1}, {"a": 1, "b": 1.1}, {"a": 2, "b": 1}])
    ['a', 'a', 'a', 'b']
    """
    # For each algorithm, keep the cheapest sequence that ends in that algorithm, with its loss.
    paths: dict[str, tuple[float, list[str]]] = {"": (0, [])}
    for at_size in times:
        least, extended = min(at_size.values()), {}
        for name, seconds in at_size.items():
            switches = ((c + SWITCH_PENALTY * (last != name), p) for last, (c, p) in paths.items())
            loss, path = min(switches)
            extended[name] = (loss + seconds / least - 1, [*path, name])
        paths = extended
    return min(paths.values())[1]


def _picked(tuner: Tuner, bits: int, tuning: Tuning | None = None) -> str:
    """Return the algorithm that `auto` really runs at a size.

    This can differ from the tuning's choice, because `auto` skips the FFT where the FFT needs too
    much scratch.
    """
    return tuner.routine("auto", tuning).plan(tuner.lengths(bits)).chosen or ""


def _in_reach(tuner: Tuner, name: str, bits: int) -> bool:
    """Tell whether an algorithm is worth timing at a size.

    Return False if the algorithm would take minutes, or needs more memory than `auto` allows.
    """
    if name == "fft":
        return _picked(tuner, bits, replace(tuner.tuning, auto=(Handover(1, name),))) == name
    return registry.BY_NAME[name].kind is Kind.TRANSFORM or bits <= 2 * SPLITTING_REACH


def _is_gain(stretch: Sequence[TrialSet], was: str, new: str, *, is_isolated: bool) -> bool:
    """Tell whether a stretch of neighbouring sizes should switch to another algorithm.

    `was` names the old algorithm, and `new` names its replacement. `is_isolated` is true if the
    stretch has a measured size on each side, and the replacement is the best choice at neither of
    those two sizes. The speed-up must then show at two or more sizes.
    """
    pairs = [(s.trials[was], s.trials[new]) for s in stretch if was in s.trials]
    # The old algorithm has no trial if it was dropped for being far slower at a smaller size.
    if len(pairs) < len(stretch):
        return True
    confirmed = sum(gains.is_shown([pair]) for pair in pairs)
    return gains.is_shown(pairs) and (confirmed > 1 or not is_isolated)


def _changes(sets: Sequence[TrialSet], old: Mapping[int, str]) -> dict[int, str]:
    """Return the new algorithm for each size at which the old choice is shown to be slower."""
    best = best_sequence([{t.algorithm: t.seconds for t in s.final} for s in sets])
    changes: dict[int, str] = {}
    for (was, new), group in groupby(range(len(sets)), lambda i: (old[sets[i].bits], best[i])):
        indices = list(group)
        before, after = indices[0] - 1, indices[-1] + 1
        is_isolated = before >= 0 and after < len(sets) and new not in (best[before], best[after])
        stretch = sets[before + 1 : after]
        if was != new and _is_gain(stretch, was, new, is_isolated=is_isolated):
            changes |= {trials.bits: new for trials in stretch}
    return changes


def _handovers(tuning: Tuning, sizes: Sequence[int], changes: Mapping[int, str]) -> list[Handover]:
    """Return the thresholds of `auto` after applying `changes`, which maps sizes to algorithms.

    A new threshold lies at the geometric mean of two neighbouring measured sizes.
    """
    steps = [step for step in tuning.auto if step.bits < sizes[0]]
    steps.append(Handover(sizes[0], changes.get(sizes[0], tuning.automatic(sizes[0]))))
    for x, y in pairwise(sizes):
        if x in changes or y in changes:
            steps.append(Handover(isqrt(x * y) + 1, changes.get(y, tuning.automatic(y))))
        else:
            steps += [step for step in tuning.auto if x < step.bits <= y]
    later = [step for step in tuning.auto if step.bits > sizes[-1]]
    last, beyond = steps[-1].algorithm, sizes[-1] + LIMB_BITS
    # Only a transform may stay the choice above the sizes that were measured.
    holds_on = not later and len(sizes) > 1 and registry.BY_NAME[last].kind is Kind.TRANSFORM
    if sizes[-1] in changes and not holds_on:
        later = [Handover(beyond, tuning.automatic(beyond)), *(s for s in later if s.bits > beyond)]
    every = pairwise([Handover(1, registry.BASE.name), *steps, *later])
    return [step for before, step in every if step.algorithm != before.algorithm]


def tune_auto(tuner: Tuner, sizes: Sequence[int]) -> Iterator[Event]:
    """Find the fastest algorithm at each size, and update the thresholds of `auto`.

    Outside the measured range `auto` stays as it was, with one exception. If SSA, the FFT or the
    NTT wins at the largest size, that algorithm can also become the choice above that size.
    """
    yield StageStarted(STAGE, tuner.operation, "auto")
    running, sets = list(registry.names(Kind.BASE, Kind.SPLITTING, Kind.TRANSFORM)), []
    for bits in sizes:
        able = (name for name in running if _in_reach(tuner, name, bits))
        candidates = [Candidate(name, tuner.routine(name)) for name in able]
        sets.append((yield from tuner.enter(TrialSet(STAGE, bits, candidates, "auto"))))
        best = registry.BY_NAME[sets[-1].winner.algorithm]
        for name, entry in sets[-1].ranking.items():
            if registry.BY_NAME[name].exponent > best.exponent and entry.over_fastest > DROPPED_AT:
                running.remove(name)
    yield from tuner.sweep()
    old = {bits: _picked(tuner, bits) for bits in sizes}
    steps = _handovers(tuner.tuning, sizes, _changes(sets, old))
    if len(steps) <= MAX_HANDOVERS:
        tuner.tuning = replace(tuner.tuning, auto=tuple(steps))
    yield from (Threshold(tuner.operation, "auto", s.algorithm, s.bits) for s in tuner.tuning.auto)
    yield Choices(tuner.operation, {bits: (old[bits], _picked(tuner, bits)) for bits in sizes})
