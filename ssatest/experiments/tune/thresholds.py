"""The stage `thresholds`: where each algorithm takes over from a simpler one."""

from collections.abc import Generator, Iterator, Sequence

from msgspec.structs import replace

from ssatest.engine import kernels, registry
from ssatest.engine.lengths import LIMB_BITS
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import NEVER, Handover
from ssatest.experiments.tune import gains
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.results.events import Event, StageStarted, Threshold
from ssatest.results.takeover import takeover

STAGE = "thresholds"
# A splitting algorithm takes over below this size in bits, or not at all.
SPLITTING_REACH = 2**18
# The lengths at which vector Classic is timed. If it has not won by the last length, it never will.
CLASSIC_LIMBS = (*range(8, 33, 2), 36, 40, 48, 56, 64, 96, 128, 256)
# A clear win means that the new algorithm takes less than CLEAR_WIN times the old algorithm's time.
# After CLEAR_WINS clear wins in a row, larger sizes cannot change the threshold and are skipped.
CLEAR_WINS, CLEAR_WIN = 5, 0.97


def fine_sizes(low: int, high: int) -> list[int]:
    """Return sizes in whole limbs, four to the octave, from `low` to `high`.

    >>> fine_sizes(1000, 2048)
    [1024, 1216, 1472, 1728, 2048]
    """
    steps = {LIMB_BITS * round(2 ** (step / 4)) for step in range(8, 125)}
    # Above this length, Classic works in strips. Include the first length at which it does so.
    if longest_row := kernels.longest_row_limbs():
        steps.add(LIMB_BITS * (longest_row + 1))
    return [bits for bits in sorted(steps) if low <= bits <= high]


def _shown_to_gain(sets: Sequence[TrialSet], current: int, found: int) -> bool:
    """Tell whether the times justify moving a threshold from the size `current` to `found`.

    Only the measured sizes between the old and the new threshold count.
    """
    between = (s.final for s in sets if min(current, found) <= s.bits < max(current, found))
    return gains.is_shown([(x, y) if found < current else (y, x) for x, y in between])


def _threshold(
    tuner: Tuner,
    subject: str,
    sizes: Sequence[int],
    current: int,
    candidates: tuple[Candidate, Candidate],
    least: int = 1,
) -> Generator[Event, None, int]:
    """Time two candidates, and return the size from which the second should take over.

    `current` is the present threshold, which moves only if the speed-up exceeds the noise. The
    result is never below `least`. If one candidate wins at every measured size, the times give only
    a bound on the threshold.
    """
    if not sizes:
        return max(current, least)
    yield StageStarted(STAGE, tuner.operation, subject)
    wins, sets = 0, []
    for bits in sizes:
        sets.append((yield from tuner.enter(TrialSet(STAGE, bits, candidates, subject))))
        simple, clever = sets[-1].trials.values()
        wins = wins + 1 if clever.seconds < CLEAR_WIN * simple.seconds else 0
        if wins == CLEAR_WINS:
            break
    yield from tuner.sweep()
    found = takeover(*({s.bits: s.final[i].seconds for s in sets} for i in (0, 1)))
    if found is None:
        found = max(current, sets[-1].bits + LIMB_BITS)
    elif found == sizes[0]:
        found = min(current, found)
    found = max(found if _shown_to_gain(sets, current, found) else current, least)
    yield Threshold(tuner.operation, subject, candidates[1].algorithm, found, before=current)
    return found


def tune_classic(tuner: Tuner, low: int, high: int) -> Iterator[Event]:
    """Find the size from which Classic's vector code is faster than its scalar code."""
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
    """Find the threshold of each splitting algorithm, such as Karatsuba.

    Time one level of the algorithm's recursion against the next simpler algorithm.
    """
    below = Handover(4 * LIMB_BITS, registry.BASE.name)
    for name in registry.names(Kind.SPLITTING):
        one_level = tuner.tuning.with_threshold(name, NEVER)
        pair = (
            Candidate(below.algorithm, tuner.routine(below.algorithm)),
            Candidate(name, tuner.routine(name, one_level)),
        )
        sizes = fine_sizes(max(low, below.bits), min(high, SPLITTING_REACH))
        current = tuner.tuning.threshold(name)
        found = yield from _threshold(tuner, name, sizes, current, pair, least=below.bits)
        below, tuner.tuning = Handover(found, name), tuner.tuning.with_threshold(name, found)
