"""Our own algorithms as routines, on either backend."""

from dataclasses import dataclass

import msgspec

from ssatest.engine import backends, registry
from ssatest.engine.backend import Backend, DyadicChoice, Plan
from ssatest.engine.lengths import Lengths, limbs_of
from ssatest.engine.python_backend import PythonBackend
from ssatest.engine.tuning import Tunings
from ssatest.results import events
from ssatest.routines.opened import Opened, Timer
from ssatest.routines.routine import Routine
from ssatest.routines.timers import python_timer

CROSSOVER_BITS = 4096  # about where all our algorithms are equally fast
# N_LOG_N is the exponent that approximates n log n growth. PYTHON_SLOWNESS is how many times slower
# than C the Python backend is assumed to be.
N_LOG_N, PYTHON_SLOWNESS = 1.1, 200


@dataclass(frozen=True)
class Builtin(Routine):
    backend: Backend
    label: str | None = None  # tells several variants of one algorithm apart
    # Whether the tuning makes even small operands recurse. Only `verify` uses such a tuning.
    is_deep: bool = False

    @property
    def algorithm(self) -> registry.Algorithm:
        return registry.BY_NAME[self.backend.algorithm]

    @property
    def info(self) -> events.RoutineInfo:
        entry = self.algorithm
        name, title = self.label or entry.name, self.label or entry.title
        choice = entry.kind is registry.Kind.CHOICE
        return events.RoutineInfo(name, title, "choice" if choice else "builtin", entry.exponent)

    def plan(self, lengths: Lengths) -> Plan:
        return self.backend.plan(lengths)

    def load(self, operation: str) -> Opened:
        return Opened(self.info.claims_for(operation), self._timer(operation))

    def _timer(self, operation: str) -> Timer:
        """Return a function that times this algorithm on its backend."""
        if isinstance(self.backend, PythonBackend):
            return python_timer(self.backend.function(operation), operation)
        from ssatest.engine.native_backend import NativeBackend

        assert isinstance(self.backend, NativeBackend)
        return self.backend.multiplier().time

    def options(self) -> list[str]:
        """Return the options of `run` and `verify` that select this algorithm."""
        return ["--algorithms", self.algorithm.name]

    def tuning_options(self, header: events.Header) -> list[str]:
        k, threads = self.backend.k, self.backend.threads
        return [
            *(("--profile", header.profile) if header.profile else ("--no-profile",)),
            *(("--k", str(k)) if k else ()),
            *(("--threads", str(threads)) if threads > 1 else ()),
        ]

    @property
    def is_meant_to_be_fast(self) -> bool:
        return not self.is_deep

    def can_do(self, operation: str) -> bool:
        return operation != "square" or self.algorithm.squares

    def takes(self, lengths: Lengths) -> bool:
        """Tell whether the routine accepts operands of these lengths.

        The answer is False only if SSA's k was fixed, as with --k, to a value that does not suit
        them.
        """
        return not self.impossible_k(lengths)

    def impossible_k(self, lengths: Lengths) -> events.KImpossible | None:
        """Check a fixed k, such as that of --k, against the values that these lengths allow.

        Return an event with the allowed range if k is outside that range, and otherwise None.
        """
        if (k := self.backend.k) is None or k in (possible := self.backend.possible_k(lengths)):
            return None
        return events.KImpossible(k, lengths.a_bits, possible[0], possible[-1])

    def modelled_seconds(self, bits: int) -> float:
        """Estimate the seconds that one square takes.

        At the size CROSSOVER_BITS, our algorithms are about equally fast. For n limbs of that size,
        each algorithm in C is assumed to take n^2 nanoseconds. The estimate is scaled to other
        sizes by the exponent of the algorithm's complexity.
        """
        growth = (bits / CROSSOVER_BITS) ** max(self.algorithm.exponent or 1, N_LOG_N)
        slowness = PYTHON_SLOWNESS if isinstance(self.backend, PythonBackend) else 1
        return float(slowness * limbs_of(CROSSOVER_BITS) ** 2 * growth / 1e9)

    def thresholds(self, operation: str) -> list[int]:
        """Return the lengths, in limbs, at which the tuning changes the algorithm."""
        tuning = self.backend.tunings.of(operation)
        return [limbs_of(step.bits) for step in tuning.thresholds + tuning.auto]


def make(
    algorithm: str,
    kernel_set: str,
    tunings: Tunings,
    *,
    k: int | None = None,
    dyadic: DyadicChoice | None = None,
    threads: int = 1,
) -> Builtin:
    """Build the routine for one of our algorithms, on the backend that has this kernel set."""
    backend = backends.for_kernels(kernel_set)(algorithm, kernel_set, tunings, k, dyadic, threads)
    return Builtin(backend)


def stored_container(plan: Plan) -> events.StoredContainer | None:
    """Return the plan's SSA container in the form that the results file stores, if it has one."""
    if plan.container is None:
        return None
    return msgspec.convert(plan.container, events.StoredContainer, from_attributes=True)
