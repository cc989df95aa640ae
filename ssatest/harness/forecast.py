"""Predicting a routine's next call from its last ones."""

from dataclasses import dataclass, field
from math import log

N_LOG_N = 1.1  # the exponent that n log n shows, cache effects included
GROWTH_SPAN = 4  # an unknown exponent is read off two sizes that are at least this factor apart


@dataclass
class Forecast:
    exponent: float | None  # in theory; None if unknown, as for a plug-in
    history: list[tuple[int, float]] = field(default_factory=list)  # bits and seconds

    def learn(self, bits: int, seconds: float) -> None:
        self.history.append((bits, seconds))

    @property
    def last_bits(self) -> int:
        return self.history[-1][0] if self.history else 0

    @property
    def growth(self) -> float:
        """The exponent in theory, or else the one seen over the last factor four in size."""
        if self.exponent:
            return max(self.exponent, N_LOG_N)
        earlier = [point for point in self.history if GROWTH_SPAN * point[0] <= self.last_bits]
        if not earlier:
            return 2
        (first, before), (last, after) = earlier[-1], self.history[-1]
        return min(max(log(after / before) / log(last / first), N_LOG_N), 3)

    def seconds(self, bits: int) -> float:
        """Return the predicted time of a call; 0 with nothing to go on."""
        if not self.history:
            return 0
        last, seconds = self.history[-1]
        return float(seconds * (bits / last) ** self.growth)

    def timeout(self, bits: int, given: float | None, least: float) -> float:
        """Return the seconds after which a call counts as hung.

        Unless the user has given a timeout, that is far above the forecast.
        """
        if not self.history:
            least *= max(1, bits / 2**24)
        return given or least + 20 * self.seconds(bits)
