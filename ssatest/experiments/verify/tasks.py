"""What `ssatest verify` has the worker do."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from ssatest.engine.shape import LIMB_BITS
from ssatest.experiments.verify.cases import SWEPT_LIMBS, HardCase, Product
from ssatest.harness.forecast import Forecast
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_product import CheckedProduct
from ssatest.routines.protocol import Routine

LEAST_TIMEOUT = 5.0

# Up to here every result is also compared with Python's own. Past it the residue check decides.
ALWAYS_COMPARED_BITS = 2**15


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


def _checked(
    status: CallStatus, product: Product, routines: Sequence[Routine], seed: int
) -> CheckedProduct:
    checked = CheckedProduct(status, product, routines, seed)
    if product.shape.a_bits <= ALWAYS_COMPARED_BITS:
        checked.trust_python()
    return checked


def try_product(
    status: CallStatus, product: Product, routine: Routine, seed: int, timeout: float
) -> None:
    """Raises RoutineFailed if the routine fails on it."""
    _checked(status, product, [routine], seed).call(0, 1, timeout)


def _takes(subject: Subject, case: HardCase) -> bool:
    """A slow routine skips long operands, or they would take all the time from the short ones."""
    predicted = subject.forecast.seconds(LIMB_BITS * case.an)
    return case.an <= SWEPT_LIMBS or predicted <= subject.credit


def _try_case(status: CallStatus, case: HardCase, subjects: list[Subject], rules: Rules) -> None:
    start, bits = time.monotonic(), LIMB_BITS * case.an
    checked = _checked(
        status, case.product(), [subject.routine for subject in subjects], rules.seed
    )
    telling = case.bn in (0, case.an) and case.pattern == "random"
    for index, subject in enumerate(subjects):
        if _takes(subject, case):
            timeout = subject.forecast.timeout(bits, rules.timeout, LEAST_TIMEOUT)
            seconds = max(checked.call(index, 1, timeout)[0], 1) / 1e9
            subject.cases += 1
            subject.largest_bits = max(subject.largest_bits, bits)
            subject.credit -= seconds
            if telling and bits >= max(2**12, 1.5 * subject.forecast.last_bits):
                subject.forecast.learn(bits, seconds)
    if case.an <= SWEPT_LIMBS:
        for subject in subjects:
            subject.credit += 2 * (time.monotonic() - start) / len(subjects)


def try_cases(
    status: CallStatus,
    cases: Sequence[HardCase],
    subjects: list[Subject],
    rules: Rules,
    seconds: float,
) -> list[Subject]:
    """Try cases until they or the seconds run out; the status's position says how many.

    Raises RoutineFailed, and then the position is that of the failing case.
    """
    end = time.monotonic() + seconds
    for position, case in enumerate(cases):
        status.position = position
        if any(_takes(subject, case) for subject in subjects):
            _try_case(status, case, subjects, rules)
        if time.monotonic() > end:
            break
    status.position += 1
    return subjects
