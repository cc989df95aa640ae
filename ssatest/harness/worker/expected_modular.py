"""The expected result of a routine with a modulus."""

from msgspec.structs import replace

from ssatest.harness.worker.expected import wrong_limbs
from ssatest.results.events import Fault
from ssatest.results.modular import Modular


class ExpectedModular:
    """The correct modular product of a and b, computed with Python's integers."""

    def __init__(self, a: memoryview, b: memoryview, modular: Modular) -> None:
        self.a, self.b, self._modulus = a, b, modular.modulus
        self._operands = {"a": int.from_bytes(a, "little"), "b": int.from_bytes(b, "little")}
        x, y = self._operands.values()
        self._value = modular.product(x, y)
        self.overflows = x * y >= modular.modulus

    @property
    def value(self) -> int:
        return self._value

    def is_operand(self, name: str, limbs: memoryview) -> bool:
        """Tell whether `limbs` still holds the operand `name`, which is "a" or "b"."""
        return int.from_bytes(limbs, "little") == self._operands[name]

    def matches(self, result: memoryview) -> bool:
        return int.from_bytes(result, "little") == self._value

    def keep(self, result: memoryview) -> None:
        """Do nothing, since every result is compared in full anyway."""

    def fault(self, result: memoryview, limb_bytes: int) -> Fault:
        """Return the fault for a wrong result.

        Mark the fault "not_reduced" if the result is too large by a multiple of the modulus.
        """
        right = memoryview(self._value.to_bytes(len(result), "little"))
        is_unreduced = int.from_bytes(result, "little") % self._modulus == self._value
        return replace(
            wrong_limbs(result, right, limb_bytes), how="not_reduced" if is_unreduced else None
        )
