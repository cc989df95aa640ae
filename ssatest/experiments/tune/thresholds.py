"""The stage `thresholds`: where each algorithm takes over from a simpler one."""

from collections.abc import Generator, Iterator, Sequence
from itertools import pairwise
from math import isqrt

from msgspec.structs import replace

from ssatest.engine import kernels, registry
from ssatest.engine.lengths import LIMB_BITS
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import MAX_HANDOVERS, NEVER, Handover
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.results import analysis
from ssatest.results.events import Event, StageStarted, Threshold
from ssatest.results.run import Curve

STAGE = "thresholds"
SPLITTING_REACH = 2**18  # the splitting algorithms take over below this, or never
CLASSIC_LIMBS = (*range(8, 33, 2), 36, 40, 48, 56, 64, 96, 128, 256)  # lanes win by then, or never
CLEAR_WINS = 5  # after this many in a row, a larger size will not change the threshold
DROPPED_AT = 2.5  # times the best: an algorithm that grows faster than the best will not catch up


def fine_sizes(low: int, high: int) -> list[int]:
    """Return sizes in whole limbs, four to the octave, from `low` to `high`.

    >>> fine_sizes(1000, 2048)
    [1024, 1216, 1472, 1728, 2048]
    """
    steps = {LIMB_BITS * round(2 ** (step / 4)) for step in range(8, 125)}
    if longest_row := kernels.longest_row_limbs():  # past it, Classic goes in strips
        steps.add(LIMB_BITS * (longest_row + 1))
    return [bits for bits in sorted(steps) if low <= bits <= high]


def _curves(names: Sequence[str], contests: Sequence[TrialSet]) -> list[Curve]:
    curves = {name: Curve(name, {}) for name in names}
    for contest in contests:
        for result in contest.results:
            curves[result.candidate.algorithm].seconds[contest.bits] = result.seconds
    return list(curves.values())


def _threshold(
    tuner: Tuner,
    subject: str,
    sizes: Sequence[int],
    current: int,
    candidates: tuple[Candidate, Candidate],
) -> Generator[Event, None, int]:
    """Return where the second of a pair takes over. Sizes on one side of it can only bound it."""
    if not sizes:
        return current
    yield StageStarted(STAGE, tuner.operation, subject)
    wins, contests = 0, []
    for bits in sizes:
        contests.append((yield from tuner.enter(TrialSet(STAGE, bits, candidates, subject))))
        best, other = contests[-1].results
        clear = best.candidate is candidates[1] and best.seconds < 0.97 * other.seconds
        wins = wins + 1 if clear else 0
        if wins == CLEAR_WINS:
            break
    yield from tuner.sweep(contests)
    old, new = _curves([candidate.algorithm for candidate in candidates], contests)
    found = analysis.takeover(old, new)
    if found is None:
        found = max(current, contests[-1].bits + LIMB_BITS)
    elif found == sizes[0]:
        found = min(current, found)
    yield Threshold(tuner.operation, subject, new.algorithm, found)
    return found


def tune_classic(tuner: Tuner, low: int, high: int) -> Iterator[Event]:
    """Find where Classic in vector lanes takes over from Classic in rows."""
    rows = Candidate(
        "classic-rows", tuner.routine("classic", replace(tuner.tuning, vector_classic=NEVER))
    )
    lanes = Candidate(
        "classic-lanes", tuner.routine("classic", replace(tuner.tuning, vector_classic=1))
    )
    sizes = [LIMB_BITS * limbs for limbs in CLASSIC_LIMBS if low <= LIMB_BITS * limbs <= high]
    found = yield from _threshold(
        tuner, "classic", sizes, tuner.tuning.vector_classic, (rows, lanes)
    )
    never = found > LIMB_BITS * CLASSIC_LIMBS[-1]
    tuner.tuning = replace(tuner.tuning, vector_classic=NEVER if never else found)


def tune_splitting(tuner: Tuner, low: int, high: int) -> Iterator[Event]:
    """For each splitting algorithm in turn: one level of it, against the one before it."""
    below = Handover(4 * LIMB_BITS, registry.BASE.name)
    for name in registry.names(Kind.SPLITTING):
        one_level = tuner.tuning.with_threshold(name, NEVER)
        pair = (
            Candidate(below.algorithm, tuner.routine(below.algorithm)),
            Candidate(name, tuner.routine(name, one_level)),
        )
        sizes = fine_sizes(max(low, below.bits), min(high, SPLITTING_REACH))
        found = yield from _threshold(tuner, name, sizes, tuner.tuning.threshold(name), pair)
        below = Handover(max(found, below.bits), name)
        tuner.tuning = tuner.tuning.with_threshold(name, below.bits)


def tune_auto(tuner: Tuner, sizes: Sequence[int]) -> Iterator[Event]:
    """Find the fastest algorithm at each size. Outside the sizes, `auto` stays as it was."""
    yield StageStarted(STAGE, tuner.operation, "auto")
    names = list(registry.names(Kind.BASE, Kind.SPLITTING, Kind.TRANSFORM))
    running, contests = list(names), []
    for bits in sizes:
        able = (name for name in running if _in_reach(tuner, name, bits))
        candidates = [Candidate(name, tuner.routine(name)) for name in able]
        contests.append((yield from tuner.enter(TrialSet(STAGE, bits, candidates, "auto"))))
        best, *others = contests[-1].results
        for result in others:
            algorithm = result.candidate.routine.algorithm
            grows_faster = algorithm.exponent > best.candidate.routine.algorithm.exponent
            if grows_faster and result.seconds > DROPPED_AT * best.seconds:
                running.remove(algorithm.name)
    yield from tuner.sweep(contests)

    curves, penalty = _curves(names, contests), analysis.SWITCH_PENALTY / 2
    while len(steps := _merged(tuner, analysis.winning_ranges(curves, penalty))) > MAX_HANDOVERS:
        if penalty > 1e3:  # it was full before
            return
        penalty *= 2
    tuner.tuning = replace(tuner.tuning, auto=steps)
    yield from (Threshold(tuner.operation, "auto", step.algorithm, step.bits) for step in steps)


def _in_reach(tuner: Tuner, name: str, bits: int) -> bool:
    """Spare an algorithm the sizes that would take it minutes, even if it has not lost yet, and the
    FFT those at which `auto` would pass it over for its scratch."""
    if name == "fft":
        always = replace(tuner.tuning, auto=(Handover(1, name),))
        return tuner.routine("auto", always).plan(tuner.lengths(bits)).chosen == name
    return registry.BY_NAME[name].kind is Kind.TRANSFORM or bits <= 2 * SPLITTING_REACH


def _merged(tuner: Tuner, ranges: Sequence[analysis.WinningRange]) -> tuple[Handover, ...]:
    """Return the old steps with these ranges in their midst, each starting between two sizes."""
    first, beyond = ranges[0].first, ranges[-1].last + LIMB_BITS
    steps = [step for step in tuner.tuning.auto if step.bits < first]
    steps.append(Handover(first, ranges[0].algorithm))
    steps += [Handover(isqrt(x.last * y.first) + 1, y.algorithm) for x, y in pairwise(ranges)]
    later = [step for step in tuner.tuning.auto if step.bits > beyond]
    # Only a transform may hold on upwards, where nothing was measured.
    if (
        later
        or len(ranges) == 1
        or registry.BY_NAME[ranges[-1].algorithm].kind is not Kind.TRANSFORM
    ):
        steps += [Handover(beyond, tuner.tuning.automatic(beyond)), *later]
    base = Handover(1, registry.BASE.name)
    return tuple(
        step for before, step in pairwise([base, *steps]) if step.algorithm != before.algorithm
    )
