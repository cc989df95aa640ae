"""The backend that runs the readable Python: `--backend python`."""

import ctypes
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, SupportsIndex

from ssatest.engine import registry
from ssatest.engine.backend import Backend, Container, Multiplier, Plan
from ssatest.engine.dispatcher import Dispatcher
from ssatest.engine.lengths import LIMB_BYTES, Lengths
from ssatest.reference import ssa

# Lists of Python integers take about this many times the bytes of the product.
HEAP_FACTOR = 60

# A buffer's format, as the struct module writes it: a byte order, and integers or byte strings.
_INTEGER_FORMAT = re.compile(r"(?:[@=<|]|(?P<big_endian>[>!]))?(?:[bBhHiIlLqQnNc]|\d*s)")


@dataclass(frozen=True)
class PythonBackend(Backend):
    def _dispatcher(self, operation: str) -> Dispatcher:
        """Return a dispatcher that applies this backend's tuning for the operation."""
        return Dispatcher(self.tunings.of(operation), self.k, self.dyadic)

    def function(self, operation: str) -> Callable[..., int]:
        """Return a function that squares one non-negative integer, or multiplies two."""
        return partial(self._dispatcher(operation).whole, registry.BY_NAME[self.algorithm])

    def plan(self, lengths: Lengths) -> Plan:
        dispatcher, heap = self._dispatcher(lengths.operation), HEAP_FACTOR * lengths.product_bytes
        automatic = registry.BY_NAME[self.algorithm].kind is registry.Kind.CHOICE
        chosen = dispatcher.tuning.automatic(lengths.shorter_bits) if automatic else None
        if not registry.BY_NAME[chosen or self.algorithm].takes_k:
            return Plan(heap_bytes=heap, chosen=chosen)
        size = dispatcher.parameters(lengths.a_bits, lengths.shorter_bits)
        method, inner_k = dispatcher.choose_dyadic(size.element_bits)
        bits = lengths.a_bits + lengths.shorter_bits
        container = Container(
            size.k, size.elements, size.element_bits, size.content, method, inner_k or None, bits
        )
        return Plan(heap_bytes=heap, chosen=chosen, container=container, cost=dispatcher.cost(size))

    def possible_k(self, lengths: Lengths) -> range:
        return ssa.possible_k(lengths.a_bits, lengths.shorter_bits)

    def multiplier(self) -> Multiplier:
        return self

    def square(self, x: SupportsIndex, /) -> int:
        return self.function("square")(abs(operator.index(x)))

    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int:
        x, y = operator.index(a), operator.index(b)
        product = self.function("multiply")(abs(x), abs(y))
        return product if (x < 0) == (y < 0) else -product

    def into(self, out: object, a: object, b: object | None, /) -> None:
        """Write a product to a buffer, with the same checks as the C extension makes."""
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
    """Return a byte view of a buffer, after checking that it holds whole little-endian limbs."""
    view = memoryview(buffer)
    items = _INTEGER_FORMAT.fullmatch(view.format)
    if not items or (items["big_endian"] and view.itemsize > 1):
        raise TypeError(
            f"{name} must hold little-endian integers or bytes, not items of format '{view.format}'"
        )
    if not view.c_contiguous:
        raise ValueError(f"{name} is not contiguous in memory")
    if view.nbytes % LIMB_BYTES:
        raise ValueError(
            f"{name} has {view.nbytes} bytes, which is no whole number of 8-byte limbs"
        )
    return view.cast("B") if view.nbytes else memoryview(bytearray())


def _overlap(out: memoryview, operand: memoryview) -> bool:
    """Tell whether two buffers overlap.

    The answer is False for a read-only operand, because Python cannot get its address. A missed
    overlap is harmless, since the operands are read before the result is written.
    """
    if operand.readonly or not operand or not out:
        return False
    x, y = (ctypes.addressof(ctypes.c_char.from_buffer(view)) for view in (out, operand))
    return x < y + len(operand) and y < x + len(out)
