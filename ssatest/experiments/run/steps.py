"""The steps that a run is made of. `planner.next_step` chooses them.

A *place* is one size of one operation and one kind of input. A *sweep* is a pass over the sizes
after the first pass. *Extra sweeps* follow the planned sweeps while a result is unclear. The *gate*
is the check of --fail-slower that a plug-in is not slower than the baseline.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ssatest.results.cells import Place, Series
from ssatest.results.events import Suspended
from ssatest.routines.routine import Routine

Purpose = Literal["planned", "extra", "gate"]


@dataclass(frozen=True)
class Probe:
    """Time routines at a smaller size, only to forecast how long they will take at `place`."""

    index: int  # the position of `place` in `schedule.places`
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

    index: int  # the position of this visit in its sweep
    place: Place
    who: tuple[Routine, ...]


class Limit(NamedTuple):
    """How long the extra sweeps, or the sweeps for the gate (--fail-slower), may go on."""

    deadline: float  # seconds since the run began
    # Extra sweeps stop after this sweep. The gate works out its verdicts again after this sweep.
    last_sweep: int
    # The plug-ins that were undecided when the gate last worked out its verdicts.
    undecided: frozenset[tuple[Series, str]] = frozenset()
    samples: int = 0  # the number of samples in the open cells at that moment


@dataclass(frozen=True)
class Sweep:
    """Begin a pass over the sizes."""

    number: int  # the first pass is sweep 0
    purpose: Purpose
    visits: tuple[tuple[Place, tuple[str, ...]], ...]
    limit: Limit | None = None


Step = Probe | Start | Visit | Sweep
