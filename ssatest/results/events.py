"""The events that an experiment reports. Each but Progress is one line of the results file.

These are a stored format (docs/formats.md): a field may be added, with a default, but none may be
renamed, removed or given another meaning.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

FORMAT = 1

Size = Annotated[int, Meta(ge=1, le=2**62)]
Count = Annotated[int, Meta(ge=0, le=2**63 - 1)]
Seconds = Annotated[float, Meta(ge=1e-15, le=1e15)]
Hex = Annotated[str, Meta(pattern=r"^-?[0-9a-f]+$")]  # JSON readers choke on long integers
Operation = Literal["square", "multiply"]
Status = Literal["ok", "wrong", "crashed", "timeout"]
Language = Literal["both", "en", "nl"]


class Record(Struct, frozen=True):
    pass


class Event(Struct, frozen=True, tag_field="type"):
    pass


class Machine(Record, frozen=True):
    architecture: str | None = None
    vendor: str | None = None
    processor_type: int | None = None
    family: int | None = None
    model: int | None = None
    stepping: int | None = None
    brand: str | None = None
    cycles_per_second: Count | None = None
    memory_budget: Count | None = None
    system: str | None = None
    python: str | None = None


class RoutineInfo(Record, frozen=True):
    name: str
    title: str
    kind: Literal["builtin", "choice", "peer", "plugin"]
    exponent: float | None = None  # in theory; 1 stands for n log n
    source: str | None = None


class Settings(Record, kw_only=True, frozen=True):
    """The options, with the defaults filled in. What a command does not take is None or empty."""

    lang: Language = "both"
    backend: str = "native"
    seed: int | None = None
    operations: tuple[Operation, ...] = ()
    inputs: tuple[Literal["minimum", "maximum", "random"], ...] = ()
    algorithms: tuple[str, ...] = ()
    min_bits: Size | None = None
    max_bits: Size | Literal["memory"] | None = None
    bits: tuple[Size, ...] = ()
    ratio: tuple[Size, Size] | None = None
    k: int | None = None
    threads: Size = 1
    cutoff: Seconds | None = None
    timeout: Seconds | None = None
    stage: str | None = None
    seconds: Seconds | None = None


class Header(Event, tag="header", kw_only=True, frozen=True):
    format: int = FORMAT
    version: str
    command: str
    settings: Settings
    machine: Machine
    compiler: str | None = None
    kernels: str
    kernel_revision: int
    profile: str | None = None
    tuning: dict[str, object] | None = None  # the values in force, so that a run can be resumed
    routines: tuple[RoutineInfo, ...] = ()


class Resumed(Event, tag="resumed", frozen=True):
    pass


class Finished(Event, tag="finished", frozen=True):
    outcome: Literal["complete", "interrupted", "stopped"]
    seconds: float
    log: str
    results: str


class Progress(Event, tag="progress", frozen=True):
    """For the terminal only."""

    activity: str
    seconds_left: float | None


# ---- Notices ----


class NativeMissing(Event, tag="native_missing", frozen=True):
    pass


class ProfileIgnored(Event, tag="profile_ignored", frozen=True):
    path: str
    reason: str  # "damaged", or the field of the key that differs
    detail: str


class KImpossible(Event, tag="k_impossible", frozen=True):
    """SSA is left out up to `bits`, where k can be `smallest` to `largest`."""

    k: int
    bits: Size
    smallest: int
    largest: int


class MemoryLimit(Event, tag="memory_limit", frozen=True):
    bits: Size
    needed: Count
    budget: Count


# ---- run ----


class Container(Record, frozen=True):
    """SSA's parameters for one product."""

    k: Annotated[int, Meta(ge=1, le=62)]
    elements: Size  # that are computed; the truncated transform skips the rest of the 2^k
    element_bits: Size
    content_bits: Size
    efficiency: float
    dyadic: str
    dyadic_k: int | None = None


class Fault(Record, frozen=True):
    """What a routine did wrong. `kind` names a message: fault_<kind>."""

    kind: Literal[
        "value", "overrun", "input_changed", "needs_zeroed_output", "not_an_integer",
        "out_of_range", "signal", "exit", "exception", "memory", "timeout",
    ]  # fmt: skip
    limb: int | None = None  # the first wrong one
    detail: str | None = None

    @property
    def status(self) -> Status:
        if self.kind == "timeout":
            return "timeout"
        return "crashed" if self.kind in ("signal", "exit", "exception", "memory") else "wrong"


class SizeStarted(Event, tag="size_started", frozen=True):
    operation: Operation
    input: str
    bits: Size
    b_bits: Size | None = None


class Timed(Event, kw_only=True, frozen=True):
    """What a measurement and a trial share. Times are for one call."""

    operation: Operation
    bits: Size
    algorithm: str
    status: Status
    seconds: Seconds | None = None  # the median of the samples
    cycles: Count | None = None
    checked_by: tuple[str, ...] = ()
    seconds_low: Seconds | None = None  # a 95% interval for the median
    seconds_high: Seconds | None = None
    calls: Count = 0  # in each sample
    samples: tuple[Seconds, ...] = ()
    fault: Fault | None = None


class Measurement(Timed, tag="measurement", kw_only=True, frozen=True):
    input: str
    b_bits: Size | None = None
    threads: Size = 1
    scratch_bytes: Count = 0
    chosen: str | None = None
    container: Container | None = None
    repeat: str | None = None  # the command that shows the fault again


class SizeDone(Event, tag="size_done", frozen=True):
    operation: Operation
    input: str
    bits: Size
    reference: str | None = None
    peak_bytes: Count | None = None
    predicted_bytes: Count | None = None


class SwitchedOff(Event, tag="switched_off", frozen=True):
    operation: Operation
    input: str | None  # None for every input
    bits: Size
    algorithm: str
    reason: Literal["cutoff", "memory", "wrong", "crashed", "timeout"]
    predicted_seconds: Seconds | None = None


# ---- tune-k ----


class StageStarted(Event, tag="stage_started", frozen=True):
    stage: str
    operation: Operation
    subject: str | None = None  # which threshold


class Trial(Timed, tag="trial", kw_only=True, frozen=True):
    """One candidate at one size. In the dyadic stage, size and times are those of one element."""

    stage: str
    k: int | None = None
    subject: str | None = None
    container: Container | None = None


class Winner(Event, tag="winner", frozen=True):
    """Closes the trials at one size."""

    stage: str
    operation: Operation
    bits: Size
    algorithm: str
    k: int | None = None
    margin: float | None = None  # how much slower the runner-up was: 0.05 is 5%
    tied: tuple[str, ...] = ()  # the candidates that could not be told from it


class Threshold(Event, tag="threshold", frozen=True):
    operation: Operation
    subject: str
    algorithm: str
    bits: Size


class Gain(Event, tag="gain", frozen=True):
    """Untuned time over tuned time, measured afresh, with a 95% interval."""

    operation: Operation
    algorithm: str
    ratio: float
    low: float
    high: float


class ProfileSaved(Event, tag="profile_saved", frozen=True):
    path: str


# ---- verify ----


class Failure(Event, tag="failure", frozen=True):
    operation: Operation
    algorithm: str
    status: Status
    input_class: str
    bits: Size  # of the shrunk input
    b_bits: Size | None
    found_at_bits: Size
    fault: Fault
    file: str
    repeat: str


class Tested(Event, tag="tested", frozen=True):
    operation: Operation
    algorithm: str
    status: Status
    cases: Count
    largest_bits: Count


class Coverage(Event, tag="coverage", frozen=True):
    operation: Operation
    classes: dict[str, Count]  # inputs of each class
    every_limb_count_to: Count


# ---- demo ----


class Action(Event, tag="action", frozen=True):
    convolution: Literal["acyclic", "cyclic", "negacyclic"]


class Parameters(Event, tag="parameters", frozen=True):
    values: dict[str, int]  # by the key of their label


class Value(Event, tag="value", frozen=True):
    name: str  # as the original logs it, in either language
    hex: Hex


class ContainerShown(Event, tag="container", frozen=True):
    stage: str
    operand: str | None
    round: int | None
    elements: tuple[Hex, ...]
    order: tuple[int, ...] = ()  # the elements' numbers, where that order begins


class Matrix(Event, tag="matrix", frozen=True):
    name: str
    labels: tuple[str, ...]
    rows: tuple[tuple[Hex, ...], ...]


class Agreement(Event, tag="agreement", frozen=True):
    """Whether a value agrees: SSA's with Classic's, or a logged one with its recomputation."""

    name: str
    agrees: bool
    line: int | None = None  # in the replayed log


Stored = (
    Header | Resumed | Finished | NativeMissing | ProfileIgnored | KImpossible | MemoryLimit
    | SizeStarted | Measurement | SizeDone | SwitchedOff
    | StageStarted | Trial | Winner | Threshold | Gain | ProfileSaved
    | Failure | Tested | Coverage
    | Action | Parameters | Value | ContainerShown | Matrix | Agreement
)  # fmt: skip
