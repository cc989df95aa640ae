"""The library's four functions."""

import operator
import os
import warnings
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias

if TYPE_CHECKING:
    from ssatest.engine.backend import Multiplier

# Any object with the buffer protocol. The proper type, collections.abc.Buffer, needs Python 3.12.
Buffer: TypeAlias = Any
Backend: TypeAlias = Literal["native", "python"]
ProfileChoice: TypeAlias = bool | str | os.PathLike[str] | None


def square(
    x: SupportsIndex,
    algorithm: str = "auto",
    *,
    threads: int = 1,
    backend: Backend = "native",
    profile: ProfileChoice = False,
) -> int:
    """Return x * x, for an integer of any size and sign.

    `algorithm` names one of our algorithms, as in `ssatest run --algorithms`. Peers such as GMP
    are not accepted. "auto" picks the fastest algorithm for the size.

    SSA, the NTT and the FFT use up to `threads` threads on large operands. With backend="python",
    the readable implementations in `ssatest.reference` are run.

    `profile` is True for the tuning that `ssatest tune-k` saved on this machine, or the path of a
    profile. False and None mean the built-in tuning.
    """
    if algorithm == "auto" and threads == 1 and backend == "native" and profile is False:
        return _usual().square(x)
    return _multiplier(algorithm, None, threads, backend, _checked(profile)).square(x)


def multiply(
    a: SupportsIndex,
    b: SupportsIndex,
    algorithm: str = "auto",
    *,
    threads: int = 1,
    backend: Backend = "native",
    profile: ProfileChoice = False,
) -> int:
    """Return a * b, for integers of any sizes and signs. The options are those of `square`."""
    if algorithm == "auto" and threads == 1 and backend == "native" and profile is False:
        return _usual().multiply(a, b)
    return _multiplier(algorithm, None, threads, backend, _checked(profile)).multiply(a, b)


def square_into(
    out: Buffer,
    a: Buffer,
    algorithm: str = "auto",
    k: int | None = None,
    *,
    threads: int = 1,
    profile: ProfileChoice = False,
) -> None:
    """Write the square of `a` to `out`, without copying either.

    Both are contiguous buffers of little-endian 64-bit limbs: bytearray, array, NumPy, mmap, and
    for `a` also bytes. `out` needs twice the limbs of `a`; any further limbs are set to zero. `k`
    forces SSA with 2^k elements.

    Raises TypeError for a buffer of other items, such as floats, objects or big-endian integers;
    ValueError for a short or overlapping buffer or an impossible k; and MemoryError if there is no
    room to work in. `out` is then unchanged.

    >>> out = bytearray(16)
    >>> square_into(out, (2**40).to_bytes(8, "little"))
    >>> int.from_bytes(out, "little") == 2**80
    True
    """
    _multiplier(algorithm, k, threads, "native", _checked(profile)).into(out, a, None)


def multiply_into(
    out: Buffer,
    a: Buffer,
    b: Buffer,
    algorithm: str = "auto",
    k: int | None = None,
    *,
    threads: int = 1,
    profile: ProfileChoice = False,
) -> None:
    """Write a * b to `out`, which needs as many limbs as a and b together. See `square_into`."""
    _multiplier(algorithm, k, threads, "native", _checked(profile)).into(out, a, memoryview(b))


def _checked(profile: object) -> bool | str:
    """Check the `profile` argument, and return it as True, False or a path."""
    if profile is None or isinstance(profile, bool):
        return bool(profile)
    path = os.fspath(profile) if isinstance(profile, os.PathLike) else profile
    if not isinstance(path, str):
        raise TypeError(f"profile must be True, False, None or a path, not {type(path).__name__}")
    if not path:
        raise ValueError("profile is an empty path; for the built-in tuning, pass False or None")
    return path


@cache
def _usual() -> "Multiplier":
    """Return the multiplier for the default options.

    This function has its own cache, which needs no key. A look-up in the cache of `_multiplier`
    hashes the options, which takes longer than computing a small product.
    """
    return _multiplier("auto", None, 1, "native", False)


@lru_cache(maxsize=256, typed=True)  # without `typed`, a cached 2 would let 2.0 through
def _multiplier(
    algorithm: str, k: int | None, threads: int, backend: str, profile: bool | str
) -> "Multiplier":
    """Check the options and return a multiplier for them.

    The imports are here so that `import ssatest` stays quick.
    """
    from ssatest.engine import backends, kernels, registry
    from ssatest.engine.tuning import default_tunings

    name = registry.find(algorithm).name
    if k is not None:
        if name not in ("auto", "ssa"):
            raise ValueError(f"k is a parameter of ssa, not of {name}")
        name, k = "ssa", operator.index(k)
    if operator.index(threads) < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    kernel_set = kernels.choose(backend)
    if backend == "native" and kernel_set == kernels.PYTHON:
        warnings.warn(_why_slow(kernels.LOAD_FAILURE), RuntimeWarning, stacklevel=3)
    tunings = default_tunings(kernel_set)
    if profile is not False:
        from ssatest.engine import profiles

        tunings = profiles.for_library(kernel_set, None if profile is True else profile)
    return backends.for_kernels(kernel_set)(
        name, kernel_set, tunings, k, None, threads
    ).multiplier()


def _why_slow(load_failure: str | None) -> str:
    """Return a message that explains why the slow Python backend is in use."""
    from pathlib import Path

    slow = "and uses its slow Python backend"
    if load_failure:
        return f"ssatest cannot load its C kernels ({load_failure}), {slow}"
    if Path(__file__).parents[1].joinpath("algorithms", "kernel_set.c").exists():
        return (
            f"ssatest is imported from its source folder without its C kernels, {slow}: "
            "leave that folder, or build them there with `pip install --editable .`"
        )
    return f"ssatest was installed without its C kernels, {slow}"
