"""One test product of `ssatest verify`: its operands, and how they are passed to the routine."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import msgspec

from ssatest.engine.lengths import Lengths
from ssatest.harness.worker.buffers import Side
from ssatest.results.events import Operation


class Use(msgspec.Struct, frozen=True):
    """The way in which a routine is called: signs, order, aliasing and so on.

    This covers the call's conditions, but not the operands' magnitudes. A failure file stores it.
    """

    # The side on which the buffers touch a guard page, which is memory that crashes on any access.
    guard: Side = "none"
    negative_a: bool = False
    negative_b: bool = False
    shorter_first: bool = False
    alias: Literal["none", "a", "b"] = "none"  # the operand that the result overwrites
    # The destination has held an earlier product, of operands with this many bits.
    used_bits: Annotated[int, msgspec.Meta(ge=0, le=2**36)] = 0
    # The result is reused in a second call, which squares it or multiplies it by b. The second call
    # stores its result in a.
    fed_back: bool = False

    @property
    def conditions(self) -> tuple[str, ...]:
        """The names of the special conditions of the call, for a failure report."""
        holds = {
            f"guard_{self.guard}": self.guard != "none",
            "shorter_first": self.shorter_first,
            f"alias_{self.alias}": self.alias != "none",
            "used_destination": self.used_bits > 0,
            "fed_back": self.fed_back,
        }
        return tuple(name for name, applies in holds.items() if applies)

    @property
    def classes(self) -> list[str]:
        """The names under which the coverage report counts such a call, for example "aliased"."""
        holds = {
            "fed_back": self.fed_back,
            "used_destination": self.used_bits > 0,
            "aliased": self.alias != "none",
            "signs": self.negative_a or self.negative_b,
            "shorter_first": self.shorter_first,
        }
        return [name for name, applies in holds.items() if applies]


PLAIN = Use()


@dataclass(frozen=True)
class Product:
    """The operands of one multiplication or squaring, and how they are passed to the routine.

    `a` and `b` are magnitudes of `an` and `bn` limbs, with `an >= bn`. For a square, `b` is None.
    """

    a: int
    an: int
    b: int | None = None
    bn: int = 0
    offset: int = 0  # the buffers' distance from the start of a cache line, in units of 8 bytes
    limb_bits: Literal[32, 64] = 64
    use: Use = PLAIN

    @property
    def operation(self) -> Operation:
        return "square" if self.b is None else "multiply"

    @property
    def lengths(self) -> Lengths:
        return Lengths(self.limb_bits * self.an, self.limb_bits * self.bn or None)

    def in_limbs_of(self, limb_bits: Literal[32, 64]) -> "Product":
        """Return this product with its lengths counted in limbs of another width, rounded up."""
        an, bn = (-(-limbs * self.limb_bits // limb_bits) for limbs in (self.an, self.bn))
        return replace(self, an=an, bn=bn, limb_bits=limb_bits)

    @property
    def operands(self) -> list[tuple[int, int]]:
        """Each magnitude with its number of limbs."""
        return [(self.a, self.an), (self.b or 0, self.bn)][: 1 if self.b is None else 2]
