"""What `ssatest verify` and `ssatest demo` found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ssatest.results import events
from ssatest.results.events import Coverage, Operation, Tested
from ssatest.results.run import Run


class ClassCoverage(NamedTuple):
    """How far one class of input was tested.

    If several routines were tested, `cases` and `largest_bits` are the lowest that any of them got.
    """

    cases: int
    largest_bits: int  # 0 if the file does not say
    routines: int


@dataclass(frozen=True)
class VerifiedOperation:
    operation: Operation
    tested: tuple[Tested, ...]
    # The number of routines that passed; the next two fields describe only those routines.
    passed: int
    every_length_to: int  # every length up to this many limbs was tested
    classes: Mapping[str, ClassCoverage]


@dataclass(frozen=True)
class VerifyFindings:
    run: Run
    operations: tuple[VerifiedOperation, ...]
    routines: tuple[str, ...]
    cases: int
    largest_bits: int  # the largest size that every routine without a fault reached
    failures: tuple[events.Failure, ...]
    cliffs: tuple[events.Cliff, ...]
    # For each reason for skipping tests, the routines affected. An empty tuple means all routines.
    untested: Mapping[str, tuple[str, ...]]
    # The coverage of each routine that was too slow for some sizes. The routine that stopped at the
    # smallest size comes first.
    too_slow: tuple[Coverage, ...]
    left_out: tuple[int, int] | None  # the first and the last size that any routine left out
    # Failing inputs that were still being shrunk when the run was killed.
    found_only: tuple[events.FailureFound, ...]


@dataclass(frozen=True)
class DemoFindings:
    run: Run
    agreeing: int
    differing: tuple[events.Agreement, ...]
    is_replay: bool
    page: str | None


def _classes(coverages: Sequence[Coverage]) -> dict[str, ClassCoverage]:
    """Return how far each class of input was tested, by the name of the class."""
    found = {}
    for name in dict.fromkeys(name for c in coverages for name in c.classes):
        if got := [c for c in coverages if c.classes.get(name)]:
            largest = min((c.largest_bits or {}).get(name, 0) for c in got)
            found[name] = ClassCoverage(min(c.classes[name] for c in got), largest, len(got))
    return found


def _untested(run: Run) -> dict[str, tuple[str, ...]]:
    """Map each reason for skipping tests to the names of the routines affected.

    An empty tuple means that all routines were affected.
    """
    coverages, wanted = run.all(Coverage), run.header.settings.max_bits
    everyone = {c.algorithm or "" for c in coverages}
    found = {}
    for reason in dict.fromkeys(reason for c in coverages for reason in c.untested):
        names = tuple(dict.fromkeys(c.algorithm or "" for c in coverages if reason in c.untested))
        found[reason] = names if len(names) < len(everyone) else ()
    if "" in everyone and isinstance(wanted, int):  # an older file, which gives no reasons
        passed = (t for t in run.all(Tested) if t.status == "ok")
        if short := tuple(dict.fromkeys(t.algorithm for t in passed if t.largest_bits < wanted)):
            found["slow_sizes"] = short
    return found


def verify_findings(run: Run) -> VerifyFindings:
    """Work out from a `verify` run what was tested, what failed and what was left out."""
    tested, operations = run.all(Tested), []
    for operation in dict.fromkeys(t.operation for t in tested):
        coverages = [c for c in run.all(Coverage) if c.operation == operation]
        operations.append(
            VerifiedOperation(
                operation,
                tuple(t for t in tested if t.operation == operation),
                len(coverages),
                min((c.every_limb_count_to for c in coverages), default=0),
                _classes(coverages),
            )
        )
    stopped = [(c.left_out, c) for c in run.all(Coverage) if c.left_out]
    stopped.sort(key=lambda pair: pair[0])
    left_out = (stopped[0][0][0], max(last for (_, last), _ in stopped)) if stopped else None
    largest = min((t.largest_bits for t in tested if t.status == "ok"), default=0)
    return VerifyFindings(
        run,
        tuple(operations),
        routines=tuple(dict.fromkeys(t.algorithm for t in tested)),
        cases=sum(t.cases for t in tested),
        largest_bits=min(largest, left_out[0] - 1) if left_out else largest,
        failures=tuple(run.all(events.Failure)),
        cliffs=tuple(run.all(events.Cliff)),
        untested=_untested(run),
        too_slow=tuple(coverage for _, coverage in stopped),
        left_out=left_out,
        found_only=tuple(
            found
            for found in run.all(events.FailureFound)
            if not any(failure.file == found.file for failure in run.all(events.Failure))
        ),
    )


def demo_findings(run: Run) -> DemoFindings:
    """Work out from a demo's events which values passed their check, and where its page is."""
    checks, pages = run.all(events.Agreement), run.all(events.PageSaved)
    return DemoFindings(
        run,
        agreeing=sum(check.agrees for check in checks),
        differing=tuple(check for check in checks if not check.agrees),
        is_replay=any(check.line is not None for check in checks),
        page=pages[-1].path if pages else None,
    )
