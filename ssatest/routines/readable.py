"""The readable Python algorithms as routines: `--backend python`."""

import ctypes
import operator
from dataclasses import dataclass
from functools import partial
from typing import Any, SupportsIndex

from ssatest.reference import ssa
from ssatest.routines import registry
from ssatest.routines.base import LIMB_BYTES, Calculator, Plan, Shape, Timer, python_timer
from ssatest.routines.builtin import Builtin, container
from ssatest.routines.python_ladder import Ladder

# Lists of Python integers take about this many times the bytes of the product.
HEAP_FACTOR = 60


@dataclass(frozen=True)
class Readable(Builtin):
    def _ladder(self, operation: str) -> Ladder:
        return Ladder(self.tunings.of(operation), self.k, self.dyadic)

    def plan(self, shape: Shape) -> Plan:
        ladder, heap = self._ladder(shape.operation), HEAP_FACTOR * shape.product_bytes
        chosen = ladder.tuning.automatic(shape.shorter_bits) if self.algorithm == "auto" else None
        if (chosen or self.algorithm) != "ssa":
            return Plan(heap_bytes=heap, chosen=chosen)
        size = ladder.parameters(shape.a_bits, shape.shorter_bits)
        dyadic, bits = ladder.choose_dyadic(size.element_bits), shape.a_bits + shape.shorter_bits
        described = container(bits, size.k, size.elements, size.element_bits, size.content, dyadic)
        return Plan(heap_bytes=heap, chosen=chosen, container=described, cost=ladder.cost(size))

    def open(self, operation: str) -> Timer:
        return python_timer(
            partial(self._ladder(operation).whole, registry.BY_NAME[self.algorithm])
        )

    def possible_k(self, shape: Shape) -> range:
        return ssa.possible_k(shape.a_bits, shape.shorter_bits)

    def calculator(self) -> Calculator:
        return self

    def square(self, x: SupportsIndex, /) -> int:
        return self._ladder("square").whole(
            registry.BY_NAME[self.algorithm], abs(operator.index(x))
        )

    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int:
        x, y = operator.index(a), operator.index(b)
        product = self._ladder("multiply").whole(registry.BY_NAME[self.algorithm], abs(x), abs(y))
        return product if (x < 0) == (y < 0) else -product

    def into(self, out: object, a: object, b: object | None, /) -> None:
        """What the binding does, for an installation without it."""
        target, x = _limbs(out, "out"), _limbs(a, "a")
        y = x if b is None else _limbs(b, "b")
        if target.readonly:
            raise TypeError("out is read-only")
        if len(target) < len(x) + len(y):
            has, needs = len(target) // LIMB_BYTES, (len(x) + len(y)) // LIMB_BYTES
            raise ValueError(f"out is too short: it has {has} limbs and needs {needs}")
        if _overlap(target, x) or _overlap(target, y):
            raise ValueError("out overlaps an operand")
        first, second = int.from_bytes(x, "little"), int.from_bytes(y, "little")
        product = self.square(first) if b is None else self.multiply(first, second)
        target[:] = product.to_bytes(len(target), "little")


def _limbs(buffer: Any, name: str) -> memoryview:
    view = memoryview(buffer)
    if not view.c_contiguous:
        raise ValueError(f"{name} is not contiguous in memory")
    if view.nbytes % LIMB_BYTES:
        raise ValueError(
            f"{name} has {view.nbytes} bytes, which is no whole number of 8-byte limbs"
        )
    return view.cast("B") if view.nbytes else memoryview(bytearray())


def _overlap(out: memoryview, operand: memoryview) -> bool:
    """Python tells no address for a read-only buffer. Such an operand is read before out is set."""
    if operand.readonly or not operand or not out:
        return False
    x, y = (ctypes.addressof(ctypes.c_char.from_buffer(view)) for view in (out, operand))
    return x < y + len(operand) and y < x + len(out)
