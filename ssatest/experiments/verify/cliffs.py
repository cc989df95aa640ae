"""Finding cliffs: sizes at which a slightly larger input takes far longer."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import pairwise
from math import isqrt
from typing import Generic, TypeVar

from ssatest.experiments.verify.cases import Cases
from ssatest.experiments.verify.effort import work
from ssatest.experiments.verify.hard_case import HardCase
from ssatest.results.events import Cliff

# A cliff is a jump in time by at least this factor. For comparison, one step of the scan only
# doubles the time of a quadratic routine.
FACTOR = 3
# A cliff is narrowed down until its two lengths differ by at most one part in NEAR. Lengths of up
# to NEAR limbs are not scanned.
NEAR = 32
SHORTER_BITS = (256, 1536, 10240)  # of the second operand, in the scans with unequal lengths
CONFIRMING_ROUNDS = 5

T = TypeVar("T")
# A Measure runs the cases, and returns the seconds that each case took.
Measure = Callable[[Sequence[HardCase]], Generator[T, None, list[float]]]


class _Line(Generic[T]):
    """A series of products in which the first operand grows.

    `shorter` is the length of the second operand in limbs. If it is None, both operands grow.
    """

    def __init__(self, cases: Cases, measure: Measure[T], shorter: int | None) -> None:
        self.cases, self.shorter = cases, shorter
        self.measure: Measure[T] = measure

    def case(self, an: int, number: int = 0) -> HardCase:
        """Return a random case whose first operand has `an` limbs. `number` varies the seed."""
        return self.cases.plain(an, self.shorter or an, number)

    def times(
        self, lengths: Sequence[int], rounds: int, number: int = 0
    ) -> Generator[T, None, list[float]]:
        """Time the lengths in turn, `rounds` times, and return the shortest time for each length.

        The shortest time is the most reliable, because noise only adds time.
        """
        seconds = yield from self.measure([self.case(an, number) for an in lengths] * rounds)
        return [min(seconds[i :: len(lengths)]) for i in range(len(lengths))]

    def scan(self, name: str, most: int) -> Iterator[T | Cliff]:
        """Time lengths that grow by a factor of √2, and yield the first cliff, if any.

        `name` is the routine's name, and `most` is the exclusive upper bound on the length, in
        limbs. Also yield the events from `self.measure`, the function that times the cases.
        """
        an, lengths = max(NEAR + 1, self.cases.least, self.shorter or 0), []
        while an < most - 1:
            lengths.append(an)
            an = isqrt(2 * an * an)
        times = {}
        for an in (*lengths, most - 1) if lengths else ():
            case = self.case(an)
            [times[an]] = yield from self.times([an], 1 + (work(case.a_bits, case.b_bits) < 0.1))
        for low, high in pairwise(times):
            if times[high] >= FACTOR * times[low] and (yield from self._narrow(name, low, high)):
                return

    def _narrow(self, name: str, low: int, high: int) -> Generator[T | Cliff, None, bool]:
        """Narrow down a jump in time between two lengths, by bisection.

        If the jump is confirmed, yield a `Cliff` and return True.
        """
        while high - low > max(1, low // NEAR):
            middle = (low + high) // 2
            before, between, after = yield from self.times((low, middle, high), 3)
            if max(between / before, after / between) < FACTOR:
                return False
            low, high = (low, middle) if between / before > after / between else (middle, high)
        before, after = yield from self.times((low, high), CONFIRMING_ROUNDS, number=1)
        if after < FACTOR * before:
            return False
        small, large = self.case(low), self.case(high)
        yield Cliff(
            self.cases.claims.operation,
            name,
            (small.a_bits, large.a_bits),
            (small.b_bits, large.b_bits) if small.b_bits else None,
            (before, after),
        )
        return True


def find(name: str, cases: Cases, measure: Measure[T], most: int) -> Iterator[T | Cliff]:
    """Search a routine for cliffs, and yield each cliff that is found.

    `most` is the upper bound on the operand length, in limbs. `measure` is the function that times
    the cases. Everything that `measure` yields is yielded here too.
    """
    fixed = () if cases.square else map(cases.claims.limbs, SHORTER_BITS)
    for shorter in (None, *(limbs for limbs in fixed if limbs >= cases.least)):
        yield from _Line(cases, measure, shorter).scan(name, most)
