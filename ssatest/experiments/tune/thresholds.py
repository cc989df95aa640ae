"""The stage `thresholds`: where each algorithm takes over from a simpler one."""

from collections.abc import Generator, Iterator, Sequence
from itertools import pairwise
from math import isqrt

from msgspec.structs import replace

from ssatest.experiments.tune.contest import Candidate, Lab
from ssatest.results import analysis
from ssatest.results.events import Event, StageStarted, Threshold
from ssatest.results.run import Curve
from ssatest.routines import registry
from ssatest.routines.base import LIMB_BITS
from ssatest.routines.registry import Kind
from ssatest.routines.tuning import MAX_AUTO_STEPS, NEVER, Step

STAGE = "thresholds"
LONGEST_ROWS = 32 * LIMB_BITS  # Classic has no assembly past this
SPLITTING_REACH = 2**18  # the splitting algorithms take over below this, or never
CLEAR_WINS = 5  # after this many in a row, a larger size will not change the threshold
HOPELESS = 2.5  # times the best: an algorithm that grows faster than the best will not catch up


def fine_sizes(low: int, high: int) -> list[int]:
    """Return sizes in whole limbs, four to the octave, from `low` to `high`.

    >>> fine_sizes(1000, 2048)
    [1024, 1216, 1472, 1728, 2048]
    """
    steps = {LIMB_BITS * round(2 ** (step / 4)) for step in range(8, 125)}
    sizes = sorted(steps | {LONGEST_ROWS + LIMB_BITS})  # Classic's time jumps there
    return [bits for bits in sizes if low <= bits <= high]


def _threshold(
    lab: Lab,
    subject: str,
    sizes: Sequence[int],
    current: int,
    candidates: tuple[Candidate, Candidate],
) -> Generator[Event, None, int]:
    """Return where the second of a pair takes over. Sizes on one side of it can only bound it."""
    if not sizes:
        return current
    yield StageStarted(STAGE, lab.operation, subject)
    wins = 0
    old, new = curves = [Curve(candidate.name, {}) for candidate in candidates]
    for bits in sizes:
        for result in (yield from lab.contest(STAGE, bits, candidates, subject)):
            curves[candidates.index(result.candidate)].seconds[bits] = result.seconds
        wins = wins + 1 if new.seconds[bits] < 0.97 * old.seconds[bits] else 0
        if wins == CLEAR_WINS:
            break
    found = analysis.takeover(old, new)
    if found is None:
        found = max(current, sizes[-1] + LIMB_BITS)
    elif found == sizes[0]:
        found = min(current, found)
    yield Threshold(lab.operation, subject, new.algorithm, found)
    return found


def tune_classic(lab: Lab, low: int, high: int) -> Iterator[Event]:
    """Find where Classic in vector lanes takes over from Classic in rows."""
    rows = Candidate(
        "classic-rows", lab.routine("classic", replace(lab.tuning, vector_classic=NEVER))
    )
    lanes = Candidate(
        "classic-lanes", lab.routine("classic", replace(lab.tuning, vector_classic=1))
    )
    sizes = [
        bits
        for bits in range(8 * LIMB_BITS, LONGEST_ROWS + 1, 2 * LIMB_BITS)
        if low <= bits <= high
    ]
    found = yield from _threshold(lab, "classic", sizes, lab.tuning.vector_classic, (rows, lanes))
    lab.tuning = replace(lab.tuning, vector_classic=found)


def tune_splitting(lab: Lab, low: int, high: int) -> Iterator[Event]:
    """For each splitting algorithm in turn: one level of it, against the one before it."""
    below = Step(4 * LIMB_BITS, registry.ALGORITHMS[0].name)
    for index, name in enumerate(registry.names(Kind.SPLITTING)):
        steps = list(lab.tuning.thresholds)
        one_level = replace(
            lab.tuning, thresholds=(*steps[:index], Step(NEVER, name), *steps[index + 1 :])
        )
        pair = (
            Candidate(below.algorithm, lab.routine(below.algorithm)),
            Candidate(name, lab.routine(name, one_level)),
        )
        sizes = fine_sizes(max(low, below.bits), min(high, SPLITTING_REACH))
        found = yield from _threshold(lab, name, sizes, steps[index].bits, pair)
        below = steps[index] = Step(max(found, below.bits), name)
        lab.tuning = replace(lab.tuning, thresholds=tuple(steps))


def tune_auto(lab: Lab, sizes: Sequence[int]) -> Iterator[Event]:
    """Find the fastest algorithm at each size. Outside the sizes, `auto` stays as it was."""
    yield StageStarted(STAGE, lab.operation, "auto")
    names = list(registry.names(Kind.BASE, Kind.SPLITTING, Kind.TRANSFORM))
    curves = {name: Curve(name, {}) for name in names}
    for bits in sizes:
        candidates = [Candidate(name, lab.routine(name)) for name in names if _in_reach(name, bits)]
        results = yield from lab.contest(STAGE, bits, candidates, "auto")
        best = registry.BY_NAME[results[0].candidate.name]
        for result in results:
            name = result.candidate.name
            curves[name].seconds[bits] = result.seconds
            grows_faster = registry.BY_NAME[name].exponent > best.exponent
            if grows_faster and result.seconds > HOPELESS * results[0].seconds:
                names.remove(name)

    penalty = analysis.SWITCH_PENALTY / 2
    while (
        len(steps := _merged(lab, analysis.reigns(list(curves.values()), penalty))) > MAX_AUTO_STEPS
    ):
        if penalty > 1e3:  # it was full before
            return
        penalty *= 2
    lab.tuning = replace(lab.tuning, auto=steps)
    yield from (Threshold(lab.operation, "auto", step.algorithm, step.bits) for step in steps)


def _in_reach(name: str, bits: int) -> bool:
    """Spare an algorithm the sizes that would take it minutes, even if it has not lost yet."""
    return registry.BY_NAME[name].kind is Kind.TRANSFORM or bits <= 2 * SPLITTING_REACH


def _merged(lab: Lab, reigns: Sequence[analysis.Reign]) -> tuple[Step, ...]:
    """Return the old steps with these reigns in their midst, each starting between two sizes."""
    first, beyond = reigns[0].first, reigns[-1].last + LIMB_BITS
    steps = [step for step in lab.tuning.auto if step.bits < first]
    steps.append(Step(first, reigns[0].algorithm))
    steps += [Step(isqrt(x.last * y.first) + 1, y.algorithm) for x, y in pairwise(reigns)]
    later = [step for step in lab.tuning.auto if step.bits > beyond]
    # Only a transform may hold on upwards, where nothing was measured.
    if (
        later
        or len(reigns) == 1
        or registry.BY_NAME[reigns[-1].algorithm].kind is not Kind.TRANSFORM
    ):
        steps += [Step(beyond, lab.tuning.automatic(beyond)), *later]
    base = Step(1, registry.ALGORITHMS[0].name)
    return tuple(
        step for before, step in pairwise([base, *steps]) if step.algorithm != before.algorithm
    )
