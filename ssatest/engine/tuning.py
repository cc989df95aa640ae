"""The values that `ssatest tune-k` measures.

Each field has limits, so that a profile edited by hand cannot do harm.
"""

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct, json
from msgspec.structs import replace

from ssatest.engine import kernels, registry
from ssatest.engine.registry import Kind
from ssatest.messages import Message

NEVER = 2**40  # bits: a threshold that no operand reaches
COSTED_K = 5  # the k at which the cost of an element is measured
# The limits of the profile format. A test checks that the kernels accept a tuning of this size.
MAX_HANDOVERS, MAX_DYADIC_ROWS = 16, 48

Bits = Annotated[int, Meta(ge=1, le=NEVER)]
Nanoseconds = Annotated[float, Meta(ge=0, le=1e15)]
DyadicMethod = Literal["classic", "karatsuba", "toom3", "fft", "negacyclic"]


class Handover(Struct, frozen=True):
    """A threshold: `algorithm` takes over where the shorter operand has `bits` bits."""

    bits: Bits
    algorithm: str


class DyadicRow(Struct, frozen=True, omit_defaults=True):
    """How SSA multiplies elements of up to `bits` bits."""

    bits: Bits
    method: DyadicMethod
    cost: Nanoseconds  # for one element, in a whole product at k = COSTED_K
    k: Annotated[int, Meta(ge=0, le=11)] = 0  # the k of the negacyclic method


class Tuning(Struct, frozen=True):
    """The tuning for one operation.

    It matches `tuning` in algorithms/algorithms.h, but gives its sizes in bits. An algorithm that
    is missing from `thresholds` is never chosen for a sub-product. The field `auto` lists the
    algorithms that the routine `auto` picks, each with the size at which it takes over. Below the
    first of those sizes, Classic is used.
    """

    vector_classic: Bits  # the size from which Classic uses vector instructions
    # The size from which each splitting algorithm is chosen to compute a sub-product.
    thresholds: tuple[Handover, ...]
    auto: Annotated[tuple[Handover, ...], Meta(max_length=MAX_HANDOVERS)]
    dyadic: Annotated[tuple[DyadicRow, ...], Meta(min_length=1, max_length=MAX_DYADIC_ROWS)]
    # Each level of the transform past COSTED_K adds this time for each element:
    # level_cost + level_cost_per_bit * element_bits.
    level_cost: Nanoseconds
    level_cost_per_bit: Nanoseconds

    def __post_init__(self) -> None:
        splitting = registry.names(Kind.SPLITTING)
        named = [step.algorithm for step in self.thresholds]
        if named != [name for name in splitting if name in named]:
            raise ValueError(
                Message("`thresholds` can name {names}, in that order", names=", ".join(splitting))
            )
        choices = registry.names(Kind.BASE, Kind.SPLITTING, Kind.TRANSFORM)
        for step in self.auto:
            if step.algorithm not in choices:
                raise ValueError(
                    Message("`auto` cannot use the algorithm {name!r}", name=step.algorithm)
                )
        for field in ("auto", "dyadic"):
            if any(x.bits >= y.bits for x, y in pairwise(getattr(self, field))):
                raise ValueError(Message("the `bits` in `{field}` must go up", field=field))

    def threshold(self, algorithm: str) -> int:
        """Return the size in bits from which an algorithm is chosen for sub-products, or NEVER."""
        return next((step.bits for step in self.thresholds if step.algorithm == algorithm), NEVER)

    def with_threshold(self, algorithm: str, bits: int) -> "Tuning":
        known = {step.algorithm: step.bits for step in self.thresholds} | {algorithm: bits}
        names = (name for name in registry.names(Kind.SPLITTING) if name in known)
        return replace(self, thresholds=tuple(Handover(known[name], name) for name in names))

    def automatic(self, shorter_bits: int) -> str:
        """Return the name of the algorithm that `auto` picks for this size."""
        reached = [step.algorithm for step in self.auto if step.bits <= shorter_bits]
        return reached[-1] if reached else registry.BASE.name


class Tunings(Struct, frozen=True):
    square: Tuning
    multiply: Tuning

    def of(self, operation: str) -> Tuning:
        """Return the tuning for an operation, which is "square" or "multiply"."""
        return self.square if operation == "square" else self.multiply

    def having(self, operation: str, tuning: Tuning) -> "Tunings":
        """Return a copy in which the tuning for `operation` is replaced."""
        square = operation == "square"
        return Tunings(tuning, self.multiply) if square else Tunings(self.square, tuning)


DEFAULTS = Path(__file__).parent / "defaults"


def default_path(kernel_set: str) -> Path:
    """Return the file of a kernel set's built-in tuning.

    A file for this class of processor is preferred, if there is one.
    """
    names = (f"{kernel_set}-{kernels.processor_class()}", kernel_set)
    paths = (DEFAULTS / f"{name}.json" for name in names)
    # avx512 has no file and uses that of avx512f, as no machine with IFMA has been tuned yet.
    return next(filter(Path.exists, paths), DEFAULTS / "avx512f.json")


@cache
def default_tunings(kernel_set: str) -> Tunings:
    """Return the built-in tuning.

    Each file in defaults/ is a profile, whose field `processor` says where it was measured. `make
    defaults` regenerates the files that this machine uses.
    """

    class OnlyTuning(Struct):
        tuning: Tunings

    return json.decode(default_path(kernel_set).read_bytes(), type=OnlyTuning).tuning
