"""Saying what went wrong in a call: which exception, or which limb."""

from ssatest.engine import backends, kernels, registry
from ssatest.engine.tuning import default_tunings
from ssatest.harness.worker.buffers import Buffer, first_difference
from ssatest.harness.worker.residues import residues
from ssatest.machine.system import processes
from ssatest.results.events import Fault
from ssatest.routines import tracebacks
from ssatest.routines.protocol import Misbehaved

# Up to here Python's own product is quick enough to locate an error by.
PYTHON_LOCATES_BYTES = 2**16
LIMBS_SHOWN = 3


def of_exception(error: BaseException) -> Fault:
    if isinstance(error, Misbehaved):
        return error.fault
    if crash := processes.crash_behind(error):
        return Fault(crash.kind, detail=crash.detail)
    if isinstance(error, MemoryError):
        return Fault("memory", detail="MemoryError")
    if isinstance(error, SystemExit):
        return Fault("exit", detail=str(error.code or 0)[:200])
    detail = f"{type(error).__name__}: {error}"[:200]
    return Fault("exception", detail=detail, last_words=tracebacks.lines(error))


def product_residues(a: memoryview, b: memoryview, moduli: tuple[int, ...]) -> list[int]:
    pairs = zip(residues(a, moduli), residues(b, moduli), moduli, strict=True)
    return [x * y % modulus for x, y, modulus in pairs]


def python_product(a: memoryview, b: memoryview) -> memoryview:
    x = int.from_bytes(a, "little")
    product = x * (x if b is a else int.from_bytes(b, "little"))
    return memoryview(product.to_bytes(len(a) + len(b), "little"))


def true_product(a: memoryview, b: memoryview, moduli: tuple[int, ...]) -> memoryview | None:
    """Return the product, to locate an error by: Python's, or one of ours that checks out."""
    if max(len(a), len(b)) <= PYTHON_LOCATES_BYTES:
        return python_product(a, b)
    kernel_set = kernels.choose("native")
    for name in registry.names(registry.Kind.TRANSFORM) if kernels.HAVE_NATIVE else ():
        backend = backends.for_kernels(kernel_set)(name, kernel_set, default_tunings(kernel_set))
        try:
            x, y = (bytes(view) + bytes(-len(view) % 8) for view in (a, b))
            product = Buffer(len(x) + len(y)).view
            backend.multiplier().into(product, x, y)
        except MemoryError:
            break
        if residues(product, moduli) == product_residues(a, b, moduli):
            return product[: len(a) + len(b)]
    return None


def wrong_value(actual: memoryview, truth: memoryview | None, limb_bytes: int) -> Fault:
    """Return the fault of a wrong result, with its first wrong limbs if the truth is known."""
    if truth is None or (limb := first_difference(actual, truth, limb_bytes)) is None:
        return Fault("value")

    def limbs(number: memoryview) -> tuple[str, ...]:
        starts = range(limb * limb_bytes, len(number), limb_bytes)[:LIMBS_SHOWN]
        return tuple(bytes(number[at : at + limb_bytes])[::-1].hex() for at in starts)

    return Fault("value", limb, expected=limbs(truth), actual=limbs(actual))
