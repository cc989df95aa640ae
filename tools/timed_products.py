"""Time products for bench_compilers.py.

It prints its compiler and its kernel sets, and then answers each line
`set algorithm operation bits calls` with the nanoseconds that those calls took.
"""

import mmap
import random
import sys
from collections.abc import Callable
from functools import lru_cache, partial

from ssatest.engine import kernels
from ssatest.engine.lengths import Lengths
from ssatest.engine.native_backend import NativeBackend
from ssatest.engine.tuning import default_tunings


def pages(content: bytes) -> memoryview:
    """Return a page-aligned copy of `content`, so that the alignment is the same on all systems."""
    view = memoryview(mmap.mmap(-1, max(len(content), 1), access=mmap.ACCESS_COPY))[: len(content)]
    view[:] = content
    return view


@lru_cache(maxsize=1)
def timer(kernel_set: str, algorithm: str, operation: str, bits: int) -> Callable[[int], int]:
    """Return a function that takes a number of calls, and returns the nanoseconds they took."""
    backend = NativeBackend(algorithm, kernel_set, default_tunings(kernel_set))
    square, rng = operation == "square", random.Random(bits)
    a, b = (pages(rng.randbytes(bits // 8)) for _ in "ab")
    scratch = pages(bytes(backend.plan(Lengths(bits, None if square else bits)).scratch_bytes))
    out = pages(bytes(bits // 4))
    return partial(backend.multiplier().time, out, a, None if square else b, scratch)


def main() -> None:
    print(kernels.compiler())
    print(*kernels.available(), flush=True)
    for line in sys.stdin:
        kernel_set, algorithm, operation, bits, calls = line.split()
        nanoseconds = timer(kernel_set, algorithm, operation, int(bits))(int(calls))
        print(nanoseconds, flush=True)


if __name__ == "__main__":
    main()
