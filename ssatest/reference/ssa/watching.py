"""How to follow a convolution: it calls `watch(step, container)` after each step."""

from collections.abc import Callable
from enum import Enum
from typing import Literal, NamedTuple

Operand = Literal["a", "b"]


class Stage(Enum):
    """The stages of a convolution, in the order in which they run.

    From the last INVERSE round on, the container has its coefficients in the order 0, D-1, ..., 1,
    where D is the number of elements.
    """

    LOAD = "load"
    WEIGHT = "weight"  # negacyclic only
    FORWARD = "forward"  # k rounds
    DYADIC = "dyadic"
    INVERSE = "inverse"  # k rounds
    DIVIDE = "divide"  # acyclic and cyclic only
    UNWEIGHT = "unweight"  # negacyclic only; divides by D as well
    SIGNS = "signs"  # negacyclic only
    CARRY = "carry"


class Step(NamedTuple):
    """The step that a convolution has just finished."""

    stage: Stage
    operand: Operand | None = None  # whose container it is; None from the dyadic stage on
    round: int | None = None  # 1 to k within a transform


Watch = Callable[[Step, tuple[int, ...]], None]


def unwatched(step: Step, container: tuple[int, ...]) -> None:
    """Do nothing. This is the default for `watch`."""
