"""How much testing `ssatest verify` does.

The limits count work and not time, so that a seed gives the same test on any machine. A *case*
describes one test product. The *work* of a case is the seconds that it would take on a routine
twenty times slower than GMP, at 2 GHz. The *cost* is the seconds that the case really took,
corrected for the machine's load.

If a routine's cost is higher than the work, the routine gets fewer and smaller cases. The limits on
the number and the size of the cases change in steps of a factor of four, so that noise in the cost
seldom changes them.

A first pass tries each octave of sizes. After that pass, a budget of work is divided among
*streams*, each of which supplies one kind of case. The budget is released in growing *stages*.
"""

from dataclasses import dataclass

from ssatest.engine.lengths import LIMB_BITS
from ssatest.experiments.verify.hard_case import HardCase
from ssatest.harness.modular_inputs import ROOTS_UP_TO_BITS

# If a routine sleeps, or computes outside the worker, this share of the elapsed time is its cost.
WAITING = 0.1
USUAL_YARDSTICK = 50e-6  # seconds
STEP = 4


def work(a_bits: int, b_bits: int) -> float:
    """Return the work of one case: making the operands, multiplying, and checking the result.

    The formula is fitted to GMP's times from 2^12 to 2^23 bits.
    """
    return float(2e-4 + 5e-7 * a_bits / LIMB_BITS * ((b_bits or a_bits) / LIMB_BITS) ** 0.23)


def modular_work(case: HardCase) -> float:
    """Return the extra work of a case for a routine with a modulus.

    Python has to divide to check the result. For the pattern `hard_results`, Python also computes a
    modular inverse or root to make the operands.
    """
    bits = case.a_bits
    if case.pattern != "hard_results":
        return 5e-12 * bits**2
    return float(
        5e-10 * bits**2.5 if not case.b_bits and bits <= ROOTS_UP_TO_BITS else 1e-10 * bits**2
    )


def cost(processor_seconds: float, clock_seconds: float, yardstick: float) -> float:
    """Return the seconds that some calls would have taken on a typical, idle machine.

    Processor time excludes the time that other programs ran. `yardstick` is the seconds that a
    fixed computation took on this machine. Dividing by that time corrects for how much the other
    programs slowed the core down.
    """
    return max(processor_seconds * USUAL_YARDSTICK / yardstick, WAITING * clock_seconds, 1e-9)


@dataclass(frozen=True)
class Effort:
    """The limits on the test of one routine in one operation."""

    seconds: float

    @property
    def longest_call(self) -> float:
        """The most that a call may cost.

        A size is left out if quadratic growth predicts a higher cost there.
        """
        return max(0.4 * self.seconds, 0.08)

    @property
    def long_call(self) -> float:
        """The cost above which a call counts as long.

        An octave whose calls are expected to be long is tested only with the main kinds of input.
        """
        return max(self.seconds / 8, 0.08)

    @property
    def longest_sweep(self) -> float:
        """The most that trying every length in an octave may cost."""
        return max(self.seconds / 2, 2)

    @property
    def tries_pairs(self) -> bool:
        """Whether there is enough time to try every pair of short lengths."""
        return self.seconds >= 4

    @property
    def budget(self) -> float:
        """The work that may be spent after the first pass."""
        return 0.75 * self.seconds

    @property
    def stages(self) -> list[float]:
        """The total work that may have been spent by the end of each stage."""
        return [self.budget / STEP**n for n in range(5, -1, -1)]

    def allows_next_stage(self, cost_so_far: float, share: float) -> bool:
        """Tell whether a stream of cases has cost little enough to enter the next stage.

        `share` is the stream's fraction of the budget.
        """
        return STEP * cost_so_far <= share * max(2.5 * self.seconds, 4)

    def work_of(self, case: HardCase, ceiling: int | None) -> float:
        """Return the work of a case, including any extra calls that the case makes.

        `ceiling` is the size above which the routine is too slow to test, if there is such a size.
        The cases of such a slow routine count as extra work, which grows with their size like the
        time of Karatsuba.
        """
        a_bits, b_bits = case.a_bits, case.b_bits or case.a_bits
        slow = a_bits / ceiling * (b_bits / ceiling) ** 0.585 if ceiling else 0
        calls = 1 + (case.use.used_bits > 0) + 2 * case.use.fed_back
        return calls * (work(a_bits, b_bits) + float(slow) * self.longest_call / STEP)
