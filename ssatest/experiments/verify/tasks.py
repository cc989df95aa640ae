"""The tasks that `ssatest verify` runs in the worker."""

import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ssatest.experiments.verify.hard_call import BUFFERS, HardCall
from ssatest.experiments.verify.hard_case import HardCase
from ssatest.experiments.verify.product import Product
from ssatest.experiments.verify.scope import Scope
from ssatest.harness.forecast import Forecast
from ssatest.harness.worker import yardstick
from ssatest.harness.worker.call_status import CallStatus
from ssatest.harness.worker.checked_call import Caller, RoutineFailed, open_routine
from ssatest.harness.worker.residues import primes
from ssatest.machine.system import processes
from ssatest.results.events import Fault
from ssatest.routines.opened import Opened
from ssatest.routines.routine import Routine

LEAST_TIMEOUT = 5.0
START_SECONDS = 30.0  # extra time for a first call, which may import or compile
UNFORESEEN_BITS = 2**18  # without a forecast, the timeout grows quadratically from this size

# After a fault of these kinds, the worker's memory is still sound.
HARMLESS = (
    "value",
    "sign",
    "needs_zeroed_output",
    "not_an_integer",
    "out_of_range",
    "flag",
    "conversion",
    "exception",
)


@dataclass
class Subject:
    """A routine under test in one operation, and what is known of its speed."""

    routine: Routine
    scope: Scope
    seed: int
    timeout: float | None  # the user's --timeout, if any
    forecast: Forecast
    least_timeout: float = LEAST_TIMEOUT
    start_seconds: float = START_SECONDS
    slowest: float = 0  # the longest call so far, which may be far above the forecast
    avoided: frozenset[int] = frozenset()  # operands that are known to fail

    def seconds_for(self, product: Product, first: bool) -> float:
        """Return the timeout for testing one product.

        The user's timeout applies if there is one. Otherwise base the timeout on the largest call
        in the test. That call can be larger than the product, because a test may reuse the result
        as an operand, or first fill the destination with another product. If `first` is true, this
        is the routine's first call, which gets extra time for starting up.
        """
        use, bits = product.use, product.lengths.a_bits
        bits = max(bits * (1 + use.fed_back), use.used_bits)
        unforeseen = 1 if self.forecast.history else max(1, bits / UNFORESEEN_BITS) ** 2
        usual = self.least_timeout * unforeseen + 40 * max(
            self.forecast.seconds(bits), self.slowest
        )
        return self.timeout or usual + first * self.start_seconds


class Taken(NamedTuple):
    """The times that a batch of cases took."""

    processor_seconds: float
    clock_seconds: float
    calls: list[float]  # the seconds of each product; 0 if it was skipped as known to fail
    yardstick: float


def _opened(status: CallStatus, subject: Subject) -> Opened:
    """Return the subject's routine, loaded for the operation under test."""
    return open_routine(status, 0, subject.routine, subject.scope.claims.operation)[0]


def _seconds(
    status: CallStatus,
    subject: Subject,
    opened: Opened,
    product: Product,
    touching: Collection[str] = BUFFERS,
) -> float:
    """Compute and check one product, and return the seconds taken. Raises RoutineFailed."""
    status.clear()
    caller = Caller(status, 0, subject.routine, subject.scope.claims.operation)
    timeout = subject.seconds_for(product, caller.is_first_call)
    call = HardCall(caller, opened, product, primes(subject.seed), timeout, touching)
    return max(call.run(), 1) / 1e9


def try_cases(status: CallStatus, subject: Subject, cases: Sequence[HardCase]) -> Taken:
    """Compute and check each case, and return the times taken.

    Raise RoutineFailed at the first fault. `status.position` then holds the index of the case.
    """
    opened, calls = _opened(status, subject), []
    before = yardstick.read()
    processor, clock = processes.processor_seconds(), time.perf_counter()
    with opened.context():
        for position, case in enumerate(cases):
            status.position = position
            product = case.product(subject.scope)
            is_avoided = subject.avoided and {product.a, product.b} & subject.avoided
            calls.append(0 if is_avoided else _seconds(status, subject, opened, product))
    clock, processor = time.perf_counter() - clock, processes.processor_seconds() - processor
    return Taken(processor, clock, calls, (before + yardstick.read()) / 2)


def try_product(
    status: CallStatus, subject: Subject, product: Product, touching: Collection[str] = BUFFERS
) -> Fault | None:
    """Compute and check one product. Return None if the result is right.

    Return the fault if that fault leaves the worker's memory intact. Raise RoutineFailed for other
    faults.
    """
    opened = _opened(status, subject)
    try:
        with opened.context():
            _seconds(status, subject, opened, product, touching)
    except RoutineFailed as failed:
        if failed.fault.kind not in HARMLESS:
            raise
        return failed.fault
    return None
