"""How much `ssatest verify` does. It counts work, so that a seed gives the same test anywhere.

Work is in seconds, as they would be for a routine twenty times slower than GMP on a processor of
2 GHz. Only a routine that is slower still gets less, in coarse steps and by its processor time.
"""

from dataclasses import dataclass

from ssatest.engine.lengths import LIMB_BITS
from ssatest.experiments.verify.cases import HardCase

# A routine that sleeps, or computes elsewhere, is charged this share of the time on the clock.
WAITING = 0.1


def work(a_bits: int, b_bits: int) -> float:
    """Making and checking a case, and the product: a fit to GMP from 2^12 to 2^23 bits."""
    return float(2e-4 + 5e-7 * a_bits / LIMB_BITS * ((b_bits or a_bits) / LIMB_BITS) ** 0.23)


def cost(processor_seconds: float, clock_seconds: float) -> float:
    """Return what some calls have cost, in a way that other programs do not affect."""
    return max(min(processor_seconds, clock_seconds), WAITING * clock_seconds, 1e-9)


@dataclass(frozen=True)
class Effort:
    """For one routine and one operation."""

    seconds: float

    @property
    def longest_call(self) -> float:
        """An octave is left out if one call there would cost more."""
        return max(self.seconds / 10, 0.02)

    @property
    def longest_sweep(self) -> float:
        """An octave's lengths wait until after the first pass if together they would cost more."""
        return max(self.seconds / 10, 1)

    @property
    def tries_pairs(self) -> bool:
        return self.seconds >= 4

    @property
    def budget(self) -> float:
        """The work after the first pass."""
        return 0.6 * self.seconds

    @property
    def stages(self) -> list[float]:
        """The budget is spent in stages that double."""
        return [self.budget / 2**n for n in range(10, -1, -1)]

    def allows_next_stage(self, cost_so_far: float) -> bool:
        return 2 * cost_so_far <= max(1.25 * self.seconds, 2)

    def work_of(self, case: HardCase, ceiling: int | None) -> float:
        """A routine that could afford no more than `ceiling` bits is charged as by Karatsuba."""
        a_bits, b_bits = case.a_bits, case.b_bits or case.a_bits
        slow = a_bits / ceiling * (b_bits / ceiling) ** 0.585 if ceiling else 0
        calls = 1 + (case.use.used_bits > 0) + 2 * case.use.fed_back
        return calls * (work(a_bits, b_bits) + float(slow) * self.longest_call / 2)
