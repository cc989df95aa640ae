"""What the native and the Python backend have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol, SupportsIndex

from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings


class DyadicChoice(NamedTuple):
    """How SSA multiplies its elements."""

    method: str
    k: int = 0  # of the negacyclic method


@dataclass(frozen=True)
class Container:
    """SSA's parameters for one product."""

    k: int
    elements: int  # that are computed, of the 2^k
    element_bits: int
    content_bits: int
    dyadic: str
    dyadic_k: int | None
    product_bits: int

    @property
    def efficiency(self) -> float:
        """The share of each computed element that the product needs."""
        return min(1.0, (2 * self.product_bits / self.elements + self.k) / self.element_bits)


@dataclass(frozen=True)
class Plan:
    """How a product will be made."""

    scratch_bytes: int = 0  # that the caller must supply
    heap_bytes: int = 0  # that the routine will allocate itself; an estimate
    threads: int = 1
    chosen: str | None = None  # by `auto`
    container: Container | None = None  # of SSA
    cost: float = 0  # SSA's nanoseconds, by the cost model


class Multiplier(Protocol):
    """Makes products of integers of any sign, and of buffers; `b` is None for a square."""

    def square(self, x: SupportsIndex, /) -> int: ...

    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int: ...

    def into(self, out: object, a: object, b: object | None, /) -> None: ...


@dataclass(frozen=True)
class Backend(ABC):
    """One algorithm on one kernel set, with all its parameters. It can be pickled."""

    algorithm: str
    kernels: str
    tunings: Tunings
    k: int | None = None
    dyadic: DyadicChoice | None = None  # overrides the tuning, for SSA's outermost elements
    threads: int = 1

    @abstractmethod
    def plan(self, lengths: Lengths) -> Plan: ...

    @abstractmethod
    def multiplier(self) -> Multiplier: ...

    @abstractmethod
    def possible_k(self, lengths: Lengths) -> range: ...
