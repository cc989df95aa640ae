"""The C kernels. Lengths are in limbs; `b` is None for a square."""

from typing import SupportsIndex

KERNEL_SETS: tuple[str, ...]  # those that this machine can run, slowest first
KERNEL_REVISION: int
COMPILER: str
ALGORITHMS: tuple[str, ...]  # the rows of the table in algorithms/dispatch.c
LONGEST_ROW_LIMBS: int  # Classic's scalar rows go in strips past this
# For each width of the NTT's digits, widest first: the longest shorter operand that uses it.
NTT_WIDTH_EDGES: tuple[int, ...]
FFT_WIDTH_EDGES: tuple[int, ...]  # the same, for equal operands on the best of KERNEL_SETS
PROCESSOR: tuple[bytes, int, int]  # cpuid's vendor, family and model; empty and 0 without it
MAX_HANDOVERS: int  # entries in a tuning's thresholds, and in its auto
MAX_DYADIC_ROWS: int
MAX_PRODUCT_LIMBS: int
MAX_THREADS: int
DEFAULT_FLOAT_STATE: int

class NativeMultiplier:
    """An algorithm on a kernel set, with its options. A k or an ntt_width of 0 goes by size.

    A tuning is (vector_classic, thresholds, auto, level_cost, level_cost_per_bit, dyadic_rows,
    costed_k). `thresholds` and `auto` are tuples of (limbs, algorithm), and `dyadic_rows` is a
    tuple of (bits, method, k, cost).
    """

    def __new__(
        cls,
        kernels: str,
        algorithm: str,
        square_tuning: tuple[object, ...],
        multiply_tuning: tuple[object, ...],
        k: int,
        dyadic: tuple[str, int],
        threads: int,
        ntt_width: int = 0,
        /,
    ) -> NativeMultiplier: ...
    def square(self, x: SupportsIndex, /) -> int: ...
    def multiply(self, a: SupportsIndex, b: SupportsIndex, /) -> int: ...
    def into(self, out: object, a: object, b: object | None, /) -> None: ...
    def time(
        self, out: memoryview, a: memoryview, b: memoryview | None, scratch: memoryview, n: int, /
    ) -> int:
        """Make n calls; return the nanoseconds that they took together."""

    def plan(
        self, an: int, bn: int, square: bool, /
    ) -> tuple[str, int, int, int, tuple[int, int, int, int, str, int, float]]:
        """Return the fields of `plan` in algorithms.h."""

    def k_range(self, an: int, bn: int, square: bool, /) -> tuple[int, int]:
        """Return the smallest and the largest k that SSA can take."""

def time_foreign(address: int, arguments: tuple[int, ...], n: int, /) -> tuple[int, int]:
    """Call a C function of up to six pointers and lengths n times.

    Return the nanoseconds, and the int that the last call returned.
    """

def note_stack_overflow(address: int, /) -> None:
    """From now on, set the 64-bit integer there to 1 when this thread runs out of stack."""

def yardstick() -> int:
    """Do a fixed piece of scalar work, and return the nanoseconds that it took."""

def float_state() -> int:
    """Return this thread's floating-point control state, without the exception flags."""

def set_float_state(state: int, /) -> None:
    """Set that state, and clear the exception flags and the upper halves of the AVX registers."""

def ticks() -> int: ...
def residue(number: memoryview | bytes, modulus: int, /) -> int: ...
