"""Searching for a wrong result of one routine in one operation.

A *case* describes one test product. A *class of input* is a category in the coverage report, such
as "unequal_lengths". The first pass tries every class in every octave, which is a doubling of the
size. The search then draws cases from several *streams*, each of which supplies one kind of case.

The *work* of a case is an estimate of its seconds that is the same on every machine. The *cost* is
the seconds that the case really took, corrected for load. effort.py has the details.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from itertools import count
from statistics import median_low
from typing import NamedTuple

from ssatest.experiments.verify import cliffs, effort, subjects, tasks
from ssatest.experiments.verify.cases import FIRST_PASS, Cases, Stream
from ssatest.experiments.verify.effort import STEP, Effort
from ssatest.experiments.verify.hard_case import CLASSES, HardCase
from ssatest.experiments.verify.tasks import Subject
from ssatest.harness.handle import Executor
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.results import events
from ssatest.results.events import Event, Fault

BATCH_CASES, BATCH_WORK = 500, 0.25
# Calls up to this size are timed twice, since a JIT or a garbage collector can distort one timing.
TIMED_TWICE_BITS = 2**21
NEAR = 2  # a cost within this factor of the limit is measured a third time
MOST_FAILURES_IN_A_ROW = 3  # after this many, the rest of a list of cases is skipped


class CaseFailed(NamedTuple):
    case: HardCase
    fault: Fault


class _Batch(NamedTuple):
    done: int  # the number of cases that were run, including a case that failed
    cost: float
    taken: tasks.Taken | None  # None after a failure


class _NotTimed(Exception):
    """A case failed while `cliffs.find` was timing it."""


Told = Event | CaseFailed


class Search:
    def __init__(self, subject: Subject, effort: Effort, executor: Executor) -> None:
        self.subject, self.effort, self.executor = subject, effort, executor
        self.scope, self.name = subject.scope, subject.routine.info.name
        self.operation = self.scope.claims.operation
        # The size above which the routine is too slow to test, once that is known.
        self.ceiling: int | None = None
        self.reached = 0  # the largest size of the first pass
        self.cut_short = False  # some cases were skipped because they were too slow
        self.cases, self.classes, self.largest = 0, Counter[str](), Counter[str]()
        self.lengths: set[int] = set()
        self.failures, self.work_done = 0, 0.0

    @property
    def work_left(self) -> float:
        """An estimate of the work that remains, for the progress display."""
        octaves = (bits for bits in self.scope.octaves if bits <= (self.ceiling or bits))
        first_pass = len(FIRST_PASS) * sum(effort.work(bits, bits) for bits in octaves)
        return max(0, first_pass + self.effort.budget - self.work_done)

    def run(self) -> Iterator[Told]:
        """Run the search, and yield its notices, failures and cliffs.

        A cliff is a size at which a slightly larger input takes far longer. Also yield `Progress`
        before each batch of cases.
        """
        edges = subjects.edges(self.subject.routine, self.operation)
        yield from self._first_pass(Cases(self.scope, self.subject.seed, edges))
        cases = Cases(self.scope.up_to(self.ceiling or self.scope.most), self.subject.seed, edges)
        yield from self._mix(cases.streams(self.work_of))
        if not self.scope.exact and not self.failures and self.subject.routine.is_meant_to_be_fast:
            most = cases.most // (2 * STEP) if self.ceiling else cases.most
            with suppress(_NotTimed):
                yield from cliffs.find(self.name, cases, self._times, most)

    def _first_pass(self, cases: Cases) -> Iterator[Told]:
        """Try the octaves in ascending order.

        After every second octave, decide whether the routine is too slow for larger sizes.
        """
        forecast = self.subject.forecast
        # Time the first call separately, because a routine may be slow to start.
        if start := (yield from self._batch([cases.plain(1, 1)])).taken:
            self.subject.start_seconds = 1 + 4 * start.clock_seconds
        decided_at, cost = 1, 0.0
        for bits in self.scope.octaves:
            lengths = cases.lengths(self.reached, bits, pairs=self.effort.tries_pairs)
            expected = cost * (bits / decided_at) ** 2
            if (
                len(lengths) * min(expected, forecast.seconds(bits)) / 2
                <= self.effort.longest_sweep
            ):
                yield from self._try(lengths)
            else:
                self.cut_short = True
            is_long = expected > self.effort.long_call and not self.scope.exact
            yield from self._try(cases.octave(bits, main_classes_only=is_long))
            following = min(STEP * bits, self.scope.most)
            decides = bits.bit_count() == 1 and bits.bit_length() % 2 == 1 and following > bits
            limit = self.effort.longest_call / (following / bits) ** 2
            measured = yield from self._cost(cases.probes(bits), limit if decides else None)
            forecast.learn(bits, measured)
            self.reached = bits
            if decides and not self.scope.exact:
                decided_at, cost = bits, self.subject.routine.modelled_seconds(bits) or measured
                self.ceiling = self.ceiling or (bits if cost > limit else None)
            if self.ceiling and bits >= self.scope.reach:
                return

    def _cost(
        self, probes: Sequence[HardCase], limit: float | None
    ) -> Generator[Told, None, float]:
        """Time each probe, and return the cost of the slowest.

        A probe is a case that is timed to predict the cost of larger sizes. If a probe's cost is
        near `limit`, time it three times and take the median. Otherwise time a probe of up to
        TIMED_TWICE_BITS twice, and take the lower cost.
        """
        slowest = 0.0
        for probe in probes:
            costs = [(yield from self._batch([probe])).cost]
            is_near = limit is not None and limit / NEAR < costs[0] < limit * NEAR
            for _ in range(2 if is_near else probe.a_bits <= TIMED_TWICE_BITS):
                costs.append((yield from self._batch([probe], counted=False)).cost)
            slowest = max(slowest, median_low(costs))
        return slowest

    def _mix(self, streams: Sequence[Stream]) -> Iterator[Told]:
        """Try cases from the streams, dividing the budget of work in proportion to their weights.

        The budget is spent in stages, each larger than the last. A stream that turns out to be slow
        is left out of the later stages.
        """
        total = sum(stream.weight for stream in streams)
        waiting = {stream: next(stream.cases, None) for stream in streams}
        spent, costs = dict.fromkeys(streams, 0.0), dict.fromkeys(streams, 0.0)
        for stage in self.effort.stages:
            for stream in streams:
                share, batch = stream.weight / total, []
                if not self.effort.allows_next_stage(costs[stream], share):
                    self.cut_short |= waiting[stream] is not None
                    continue
                while (case := waiting[stream]) and spent[stream] + self.work_of(
                    case
                ) <= share * stage:
                    batch.append(case)
                    spent[stream] += self.work_of(case)
                    waiting[stream] = next(stream.cases, None)
                costs[stream] += yield from self._try(batch)

    def work_of(self, case: HardCase) -> float:
        """Return the work of a case, including the extra work if the routine has a modulus."""
        dividing = effort.modular_work(case) if self.scope.claims.modulus else 0
        return self.effort.work_of(case, self.ceiling) + dividing

    def _try(self, cases: Sequence[HardCase]) -> Generator[Told, None, float]:
        """Try the cases in short batches, and return what they cost."""
        cost, start, failures = 0.0, 0, self.failures
        while start < len(cases) and self.failures < failures + MOST_FAILURES_IN_A_ROW:
            end, work = start, 0.0
            while end < min(len(cases), start + BATCH_CASES) and work < BATCH_WORK:
                end, work = end + 1, work + self.work_of(cases[end])
            batch = yield from self._batch(cases[start:end])
            start, cost = start + batch.done, cost + batch.cost
        return cost

    def _times(self, cases: Sequence[HardCase]) -> Generator[Told, None, list[float]]:
        """Return the seconds that each case takes. Raise _NotTimed if a case fails."""
        if not (taken := (yield from self._batch(cases, counted=False)).taken):
            raise _NotTimed
        return taken.calls

    def _batch(
        self, cases: Sequence[HardCase], *, counted: bool = True
    ) -> Generator[Told, None, _Batch]:
        """Run and check cases in the worker, up to the first failure.

        If `counted` is false, cases that pass are left out of the coverage statistics.
        """
        yield events.Progress(self.operation, None)
        try:
            taken = self.executor.run(tasks.try_cases, self.subject, cases)
        except RoutineFailed as failed:
            position, fault = self.executor.position, failed.fault
            self._count(cases[0 if counted else position : position + 1])
            self.failures += 1
            yield from self.executor.take_notices()
            yield CaseFailed(cases[position], fault)
            bits = cases[position].a_bits
            cost = self.effort.longest_call if fault.kind == "timeout" else 0
            return _Batch(position + 1, max(cost, self.subject.forecast.seconds(bits), 1e-9), None)
        if self.cases:  # the first call includes start-up time, so it does not count
            self.subject.slowest = max(self.subject.slowest, *taken.calls)
        self._count(
            [c for c, seconds in zip(cases, taken.calls, strict=True) if seconds and counted]
        )
        yield from (notices := self.executor.take_notices())
        paused = sum(notice.seconds for notice in notices if isinstance(notice, events.Paused))
        clock = max(taken.clock_seconds - paused, min(taken.clock_seconds, taken.processor_seconds))
        return _Batch(
            len(cases), effort.cost(taken.processor_seconds, clock, taken.yardstick), taken
        )

    def _count(self, cases: Sequence[HardCase]) -> None:
        """Add cases to the coverage statistics and to the work done."""
        self.cases += len(cases)
        for case in cases:
            self.work_done += self.work_of(case)
            if not case.trimmed:
                self.lengths.add(self.scope.claims.limbs(case.a_bits))
            for name in case.classes(self.scope):
                self.classes[name] += 1
                self.largest[name] = max(
                    self.largest[name],
                    case.largest_operand_bits if name == "fed_back" else case.a_bits,
                )

    def tested(self, status: events.Status) -> events.Tested:
        """Return the event that reports the status, the number of cases and the largest size."""
        largest = max(self.largest.values(), default=0)
        return events.Tested(self.operation, self.name, status, self.cases, largest)

    def coverage(self, other_operation_tested: bool) -> events.Coverage:
        """Return the event that says what the search has tested and what it has not."""
        claims, other = self.scope.claims, "multiply" if self.operation == "square" else "square"
        covered = next(n for n in count(1) if n not in self.lengths) - 1
        is_ours, left_out = self.subject.routine.info.is_ours, self.reached < self.scope.most
        untested = {
            other: not other_operation_tested,
            "slow_sizes": left_out,
            "slow_cases": self.cut_short,
            "larger": not left_out and claims.takes(self.scope.most + 1),
            "signs": claims.own_numbers and not (claims.signed or claims.modulus),
            "order": self.operation == "multiply"
            and not (claims.any_order or claims.bits or is_ours),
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
            left_out=(self.reached + 1, self.scope.most) if left_out else None,
        )
