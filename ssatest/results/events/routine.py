"""Records that describe a routine, the operands that it accepts, and its faults."""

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

# `--resume` loads these peers without being asked. The user must name any other peer again.
PEERS_ALWAYS_RESUMED = ("gmp", "python-int")


class Claims(Record, frozen=True):
    """Which operands a routine accepts for one operation, and how the routine is called.

    A plug-in states these facts in its *shape*, with words such as `max-bits=4096` or `signed`.
    This record is the parsed shape.

    The defaults describe GMP's mpn_sqr and mpn_mul.
    """

    operation: Operation
    own_numbers: bool = False  # the routine computes on its own number type, not on our limbs
    # The routine returns its result, as a Python function does, and takes no destination.
    returns_result: bool = False
    limb_bits: Literal[32, 64] = 64
    min_bits: Size | None = None  # every operand has at least this many significant bits
    max_bits: Size | None = None
    # A single fixed size. The operands are below 2^bits, and have exactly the limbs that this size
    # needs.
    bits: Size | None = None
    # (x, y) means x * n + y limbs of scratch, where the longer operand has n limbs.
    scratch: tuple[Count, Count] | None = None
    any_order: bool = False
    signed: bool = False
    alias: bool = False
    # The modulus as the routine stated it. `bits` is then the bit length of modulus - 1.
    modulus: str | None = None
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
        """Return the result's size: `a_bytes` for a modular product, else `a_bytes + b_bytes`."""
        return a_bytes if self.modulus else a_bytes + b_bytes

    def takes(self, bits: int) -> bool:
        """Tell whether an operand may have this size."""
        low, high = self.bits or self.min_bits or 1, self.bits or self.max_bits or bits
        return low <= bits <= high

    @property
    def has_own_destination(self) -> bool:
        """Whether the routine writes its result into a number of its own type."""
        return self.own_numbers and not self.returns_result

    def limbs(self, bits: int) -> int:
        """Return how many of the routine's limbs hold `bits` bits. The minimum is one limb."""
        return max(1, -(-bits // self.limb_bits))

    def bytes(self, bits: int) -> int:
        """Return how many bytes hold `bits` bits, rounded up to whole limbs."""
        return self.limbs(bits) * self.limb_bits // 8


class Build(Record, frozen=True):
    """How a plug-in was built. `compiler` and `flags` are set only if we compiled its source."""

    sha256: str | None = None  # the hash of the plug-in's file
    compiler: str | None = None
    flags: str | None = None


class RoutineInfo(Record, frozen=True):
    name: str
    title: str
    kind: Literal["builtin", "choice", "peer", "plugin"]
    exponent: float | None = None  # in theory, time grows as n^exponent; 1 stands for n log n
    source: str | None = None
    version: str | None = None
    claims: tuple[Claims, ...] = ()  # of a peer or a plug-in, for each operation that was loaded
    build: Build | None = None

    @property
    def is_plugin(self) -> bool:
        return self.kind == "plugin"

    @property
    def is_ours(self) -> bool:
        """Whether the routine is one of ssatest's own, and not a peer or a plug-in."""
        return self.kind in ("builtin", "choice")

    def claims_for(self, operation: str) -> Claims:
        """Return the routine's parsed shape for an operation, or the default if it states none."""
        stated = (claims for claims in self.claims if claims.operation == operation)
        return next(stated, None) or Claims("square" if operation == "square" else "multiply")


class Fault(Record, frozen=True):
    """What a routine did wrong."""

    kind: Literal[
        "value", "sign", "overrun", "read_before", "read_past", "input_changed",
        "needs_zeroed_output", "not_an_integer", "out_of_range", "flag", "conversion",
        "signal", "exit", "exception", "memory", "protocol", "timeout",
    ]  # fmt: skip
    limb: int | None = None  # the index of the first wrong limb
    detail: str | None = None
    expected: tuple[Hex, ...] = ()  # a few limbs from `limb` on
    actual: tuple[Hex, ...] = ()
    last_words: tuple[str, ...] = ()  # lines of the routine's standard error or traceback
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
        """The fault's broad category: "timeout", "crashed" or "wrong"."""
        if self.kind == "timeout":
            return "timeout"
        crashes = ("signal", "exit", "exception", "memory", "protocol")
        return "crashed" if self.kind in crashes else "wrong"


class SanitizerLoaded(Event, tag="sanitizer_loaded", frozen=True):
    """The worker runs with AddressSanitizer's allocator, because this routine needs it."""

    algorithm: str
