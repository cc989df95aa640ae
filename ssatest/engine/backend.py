"""What the native and the Python backend have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol, SupportsIndex

from ssatest.engine.lengths import Lengths
from ssatest.engine.tuning import Tunings


class DyadicChoice(NamedTuple):
    """How SSA multiplies its elements."""

    method: str
    k: int = 0  # the k of the negacyclic method


@dataclass(frozen=True)
class Container:
    """SSA's parameters for one product."""

    k: int
    elements: int  # how many of the 2^k elements are computed
    element_bits: int
    content_bits: int
    dyadic: str
    dyadic_k: int | None
    product_bits: int

    @property
    def efficiency(self) -> float:
        """The fraction of each computed element's bits that the product needs."""
        return min(1.0, (2 * self.product_bits / self.elements + self.k) / self.element_bits)


@dataclass(frozen=True)
class Plan:
    """How a product will be made."""

    scratch_bytes: int = 0  # the working memory that the caller must supply
    heap_bytes: int = 0  # an estimate of the memory that the routine allocates itself
    threads: int = 1
    chosen: str | None = None  # the algorithm that `auto` picks
    container: Container | None = None  # set only if SSA is used
    cost: float = 0  # SSA's time in nanoseconds, as the cost model predicts it


class Multiplier(Protocol):
    """Multiplies integers of any sign, or numbers that are held in buffers of limbs.

    The method `into` writes a * b to the buffer `out`. If `b` is None, it writes the square of `a`.
    """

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
    def plan(self, lengths: Lengths) -> Plan:
        """Return how a product of these lengths will be computed, and the memory it needs."""

    @abstractmethod
    def multiplier(self) -> Multiplier:
        """Return an object that computes products with this algorithm and its parameters."""

    @abstractmethod
    def possible_k(self, lengths: Lengths) -> range:
        """Return the values of k that SSA can use for operands of these lengths."""
