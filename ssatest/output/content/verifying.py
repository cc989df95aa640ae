"""What `ssatest verify` says: each failure as it is found, what was tested, and the verdict."""

from collections.abc import Iterator

from ssatest.messages import Message, figures, joined, listed, plural
from ssatest.output import naming
from ssatest.output.content import faults, notices
from ssatest.output.document import (
    Block,
    Cell,
    Column,
    Field,
    Group,
    Heading,
    Paragraph,
    Rule,
    Table,
    Verbatim,
)
from ssatest.results import events
from ssatest.results.events import Event, Failure, Header
from ssatest.results.findings import VerifyFindings
from ssatest.results.findings.checking import VerifiedOperation

MOST_NAMED = 3
CLASSES = {
    "random": Message("random"),
    "largest_coefficients": Message("largest coefficients"),
    "single_bits": Message("single bits"),
    "near_a_power": Message("near a power of two"),
    "empty_parts": Message("empty parts"),
    "cancelling_parts": Message("cancelling parts"),
    "rare_carries": Message("rare carries"),
    "repeating_digits": Message("repeating digits"),
    "size_edges": Message("size edges"),
    "unequal_lengths": Message("unequal lengths"),
    "buffers": Message("buffers"),
    "chains": Message("chains"),
    "huge_sizes": Message("huge sizes"),
    "signs": Message("negative operands"),
    "shorter_first": Message("shorter first"),
    "aliased": Message("result on operand"),
    "used_destination": Message("used destination"),
    "fed_back": Message("fed back"),
}
CONDITIONS = {
    "guard_before": Message("The buffers start right after an unreadable page."),
    "guard_after": Message("The buffers end right before an unreadable page."),
    "shorter_first": Message("The call is b × a: the shorter operand comes first."),
    "alias_a": Message("The result overwrites a."),
    "alias_b": Message("The result overwrites b."),
    "used_destination": Message("The destination already held an earlier result."),
    "fed_back": Message("The result is squared again, or multiplied by b, into a."),
}
UNTESTED = {
    "square": Message("Squaring."),
    "multiply": Message("Multiplying."),
    "slow_sizes": Message("The largest inputs, as they take too long; that needs more --seconds."),
    "slow_cases": Message("Some of the cases, as they take too long."),
    "larger": Message("Larger inputs; see --max-bits."),
    "signs": Message("Negative operands: `signed` is not claimed."),
    "order": Message("The shorter operand first: `any-order` is not claimed."),
    "alias": Message("A result in the place of an operand: `alias` is not claimed."),
    "own_memory": Message("Reads and writes outside the routine's own numbers."),
    "reuse": Message("Reuse of a library's own destination: the routine is given none."),
}


def failure(found: Failure, header: Header) -> Iterator[Block]:
    yield Paragraph(faults.sentence(naming.title(header, found.algorithm), found.fault), "bad")
    yield from faults.details(found.fault)
    yield Field(Message("Operation"), naming.word(found.operation), 2)
    yield Field(Message("Class of the input"), CLASSES.get(found.input_class, found.input_class), 2)
    yield Field(Message("Size (bits)"), figures.number(found.bits), 2)
    if found.b_bits:
        yield Field(Message("Size of b (bits)"), figures.number(found.b_bits), 2)
    if found.found_at_bits != found.bits:
        yield Field(Message("Found at (bits)"), figures.number(found.found_at_bits), 2)
    named = (("a", found.a), ("b", found.b))
    yield from (Verbatim(f"{name} = {text}", indent=2) for name, text in named if text)
    yield from (Paragraph(CONDITIONS.get(name, name), indent=2) for name in found.conditions)
    if not found.alone:
        yield notices.warning(
            Message(
                "On its own this input passes: the fault depends on earlier calls, or on chance."
            )
        )
    yield Verbatim(found.file, Message("The input is saved in"), 2)
    yield Verbatim(found.repeat, faults.TO_REPEAT, 2)


def cliff(found: events.Cliff, header: Header) -> Iterator[Block]:
    name = naming.title(header, found.algorithm)
    yield notices.warning(
        Message("Warning: {name} takes far longer on a slightly larger input.", name=name)
    )
    yield Field(Message("Operation"), naming.word(found.operation), 2)
    for i, seconds in enumerate(found.seconds):
        sizes = (found.bits[i], *(found.b_bits[i : i + 1] if found.b_bits else ()))
        label = Message("At {bits} bits", bits=joined(" × ", map(figures.number, sizes)))
        yield Field(label, figures.duration(seconds), 2)


def as_it_happens(event: Event, header: Header) -> Iterator[Block]:
    match event:
        case Failure():
            yield from (Rule(), *failure(event, header))
        case events.Cliff():
            yield from (Rule(), *cliff(event, header))


def _classes(own: VerifiedOperation) -> Iterator[Block]:
    if own.passed > 1:
        yield Paragraph(Message("Each routine that passed was given at least these inputs:"))
    columns = [
        Column(Message("class of input"), left=True, bilingual=True),
        Column(Message("cases")),
        Column(Message("largest (bits)")),
    ]
    rows = [
        (
            joined(
                " ",
                (
                    CLASSES.get(name, name),
                    f"({c.routines}/{own.passed})" * (c.routines < own.passed),
                ),
            ),
            figures.number(c.cases),
            figures.number(c.largest_bits) if c.largest_bits else "-",
        )
        for name, c in own.classes.items()
    ]
    yield Table(columns, rows)
    if own.every_length_to:
        yield Field(Message("Every length up to (limbs)"), figures.number(own.every_length_to))


def tables(found: VerifyFindings) -> Iterator[Block]:
    columns = [
        Column(Message("routine"), left=True),
        *map(Column, (Message("cases"), Message("largest (bits)"), Message("verdict"))),
    ]
    for own in found.operations:
        yield Heading(naming.operation(own.operation))
        rows = [
            (
                naming.title(found.run.header, t.algorithm),
                figures.number(t.cases),
                figures.number(t.largest_bits),
                Cell(faults.STATUSES[t.status], "good" if t.status == "ok" else "bad"),
            )
            for t in own.tested
        ]
        yield Table(columns, rows)
        if own.classes:
            yield from _classes(own)


def _names(found: VerifyFindings, names: tuple[str, ...]) -> str:
    if len(names) > MOST_NAMED:
        return Message("{count} routines", count=len(names))
    return listed(naming.title(found.run.header, name) for name in names)


def _verdict(found: VerifyFindings) -> Iterator[Block]:
    for number, failed in enumerate(found.failures):
        what = faults.sentence(naming.title(found.run.header, failed.algorithm), failed.fault)
        bits = figures.number(failed.bits)
        yield Paragraph(Message("FAULT at {bits} bits: {what}", bits=bits, what=what), "bad")
        yield Verbatim(failed.repeat, faults.TO_REPEAT, optional=number > 0)
    cases = plural("{count} product", "{count} products", found.cases)
    if found.failures or not found.routines:
        yield Paragraph(Message("In all, {cases} were checked.", cases=cases))
        return
    facts = {
        "names": _names(found, found.routines),
        "cases": cases,
        "bits": figures.number(found.largest_bits),
    }
    if found.run.outcome == "complete":
        text = Message("No fault was found in {names}: {cases}, of up to {bits} bits.", **facts)
        yield Paragraph(text, "good")
    else:
        yield Paragraph(Message("So far {names} passed {cases}, of up to {bits} bits.", **facts))


def answer(found: VerifyFindings) -> Iterator[Group]:
    yield list(_verdict(found))
    if found.cliffs:
        names = _names(found, tuple(dict.fromkeys(c.algorithm for c in found.cliffs)))
        text = Message(
            "Warning: a slightly larger input can take far longer in {names}.", names=names
        )
        yield [notices.warning(text)]
    untested = [
        Paragraph(
            Message(
                "{what} ({names})", what=UNTESTED.get(reason, reason), names=_names(found, names)
            )
            if names
            else UNTESTED.get(reason, reason),
            "warning" if reason.startswith("slow") else "plain",
            indent=2,
        )
        for reason, names in found.untested.items()
    ]
    if untested:
        yield [Paragraph(Message("Not tested:")), *untested]
