"""Predicting how long a routine's next call will take, from the times of its earlier calls."""

from dataclasses import dataclass, field
from math import log

# A time of n log n grows about as fast as n^1.1, if cache effects are included.
N_LOG_N = 1.1
GROWTH_SPAN = 4  # an unknown exponent is read off two sizes that are at least this factor apart


@dataclass
class Forecast:
    exponent: float | None  # the theoretical exponent; None if unknown, as for a plug-in
    history: list[tuple[int, float]] = field(default_factory=list)  # bits and seconds

    def learn(self, bits: int, seconds: float) -> None:
        """Record that a call at this size took `seconds`."""
        self.history.append((bits, seconds))

    @property
    def last_bits(self) -> int:
        """The size of the last recorded call, or 0 if there is none."""
        return self.history[-1][0] if self.history else 0

    @property
    def growth(self) -> float:
        """The exponent e with which the time is predicted to grow, as size^e.

        The theoretical exponent is used if it is known. Otherwise e is estimated from the last size
        and an earlier size that is at least four times smaller. Without such a size, e is 2.
        """
        if self.exponent:
            return max(self.exponent, N_LOG_N)
        earlier = [point for point in self.history if GROWTH_SPAN * point[0] <= self.last_bits]
        if not earlier:
            return 2
        (first, before), (last, after) = earlier[-1], self.history[-1]
        return min(max(log(after / before) / log(last / first), N_LOG_N), 3)

    def seconds(self, bits: int) -> float:
        """Return the predicted seconds of a call, or 0 if no call has been timed yet."""
        if not self.history:
            return 0
        last, seconds = self.history[-1]
        return float(seconds * (bits / last) ** self.growth)

    def timeout(self, bits: int, given: float | None, least: float) -> float:
        """Return the seconds after which a call counts as hung.

        If the user set a timeout (`given`), return that timeout. Otherwise return 20 times the
        predicted time, plus a margin of `least` seconds. While no call has been timed, the margin
        grows in proportion to the size above 2^24 bits.
        """
        if not self.history:
            least *= max(1, bits / 2**24)
        return given or least + 20 * self.seconds(bits)
