"""A routine, what it claims to take, and what it did wrong."""

from typing import Literal

from ssatest.messages import Message, joined
from ssatest.results.events.base import (
    Count,
    Event,
    FaultStatus,
    Hex,
    Operation,
    Record,
    Size,
)
from ssatest.results.modular import Modular, parse

# A run's other peers are loaded for `--resume` only if the user names them again.
PEERS_ALWAYS_RESUMED = ("gmp", "python-int")


class Claims(Record, frozen=True):
    """What a routine takes in one operation. The defaults are those of mpn_sqr and mpn_mul."""

    operation: Operation
    own_numbers: bool = False  # it computes on a type of its own, and not on our limbs
    returns_result: bool = False  # as a Python function does: it has no destination
    limb_bits: Literal[32, 64] = 64
    min_bits: Size | None = None  # every operand has at least this many significant bits
    max_bits: Size | None = None
    bits: Size | None = None  # one fixed size: operands below 2^bits, in just the limbs for that
    scratch: tuple[Count, Count] | None = None  # x * n + y limbs, for a longer operand of n
    any_order: bool = False
    signed: bool = False
    alias: bool = False
    modulus: str | None = None  # as it was stated; `bits` is then the size of modulus - 1
    montgomery: Count = 0
    overflow: bool = False

    def __post_init__(self) -> None:
        if self.modulus is not None:
            parse(self.modulus)

    @property
    def modular(self) -> Modular | None:
        """The modular product that the routine computes, or None for the whole product."""
        if self.modulus is None:
            return None
        return Modular(parse(self.modulus), self.montgomery, self.overflow)

    def result_bytes(self, a_bytes: int, b_bytes: int) -> int:
        return a_bytes if self.modulus else a_bytes + b_bytes

    def takes(self, bits: int) -> bool:
        """Tell whether an operand may have this size."""
        low, high = self.bits or self.min_bits or 1, self.bits or self.max_bits or bits
        return low <= bits <= high

    @property
    def has_own_destination(self) -> bool:
        return self.own_numbers and not self.returns_result

    def limbs(self, bits: int) -> int:
        return max(1, -(-bits // self.limb_bits))

    def bytes(self, bits: int) -> int:
        return self.limbs(bits) * self.limb_bits // 8


class Build(Record, frozen=True):
    """What a plug-in was made of. Only a source file that we compile has a compiler and flags."""

    sha256: str | None = None  # of its file
    compiler: str | None = None
    flags: str | None = None


class RoutineInfo(Record, frozen=True):
    name: str
    title: str
    kind: Literal["builtin", "choice", "peer", "plugin"]
    exponent: float | None = None  # in theory; 1 stands for n log n
    source: str | None = None
    version: str | None = None
    claims: tuple[Claims, ...] = ()  # of a peer or a plug-in, for each operation that was loaded
    build: Build | None = None

    @property
    def is_plugin(self) -> bool:
        return self.kind == "plugin"

    @property
    def is_ours(self) -> bool:
        return self.kind in ("builtin", "choice")

    def claims_for(self, operation: str) -> Claims:
        stated = (claims for claims in self.claims if claims.operation == operation)
        return next(stated, None) or Claims("square" if operation == "square" else "multiply")


class Fault(Record, frozen=True):
    """What a routine did wrong."""

    kind: Literal[
        "value", "sign", "overrun", "read_before", "read_past", "input_changed",
        "needs_zeroed_output", "not_an_integer", "out_of_range", "flag", "conversion",
        "signal", "exit", "exception", "memory", "protocol", "timeout",
    ]  # fmt: skip
    limb: int | None = None  # the first wrong one
    detail: str | None = None
    expected: tuple[Hex, ...] = ()  # a few limbs from `limb` on
    actual: tuple[Hex, ...] = ()
    last_words: tuple[str, ...] = ()  # lines of its standard error, or of its traceback
    how: Literal["negative", "too_long", "not_reduced"] | None = None
    expected_value: str | None = None  # in hexadecimal, abridged if it is long
    actual_value: str | None = None

    @property
    def summary(self) -> str:
        """The kind of crash and its detail, for an error message."""
        kinds = {
            "signal": Message("signal"),
            "exit": Message("exit status"),
            "exception": Message("exception"),
            "memory": Message("out of memory"),
            "protocol": Message("protocol error"),
            "timeout": Message("timeout"),
        }
        name = kinds.get(self.kind, self.kind)
        return joined(" " if self.kind in ("signal", "exit") else ": ", (name, self.detail))

    @property
    def status(self) -> FaultStatus:
        if self.kind == "timeout":
            return "timeout"
        crashes = ("signal", "exit", "exception", "memory", "protocol")
        return "crashed" if self.kind in crashes else "wrong"


class SanitizerLoaded(Event, tag="sanitizer_loaded", frozen=True):
    """The worker runs with AddressSanitizer's allocator, for this routine's sake."""

    algorithm: str
