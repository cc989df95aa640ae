"""The events of every command: the header, notices, and the end."""

from typing import Annotated, Literal

from msgspec import Meta

from ssatest.results.events.base import (
    Count,
    Event,
    InputForm,
    Language,
    Operation,
    Record,
    Seconds,
    Size,
)
from ssatest.results.events.routine import Claims, RoutineInfo

FORMAT = 1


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
    # These two fields are for a processor with fast and slow cores. `placement` says how the work
    # was kept on the fast cores, and `cores` lists the cores that were used.
    placement: str | None = None
    cores: tuple[Count, ...] = ()


class Settings(Record, kw_only=True, frozen=True):
    """The options, with their defaults. An option that the command lacks is None or empty."""

    lang: Language = "both"
    backend: str = "native"
    seed: int | None = None
    operations: tuple[Operation, ...] = ()
    inputs: tuple[InputForm, ...] = ()
    stage: str | None = None
    algorithms: tuple[str, ...] = ()
    min_bits: Size | None = None
    max_bits: Size | Literal["memory"] | None = None
    bits: tuple[Size, ...] = ()
    ratio: tuple[Size, Size] | None = None
    k: int | None = None
    threads: Size = 1
    cutoff: Seconds | None = None
    timeout: Seconds | None = None
    seconds: Seconds | None = None
    reach: Size | None = None
    keep_going: bool | None = None
    baseline: str | None = None
    fail_slower: Annotated[float, Meta(ge=0, le=1e15)] | None = None  # percent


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
    yardstick: str | None = None  # the name of the yardstick's piece of work

    def claims(self, routine: str, operation: str) -> Claims:
        """Return a routine's parsed shape for an operation, or the default if it states none."""
        info = next((info for info in self.routines if info.name == routine), None)
        return (info or RoutineInfo(routine, routine, "plugin")).claims_for(operation)


class Resumed(Event, tag="resumed", frozen=True):
    pass


class Finished(Event, tag="finished", frozen=True):
    outcome: Literal["complete", "interrupted", "stopped"]
    seconds: float
    log: str
    results: str


class Progress(Event, tag="progress", frozen=True):
    """An update for the terminal's progress bar. It is never written to a file."""

    activity: str
    seconds_left: float | None
    is_limit: bool = False  # `seconds_left` is an upper bound, not an estimate


# ---- Notices ----


class NativeMissing(Event, tag="native_missing", frozen=True):
    cause: str | None = None  # why the C extension failed to load, if it is installed


class ProfileIgnored(Event, tag="profile_ignored", frozen=True):
    path: str
    reason: str  # "damaged", or the name of the profile's field that does not match this machine
    detail: str


class ProfileOutdated(Event, tag="profile_outdated", frozen=True):
    """The profile is in use, but was made for an earlier revision of the kernels."""

    path: str


class KImpossible(Event, tag="k_impossible", frozen=True):
    """SSA is skipped up to `bits`, because the requested k is impossible there.

    At `bits`, the possible values of k run from `smallest` to `largest`.
    """

    k: int
    bits: Size
    smallest: int
    largest: int


class Paused(Event, tag="paused", frozen=True):
    """The system suspended the worker. The pause counts towards no timing and no timeout."""

    seconds: Seconds


class FloatStateChanged(Event, tag="float_state_changed", frozen=True):
    algorithm: str


class MemoryLimit(Event, tag="memory_limit", frozen=True):
    bits: Size
    needed: Count
    budget: Count
