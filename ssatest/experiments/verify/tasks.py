"""What `ssatest verify` has the worker do."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from ssatest.experiments.verify.cases import SWEPT_LIMBS, HardCase, Product
from ssatest.harness.beacon import Beacon
from ssatest.harness.bench import Bench
from ssatest.harness.forecast import Forecast
from ssatest.routines.base import LIMB_BITS, Routine

LEAST_TIMEOUT = 5.0

# Up to here every result is also compared with Python's own. Past it the residue check decides.
PYTHON_ORACLE_BITS = 2**15


@dataclass
class Subject:
    """A routine under test, and how far it has been tested."""

    routine: Routine
    forecast: Forecast
    cases: int = 0
    largest_bits: int = 0
    credit: float = 0  # seconds to spend on long operands; the short ones earn it


@dataclass(frozen=True)
class Rules:
    seed: int
    timeout: float | None


def _bench(beacon: Beacon, product: Product, routines: Sequence[Routine], seed: int) -> Bench:
    bench = Bench(beacon, product, routines, seed)
    if product.shape.a_bits <= PYTHON_ORACLE_BITS:
        bench.trust_python()
    return bench


def try_product(
    beacon: Beacon, product: Product, routine: Routine, seed: int, timeout: float
) -> None:
    """Raises Blamed if the routine fails on it."""
    _bench(beacon, product, [routine], seed).call(0, 1, timeout)


def _takes(subject: Subject, case: HardCase) -> bool:
    """A slow routine skips long operands, or they would take all the time from the short ones."""
    predicted = subject.forecast.seconds(LIMB_BITS * case.an)
    return case.an <= SWEPT_LIMBS or predicted <= subject.credit


def _try_case(beacon: Beacon, case: HardCase, subjects: list[Subject], rules: Rules) -> None:
    start, bits = time.monotonic(), LIMB_BITS * case.an
    bench = _bench(beacon, case.product(), [subject.routine for subject in subjects], rules.seed)
    telling = case.bn in (0, case.an) and case.pattern == "random"
    for index, subject in enumerate(subjects):
        if _takes(subject, case):
            timeout = subject.forecast.timeout(bits, rules.timeout, LEAST_TIMEOUT)
            seconds = max(bench.call(index, 1, timeout)[0], 1) / 1e9
            subject.cases += 1
            subject.largest_bits = max(subject.largest_bits, bits)
            subject.credit -= seconds
            if telling and bits >= max(2**12, 1.5 * subject.forecast.last_bits):
                subject.forecast.learn(bits, seconds)
    if case.an <= SWEPT_LIMBS:
        for subject in subjects:
            subject.credit += 2 * (time.monotonic() - start) / len(subjects)


def try_cases(
    beacon: Beacon, cases: Sequence[HardCase], subjects: list[Subject], rules: Rules, seconds: float
) -> list[Subject]:
    """Try cases until they or the seconds run out; the beacon's position says how many.

    Raises Blamed, and then the position is that of the failing case.
    """
    end = time.monotonic() + seconds
    for position, case in enumerate(cases):
        beacon.position = position
        if any(_takes(subject, case) for subject in subjects):
            _try_case(beacon, case, subjects, rules)
        if time.monotonic() > end:
            break
    beacon.position += 1
    return subjects
