"""Whether a program's own clock is fine enough to time a millisecond by."""

from math import inf

LONGEST_TICK_NS = 20_000_000  # a coarse clock may overstate a time by this much
COARSE_FROM_NS = 5_000  # a tick of this length is half a percent of a batch


class ProgramClock:
    """Judges a program's clock, by comparing the times that it reports with how long we waited."""

    def __init__(self) -> None:
        self._shows_ticks = False
        self.least_report = inf  # that was not zero; a tick is no longer than this
        self.round_trip = inf  # nanoseconds, of a request that takes no work
        self.standstill = 0  # the nanoseconds that we have waited since it last reported any time

    def note(self, reported: int, waited: int) -> None:
        self._shows_ticks |= not reported or reported > 1.01 * waited + COARSE_FROM_NS
        self.least_report = min(self.least_report, reported or inf)
        self.standstill = 0 if reported else self.standstill + waited

    @property
    def is_coarse(self) -> bool:
        return self._shows_ticks and self.least_report >= COARSE_FROM_NS
