"""Deciding whether a program's own clock is precise enough to time a batch of calls.

A batch lasts about a millisecond.
"""

from math import inf

LONGEST_TICK_NS = 20_000_000  # a coarse clock may overstate a time by this much
# A clock is coarse if its tick is at least this long, which is half a percent of a batch.
COARSE_FROM_NS = 5_000


class ProgramClock:
    """Judges a program's clock by comparing the times that it reports with the times we waited."""

    def __init__(self) -> None:
        self._shows_ticks = False
        # The smallest non-zero time that the program reported. Its clock's tick cannot be longer.
        self.least_report = inf
        self.round_trip = inf  # the nanoseconds of a request that needs almost no work
        # The nanoseconds that we have waited since the program last reported a non-zero time.
        self.standstill = 0

    def note(self, reported: int, waited: int) -> None:
        """Record the nanoseconds that the program reported for a request, and that we waited."""
        self._shows_ticks |= not reported or reported > 1.01 * waited + COARSE_FROM_NS
        self.least_report = min(self.least_report, reported or inf)
        self.standstill = 0 if reported else self.standstill + waited

    @property
    def is_coarse(self) -> bool:
        """Whether the program's clock was seen to advance in steps too large to time a batch."""
        return self._shows_ticks and self.least_report >= COARSE_FROM_NS
