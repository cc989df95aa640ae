"""One product, asked of one routine in the worker and checked. Raises Misbehaved if it is wrong."""

from collections.abc import Collection
from functools import cached_property

from msgspec.structs import replace

from ssatest.experiments.verify.product import Product
from ssatest.harness.worker import buffers, faults
from ssatest.harness.worker.buffers import JUNK, PagedBuffer
from ssatest.harness.worker.residues import residues
from ssatest.results.events import Fault
from ssatest.routines.foreign import RESULT, A, B, Numbers, Opened, load_zero
from ssatest.routines.protocol import Misbehaved, Timer

BUFFERS = ("a", "b", "out", "scratch")

# Up to here every result is compared with Python's own. Past it the residue check decides.
ALWAYS_COMPARED_BYTES = 2**10
# Up to here a used destination has held a product, and past it a number that was loaded.
COMPUTED_BEFORE_BITS = 2**16

_memory = {name: PagedBuffer() for name in BUFFERS}


class _Expected:
    def __init__(
        self, a: memoryview, b: memoryview, moduli: tuple[int, ...], limb_bytes: int
    ) -> None:
        self.a, self.b, self.moduli, self.limb_bytes = a, b, moduli, limb_bytes
        self.size = len(a) + len(b)

    @cached_property
    def _truth(self) -> memoryview | None:
        return faults.true_product(self.a, self.b, self.moduli)

    def equals(self, out: memoryview) -> bool:
        if len(self.a) <= ALWAYS_COMPARED_BYTES:
            return self._truth is not None and out.tobytes() == self._truth.tobytes()
        return residues(out, self.moduli) == faults.product_residues(self.a, self.b, self.moduli)

    def fault(self, out: memoryview) -> Fault:
        return faults.wrong_value(out, self._truth, self.limb_bytes)


class Trial:
    def __init__(
        self,
        product: Product,
        scratch_bytes: int,
        moduli: tuple[int, ...],
        touching: Collection[str] = BUFFERS,
    ) -> None:
        """`touching` names the buffers that lie against their guard page, if there is one."""
        self.product, self.use, self.touching = product, product.use, touching
        self.limb_bytes, self.scratch_bytes = product.limb_bits // 8, scratch_bytes
        self.operands = {
            name: memoryview(bytearray(value.to_bytes(limbs * self.limb_bytes, "little")))
            for name, (value, limbs) in zip("ab", product.operands, strict=False)
        }
        a = self.operands["a"]
        self.expected = _Expected(a, self.operands.get("b", a), moduli, self.limb_bytes)

    def run(self, opened: Opened) -> int:
        """Return the nanoseconds that the product took. The caller enters `opened.context`."""
        if opened.on_limbs:
            return self._on_limbs(opened.on_limbs)
        assert opened.numbers
        return self._on_numbers(opened.numbers, opened)

    # ---- A function on our limbs ----

    def _on_limbs(self, timer: Timer) -> int:
        out, nanoseconds = self._call(timer, JUNK)
        if self.expected.equals(out):
            return nanoseconds
        fault = self.expected.fault(out)
        # Is it right by luck of the zeros, or only now and then?
        right = (self.expected.equals(self._call(timer, junk)[0]) for junk in (0, JUNK))
        if next(right) and not next(right):
            fault = replace(fault, kind="needs_zeroed_output")
        raise Misbehaved(fault)

    def _call(self, timer: Timer, junk: int) -> tuple[memoryview, int]:
        sizes = {"out": self.expected.size, "scratch": self.scratch_bytes}
        sizes |= {name: len(x) for name, x in self.operands.items() if name != self.use.alias}
        side, offset = self.use.guard, self.product.offset
        views = {
            name: _memory[name].place(size, side, offset, touching=name in self.touching)
            for name, size in sizes.items()
        }
        buffers.fill(views["out"], junk)
        buffers.fill(views["scratch"], JUNK)
        for name, limbs in self.operands.items():
            views.setdefault(name, views["out"][: len(limbs)])[:] = limbs
        first, second = "ba" if self.use.shorter_first else "ab"
        nanoseconds, _ = timer(views["out"], views[first], views.get(second), views["scratch"], 1)
        for name in sizes:
            if (limb := _memory[name].overrun_limb(self.limb_bytes)) is not None:
                raise Misbehaved(Fault("overrun", limb, name))
            if name in self.operands and views[name].tobytes() != self.operands[name].tobytes():
                raise Misbehaved(Fault("input_changed", detail=name))
        return views["out"], nanoseconds

    # ---- A library's own numbers ----

    def _on_numbers(self, numbers: Numbers, opened: Opened) -> int:
        use, b = self.use, B if "b" in self.operands else None
        load_zero(numbers, RESULT, opened.claims)
        if use.used_bits:
            self._use_destination(numbers, opened.claims.bytes(use.used_bits))
        signs = {"a": use.negative_a and self.product.a > 0}
        signs["b"] = signs["a"] if b is None else use.negative_b and bool(self.product.b)
        for number, (name, limbs) in enumerate(self.operands.items()):
            numbers.load(number, limbs, signs[name])
        result = {"a": A, "b": B, "none": RESULT}[use.alias]
        first, second = (B, A) if use.shorter_first else (A, b)
        nanoseconds, _ = numbers.compute(result, first, second, 1)
        negative = signs["a"] != signs["b"]
        out = self._stored(numbers, result, self.expected, negative, opened)
        if self.product.offset < 2 and self.expected.size <= ALWAYS_COMPARED_BYTES:
            self._check_operands(numbers, result, signs)  # only now and then, as it is slow
        if use.fed_back:
            numbers.compute(A, RESULT, b, 1)
            factor = self.operands.get("b", out)
            again = _Expected(out, factor, self.expected.moduli, self.limb_bytes)
            self._stored(numbers, A, again, b is not None and signs["a"], opened)
        return nanoseconds

    def _use_destination(self, numbers: Numbers, size: int) -> None:
        ones = memoryview(bytearray(((1 << self.use.used_bits) - 1).to_bytes(size, "little")))
        if self.use.used_bits > COMPUTED_BEFORE_BITS:
            numbers.load(RESULT, ones, False)
            return
        numbers.load(A, ones, self.use.negative_a)
        if "b" in self.operands:
            numbers.load(B, ones, False)
        numbers.compute(RESULT, A, B if "b" in self.operands else None, 1)

    def _stored(
        self, numbers: Numbers, number: int, expected: _Expected, negative: bool, opened: Opened
    ) -> memoryview:
        out = _memory["out"].place(expected.size, "none", 0)
        stored_negative = numbers.store(number, out)
        if (limb := _memory["out"].overrun_limb(self.limb_bytes)) is not None:
            raise Misbehaved(Fault("overrun", limb, "out"))
        if stored_negative and not opened.claims.signed:
            raise Misbehaved(Fault("out_of_range"))
        if not expected.equals(out):
            raise Misbehaved(expected.fault(out))
        if stored_negative != (negative and out.tobytes() != bytes(len(out))):
            raise Misbehaved(Fault("sign"))
        return memoryview(out.tobytes()) if self.use.fed_back else out

    def _check_operands(self, numbers: Numbers, result: int, signs: dict[str, bool]) -> None:
        for number, (name, limbs) in enumerate(self.operands.items()):
            # A store is written for products, so it gets the room of one.
            now = memoryview(bytearray(self.expected.size))
            was = signs[name], limbs.tobytes().ljust(len(now), b"\0")
            if number != result and (numbers.store(number, now), now.tobytes()) != was:
                raise Misbehaved(Fault("input_changed", detail=name))
