"""The experiment of `ssatest verify`."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from pathlib import Path

from ssatest.engine.shape import LIMB_BITS
from ssatest.experiments.repeat import repeat_command
from ssatest.experiments.verify import failure_file, subjects, tasks
from ssatest.experiments.verify.cases import CLASSES, Cases, HardCase, Product
from ssatest.experiments.verify.shrinking import shrink
from ssatest.experiments.verify.tasks import LEAST_TIMEOUT, Rules, Subject
from ssatest.harness.forecast import Forecast
from ssatest.harness.handle import Executor
from ssatest.harness.worker.checked_product import RoutineFailed
from ssatest.results import events
from ssatest.results.events import Event, Fault, Header, Operation
from ssatest.routines.protocol import Routine

BATCH, BATCH_SECONDS = 200, 0.25
SHRINKING_TIMEOUT = 0.5


class Verifier:
    def __init__(
        self, header: Header, executor: Executor, failure_path: Callable[[int], Path]
    ) -> None:
        self.header, self.executor, self.settings = header, executor, header.settings
        self.failure_paths = map(failure_path, count(1))
        self.seed = self.settings.seed or 0
        self.so_far: list[events.Tested] = []  # what to report if the search is interrupted

    def search(self, routines: dict[Operation, Sequence[Routine]]) -> Iterator[Event]:
        share = (self.settings.seconds or 0) / len(routines)
        for done, (operation, own) in enumerate(routines.items(), start=1):
            yield from self._search(operation, own, share, share * (len(routines) - done))

    def _search(
        self, operation: Operation, routines: Sequence[Routine], seconds: float, later: float
    ) -> Iterator[Event]:
        assert isinstance(self.settings.max_bits, int)
        source = Cases(
            operation, self.settings.max_bits, self.seed, subjects.edges(routines, operation)
        )
        rules, credit = Rules(self.seed, self.settings.timeout), seconds / 3 / len(routines)
        alive = [Subject(r, Forecast(r.info.exponent), credit=credit) for r in routines]
        stream, pending, classes, lengths = iter(source), list[HardCase](), Counter[str](), {0}
        while alive and seconds > 0:
            self.so_far = [_tested(operation, subject, "ok") for subject in alive]
            yield events.Progress(operation, seconds + later)
            pending += islice(stream, BATCH - len(pending))
            start = time.monotonic()
            try:
                alive = self.executor.run(
                    tasks.try_cases, pending, alive, rules, min(seconds, BATCH_SECONDS)
                )
            except (
                RoutineFailed
            ) as failed:  # the others start the batch again; shrinking is not counted
                position, subject = self.executor.position, alive.pop(failed.index)
                self.so_far[failed.index] = _tested(
                    operation, subject, failed.fault.status, position + 1
                )
                yield self._failure(operation, subject, pending[position], failed.fault)
                yield self.so_far.pop(failed.index)
                continue
            seconds -= time.monotonic() - start
            for case in pending[: self.executor.position]:
                classes.update(case.classes)
                lengths.add(case.an)
            del pending[: self.executor.position]
        self.so_far = []
        yield from (_tested(operation, subject, "ok") for subject in alive)
        if alive:
            covered = next(n for n in count() if n + 1 not in lengths)
            yield events.Coverage(operation, {name: classes[name] for name in CLASSES}, covered)

    def _attempt(self, routine: Routine, product: Product, timeout: float) -> Fault | None:
        try:
            self.executor.run(tasks.try_product, product, routine, self.seed, timeout)
        except RoutineFailed as failed:
            return failed.fault
        return None

    def _failure(
        self, operation: Operation, subject: Subject, case: HardCase, fault: Fault
    ) -> events.Failure:
        routine, bits = subject.routine, LIMB_BITS * case.an
        timeout = subject.forecast.timeout(bits, None, SHRINKING_TIMEOUT)
        product, fault = shrink(case, fault, lambda p: self._attempt(routine, p, timeout))
        about_buffers = fault.kind in ("overrun", "input_changed", "needs_zeroed_output")
        input_class = "buffers" if about_buffers else case.classes[0]
        path = next(self.failure_paths)
        failure_file.save(
            path, routine.info.name, routine.info.kind == "plugin", input_class, fault, product
        )
        return self._report(routine, input_class, product, bits, fault, path)

    def _report(
        self,
        routine: Routine,
        input_class: str,
        product: Product,
        found_at: int,
        fault: Fault,
        path: Path,
    ) -> events.Failure:
        shape = product.shape
        return events.Failure(
            operation="square" if shape.square else "multiply",
            algorithm=routine.info.name,
            status=fault.status,
            input_class=input_class,
            bits=shape.a_bits,
            b_bits=shape.b_bits,
            found_at_bits=found_at,
            fault=fault,
            file=str(path),
            repeat=repeat_command(self.header, routine, "verify", ["--replay", path]),
        )

    def replay(
        self, path: Path, saved: failure_file.SavedFailure, routines: Sequence[Routine]
    ) -> Iterator[Event]:
        product, bits = saved.product, LIMB_BITS * saved.a_limbs
        timeout = self.settings.timeout or LEAST_TIMEOUT * max(1, bits / 2**20) ** 2
        for routine in routines:
            if fault := self._attempt(routine, product, timeout):
                yield self._report(routine, saved.input_class, product, bits, fault, path)
            yield events.Tested(
                saved.operation, routine.info.name, fault.status if fault else "ok", 1, bits
            )


def _tested(
    operation: Operation, subject: Subject, status: events.Status, more: int = 0
) -> events.Tested:
    return events.Tested(
        operation, subject.routine.info.name, status, subject.cases + more, subject.largest_bits
    )
