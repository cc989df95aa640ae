"""The stage `dyadic`: Kortekaas's second experiment, on how SSA should multiply its elements.

To time a method for one size of element, we run a complete, checked SSA product whose container has
32 such elements (k = COSTED_K). The time per element therefore includes a share of a short
transform.
"""

from collections.abc import Iterator
from math import isqrt
from statistics import median
from typing import get_args

from msgspec.structs import replace

from ssatest.engine import cost_model
from ssatest.engine.backend import DyadicChoice
from ssatest.engine.tuning import COSTED_K, MAX_DYADIC_ROWS, DyadicMethod, DyadicRow
from ssatest.experiments.tune.tuner import Candidate, TrialSet, Tuner
from ssatest.results.events import Choices, Event, StageStarted

STAGE = "dyadic"
ELEMENT_SIZES = [384 * n for n in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256, 512)]
# Once a method is this many times slower than the best, it is not timed at larger sizes. This
# applies only above ELEMENT_SIZES[7], and never to the FFT or to the two forms of SSA.
DROPPED_AT = 6
TUNABLE: tuple[DyadicMethod, ...] = get_args(DyadicMethod)


def element_sizes(max_bits: int) -> list[int]:
    """Return the element sizes that SSA is likely to use on operands of up to `max_bits` bits."""
    return [n for n in ELEMENT_SIZES if n <= max(12 * isqrt(max_bits), ELEMENT_SIZES[3])]


def operand_bits(element_bits: int) -> int:
    """Return the operand size that makes SSA use elements of this size, with k = COSTED_K.

    Each operand fills half of the elements. Each piece has (element_bits - 96) / 2 bits, so
    that the product of two pieces fits in an element with room to spare.
    """
    return (element_bits - 96) // 2 << COSTED_K - 1


def _candidates(tuner: Tuner, n: int, methods: list[str]) -> Iterator[Candidate]:
    """Yield a candidate for each method that SSA can use on elements of n bits.

    The negacyclic method is a nested SSA with a k of its own, so it is tried with several k.
    """
    lengths, natural_k = tuner.lengths(operand_bits(n)), (n // 48).bit_length() // 2
    for method in methods:
        for k in range(max(2, natural_k - 1), natural_k + 3) if method == "negacyclic" else (0,):
            routine = tuner.routine("ssa", k=COSTED_K, dyadic=DyadicChoice(method, k))
            container = routine.plan(lengths).container
            assert container is not None
            if (container.element_bits, container.dyadic, container.dyadic_k or 0) == (
                n,
                method,
                k,
            ):
                yield Candidate(method, routine, k or None, can_win=method in TUNABLE)


def _adopt(tuner: Tuner, trials: TrialSet) -> DyadicRow:
    """Store the winning method for one element size as a row of the tuning, and return the row."""
    best = trials.winner
    method = next(method for method in TUNABLE if method == best.algorithm)
    row = DyadicRow(best.bits, method, float(f"{best.seconds * 1e9:.4g}"), best.k or 0)
    rows = {old.bits: old for old in tuner.tuning.dyadic} | {row.bits: row}
    dyadic = tuple(rows[bits] for bits in sorted(rows))[:MAX_DYADIC_ROWS]
    tuner.tuning = replace(tuner.tuning, dyadic=dyadic)
    return row


def tune_dyadic(tuner: Tuner, max_bits: int) -> Iterator[Event]:
    """Find the fastest method for each element size.

    The sizes go upwards, since the recursive methods depend on the results for smaller elements.
    """
    yield StageStarted(STAGE, tuner.operation)
    methods, before, sets = [*TUNABLE, "acyclic"], tuner.tuning, []
    for n in element_sizes(max_bits):
        candidates = list(_candidates(tuner, n, methods))
        trials = TrialSet(STAGE, operand_bits(n), candidates, element_bits=n)
        sets.append((yield from tuner.enter(trials)))
        least = _adopt(tuner, trials).cost / 1e9
        for trial in trials.trials.values():
            direct = trial.algorithm not in ("fft", "negacyclic", "acyclic")
            if direct and trial.seconds > DROPPED_AT * least and n > ELEMENT_SIZES[7]:
                methods.remove(trial.algorithm)
    yield from tuner.sweep()
    rows = [_adopt(tuner, trials) for trials in sets]
    yield Choices(
        tuner.operation,
        {r.bits: (cost_model.tuned_row(before, r.bits).method, r.method) for r in rows},
    )
    costs = {row.bits: row.cost for row in rows}
    changes = [
        costs[old.bits] / old.cost for old in before.dyadic if old.bits in costs and old.cost
    ]

    # The costs of larger elements and of a transform level were not measured in this stage. Scale
    # them by the median change in the measured costs.
    scale = median(changes) if changes else 1
    tuner.tuning = replace(
        tuner.tuning,
        dyadic=tuple(
            r if r.bits <= n else replace(r, cost=float(f"{r.cost * scale:.4g}"))
            for r in tuner.tuning.dyadic
        ),
        level_cost=before.level_cost * scale,
        level_cost_per_bit=before.level_cost_per_bit * scale,
    )
