"""What the harness can time and verify. A routine says itself what it can do and what it needs."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths
from ssatest.results.events import Claims, Header, KImpossible, RoutineInfo
from ssatest.results.modular import Modular
from ssatest.routines.opened import Opened


class CannotLoad(Exception):
    """A routine is not there, or does not suit the operation."""


class Routine(ABC):
    """A hashable description that can be sent to the worker process, which loads it there."""

    # It states its claims and its version only when it is loaded.
    must_be_asked: ClassVar[bool] = False
    # Its first call at a size may do work that later calls do not, such as compiling.
    may_start_cold: ClassVar[bool] = False
    # It may keep tables or earlier results, or damage the process that it runs in.
    may_keep_state: ClassVar[bool] = False

    @property
    @abstractmethod
    def info(self) -> RoutineInfo: ...

    @abstractmethod
    def plan(self, lengths: Lengths) -> Plan:
        """Return how it will make a product, and the memory that this takes."""

    @abstractmethod
    def load(self, operation: str) -> Opened:
        """Load it into this process. Raises CannotLoad."""

    @abstractmethod
    def options(self) -> list[str]:
        """Return the options of `run` and `verify` that select this routine and no other."""

    def tuning_options(self, header: Header) -> list[str]:
        """Return the further options of `run` that make it work as it did in this run."""
        return []

    def prepared(self) -> Self:
        """Return it compiled, if it needs that. This runs none of its code. Raises CannotLoad."""
        return self

    def having(self, claims: Claims, version: str | None, multiplies: bool) -> Self:
        """Return a copy that includes what it stated when it was loaded for one more operation."""
        return self

    @property
    def is_program(self) -> bool:
        return False

    @property
    def has_unknown_signature(self) -> bool:
        """Whether it is a single function that has not said if it squares or multiplies."""
        return False

    @property
    def advice(self) -> str | None:
        """How to get what it needs, for when it cannot be loaded."""
        return None

    @property
    def preload(self) -> tuple[str, ...]:
        """The libraries that a process must start with to load it."""
        return ()

    @property
    def is_meant_to_be_fast(self) -> bool:
        return True

    def can_do(self, operation: str) -> bool:
        return True

    def modular(self, operation: str) -> Modular | None:
        """Return what it computes, unless that is the whole product."""
        return self.info.claims_for(operation).modular

    def takes(self, lengths: Lengths) -> bool:
        """Tell whether it can be given operands of these lengths."""
        claims = self.info.claims_for(lengths.operation)
        return claims.takes(lengths.a_bits) and claims.takes(lengths.shorter_bits)

    def impossible_k(self, lengths: Lengths) -> KImpossible | None:
        """Return the possible values of k, if the forced k is impossible for these lengths."""
        return None

    def modelled_seconds(self, bits: int) -> float | None:
        """Return a rough time for a square, if that is known without measuring."""
        return None

    def thresholds(self, operation: str) -> list[int]:
        """Return the lengths, in limbs, at which it is known to change its method."""
        return []
