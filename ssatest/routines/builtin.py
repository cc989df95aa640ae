"""Our own algorithms as routines, on either backend."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import msgspec

from ssatest.results.events import Container, RoutineInfo
from ssatest.routines import kernels, registry
from ssatest.routines.base import Calculator, Plan, Shape, Timer
from ssatest.routines.tuning import Tunings

Dyadic = tuple[str, int]  # a method, and its k if it is negacyclic


@dataclass(frozen=True)
class Builtin(ABC):
    algorithm: str
    kernels: str
    tunings: Tunings
    k: int | None = None
    dyadic: Dyadic | None = None  # overrides the tuning, for SSA's outermost elements
    threads: int = 1
    label: str | None = None  # tells several variants of one algorithm apart

    @property
    def info(self) -> RoutineInfo:
        entry = registry.BY_NAME[self.algorithm]
        name, title = self.label or entry.name, self.label or entry.title
        choice = entry.kind is registry.Kind.CHOICE
        return RoutineInfo(name, title, "choice" if choice else "builtin", entry.exponent)

    @abstractmethod
    def plan(self, shape: Shape) -> Plan: ...

    @abstractmethod
    def open(self, operation: str) -> Timer: ...

    @abstractmethod
    def calculator(self) -> Calculator: ...

    @abstractmethod
    def possible_k(self, shape: Shape) -> range: ...


def container(
    product_bits: int, k: int, used: int, element_bits: int, content_bits: int, dyadic: Dyadic
) -> Container:
    """Describe SSA's container. Its efficiency counts the elements that are really computed."""
    efficiency = min(1.0, (2 * product_bits / used + k) / element_bits)
    method, inner_k = dyadic
    return Container(k, used, element_bits, content_bits, efficiency, method, inner_k or None)


def make(
    algorithm: str,
    kernel_set: str,
    tunings: Tunings,
    *,
    k: int | None = None,
    dyadic: Dyadic | None = None,
    threads: int = 1,
    label: str | None = None,
) -> Builtin:
    if kernel_set == kernels.PYTHON:
        from ssatest.routines.readable import Readable

        return Readable(algorithm, kernel_set, tunings, k, dyadic, threads, label)
    from ssatest.routines.native import Native

    return Native(algorithm, kernel_set, tunings, k, dyadic, threads, label)


@cache
def default_tunings(kernel_set: str) -> Tunings:
    """Return the built-in tuning.

    Each file in defaults/ is a profile that `ssatest tune-k` wrote. To derive them again, run
    `make defaults` on a quiet machine: it tunes every kernel set that the machine has.
    """

    class Profile(msgspec.Struct):
        tuning: Tunings

    path = Path(__file__).parent / "defaults" / f"{kernel_set}.json"
    if not path.exists():  # avx512: no machine with IFMA has been tuned yet
        path = path.with_stem("avx512f")
    return msgspec.json.decode(path.read_bytes(), type=Profile).tuning
