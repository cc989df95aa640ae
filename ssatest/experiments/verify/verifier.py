"""The experiment of `ssatest verify`."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby
from pathlib import Path

import msgspec

from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.verify import failure_file, tasks
from ssatest.experiments.verify.cases import HardCase
from ssatest.experiments.verify.effort import Effort
from ssatest.experiments.verify.expression import expression
from ssatest.experiments.verify.hard_call import BUFFERS
from ssatest.experiments.verify.product import Product
from ssatest.experiments.verify.search import CaseFailed, Search
from ssatest.experiments.verify.shrinking import shrink
from ssatest.experiments.verify.tasks import HARMLESS, Subject
from ssatest.harness.handle import Worker
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.results import events
from ssatest.results.events import Event, Fault, Header

SHRINKING_TIMEOUT = 0.5
ATTEMPT_WORK, RESTART_WORK = 2e-3, 0.25
ABOUT_BUFFERS = ("overrun", "read_before", "read_past", "input_changed", "needs_zeroed_output")


class Verifier:
    def __init__(self, header: Header, worker: Worker, failure_path: Callable[[int], Path]) -> None:
        self.header, self.worker, self.settings = header, worker, header.settings
        self.failure_paths = map(failure_path, count(1))
        self._unfinished: dict[Search, events.Status] = {}

    @property
    def so_far(self) -> list[events.Tested]:
        """What to report if the search is interrupted."""
        begun = (pair for pair in self._unfinished.items() if pair[0].cases)
        return [search.tested(status) for search, status in begun]

    def search(self, tested: Sequence[Subject]) -> Iterator[Event]:
        """Test one routine after the other. They share the effort for each operation."""
        routines = len({subject.routine for subject in tested})
        share = Effort((self.settings.seconds or 0) / routines)
        searches = [Search(subject, share, self.worker) for subject in tested]
        self._unfinished = dict.fromkeys(searches, "ok")
        start = time.perf_counter()
        for routine, own in groupby(searches, lambda search: search.subject.routine):
            if routine.may_keep_state and routines > 1:
                self.worker.stop()  # so that nothing done by another is blamed on it
            for event in self._in_turn(list(own)):
                if isinstance(event, events.Progress):
                    done = sum(search.work_done for search in searches)
                    left = sum(search.work_left for search in self._unfinished)
                    pace = (time.perf_counter() - start) / done if done > 1 else None
                    event = events.Progress(routine.info.name, pace and pace * left)
                yield event

    def _in_turn(self, searches: list[Search]) -> Iterator[Event]:
        """The operations take turns, so that a fault in either shows early."""
        running = {search: search.run() for search in searches}
        while running:
            search = min(running, key=lambda search: search.work_done)
            try:
                if event := next(running[search], None):
                    yield event
                    continue
                yield search.coverage(other_operation_tested=len(searches) > 1)
            except CaseFailed as failed:
                self._unfinished[search] = failed.fault.status
                yield self._failure(search, failed.case, failed.fault)
                yield from self.worker.take_notices()
            del running[search]
            yield search.tested(self._unfinished.pop(search))

    def _attempt(
        self, subject: Subject, product: Product, touching: Collection[str] = BUFFERS
    ) -> Fault | None:
        try:
            return self.worker.run(tasks.try_product, subject, product, touching)
        except RoutineFailed as failed:
            return failed.fault

    def _traced(self, subject: Subject, product: Product) -> Fault | None:
        """Try a product, and trace a crash at a guard page to its buffer."""
        fault, side = self._attempt(subject, product), product.use.guard
        if not fault or fault.kind != "signal" or side == "none":
            return fault
        unguarded = self._attempt(subject, product, ())
        if unguarded and unguarded.kind == "overrun":
            return unguarded
        for name in () if unguarded and unguarded.status != "wrong" else BUFFERS:
            if (found := self._attempt(subject, product, (name,))) and found.kind == "signal":
                kind = "read_before" if side == "before" else "read_past"
                return msgspec.structs.replace(found, kind=kind, detail=name)
        return fault

    def _shrunk(self, search: Search, case: HardCase, fault: Fault) -> Product:
        subject = search.subject
        hurried = replace(subject, timeout=None, least_timeout=SHRINKING_TIMEOUT, slowest=0)
        if subject.timeout:
            hurried.start_seconds = min(subject.start_seconds, subject.timeout)

        def attempt(product: Product) -> tuple[Fault | None, float]:
            found, lengths = self._attempt(hurried, product), product.lengths
            work = search.work_of(HardCase("random", lengths.a_bits, lengths.shorter_bits, 0))
            if found and found.kind not in HARMLESS:
                work += RESTART_WORK + SHRINKING_TIMEOUT * (found.kind == "timeout")
            # A routine that fails before its ceiling is known may be slow too.
            return found, ATTEMPT_WORK + max(work, subject.forecast.seconds(lengths.a_bits) / 4)

        return shrink(case, subject.scope, fault, attempt)

    def _failure(self, search: Search, case: HardCase, fault: Fault) -> events.Failure:
        subject, info = search.subject, search.subject.routine.info
        original = case.product(subject.scope)
        for product in dict.fromkeys((self._shrunk(search, case, fault), original)):
            self.worker.stop()  # it must fail without the calls before it
            if again := self._traced(subject, product):
                break
        fault = again or fault
        classes = [*(product.use.classes if again else ()), *case.classes(subject.scope)]
        input_class = "buffers" if fault.kind in ABOUT_BUFFERS else classes[0]
        path = next(self.failure_paths)
        failure_file.save(path, info.name, info.is_plugin, input_class, fault, product)
        failure = self._report(subject, input_class, product, fault, path)
        failure = msgspec.structs.replace(failure, found_at_bits=case.largest_operand_bits)
        if again:
            return failure
        return msgspec.structs.replace(failure, alone=False, repeat=self._same_search(search))

    def _same_search(self, search: Search) -> str:
        """Return the command that makes the same calls of one routine, in the same order."""
        settings, routine = self.settings, search.subject.routine
        options: list[object] = ["--seed", settings.seed, "--seconds", repr(search.effort.seconds)]
        sizes = {
            "--min-bits": settings.min_bits,
            "--max-bits": settings.max_bits,
        }
        options += (word for pair in sizes.items() if pair[1] for word in pair)
        options += (word for bits in settings.bits for word in ("--bits", bits))
        if len(settings.operations) == 1:
            options += ["--operation", search.operation]
        return self._command([*options, *routine.options()])

    def _command(self, options: Sequence[object]) -> str:
        threads = ["--threads", self.settings.threads] if self.settings.threads > 1 else []
        return repeat_command(self.header, "verify", [*options, *threads])

    def _report(
        self, subject: Subject, input_class: str, product: Product, fault: Fault, path: Path
    ) -> events.Failure:
        routine, use, size = subject.routine, product.use, subject.scope.size
        # The file names a variant of our own algorithms exactly, but it never causes code to load.
        named = [] if routine.info.is_ours else routine.options()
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
            a=expression(product.a, use.negative_a),
            b=None if product.b is None else expression(product.b, use.negative_b),
            conditions=use.conditions,
        )

    def replay(
        self, path: Path, input_class: str, products: Sequence[tuple[Subject, Product]]
    ) -> Iterator[Event]:
        for subject, product in products:
            if subject.routine.may_keep_state:
                self.worker.stop()
            if fault := self._traced(subject, product):
                yield self._report(subject, input_class, product, fault, path)
            yield from self.worker.take_notices()
            status, bits = fault.status if fault else "ok", subject.scope.size(product.an)
            yield events.Tested(product.operation, subject.routine.info.name, status, 1, bits)
