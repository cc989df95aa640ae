"""The experiment of `ssatest verify`.

A *search* tests one routine in one operation, which is multiplying or squaring.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from msgspec.structs import replace

from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.verify import failure_file
from ssatest.experiments.verify.diagnosis import Diagnosis, fault_alone
from ssatest.experiments.verify.distinct import KnownFaults
from ssatest.experiments.verify.effort import STEP, Effort
from ssatest.experiments.verify.expression import expression
from ssatest.experiments.verify.product import Product
from ssatest.experiments.verify.search import CaseFailed, Search
from ssatest.experiments.verify.tasks import Subject
from ssatest.harness.handle import Worker
from ssatest.results import events
from ssatest.results.events import Event, Fault, Header
from ssatest.routines.opened import abridged

MOST_FAILURES = 100  # per routine and operation, counting repeats of the same fault


class Verifier:
    def __init__(self, header: Header, worker: Worker, failure_path: Callable[[int], Path]) -> None:
        self.header, self.worker, self.settings = header, worker, header.settings
        self._failure_path, self._files = failure_path, 0
        self._searches: list[Search] = []
        self._unfinished: dict[Search, events.Status] = {}
        self._diagnosis: Diagnosis | None = None  # the diagnosis in progress
        self._start = time.perf_counter()

    def so_far(self) -> Iterator[Event]:
        """Yield the results so far of a search that was interrupted."""
        if self._diagnosis:
            yield self._failure(self._diagnosis)
        yield from (s.tested(status) for s, status in self._unfinished.items() if s.cases)

    def search(self, tested: Sequence[Subject]) -> Iterator[Event]:
        """Test the routines in turn.

        In each operation, --seconds is divided equally among the routines.
        """
        routines = len({subject.routine for subject in tested})
        share = Effort((self.settings.seconds or 0) / routines)
        self._searches = [Search(subject, share, self.worker) for subject in tested]
        self._unfinished = dict.fromkeys(self._searches, "ok")
        for routine, own in groupby(self._searches, lambda search: search.subject.routine):
            if routine.may_keep_state and routines > 1:
                self.worker.stop()  # so that another routine's damage is not blamed on this routine
            yield from self._in_turn(list(own))

    def _progress(self, search: Search) -> events.Progress:
        """Return the event that names the routine under test and estimates the time left."""
        done = sum(each.work_done for each in self._searches)
        left = sum(each.work_left for each in self._unfinished)
        pace = (time.perf_counter() - self._start) / done if done > 1 else None
        return events.Progress(search.name, pace and pace * left)

    def _in_turn(self, searches: list[Search]) -> Iterator[Event]:
        """Interleave a routine's searches, so that a fault in either operation shows up early."""
        running = {search: (search.run(), KnownFaults()) for search in searches}
        while running:
            search = min(running, key=lambda search: search.work_done)
            steps, known = running[search]
            told = next(steps, None)
            if isinstance(told, Event):
                yield self._progress(search) if isinstance(told, events.Progress) else told
                continue
            if told:
                yield from self._failed(search, known, told)
                is_enough = known.is_full or search.failures >= MOST_FAILURES
                if self.settings.keep_going and not is_enough:
                    continue
            elif not search.failures:
                yield self._coverage(search, other_operation_tested=len(searches) > 1)
            del running[search]
            yield search.tested(self._unfinished.pop(search))

    def _coverage(self, search: Search, other_operation_tested: bool) -> events.Coverage:
        """Return the event that says what a search has tested.

        If the search left out larger sizes, add a command that tests further.
        """
        coverage = search.coverage(other_operation_tested)
        if not coverage.left_out:
            return coverage
        further = min(STEP * search.reached, search.scope.most)
        return replace(coverage, further=self._same_search(search, reach=further))

    def _failed(self, search: Search, known: KnownFaults, failed: CaseFailed) -> Iterator[Event]:
        """Save a failing input at once, then shrink and report it. Skip a fault already known."""
        found = Diagnosis(self.worker, search, known, *failed)
        if found.is_known(found.product, found.fault):
            return
        if not known.is_worth_shrinking(found.input_class, found.product, found.fault):
            return
        self._diagnosis, self._files = found, self._files + 1
        path = self._save(found)
        if not known.count:
            self._unfinished[search] = status = found.fault.status
            bits = failed.case.largest_operand_bits
            yield events.FailureFound(search.operation, search.name, status, bits, str(path))
        yield from found.run()
        trivial = found.trivial_cause() if self.settings.keep_going else None
        is_new = known.add(
            found.input_class,
            found.product,
            found.fault,
            trivial,
            of_lengths=found.only_lengths_matter,
        )
        search.subject.avoided, self._diagnosis = known.avoided, None
        if is_new:
            yield self._failure(found)
        else:
            path.unlink()
            self._files -= 1
        yield from self.worker.take_notices()

    def _save(self, found: Diagnosis) -> Path:
        """Write a failing input to a file for --replay, and return the file's path."""
        path, routine = self._failure_path(self._files), found.search.subject.routine
        failure_file.save(path, routine.info, found.input_class, found.fault, found.product)
        return path

    def _failure(self, found: Diagnosis) -> events.Failure:
        """Save a diagnosed input, and return the event that reports its failure."""
        subject = found.search.subject
        failure = replace(
            self._report(subject, found.input_class, found.product, found.fault, self._save(found)),
            found_at_bits=found.case.largest_operand_bits,
            only_lengths_matter=found.only_lengths_matter,
            is_shrunk=found.is_shrunk,
        )
        if found.fails_alone:
            return failure
        return replace(failure, alone=False, repeat=self._same_search(found.search))

    def _same_search(self, search: Search, reach: int | None = None) -> str:
        """Return the command that repeats a search, with the same calls in the same order."""
        settings, routine = self.settings, search.subject.routine
        options: list[object] = ["--seed", settings.seed, "--seconds", repr(search.effort.seconds)]
        sizes = {
            "--min-bits": settings.min_bits,
            "--max-bits": settings.max_bits,
            "--reach": reach or settings.reach,
        }
        options += (word for pair in sizes.items() if pair[1] for word in pair)
        options += (word for bits in settings.bits for word in ("--bits", bits))
        options += ["--keep-going"] if settings.keep_going else []
        if len(settings.operations) == 1:
            options += ["--operation", search.operation]
        return self._command([*options, *routine.options()])

    def _command(self, options: Sequence[object]) -> str:
        """Return a `verify` command line with these options, for repeating a test."""
        threads = ["--threads", self.settings.threads] if self.settings.threads > 1 else []
        return repeat_command(self.header, "verify", [*options, *threads])

    def _report(
        self, subject: Subject, input_class: str, product: Product, fault: Fault, path: Path
    ) -> events.Failure:
        """Return the `Failure` event for a product, with the command that replays the product."""
        routine, use, size = subject.routine, product.use, subject.scope.size
        # The failure file is enough to identify one of our own algorithms. Any other routine must
        # be named in the command, because a file never causes code to be loaded.
        named = [] if routine.info.is_ours else routine.options()
        a, a_abridged = _written(product.a, use.negative_a)
        b, b_abridged = (None, None) if product.b is None else _written(product.b, use.negative_b)
        return events.Failure(
            operation=product.operation,
            algorithm=routine.info.name,
            status=fault.status,
            input_class=input_class,
            bits=size(product.an),
            b_bits=size(product.bn) if product.bn else None,
            found_at_bits=size(product.an),
            fault=fault,
            file=str(path),
            repeat=self._command(["--replay", path, *named]),
            a=a,
            b=b,
            conditions=use.conditions,
            a_abridged=a_abridged,
            b_abridged=b_abridged,
        )

    def replay(
        self, path: Path, input_class: str, products: Sequence[tuple[Subject, Product]]
    ) -> Iterator[Event]:
        """Try each saved product again in a fresh process, and yield the outcome."""
        for subject, product in products:
            if fault := fault_alone(self.worker, subject, product):
                yield self._report(subject, input_class, product, fault, path)
            yield from self.worker.take_notices()
            status, bits = fault.status if fault else "ok", subject.scope.size(product.an)
            yield events.Tested(product.operation, subject.routine.info.name, status, 1, bits)


def _written(magnitude: int, negative: bool) -> tuple[str | None, str | None]:
    """Write an operand for a report, and return the pair (expression, abridged digits).

    If the operand has a short expression, such as 2^64 - 1, the digits are None. Otherwise the
    expression is None.
    """
    whole = expression(magnitude, negative)
    return whole, None if whole else abridged(-magnitude if negative else magnitude)
