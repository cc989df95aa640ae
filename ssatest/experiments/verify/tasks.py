"""What `ssatest verify` has the worker do."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from ssatest.experiments.verify.cases import HardCase, Product
from ssatest.harness.beacon import Beacon
from ssatest.harness.bench import Bench
from ssatest.harness.forecast import Forecast
from ssatest.routines.base import LIMB_BITS, Routine, Shape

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


@dataclass(frozen=True)
class Rules:
    seed: int
    timeout: float | None
    longest_call: float  # a routine is spared the sizes that would take it longer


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


def _takes(subject: Subject, shape: Shape, rules: Rules) -> bool:
    new = shape.a_bits > max(subject.largest_bits, PYTHON_ORACLE_BITS)
    first_time_allowance = 4 if new else 1
    return subject.forecast.seconds(shape.a_bits) <= rules.longest_call * first_time_allowance


def try_cases(
    beacon: Beacon, cases: Sequence[HardCase], subjects: list[Subject], rules: Rules, seconds: float
) -> list[Subject]:
    """Try cases until they or the seconds run out; the beacon's position says how many.

    Raises Blamed, and then the position is that of the failing case.
    """
    end = time.monotonic() + seconds
    for position, case in enumerate(cases):
        beacon.position = position
        product = case.product()
        shape, bits = product.shape, LIMB_BITS * case.an
        bench = _bench(beacon, product, [subject.routine for subject in subjects], rules.seed)
        for index, subject in enumerate(subjects):
            if _takes(subject, shape, rules):
                timeout = subject.forecast.timeout(bits, rules.timeout, LEAST_TIMEOUT)
                nanoseconds, _ = bench.call(index, 1, timeout)
                subject.cases += 1
                subject.largest_bits = max(subject.largest_bits, bits)
                telling = case.bn in (0, case.an) and case.pattern in (
                    "random",
                    "largest_coefficients",
                )
                if telling and bits >= max(2**13, 1.5 * subject.forecast.last_bits):
                    subject.forecast.learn(bits, max(nanoseconds, 1) / 1e9)
        if time.monotonic() > end:
            break
    beacon.position += 1
    return subjects
