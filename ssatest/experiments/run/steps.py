"""The steps that a run is made of. `planner.next_step` chooses them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ssatest.results.cells import Place, Series
from ssatest.results.events import Suspended
from ssatest.routines.routine import Routine

Purpose = Literal["planned", "extra", "gate"]


@dataclass(frozen=True)
class Probe:
    """Time routines at a smaller size, only to forecast how long they will take at `place`."""

    index: int  # of the place, in the schedule
    place: Place
    bits: int
    who: tuple[Routine, ...]


@dataclass(frozen=True)
class Start:
    """Give routines their first sample at a size, and suspend those that lack time or memory."""

    index: int
    place: Place
    who: tuple[Routine, ...]
    suspended: tuple[Suspended, ...]


@dataclass(frozen=True)
class Visit:
    """Give routines one more sample at a size."""

    index: int  # among the visits of its sweep
    place: Place
    who: tuple[Routine, ...]


class Limit(NamedTuple):
    """How long sweeps that were not planned may go on."""

    deadline: float  # seconds since the run began
    last_sweep: int  # for the gate: the sweep after which it looks at its verdicts again
    undecided: frozenset[tuple[Series, str]] = frozenset()  # by the gate, at its last look
    samples: int = 0  # that the run had at that look


@dataclass(frozen=True)
class Sweep:
    """Begin a pass over the sizes."""

    number: int  # the first pass is sweep 0
    purpose: Purpose
    visits: tuple[tuple[Place, tuple[str, ...]], ...]
    limit: Limit | None = None


Step = Probe | Start | Visit | Sweep
