"""The closing summary of `ssatest tune-k`: the best k, changes, gains and what was saved."""

from collections.abc import Iterator, Sequence

from ssatest.machine.system import shell
from ssatest.messages import Message, figures, joined, listed, plural
from ssatest.output import naming
from ssatest.output.content import conditions, decisions, notices
from ssatest.output.document import (
    Block,
    Cell,
    Column,
    Group,
    Heading,
    Paragraph,
    Table,
    Verbatim,
)
from ssatest.results.events import Header
from ssatest.results.findings import TuningFindings
from ssatest.results.findings.ranges import Range
from ssatest.results.findings.tuning import TunedOperation
from ssatest.results.noise import Estimate

FOLDED_FROM = 5  # a table with at least this many rows may be printed as two halves side by side
MOST_CHANGES = 3  # the summary lists at most this many changes; the log has them all


def _title(header: Header, own: TunedOperation) -> Heading:
    """Return the heading that says what was tuned, for which operation and on which machine."""
    what = Message("squaring") if own.operation == "square" else Message("multiplying")
    facts = {"what": what, "machine": naming.machine(header)}
    if own.best_k:
        return Heading(Message("SSA's best k (2^k elements) for {what}, on {machine}", **facts))
    if header.settings.stage == "dyadic":
        return Heading(
            Message("The best method for SSA's elements in {what}, on {machine}", **facts)
        )
    return Heading(Message("The tuning for {what}, on {machine}", **facts))


def _k_table(ranges: Sequence[Range]) -> Table:
    """Return the table that gives the best k for each range of sizes."""
    rows = [
        (figures.span(r.first, r.last), Cell(listed(r.names, either=True), "fastest"))
        for r in ranges
    ]
    columns = [Column("bits", left=True), Column(Message("best k"), left=True)]
    return Table(columns, rows, indent=2, may_fold=len(rows) >= FOLDED_FROM)


def _wrong_k(own: TunedOperation) -> Iterator[Block]:
    """Yield how much time is lost if k is off by one, and how often another k is as fast."""
    if loss := own.k_one_off:
        yield Paragraph(
            Message(
                "A k one higher or lower takes {mean} longer on average, and up to {most}.",
                mean=figures.percent(loss.mean),
                most=figures.percent(loss.most),
            )
        )
    if own.k_close_calls:
        text = Message("Another k is as fast there, or too close to call.")
        if (sizes := len(own.contests("k"))) > 1:
            text = Message(
                "At {count} of the {sizes} sizes, another k is as fast or too close to call.",
                count=own.k_close_calls,
                sizes=sizes,
            )
        yield Paragraph(text)


def _element_methods(own: TunedOperation) -> Iterator[Block]:
    """Yield a sentence that names the best method for SSA's dyadic stage at each element size."""
    if not own.element_methods:
        return

    def names(stretch: Range) -> str:
        return listed(map(naming.method, stretch.names), either=True)

    *first, last = own.element_methods
    parts = [
        Message("{name} up to {bits} bits", name=names(r), bits=figures.number(r.last))
        for r in first
    ]
    ending = Message("then {name}", name=names(last)) if parts else names(last)
    text = Message(
        "Best method, by the size of SSA's elements: {methods}.",
        methods=joined(", ", (*parts, ending)),
    )
    yield Paragraph(text)


def _thresholds(own: TunedOperation) -> Iterator[Block]:
    """Yield all thresholds, for a run that has no best k to show."""
    for found in own.decisions:
        if found.start.subject == "auto" and found.thresholds:
            yield Paragraph(decisions.auto_steps(found.thresholds))
        else:
            yield from (Paragraph(decisions.threshold(t), indent=2) for t in found.thresholds)


def _changes(own: TunedOperation, *, is_saved: bool, most: int) -> Iterator[Block]:
    """Yield a sentence that lists the thresholds and choices that have changed.

    `most` is the maximum number of changes to list. Any further changes are only counted.
    """
    moved = [decisions.threshold(event) for event in own.moved_thresholds]
    picks = [decisions.change(d.start, changed) for d in own.decisions for changed in d.changes]
    if not (every := [*moved, *picks]):
        yield Paragraph(Message("No threshold or choice has changed."))
        return
    text = joined("; ", every[:most])
    if left := len(every[most:]):
        more = plural("and {count} more in the log", "and {count} others in the log", left)
        text = joined("; ", (text, more))
    if is_saved:
        yield Paragraph(Message("What changed: {now}.", now=text))
    else:
        yield Paragraph(Message("The new tuning has {now}.", now=text))


def _gain(gains: Sequence[tuple[str, Estimate]], rival: str) -> Paragraph:
    """Return a paragraph that says whether the new tuning is faster than another tuning.

    `rival` is the name of that other tuning. `gains` holds each algorithm's name and speedup. If
    any algorithm is clearly slower, the paragraph reports only the slowdowns.
    """

    def shares(chosen: Sequence[tuple[str, Estimate]], *, inverse: bool = False) -> str:
        return listed(
            Message(
                "{share} for {name}",
                name=naming.method(name),
                share=figures.percent((1 / gain.value if inverse else gain.value) - 1),
            )
            for name, gain in chosen
        )

    shown = [(name, gain) for name, gain in gains if gain.differs_from_one]
    if slower := [(name, gain) for name, gain in shown if gain.value < 1]:
        text = Message(
            "The new tuning is slower than {rival}, by {shares}.",
            rival=rival,
            shares=shares(slower, inverse=True),
        )
        return notices.warning(text)
    if shown:
        text = Message(
            "Tuning helped: it beats {rival} by {shares}.", rival=rival, shares=shares(shown)
        )
        return Paragraph(text, "good")
    return Paragraph(Message("The new tuning is not measurably faster than {rival}.", rival=rival))


def gains(own: TunedOperation) -> Iterator[Block]:
    """Yield how the new tuning compares with the saved tuning in use and with the built-in one."""
    if over_profile := [(s.algorithm, s.over_profile) for s in own.speedups if s.over_profile]:
        yield _gain(over_profile, Message("the profile in use"))
    if own.speedups:
        found = _gain(
            [(s.algorithm, s.over_built_in) for s in own.speedups], Message("the built-in tuning")
        )
        yield Paragraph(found.text, found.style, optional=bool(over_profile))


def _saving(found: TuningFindings) -> Iterator[Block]:
    """Yield whether the tuning was saved, and how to use it or undo it."""
    header, saved = found.run.header, found.saved
    rejected = [own.operation for own in found.operations if own.is_rejected]
    if not saved:
        if rejected and len(rejected) == len(found.operations):
            yield Paragraph(Message("The new tuning is not adopted, and nothing was saved."))
        else:
            yield Paragraph(Message("Nothing was saved."))
        return
    backend = ["--backend", "python"] if header.settings.backend == "python" else []
    if saved.is_default:
        for operation in rejected:
            name = naming.operation(operation)
            yield Paragraph(Message("{operation} keeps its old tuning.", operation=name))
        undo = shell.join(["ssatest", "tune-k", "--reset", *backend])
        yield Verbatim(undo, Message("Saved, and used by later runs. To undo:"))
    elif saved.is_default is False:
        use = shell.join(["ssatest", "run", "--profile", saved.path, *backend])
        yield Verbatim(use, Message("Saved. To use it:"))
        return
    yield Verbatim(saved.path, Message("The profile is"), optional=True)


def _operation(found: TuningFindings, own: TunedOperation) -> Iterator[Group]:
    """Yield the part of the summary about one operation: its best k, gains and changes."""
    header, settings = found.run.header, found.run.header.settings
    is_saved = found.saved is not None and not (own.is_rejected and found.saved.is_default)
    yield [_title(header, own)]
    if own.best_k:
        yield [_k_table(own.best_k)]
    elif settings.stage in ("k", "all"):
        yield [Paragraph(Message("It did not get as far as the best k."))]
    asks_only_k = bool(own.best_k and settings.bits)
    yield [
        *gains(own),
        *_wrong_k(own),
        *(() if asks_only_k else _element_methods(own)),
        *(() if own.best_k else _thresholds(own)),
        *_changes(own, is_saved=is_saved, most=MOST_CHANGES // len(found.operations)),
    ]


def answer(found: TuningFindings) -> Iterator[Group]:
    """Yield the closing summary of `tune-k`: faults, each operation, and what was saved."""
    header = found.run.header
    yield list(conditions.failures(found.conditions, header))
    for own in found.operations:
        yield from _operation(found, own)
    yield [
        *_saving(found),
        conditions.checks(found.conditions),
        *conditions.caveats(found.conditions, header),
    ]
