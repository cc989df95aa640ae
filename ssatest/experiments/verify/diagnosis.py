"""Diagnosing a failure: shrink its input, retry it in a fresh process, and look for its cause.

To *shrink* an input is to look for a smaller input that causes the same kind of fault.
"""

import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from random import Random

import msgspec

from ssatest.experiments.verify import shrinking, tasks
from ssatest.experiments.verify.distinct import TRIVIAL_BELOW, KnownFaults
from ssatest.experiments.verify.hard_call import BUFFERS
from ssatest.experiments.verify.hard_case import HardCase
from ssatest.experiments.verify.product import Product
from ssatest.experiments.verify.search import Search
from ssatest.experiments.verify.tasks import HARMLESS, Subject
from ssatest.harness.handle import Worker
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.messages import Message, figures
from ssatest.results.events import Fault, Progress

SHRINKING_TIMEOUT = 0.5
LONGEST_SHRINKING_SECONDS = 45  # elapsed time; shrinking.WORK also limits the work
ATTEMPT_WORK, RESTART_WORK = 2e-3, 0.25
ABOUT_BUFFERS = ("overrun", "read_before", "read_past", "input_changed", "needs_zeroed_output")
RANDOM_TRIES = 3


def _attempt(
    worker: Worker, subject: Subject, product: Product, touching: Collection[str] = BUFFERS
) -> Fault | None:
    """Try one product in the worker, and return its fault, or None if the result is right."""
    try:
        return worker.run(tasks.try_product, subject, product, touching)
    except RoutineFailed as failed:
        return failed.fault


def fault_alone(worker: Worker, subject: Subject, product: Product) -> Fault | None:
    """Try a product in a fresh process, and return its fault or None.

    If the routine crashes at a guard page, find out which buffer it overstepped.
    """
    worker.stop()
    fault, side = _attempt(worker, subject, product), product.use.guard
    if not fault or fault.kind != "signal" or side == "none":
        return fault
    unguarded = _attempt(worker, subject, product, ())
    if unguarded and unguarded.kind == "overrun":
        return unguarded
    for name in () if unguarded and unguarded.status != "wrong" else BUFFERS:
        if (found := _attempt(worker, subject, product, (name,))) and found.kind == "signal":
            kind = "read_before" if side == "before" else "read_past"
            return msgspec.structs.replace(found, kind=kind, detail=name)
    return fault


@dataclass
class Diagnosis:
    """The investigation of one failure.

    `product` is the smallest failing input so far, and `fault` is the fault that this input causes.
    """

    worker: Worker
    search: Search
    known: KnownFaults
    case: HardCase
    fault: Fault
    product: Product = field(init=False)
    is_shrunk: bool = False
    fails_alone: bool = True
    only_lengths_matter: bool = False

    def __post_init__(self) -> None:
        subject = self.search.subject
        self.product = self.case.product(subject.scope)
        self._hurried = replace(subject, timeout=None, least_timeout=SHRINKING_TIMEOUT, slowest=0)
        if subject.timeout:
            self._hurried.start_seconds = min(subject.start_seconds, subject.timeout)

    @property
    def input_class(self) -> str:
        """The class of input under which the failure is reported, such as "buffers"."""
        if self.fault.kind in ABOUT_BUFFERS:
            return "buffers"
        of_use = self.product.use.classes if self.fails_alone and self.is_shrunk else ()
        return (*of_use, *self.case.classes(self.search.scope))[0]

    def _fails_on_random(self, product: Product, kind: str, tries: int, kept: int = -1) -> bool:
        """Tell whether random operands of the same lengths cause this kind of fault in every try.

        `kept` is an operand value to preserve: an operand with that value is not made random.
        """
        scope, rng = self.search.scope, Random(self.case.seed)
        for _ in range(tries):
            a, *b = (x if x == kept else scope.random(rng, limbs) for x, limbs in product.operands)
            found = _attempt(
                self.worker, self._hurried, replace(product, a=a, b=b[0] if b else None)
            )
            if not found or found.kind != kind:
                return False
        return True

    def is_known(self, product: Product, fault: Fault) -> bool:
        """Tell whether a fault that was reported before explains this failure."""
        if any(value in self.known.avoided for value, _ in product.operands):
            return True
        is_likely = self.known.may_be_one_of_lengths(fault)
        return is_likely and self._fails_on_random(product, fault.kind, 1)

    def _try_smaller(self, product: Product) -> tuple[Fault | None, float]:
        """Try a shrunk input, and return its fault and the work that the attempt took.

        Work is an estimate in seconds, which effort.py defines. The fault is None if the input
        passes, or if the fault was reported before.
        """
        found, lengths = _attempt(self.worker, self._hurried, product), product.lengths
        work = self.search.work_of(HardCase("random", lengths.a_bits, lengths.shorter_bits, 0))
        if found and found.kind not in HARMLESS:
            work += RESTART_WORK + SHRINKING_TIMEOUT * (found.kind == "timeout")
        # Charge more for a slow routine. An early failure can come before the search has noticed
        # that the routine is slow.
        work = max(work, self._hurried.forecast.seconds(lengths.a_bits) / 4)
        return None if found and self.is_known(product, found) else found, ATTEMPT_WORK + work

    def run(self) -> Iterator[Progress]:
        """Shrink the input, retry it in a fresh process, and see if only its lengths matter."""
        subject, original, first_fault = self.search.subject, self.product, self.fault
        deadline, in_time = time.perf_counter() + LONGEST_SHRINKING_SECONDS, True
        for step in shrinking.shrink(self.case, subject.scope, self.fault, self._try_smaller):
            self.product, self.fault = step
            if not (in_time := (left := deadline - time.perf_counter()) > 0):
                break
            bits = figures.number(subject.scope.size(self.product.an))
            yield Progress(Message("Shrinking the input: {bits} bits", bits=bits), left, True)
        for product in dict.fromkeys((self.product, original)):
            if again := fault_alone(self.worker, subject, product):
                break
        self.product, self.fault = product, again or first_fault
        self.fails_alone, self.is_shrunk = bool(again), in_time
        kind = "signal" if self.fault.kind.startswith("read_") else self.fault.kind
        self.only_lengths_matter = bool(again) and self._fails_on_random(
            product, kind, RANDOM_TRIES
        )

    def trivial_cause(self) -> int | None:
        """Return an operand below TRIVIAL_BELOW, such as 0, that causes the failure, or None.

        The operand counts as the cause if the fault remains when the other operand is random.
        """
        small = (value for value, _ in self.product.operands if value < TRIVIAL_BELOW)
        causes = (x for x in small if self._fails_on_random(self.product, self.fault.kind, 2, x))
        return next(causes, None)
