"""The decisions of `ssatest tune-k`. Each is shown as a question, a table and an outcome.

Tuning goes in stages. A stage times several candidates, such as the values of SSA's k, and ends in
one decision.
"""

from collections.abc import Iterator, Sequence

from ssatest.messages import Message, figures, joined
from ssatest.output import naming
from ssatest.output.content.times import MARKS, MISSING
from ssatest.output.document import Block, Cell, Column, Heading, Paragraph, Table
from ssatest.results import events
from ssatest.results.events import Event, StageStarted
from ssatest.results.findings import TuningFindings
from ssatest.results.findings.tuning import Changed, Contest, Decision, decision
from ssatest.results.ranking import Ranked

NEVER = 2**40  # a threshold that no operand reaches
# A table shows only the k within this distance of the best k. The results file has every k.
FURTHEST_K = 3
MOST_SENTENCES = 3  # if k changes in more ranges than this, the changes are shown as a table
LEGEND = Message(
    "Each table gives the time of the fastest candidate, and every candidate's time relative to "
    "that. * is the fastest, = is as fast, ? may be as fast, - was not tried."
)


def question(start: StageStarted) -> str:
    """Return the question that a tuning stage answers."""
    name = naming.method(start.subject or "")
    if start.stage == "k":
        text = Message("which k is best for SSA, with its 2^k elements of n bits?")
    elif start.stage == "dyadic":
        text = Message("by which method should SSA multiply its elements?")
    elif start.stage == "gain":
        text = Message("is {name} faster with the new tuning?", name=name or "SSA")
    elif start.subject == "auto":
        text = Message("which algorithm should Auto pick?")
    elif start.subject == "classic":
        text = Message("from which size should Classic use vector code?")
    else:
        text = Message("from which size should {name} be used?", name=name)
    return Message(
        "{operation}: {question}", operation=naming.operation(start.operation), question=text
    )


def _relative(entry: Ranked | None) -> Cell:
    """Return a cell with a candidate's time divided by the fastest time."""
    if entry is None:
        return MISSING
    style, mark = MARKS[entry.standing]
    return Cell(figures.three_digits(entry.over_fastest), style, mark=mark)


def _start(contest: Contest) -> list[Cell | str]:
    """Return the first two cells of a row: the size and the winner's time."""
    return [figures.number(contest.bits), figures.duration(contest.winner.seconds)]


def _k_table(found: Decision) -> Table:
    """Return a table of the best k at each size, and the relative times of nearby values of k.

    The best k differs from size to size, so the columns are offsets from it, such as k-1 and k+1.
    """
    tried = {k - (c.winner.k or 0) for c in found.contests for k in c.by_k}
    offsets = sorted(offset for offset in tried if 0 < abs(offset) <= FURTHEST_K)
    columns = [Column("bits"), Column(Message("time")), Column(Message("best k"))]
    columns += [Column("n", optional=True), *(Column(f"k{offset:+}") for offset in offsets)]
    rows = []
    for contest in found.contests:
        best, container = contest.winner.k or 0, contest.winner.container
        n = figures.number(container.element_bits) if container else MISSING
        others = (_relative(contest.by_k.get(best + offset)) for offset in offsets)
        rows.append([*_start(contest), Cell(str(best), "fastest"), n, *others])
    return Table(columns, rows)


def _algorithm_table(found: Decision) -> Table:
    """Return a table with a row for each size: each algorithm's time divided by the fastest."""
    names, is_dyadic = found.algorithms, found.start.stage == "dyadic"
    columns = [
        Column("n" if is_dyadic else "bits"),
        Column(Message("time"), optional=len(names) > 3),
    ]
    columns += (Column(naming.method(name)) for name in names)
    rows = [
        [*_start(contest), *(_relative(contest.by_algorithm.get(name)) for name in names)]
        for contest in found.contests
    ]
    return Table(columns, rows)


def threshold(event: events.Threshold) -> str:
    """Describe the size from which an algorithm is used. Add the old threshold if it differs."""
    is_vector = event.algorithm == "classic-lanes"
    name = Message("Classic's vector code") if is_vector else naming.method(event.algorithm)
    text = Message("{name} from {bits} bits", name=name, bits=figures.number(event.bits))
    if event.bits >= NEVER:
        text = Message("{name} is never used", name=name)
    if event.before in (None, event.bits):
        return text
    was = (
        figures.number(event.before) if event.before and event.before < NEVER else Message("never")
    )
    return Message("{now} (was {before})", now=text, before=was)


def change(start: StageStarted, changed: Changed) -> str:
    """Describe a choice that the tuning has changed for a range of sizes, and the old choice."""
    sizes = figures.span(changed.first, changed.last)
    new, old = naming.method(changed.new), naming.method(changed.old)
    if start.stage == "k":
        now = Message("k = {k} at {sizes} bits", k=new, sizes=sizes)
    elif start.stage == "dyadic":
        now = Message("{name} for SSA's elements of {sizes} bits", name=new, sizes=sizes)
    else:
        now = Message("Auto picks {name} at {sizes} bits", name=new, sizes=sizes)
    return Message("{now} (was {before})", now=now, before=old)


def _changes_of_k(changes: Sequence[Changed]) -> Table:
    """Return a table of the ranges of sizes at which k has changed, with the old and the new k."""
    rows = [(figures.span(c.first, c.last), f"{c.old} → {c.new}") for c in changes]
    return Table([Column("bits"), Column("k")], rows, may_fold=True)


def auto_steps(steps: Sequence[events.Threshold]) -> Message:
    """Return the sentence that says which algorithm `auto` picks from which size."""
    parts = [
        naming.method("classic") if not steps or steps[0].bits > 1 else None,
        *map(threshold, steps),
    ]
    return Message("Auto picks {steps}.", steps=joined("; ", parts))


def _decided(found: Decision) -> Iterator[Block]:
    """Yield the outcome of a stage: its thresholds, and the choices that have changed."""
    if found.start.subject == "auto" and found.start.stage == "thresholds":
        yield from [Paragraph(auto_steps(found.thresholds))] if found.thresholds else ()
    else:
        for event in found.thresholds:
            if event.before == event.bits:
                yield Paragraph(Message("Unchanged: {now}.", now=threshold(event)))
            else:
                yield Paragraph(Message("Decided: {now}.", now=threshold(event)), "good")
    if found.start.stage == "dyadic" and "acyclic" in found.algorithms:
        yield Paragraph(Message("n is the size of an element. Acyclic is only for comparison."))
    if loss := found.loss_of_picked_k:
        text = Message(
            "The tuning picks k by a formula that is fitted to these times. That k takes {mean} "
            "longer than the best k on average, and up to {most}.",
            mean=figures.percent(loss.mean, 1),
            most=figures.percent(loss.most, 1),
        )
        yield Paragraph(text)
    if found.start.stage == "k" and len(found.changes) > MOST_SENTENCES:
        yield Paragraph(Message("The k that it picks has changed at these sizes:"))
        yield _changes_of_k(found.changes)
        return
    for changed in found.changes:
        yield Paragraph(Message("Decided: {now}.", now=change(found.start, changed)))


def result(found: Decision) -> Iterator[Block]:
    """Yield a decision's table and its outcome."""
    if found.contests:
        yield _k_table(found) if found.start.stage == "k" else _algorithm_table(found)
    yield from _decided(found)


def heading(start: StageStarted) -> Heading:
    """Return the heading of a tuning stage, which is the question that the stage answers."""
    return Heading(question(start))


def of_k(found: TuningFindings) -> Iterator[Block]:
    """Yield each decision about SSA's k with its table, and then the legend."""
    every = [
        d for own in found.operations for d in own.decisions if d.start.stage == "k" and d.contests
    ]
    for one in every:
        yield from (heading(one.start), *result(one))
    if every:
        yield Paragraph(LEGEND)


class Decisions:
    """Gathers the events of the current stage, and gives its decision when the stage ends."""

    def __init__(self) -> None:
        self._start: StageStarted | None = None
        self._told: list[Event] = []

    def ended_by(self, event: Event) -> Decision | None:
        """Record an event. If the event ends a stage, return that stage's decision, else None."""
        if not isinstance(event, StageStarted | events.Gain | events.Finished):
            self._told += [event] if self._start else []
            return None
        found = decision(self._start, self._told) if self._start else None
        self._start, self._told = event if isinstance(event, StageStarted) else None, []
        return found
