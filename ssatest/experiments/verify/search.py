"""The search of one routine in one operation: every class in every octave, and then a mix."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from itertools import count

from ssatest.experiments.verify import cliffs, effort, subjects, tasks
from ssatest.experiments.verify.cases import CLASSES, FIRST_PASS, Cases, HardCase
from ssatest.experiments.verify.effort import Effort
from ssatest.experiments.verify.tasks import Subject
from ssatest.harness.handle import Executor
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.results import events
from ssatest.results.events import Event, Fault

BATCH_CASES, BATCH_WORK = 500, 0.25
TIMED_TWICE_BITS = 2**21  # in shorter calls, a JIT or a collector can take most of the time


class CaseFailed(Exception):
    def __init__(self, case: HardCase, fault: Fault) -> None:
        self.case, self.fault = case, fault


class Search:
    def __init__(self, subject: Subject, effort: Effort, executor: Executor) -> None:
        self.subject, self.effort, self.executor = subject, effort, executor
        self.scope, self.name = subject.scope, subject.routine.info.name
        self.operation = self.scope.claims.operation
        self.ceiling: int | None = None  # the largest size, if it could not afford them all
        self.cut_short = False
        self.cases, self.classes, self.largest = 0, Counter[str](), Counter[str]()
        self.lengths: set[int] = set()
        self.work_done = 0.0

    @property
    def work_left(self) -> float:
        """An estimate, for the display."""
        octaves = (bits for bits in self.scope.octaves if bits <= (self.ceiling or bits))
        first_pass = len(FIRST_PASS) * sum(effort.work(bits, bits) for bits in octaves)
        return max(0, first_pass + self.effort.budget - self.work_done)

    def run(self) -> Iterator[Event]:
        """Yield notices and cliffs, and Progress before each batch. Raises CaseFailed."""
        edges = subjects.edges(self.subject.routine, self.operation)
        yield from self._first_pass(Cases(self.scope, self.subject.seed, edges))
        cases = Cases(self.scope.up_to(self.ceiling or self.scope.most), self.subject.seed, edges)
        yield from self._mix(cases)
        if not self.scope.exact and self.subject.routine.is_meant_to_be_fast:
            most = cases.most // 4 if self.ceiling else cases.most
            yield from cliffs.find(self.name, cases, self._times, most)

    def _first_pass(self, cases: Cases) -> Iterator[Event]:
        forecast, done = self.subject.forecast, 0
        _, start = yield from self._batch([cases.plain(1, 1)])  # a first call may be slow
        self.subject.start_seconds = 1 + 4 * start.clock_seconds
        for bits in self.scope.octaves:
            if done and not self.scope.exact and forecast.seconds(bits) > self.effort.longest_call:
                self.ceiling = done
                return
            lengths = cases.lengths(done, bits, pairs=self.effort.tries_pairs)
            if len(lengths) * forecast.seconds(bits) / 2 <= self.effort.longest_sweep:
                yield from self._try(lengths)
            yield from self._try(cases.octave(bits))
            costs = []
            for probe in cases.probes(bits):
                cost, _ = yield from self._batch([probe])
                if bits <= TIMED_TWICE_BITS:
                    cost = min(cost, (yield from self._batch([probe], counted=False))[0])
                costs.append(cost)
            forecast.learn(bits, max(costs))
            done = bits

    def _mix(self, cases: Cases) -> Iterator[Event]:
        stream, spent, cost = cases.mixed(self.work_of), 0.0, 0.0
        for stage in self.effort.stages:
            if not self.effort.allows_next_stage(cost):
                self.cut_short = True
                return
            while spent < stage:
                batch = [next(stream)]
                spent += self.work_of(batch[0])
                while spent < stage and len(batch) < BATCH_CASES:
                    batch.append(next(stream))
                    spent += self.work_of(batch[-1])
                cost += yield from self._try(batch)

    def work_of(self, case: HardCase) -> float:
        return self.effort.work_of(case, self.ceiling)

    def _try(self, cases: Sequence[HardCase]) -> Generator[Event, None, float]:
        """Try the cases in batches of a moment's work, and return what they cost."""
        cost, start, work = 0.0, 0, 0.0
        for end, case in enumerate(cases, start=1):
            work += self.work_of(case)
            if work >= BATCH_WORK or end == len(cases):
                cost += (yield from self._batch(cases[start:end]))[0]
                start, work = end, 0
        return cost

    def _times(self, cases: Sequence[HardCase]) -> Generator[Event, None, list[float]]:
        return (yield from self._batch(cases, counted=False))[1].calls

    def _batch(
        self, cases: Sequence[HardCase], *, counted: bool = True
    ) -> Generator[Event, None, tuple[float, tasks.Taken]]:
        """Cases that are only there to be timed are checked too, but count only if they fail."""
        yield events.Progress(self.operation, None)
        try:
            taken = self.executor.run(tasks.try_cases, self.subject, cases)
        except RoutineFailed as failed:
            position = self.executor.position
            self._count(cases[0 if counted else position : position + 1])
            yield from self.executor.take_notices()
            raise CaseFailed(cases[position], failed.fault) from None
        if self.cases:  # past the first call
            self.subject.slowest = max(self.subject.slowest, *taken.calls)
        self._count(cases if counted else ())
        yield from (notices := self.executor.take_notices())
        paused = sum(notice.seconds for notice in notices if isinstance(notice, events.Paused))
        clock = max(taken.clock_seconds - paused, min(taken.clock_seconds, taken.processor_seconds))
        return effort.cost(taken.processor_seconds, clock), taken

    def _count(self, cases: Sequence[HardCase]) -> None:
        self.cases += len(cases)
        for case in cases:
            self.work_done += self.work_of(case)
            self.lengths.add(self.scope.claims.limbs(case.a_bits))
            for name in case.classes(self.scope):
                self.classes[name] += 1
                self.largest[name] = max(
                    self.largest[name],
                    case.largest_operand_bits if name == "fed_back" else case.a_bits,
                )

    def tested(self, status: events.Status) -> events.Tested:
        largest = max(self.largest.values(), default=0)
        return events.Tested(self.operation, self.name, status, self.cases, largest)

    def coverage(self, other_operation_tested: bool) -> events.Coverage:
        claims, other = self.scope.claims, "multiply" if self.operation == "square" else "square"
        covered = next(n for n in count(1) if n not in self.lengths) - 1
        is_ours = self.subject.routine.info.is_ours
        untested = {
            other: not other_operation_tested,
            "slow_sizes": self.ceiling is not None,
            "slow_cases": self.cut_short,
            "larger": not self.ceiling and claims.takes(self.scope.most + 1),
            "signs": claims.own_numbers and not claims.signed,
            "order": self.operation == "multiply" and not (claims.any_order or is_ours),
            "alias": not (claims.alias or claims.returns_result or is_ours),
            "own_memory": claims.own_numbers,
            "reuse": not (claims.has_own_destination or is_ours),
        }
        return events.Coverage(
            self.operation,
            {name: self.classes[name] for name in CLASSES},
            covered,
            self.name,
            dict(self.largest),
            tuple(name for name, applies in untested.items() if applies),
        )
