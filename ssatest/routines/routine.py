"""The interface of everything that can be timed and verified."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths
from ssatest.results.events import Claims, Header, KImpossible, RoutineInfo
from ssatest.results.modular import Modular
from ssatest.routines.opened import Opened


class CannotLoad(Exception):
    """A routine is missing, cannot be built or loaded, or does not support the operation."""


class Routine(ABC):
    """A hashable description of a routine. It is sent to the worker, which loads the code."""

    # Whether the routine's shape and version are known only after it is loaded.
    must_be_asked: ClassVar[bool] = False
    # Whether the routine's first call at a size may do extra work, such as compiling.
    may_start_cold: ClassVar[bool] = False
    # Whether the routine may keep tables or earlier results, or damage the process that it runs in.
    may_keep_state: ClassVar[bool] = False

    @property
    @abstractmethod
    def info(self) -> RoutineInfo:
        """The description of the routine that goes in the log, such as its name and its limits."""

    @abstractmethod
    def plan(self, lengths: Lengths) -> Plan:
        """Return how the routine will compute a product, and how much memory it will need."""

    @abstractmethod
    def load(self, operation: str) -> Opened:
        """Load the routine into this process. Raises CannotLoad."""

    @abstractmethod
    def options(self) -> list[str]:
        """Return the options of `run` and `verify` that select this routine and no other."""

    def tuning_options(self, header: Header) -> list[str]:
        """Return the extra options of `run` that reproduce the routine's tuning in a saved run."""
        return []

    def prepared(self) -> Self:
        """Compile the routine if necessary, and return it ready to be loaded.

        None of the routine's code is run. Raises CannotLoad.
        """
        return self

    def having(self, claims: Claims, version: str | None, multiplies: bool) -> Self:
        """Return the routine, updated with what was learned by loading one of its operations."""
        return self

    @property
    def is_program(self) -> bool:
        """Whether the routine is a separate program, and not a function in the worker."""
        return False

    @property
    def has_unknown_signature(self) -> bool:
        """Whether the routine is a single C function, which might either square or multiply."""
        return False

    @property
    def advice(self) -> str | None:
        """How to install what the routine needs. This is shown if it cannot be loaded."""
        return None

    @property
    def preload(self) -> tuple[str, ...]:
        """The libraries that must be preloaded into a process before it can load the routine."""
        return ()

    @property
    def is_meant_to_be_fast(self) -> bool:
        """Whether the routine's speed matters.

        If so, `verify` also looks for sizes at which the time of a call suddenly jumps.
        """
        return True

    def can_do(self, operation: str) -> bool:
        return True

    def modular(self, operation: str) -> Modular | None:
        """Describe the modular product that the routine computes, such as its modulus.

        Return None if the routine computes the full product.
        """
        return self.info.claims_for(operation).modular

    def takes(self, lengths: Lengths) -> bool:
        """Tell whether the routine accepts operands of these lengths."""
        claims = self.info.claims_for(lengths.operation)
        return claims.takes(lengths.a_bits) and claims.takes(lengths.shorter_bits)

    def impossible_k(self, lengths: Lengths) -> KImpossible | None:
        """Check a fixed k, such as that of --k, against the values that these lengths allow.

        Return an event with the allowed range if k is outside that range, and otherwise None.
        """
        return None

    def modelled_seconds(self, bits: int) -> float | None:
        """Return a rough time for a square, if that is known without measuring."""
        return None

    def thresholds(self, operation: str) -> list[int]:
        """Return the lengths, in limbs, at which the routine is known to change its method."""
        return []
