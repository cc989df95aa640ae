"""Which kernel set runs: the best that the processor has, or the readable Python."""

import os
from importlib.util import find_spec
from pathlib import Path

from ssatest.messages import Message


def _cause(error: Exception) -> str | None:
    """Return why the C extension did not load, or None if it was never built."""
    if find_spec("ssatest._native"):
        return f"{type(error).__name__}: {error}"
    named = Path(__file__).parents[1].glob("_native*")
    others = sorted(path.name for path in named if path.suffix in (".so", ".pyd"))
    return (
        Message("built for another Python or platform: {files}", files=", ".join(others))
        if others
        else None
    )


LOAD_FAILURE: str | None = None
try:
    from ssatest import _native
except Exception as error:  # the extension's initialisation can raise any exception
    HAVE_NATIVE, LOAD_FAILURE = False, _cause(error)
else:
    HAVE_NATIVE = True

PYTHON = "python"
NATIVE_SETS = ("portable", "avx2", "avx512f", "avx512")
VARIABLE = "SSATEST_KERNELS"

# Increase this whenever a change to ssatest.reference makes saved tunings outdated.
PYTHON_REVISION = 2


def available() -> tuple[str, ...]:
    """Return the C kernel sets that can run here and that SSATEST_KERNELS allows, slowest first."""
    cap = os.environ.get(VARIABLE, "").strip().lower() or NATIVE_SETS[-1]
    if cap not in NATIVE_SETS:
        raise ValueError(
            Message(
                "{variable} is {value!r}; it can be {choices}",
                variable=VARIABLE,
                value=cap,
                choices=", ".join(NATIVE_SETS),
            )
        )
    return _native.KERNEL_SETS[: NATIVE_SETS.index(cap) + 1] if HAVE_NATIVE else ()


def choose(backend: str) -> str:
    """Return the kernel set for a backend: the fastest available C set, or else "python"."""
    if backend not in ("native", PYTHON):
        raise ValueError(
            Message("unknown backend {name!r}; choose from native, python", name=backend)
        )
    return available()[-1] if backend == "native" and HAVE_NATIVE else PYTHON


def revision(kernel_set: str) -> int:
    """Return a kernel set's revision number, which goes up when saved tunings become outdated."""
    return PYTHON_REVISION if kernel_set == PYTHON else _native.KERNEL_REVISION


def compiler() -> str | None:
    """Return the name and version of the kernels' C compiler, or None without the C kernels."""
    return _native.COMPILER.strip() if HAVE_NATIVE else None


def ticks() -> int:
    """Return the processor's time-stamp counter, or 0 if there is no counter to read."""
    return _native.ticks() if HAVE_NATIVE else 0


def is_capped() -> bool:
    """Tell whether SSATEST_KERNELS excludes a kernel set that this processor could run."""
    return HAVE_NATIVE and available() != _native.KERNEL_SETS


def backend_name(kernel_set: str) -> str:
    """Return the value of `--backend` that runs a kernel set."""
    return PYTHON if kernel_set == PYTHON else "native"


def longest_row_limbs() -> int | None:
    """Return the most limbs that the scalar Classic kernel multiplies by one limb in one go.

    A longer operand is cut into strips. Return None without the C kernels.
    """
    return _native.LONGEST_ROW_LIMBS if HAVE_NATIVE else None


def ntt_width_edges() -> tuple[int, ...]:
    """Return, for each digit width of the C NTT, the largest length in limbs that uses it."""
    return _native.NTT_WIDTH_EDGES if HAVE_NATIVE else ()


def fft_width_edges() -> tuple[int, ...]:
    """Return, for each digit width of the C FFT, the largest length in limbs that uses it."""
    return _native.FFT_WIDTH_EDGES if HAVE_NATIVE else ()


def processor_class() -> str | None:
    """Return "intel" or "zen1" for processors with their own built-in tuning, or else None."""
    vendor, family, model = _native.PROCESSOR if HAVE_NATIVE else (b"", 0, 0)
    if vendor == b"GenuineIntel":
        # Vector additions and multiplications share execution ports on Intel, so scalar code stays
        # faster up to larger sizes.
        return "intel"
    if vendor in (b"AuthenticAMD", b"HygonGenuine") and (
        (family == 0x17 and model < 0x30) or family == 0x18
    ):
        return "zen1"  # Zen 1 executes a 256-bit vector instruction as two halves
    return None
