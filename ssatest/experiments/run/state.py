"""The state of a run: all that it knows so far. Only `State.note` and `State.begin` change it.

A *fact* is anything that updates the state: an event, or a `Probed`, `Visited` or `OutOfMemory`. A
*series* is one operation on one kind of input. A *probe* is an unlogged timing that only serves to
predict a routine's time at a larger size. *Conversions* load a routine's operands and store its
result.
"""

from bisect import bisect_right, insort
from collections import Counter, defaultdict
from typing import NamedTuple

from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.steps import Limit, Probe, Purpose, Start, Step, Sweep, Visit
from ssatest.harness.worker import timing
from ssatest.results import events
from ssatest.results.cells import Cells, Place, Series
from ssatest.results.events import Event, Header, Suspended

Key = tuple[Series, str]  # a routine in a series


class Seconds(NamedTuple):
    """The shortest times seen for one call, and for the untimed conversions around the call."""

    call: float
    conversion: float | None


class History:
    """The measured times of one routine in one series, by size."""

    def __init__(self) -> None:
        self._sizes: list[int] = []
        self._seconds: dict[int, Seconds] = {}

    def add(self, bits: int, call: float, conversion: float | None) -> None:
        """Record the seconds of a call and of its conversions, keeping the shortest per size."""
        if known := self._seconds.get(bits):
            call = min(call, known.call)
            conversion = min(filter(None, (conversion, known.conversion)), default=None)
        else:
            insort(self._sizes, bits)
        self._seconds[bits] = Seconds(call, conversion)

    def up_to(self, bits: int) -> tuple[int, Seconds] | None:
        """Return the largest measured size up to `bits` and its times, or None if there is none."""
        index = bisect_right(self._sizes, bits)
        return (size := self._sizes[index - 1], self._seconds[size]) if index else None


class Probed(NamedTuple):
    """The result of a probe. It is not written to any file."""

    series: Series
    bits: int
    algorithm: str
    sample: timing.Sample


class Visited(NamedTuple):
    """A step has been carried out."""

    step: Step | None  # None when the run begins
    elapsed: float  # seconds since the run began
    timing_seconds: float  # the seconds of the step that were spent on samples


class OutOfMemory(NamedTuple):
    """There was less memory than the budget said."""

    limit: events.MemoryLimit


Fact = Event | Probed | Visited | OutOfMemory


class State:
    def __init__(self, header: Header, schedule: Schedule) -> None:
        self.header, self.schedule, self.cells = header, schedule, Cells(header)
        self.histories: dict[Key, History] = defaultdict(History)
        self.probes = Counter[tuple[Key, int]]()  # how often each size was probed
        self.suspended: dict[Key, Suspended] = {}
        self.ended_from: dict[Key, int] = {}  # the size from which a routine is off for good
        self.switched_off: list[events.SwitchedOff] = []
        self.remembering: set[str] = set()  # the routines that cache their results
        self.judged: set[Key] = set()  # the routines for which --fail-slower has a verdict
        self.shortage: events.MemoryLimit | None = None
        self.elapsed = 0.0
        # The overhead of each visit after the first: the seconds that were not spent on samples.
        self.overheads: dict[Place, list[float]] = defaultdict(list)
        # An index into `schedule.places`. Before this index, no routine waits for its first sample.
        self.frontier = 0
        self.sweep_number = 0
        self.sweep: Sweep | None = None  # the latest sweep
        self.visits_made = 0  # within the latest sweep
        self.limits: dict[Purpose, Limit] = {}

    def begin(self, step: Step) -> None:
        """Advance the state past a step that is about to be carried out."""
        match step:
            case Probe():
                self.frontier = step.index
                self.probes.update(((step.place.series, r.info.name), step.bits) for r in step.who)
            case Start():
                self.frontier = step.index + 1
            case Visit():
                self.visits_made = step.index + 1
            case Sweep():
                self.sweep, self.sweep_number = step, step.number
                self.visits_made = self.frontier = 0
                if step.limit:
                    self.limits[step.purpose] = step.limit

    def note(self, fact: Fact) -> None:
        """Update the state with a fact from this run, or from the run that is being resumed."""
        if isinstance(fact, Event):
            self.cells.add(fact)
        match fact:
            case Probed(series, bits, name, sample):
                self.histories[series, name].add(bits, sample.seconds, sample.conversion_seconds)
            case Visited(step, elapsed, timing_seconds):
                if isinstance(step, Visit):
                    self.overheads[step.place].append(elapsed - self.elapsed - timing_seconds)
                self.elapsed = elapsed
            case OutOfMemory(limit):
                self.shortage = limit
            case events.Sampled():
                self.sweep_number = max(self.sweep_number, fact.sweep)
                for cell in fact.cells:
                    self._note_time(cell)
            case events.Measurement():
                self._note_time(fact)
            case events.FailedMeasurement():
                self._end(fact.operation, None, fact.algorithm, fact.bits)
            case Suspended():
                self.suspended[Series(fact.operation, fact.input), fact.algorithm] = fact
            case events.SwitchedOff():
                self.switched_off.append(fact)
                if fact.reason in ("cutoff", "memory"):  # after a fault, it is already off
                    self._end(fact.operation, fact.input, fact.algorithm, fact.bits)
            case events.Remembers():
                self._start_again(fact.algorithm)
            case events.Gate():
                self.judged.add((Series(fact.operation, fact.input), fact.algorithm))

    def _note_time(self, m: events.Measurement) -> None:
        """Add a measurement to its routine's history.

        If the routine was suspended at this size or a smaller size, end the suspension.
        """
        key = (Series(m.operation, m.input), m.algorithm)
        self.histories[key].add(m.bits, m.seconds, m.conversion_seconds)
        if key in self.suspended and self.suspended[key].bits <= m.bits:
            del self.suspended[key]

    def _start_again(self, name: str) -> None:
        """Forget a routine's times, because the routine was returning cached results."""
        self.remembering.add(name)
        self.frontier = 0
        for series in self.schedule.series:
            self.histories.pop((series, name), None)
            self.suspended.pop((series, name), None)

    def _end(self, operation: str, form: str | None, name: str, bits: int) -> None:
        """Switch a routine off from `bits` up.

        Switch the routine off at all sizes if it already has a time at a larger size, or if it was
        already switched off for good.
        """
        for series in self.schedule.series:
            if series.operation == operation and form in (None, series.input):
                key = (series, name)
                largest = self.histories[key].up_to(2**62)
                everywhere = key in self.ended_from or (largest and largest[0] > bits)
                self.ended_from[key] = 0 if everywhere else bits
                self.suspended.pop(key, None)
