"""The C kernels. Lengths are in limbs; `b` is None for a square."""

from typing import SupportsIndex

KERNEL_SETS: tuple[str, ...]  # those that this machine can run, slowest first
KERNEL_REVISION: int
COMPILER: str

class NativeMultiplier:
    def __new__(
        cls,
        kernels: str,
        algorithm: str,
        square_tuning: tuple[object, ...],
        multiply_tuning: tuple[object, ...],
        k: int,
        dyadic: tuple[str, int],
        threads: int,
        /,
    ) -> NativeMultiplier: ...
    def square(self, x: SupportsIndex, /) -> int: ...
    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int: ...
    def into(self, out: object, a: object, b: object | None, /) -> None: ...
    def time(
        self, out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, n: int, /
    ) -> tuple[int, int]:
        """Make n calls; return the nanoseconds and the ticks that they took together."""

    def plan(
        self, an: int, bn: int, square: bool, /
    ) -> tuple[str, int, int, int, tuple[int, int, int, int, str, int, float]]:
        """Return the fields of `plan` in algorithms.h."""

    def k_range(self, an: int, bn: int, square: bool, /) -> tuple[int, int]:
        """Return the smallest and the largest k that SSA can take."""

def time_foreign(
    address: int, out: memoryview, a: memoryview, b: memoryview | None, n: int, /
) -> tuple[int, int]:
    """As NativeMultiplier.time, for a C function with the signature of mpn_sqr or mpn_mul."""

def ticks() -> int: ...
def residue(number: memoryview | bytes, modulus: int, /) -> int: ...
