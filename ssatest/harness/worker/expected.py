"""The expected result of a product, and the first limb at which a wrong result differs from it."""

from ssatest.engine import backends, kernels, registry
from ssatest.engine.tuning import default_tunings
from ssatest.harness.worker.buffers import Buffer, first_difference
from ssatest.harness.worker.residues import residues
from ssatest.results.events import Fault

# If operand a has at most this many bytes, every result is also compared with Python's own product.
ALWAYS_COMPARED_BYTES = 2**10
# For operands of up to this many bytes, Python multiplies fast enough to find the first wrong limb.
PYTHON_LOCATES_BYTES = 2**16
LIMBS_SHOWN = 3


def _first_wrong_limb(result: memoryview, right: memoryview, limb_bytes: int) -> int | None:
    """Return the index of the first wrong limb, or None.

    Only the common length is compared, because with 32-bit limbs either number may lack a leading
    zero limb.
    """
    size = min(len(result), len(right))
    return first_difference(result[:size], right[:size], limb_bytes)


def wrong_limbs(result: memoryview, right: memoryview, limb_bytes: int) -> Fault:
    """Return the fault for a wrong result. It shows the first wrong limb and the next few."""
    if (limb := _first_wrong_limb(result, right, limb_bytes)) is None:
        return Fault("value")
    starts = range(limb * limb_bytes, len(result), limb_bytes)[:LIMBS_SHOWN]

    def shown(number: memoryview) -> tuple[str, ...]:
        limbs = (bytes(number[at : at + limb_bytes]).ljust(limb_bytes, b"\0") for at in starts)
        return tuple(limb[::-1].hex() for limb in limbs)

    return Fault("value", limb, expected=shown(right), actual=shown(result))


class Expected:
    """The correct product of a and b, against which results are checked.

    The product's residues are always known. Its limbs are known from the start only if a is short.
    Otherwise they are copied from a correct result, or computed when a fault must be described.
    """

    overflows = False

    def __init__(self, a: memoryview, b: memoryview, moduli: tuple[int, ...]) -> None:
        self.a, self.b, self.moduli = a, b, moduli
        of_a = residues(a, moduli)
        self._operands = {"a": of_a, "b": of_a if b is a else residues(b, moduli)}
        self._residues = [
            x * y % m for x, y, m in zip(*self._operands.values(), moduli, strict=True)
        ]
        self._limbs = self._by_python() if len(a) <= ALWAYS_COMPARED_BYTES else None

    def is_operand(self, name: str, limbs: memoryview) -> bool:
        """Tell whether `limbs` still holds the operand `name`, which is "a" or "b"."""
        return residues(limbs, self.moduli[:1]) == self._operands[name][:1]

    def matches(self, result: memoryview) -> bool:
        """Tell whether a result has the right residues, and the right limbs if those are known."""
        if residues(result, self.moduli) != self._residues:
            return False
        return self._limbs is None or _first_wrong_limb(result, self._limbs, 8) is None

    def keep(self, result: memoryview) -> None:
        """Keep a copy of a result that matched. Every later result must then equal it."""
        if self._limbs is None:
            self._limbs = Buffer().place(len(result))
            self._limbs[:] = result

    @property
    def value(self) -> int | None:
        """The correct product, or None if it cannot be computed."""
        limbs = self._known()
        return None if limbs is None else int.from_bytes(limbs, "little")

    def fault(self, result: memoryview, limb_bytes: int) -> Fault:
        """Return the fault of a wrong result, with its first wrong limbs if they can be found."""
        right = self._known()
        return Fault("value") if right is None else wrong_limbs(result, right, limb_bytes)

    def _known(self) -> memoryview | None:
        """Return the limbs of the correct product, computing them if needed; None if that fails."""
        if self._limbs is None:
            is_short = max(len(self.a), len(self.b)) <= PYTHON_LOCATES_BYTES
            self._limbs = self._by_python() if is_short else self._by_our_transforms()
        return self._limbs

    def _by_python(self) -> memoryview:
        """Compute the product with Python's integers, and return its limbs."""
        x = int.from_bytes(self.a, "little")
        product = x * (x if self.b is self.a else int.from_bytes(self.b, "little"))
        return memoryview(product.to_bytes(len(self.a) + len(self.b), "little"))

    def _by_our_transforms(self) -> memoryview | None:
        """Compute the product with our transform-based algorithms, such as SSA.

        Try each algorithm in turn. Return the first product that has the right residues, or None.
        """
        kernel_set = kernels.choose("native")
        for name in registry.names(registry.Kind.TRANSFORM) if kernels.HAVE_NATIVE else ():
            backend = backends.for_kernels(kernel_set)(
                name, kernel_set, default_tunings(kernel_set)
            )
            try:
                x, y = (bytes(view) + bytes(-len(view) % 8) for view in (self.a, self.b))
                product = Buffer().place(len(x) + len(y))
                backend.multiplier().into(product, x, y)
            except MemoryError:
                break
            if self.matches(product):
                return product
        return None
