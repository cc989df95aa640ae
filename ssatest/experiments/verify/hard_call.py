"""Computing and checking one product of `ssatest verify` in the worker.

The product's `Use` says how the routine is called.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from ssatest.experiments.verify.product import Product
from ssatest.harness.worker import buffers
from ssatest.harness.worker.buffers import JUNK, Buffer
from ssatest.harness.worker.checked_call import Caller, CheckedCall, expectation
from ssatest.harness.worker.expected import ALWAYS_COMPARED_BYTES, Expected
from ssatest.harness.worker.expected_modular import ExpectedModular
from ssatest.results.events import Fault
from ssatest.routines.opened import (
    RESULT,
    A,
    B,
    Misbehaved,
    Numbers,
    Opened,
    Timer,
    load_zero,
    out_of_range,
)

BUFFERS = ("a", "b", "out", "scratch")
# Some tests need a destination that already holds a value. Up to this size, the routine computes
# that value as a product. Above this size, the value is simply loaded.
COMPUTED_BEFORE_BITS = 2**16

_memory = {name: Buffer(guard_pages=True) for name in BUFFERS}


@dataclass
class HardCall:
    caller: Caller
    opened: Opened
    product: Product
    moduli: tuple[int, ...]
    timeout: float
    touching: Collection[str] = BUFFERS  # the buffers that lie against their guard page, if any

    def __post_init__(self) -> None:
        self.use, limb_bytes = self.product.use, self.product.limb_bits // 8
        self.operands = {
            name: memoryview(bytearray(value.to_bytes(limbs * limb_bytes, "little")))
            for name, (value, limbs) in zip("ab", self.product.operands, strict=False)
        }
        a = self.operands["a"]
        self.expected = expectation(self.opened.claims, a, self.operands.get("b", a), self.moduli)
        self.result_bytes = self.opened.claims.result_bytes(len(a), len(self.expected.b))

    def run(self) -> int:
        """Compute and check the product, and return the nanoseconds taken. Raises RoutineFailed.

        The caller must enter `opened.context` first.
        """
        if self.opened.on_limbs:
            return self._on_limbs(self.opened.on_limbs)
        assert self.opened.numbers
        return self._on_numbers(self.opened.numbers)

    # ---- A function on our limbs ----

    def _on_limbs(self, timer: Timer) -> int:
        """Call a routine that works on our buffers of limbs, and return the nanoseconds taken."""
        use, scratch_bytes = self.use, self.caller.routine.plan(self.product.lengths).scratch_bytes
        sizes = {"out": self.result_bytes, "scratch": scratch_bytes}
        sizes |= {name: len(limbs) for name, limbs in self.operands.items() if name != use.alias}
        views = {
            name: _memory[name].place(
                size, self.product.offset, use.guard, touching=name in self.touching
            )
            for name, size in sizes.items()
        }
        buffers.fill(views["scratch"], JUNK)
        for name, limbs in self.operands.items():
            views.setdefault(name, views["out"][: len(limbs)])[:] = limbs
        order = "ba" if use.shorter_first else self.operands
        return CheckedCall(
            self.caller,
            timer,
            self.opened,
            self.expected,
            out=views["out"],
            scratch=views["scratch"],
            operands={name: views[name] for name in order},
            guarded={name: _memory[name] for name in sizes},
            alias=use.alias,
        ).run(self.timeout)

    # ---- A library's own numbers ----

    def _on_numbers(self, numbers: Numbers) -> int:
        """Call a routine that has its own number type, and return the nanoseconds taken."""
        use, b = self.use, B if "b" in self.operands else None
        signs = {"a": use.negative_a and self.product.a > 0}
        signs["b"] = signs["a"] if b is None else use.negative_b and bool(self.product.b)
        result = {"a": A, "b": B, "none": RESULT}[use.alias]

        def compute() -> int:
            load_zero(numbers, RESULT, self.opened.claims)
            if use.used_bits:
                self._use_destination(numbers)
            for number, (name, limbs) in enumerate(self.operands.items()):
                numbers.load(number, limbs, signs[name])
            first, second = (B, A) if use.shorter_first else (A, b)
            return numbers.compute(result, first, second, 1)

        def check_operands() -> None:
            if self.product.offset < 2 and self.result_bytes <= ALWAYS_COMPARED_BYTES:
                # This check is slow, so it runs only for short results and for two of the eight
                # offsets.
                self._check_operands(numbers, result, signs)

        negative = signs["a"], signs["b"]
        nanoseconds, out = self._checked(compute, result, self.expected, negative, check_operands)
        if use.fed_back:
            out = memoryview(out.tobytes())
            again = Expected(out, self.operands.get("b", out), self.moduli)
            negative = signs["a"] != signs["b"], b is not None and signs["b"]
            self._checked(lambda: numbers.compute(A, RESULT, b, 1), A, again, negative)
        return nanoseconds

    def _use_destination(self, numbers: Numbers) -> None:
        """Leave an old value in the destination, as if an earlier product had been stored there."""
        bits = self.use.used_bits
        size = self.opened.claims.bytes(bits)
        ones = memoryview(bytearray(((1 << bits) - 1).to_bytes(size, "little")))
        if bits > COMPUTED_BEFORE_BITS:
            numbers.load(RESULT, ones, False)
            return
        numbers.load(A, ones, self.use.negative_a)
        if "b" in self.operands:
            numbers.load(B, ones, False)
        numbers.compute(RESULT, A, B if "b" in self.operands else None, 1)

    def _checked(
        self,
        compute: Callable[[], int],
        result: int,
        expected: Expected | ExpectedModular,
        negative: tuple[bool, bool],
        check_more: Callable[[], None] = lambda: None,
    ) -> tuple[int, memoryview]:
        """Call `compute`, and check the product that it leaves in one of the routine's numbers.

        `result` is the index of that number. Return the nanoseconds taken and the bytes of the
        result's magnitude.
        """
        claims, numbers = self.opened.claims, self.opened.numbers

        def timer(out: memoryview, *_: object) -> int:
            assert numbers
            nanoseconds, is_negative = compute(), numbers.store(result, out)
            if is_negative and not claims.signed:
                raise out_of_range("negative", -int.from_bytes(out, "little"))
            should_be = negative[0] != negative[1] and out.tobytes() != bytes(len(out))
            if is_negative != should_be and expected.matches(out):
                raise Misbehaved(Fault("sign"))
            check_more()
            return nanoseconds

        out = _memory["out"].place(claims.result_bytes(len(expected.a), len(expected.b)))
        call = CheckedCall(
            self.caller,
            timer,
            self.opened,
            expected,
            out,
            scratch=out[:0],
            operands={"a": expected.a},
            guarded={"out": _memory["out"]},
            negative=negative,
        )
        return call.run(self.timeout), out

    def _check_operands(self, numbers: Numbers, result: int, signs: dict[str, bool]) -> None:
        """Raise Misbehaved if the call changed an operand other than its destination."""
        for number, (name, limbs) in enumerate(self.operands.items()):
            # A store function expects a product, so it gets a buffer of that size.
            now = memoryview(bytearray(self.result_bytes))
            was = signs[name], limbs.tobytes().ljust(len(now), b"\0")
            if number != result and (numbers.store(number, now), now.tobytes()) != was:
                raise Misbehaved(Fault("input_changed", detail=name))
