"""What `ssatest tune-k` found: each decision, the best k, what changed and what was gained."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean
from typing import NamedTuple, Protocol

from ssatest.results import events, ranking
from ssatest.results.events import Event, Operation, StageStarted, Trial
from ssatest.results.findings.conditions import Conditions, conditions
from ssatest.results.findings.ranges import Range, ranges
from ssatest.results.noise import Estimate
from ssatest.results.ranking import Ranked
from ssatest.results.run import Run

MOST_K_RANGES = {1: 12, 2: 8}  # by the number of operations, so that all fit on one screen
MOST_METHOD_RANGES = 3


class Named(Protocol):
    @property
    def algorithm(self) -> str: ...

    @property
    def k(self) -> int | None: ...


def label(entrant: Named) -> str:
    """Return a candidate's name: its algorithm and its k, if any, such as "ssa k=7"."""
    return entrant.algorithm if entrant.k is None else f"{entrant.algorithm} k={entrant.k}"


@dataclass(frozen=True)
class Contest:
    """The candidates that were timed at one size, keyed by their `label`."""

    bits: int
    trials: Mapping[str, Trial]
    ranking: Mapping[str, Ranked]  # the winner first

    @property
    def winner(self) -> Trial:
        return self.trials[next(iter(self.ranking))]

    @property
    def by_k(self) -> dict[int, Ranked]:
        """Each candidate's entry in the ranking, by its k. The key is 0 if it has no k."""
        return {self.trials[name].k or 0: entry for name, entry in self.ranking.items()}

    @property
    def by_algorithm(self) -> dict[str, Ranked]:
        """Each algorithm's entry in the ranking, for the best k that was tried with it."""
        slowest_first = reversed(list(self.ranking.values()))
        return {entry.timed.algorithm: entry for entry in slowest_first}


class Loss(NamedTuple):
    """How much slower a choice is than the best choice, on average and at worst. 0.08 means 8%."""

    mean: float
    most: float


def _loss(ratios: Sequence[float]) -> Loss | None:
    """Convert time ratios to a Loss, or return None if there are none. 1.08 is a loss of 0.08."""
    return Loss(fmean(ratios) - 1, max(ratios) - 1) if ratios else None


class Changed(NamedTuple):
    """A range of sizes at which the tuning's choice changed from `old` to `new`."""

    first: int
    last: int
    old: str
    new: str


@dataclass(frozen=True)
class Decision:
    """What was measured and chosen in one stage of a tuning, or for one threshold."""

    start: StageStarted
    contests: tuple[Contest, ...]
    thresholds: tuple[events.Threshold, ...]
    picks: Mapping[int, tuple[str, str]]  # by size: the tuning's choice before and after

    @property
    def algorithms(self) -> list[str]:
        """The names of the algorithms that were timed, in order of first appearance."""
        names = (trial.algorithm for c in self.contests for trial in c.trials.values())
        return list(dict.fromkeys(names))

    @property
    def changes(self) -> list[Changed]:
        """The ranges of sizes at which the tuning's new choice differs from its old choice."""
        groups = ((pair, [*sizes]) for pair, sizes in groupby(sorted(self.picks), self.picks.get))
        return [Changed(s[0], s[-1], *pair) for pair, s in groups if pair and pair[0] != pair[1]]

    @property
    def loss_of_picked_k(self) -> Loss | None:
        """How much slower the new tuning's k is than the best k that was measured."""
        picked = {bits: new for bits, (_, new) in self.picks.items()}
        entries = ((c.bits, k, entry) for c in self.contests for k, entry in c.by_k.items())
        return _loss([e.over_fastest for bits, k, e in entries if picked.get(bits) == str(k)])


def decision(start: StageStarted, told: Iterable[Event]) -> Decision:
    """Build a Decision from the events of one stage of `tune-k`.

    In `told`, the `trial` events of each size must come before that size's `winner` event.
    """
    contests, thresholds, trials = [], [], dict[str, Trial]()
    picks: dict[int, tuple[str, str]] = {}
    for event in told:
        match event:
            case Trial():
                trials[label(event)] = event
            case events.Winner():
                if label(event) in trials:
                    order = ranking.ranked(trials, best=label(event))
                    contests.append(Contest(event.bits, trials, order))
                trials = {}
            case events.Threshold():
                thresholds.append(event)
            case events.Choices():
                picks = event.picks
    return Decision(start, tuple(contests), tuple(thresholds), picks)


def _decisions(run: Run) -> Iterator[Decision]:
    """Split a run's events at the start of each stage, and yield a Decision for each stage."""
    told = [event for _, event in run.entries]
    starts = [(i, event) for i, event in enumerate(told) if isinstance(event, StageStarted)]
    for (i, start), (end, _) in zip(starts, [*starts[1:], (len(told), None)], strict=False):
        yield decision(start, told[i + 1 : end])


class Speedup(NamedTuple):
    algorithm: str
    over_built_in: Estimate
    over_profile: Estimate | None


@dataclass(frozen=True)
class TunedOperation:
    operation: Operation
    decisions: tuple[Decision, ...]
    best_k: tuple[Range, ...]
    k_one_off: Loss | None  # the loss from a k that is one above or below the best k
    k_close_calls: int  # the number of sizes at which another k is not shown to be slower
    element_methods: tuple[Range, ...]
    speedups: tuple[Speedup, ...]
    is_rejected: bool

    @property
    def moved_thresholds(self) -> list[events.Threshold]:
        """The thresholds whose new value differs from a known old value."""
        every = (threshold for decision in self.decisions for threshold in decision.thresholds)
        return [threshold for threshold in every if threshold.before not in (None, threshold.bits)]

    def contests(self, stage: str) -> list[Contest]:
        """Return the ranked candidates at each size of one stage, such as "k"."""
        return [c for d in self.decisions if d.start.stage == stage for c in d.contests]


@dataclass(frozen=True)
class TuningFindings:
    run: Run
    operations: tuple[TunedOperation, ...]
    conditions: Conditions
    saved: events.ProfileSaved | None


def _best_k(contests: Sequence[Contest], most: int) -> tuple[Range, ...]:
    """Group the sizes into ranges by their winning k. `most` is the maximum number of ranges."""
    by_size = {c.bits: [frozenset({str(c.winner.k or 0)})] for c in contests}
    return ranges(by_size, sorted({k for [ks] in by_size.values() for k in ks}, key=int), most)


def _element_methods(found: Decision) -> tuple[Range, ...]:
    """Return the fastest algorithm of the dyadic stage, by ranges of element size.

    Ties are not shown, because the tuning adopts the winner however small its lead is.
    """
    by_size = {c.bits: [frozenset({c.winner.algorithm})] for c in found.contests}
    return ranges(by_size, found.algorithms, MOST_METHOD_RANGES)


def _tuned(run: Run, decisions: Sequence[Decision], most_k_ranges: int) -> TunedOperation:
    """Work out the findings for one operation from all of its decisions."""
    operation = decisions[0].start.operation
    by_stage = {d.start.stage: d for d in decisions}
    contests = by_stage["k"].contests if "k" in by_stage else ()
    one_off = [
        entry.over_fastest
        for c in contests
        for k, entry in c.by_k.items()
        if abs(k - (c.winner.k or 0)) == 1
    ]
    speedups = (
        Speedup(
            gain.algorithm,
            Estimate(gain.ratio, gain.low, gain.high),
            gain.over_profile and Estimate(*gain.over_profile),
        )
        for gain in run.all(events.Gain)
        if gain.operation == operation
    )
    return TunedOperation(
        operation,
        tuple(decisions),
        _best_k(contests, most_k_ranges),
        _loss(one_off),
        sum(len(ranking.leaders(c.ranking)) > 1 for c in contests),
        _element_methods(by_stage["dyadic"]) if "dyadic" in by_stage else (),
        tuple(speedups),
        is_rejected=events.TuningRejected(operation) in run.all(events.TuningRejected),
    )


def tuning_findings(run: Run) -> TuningFindings:
    """Work out from a `tune-k` run what was decided for each operation, and what was saved."""
    decisions = list(_decisions(run))
    present = list(dict.fromkeys(d.start.operation for d in decisions))
    operations = (
        _tuned(run, [d for d in decisions if d.start.operation == op], MOST_K_RANGES[len(present)])
        for op in present
    )
    saved = run.all(events.ProfileSaved)
    return TuningFindings(run, tuple(operations), conditions(run), saved[-1] if saved else None)
