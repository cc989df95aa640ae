"""What `ssatest tune-k` measures. The limits on the fields keep an edited profile harmless."""

from itertools import pairwise
from typing import Annotated, Literal

from msgspec import Meta, Struct

from ssatest.routines import registry
from ssatest.routines.registry import Kind

NEVER = 2**40  # bits: a threshold that no operand reaches
COSTED_K = 5
MAX_AUTO_STEPS = 16

Bits = Annotated[int, Meta(ge=1, le=NEVER)]
Nanoseconds = Annotated[float, Meta(ge=0, le=1e15)]
DyadicMethod = Literal["classic", "karatsuba", "toom3", "negacyclic"]


class Step(Struct, frozen=True):
    """`algorithm` takes over where the shorter operand has `bits` bits."""

    bits: Bits
    algorithm: str


class DyadicRow(Struct, frozen=True, omit_defaults=True):
    """How SSA multiplies elements of up to `bits` bits."""

    bits: Bits
    method: DyadicMethod
    cost: Nanoseconds  # for one element, in a whole product at k = COSTED_K
    k: Annotated[int, Meta(ge=0, le=11)] = 0  # of the negacyclic method


class Tuning(Struct, frozen=True):
    """The tuning for one operation: `tuning` in algorithms/algorithms.h, in bits."""

    vector_classic: Bits  # from here Classic works in vector lanes
    thresholds: tuple[Step, ...]  # from where each splitting algorithm gets parts
    auto: Annotated[tuple[Step, ...], Meta(max_length=MAX_AUTO_STEPS)]
    dyadic: Annotated[tuple[DyadicRow, ...], Meta(min_length=1, max_length=48)]
    level_cost: Nanoseconds  # for one element, for each level of the transform past COSTED_K
    level_cost_per_bit: Nanoseconds  # the same, for each of the element's bits

    def __post_init__(self) -> None:
        splitting = registry.names(Kind.SPLITTING)
        if tuple(step.algorithm for step in self.thresholds) != splitting:
            raise ValueError(f"`thresholds` must name {', '.join(splitting)}, in that order")
        choices = registry.names(Kind.BASE, Kind.SPLITTING, Kind.TRANSFORM)
        for step in self.auto:
            if step.algorithm not in choices:
                raise ValueError(f"`auto` cannot use the algorithm {step.algorithm!r}")
        for field in ("auto", "dyadic"):
            if any(x.bits >= y.bits for x, y in pairwise(getattr(self, field))):
                raise ValueError(f"the `bits` in `{field}` must go up")

    def automatic(self, shorter_bits: int) -> str:
        reached = [step.algorithm for step in self.auto if step.bits <= shorter_bits]
        return reached[-1] if reached else registry.ALGORITHMS[0].name


class Tunings(Struct, frozen=True):
    square: Tuning
    multiply: Tuning

    def of(self, operation: str) -> Tuning:
        return self.square if operation == "square" else self.multiply

    def having(self, operation: str, tuning: Tuning) -> "Tunings":
        square = operation == "square"
        return Tunings(tuning, self.multiply) if square else Tunings(self.square, tuning)
