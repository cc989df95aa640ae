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
    "nines": Message("nines"),
    "powers_of_ten": Message("powers of ten"),
    "decimal_runs": Message("decimal runs"),
    "near_the_modulus": Message("near the modulus"),
    "near_the_wrap": Message("near the wrap"),
    "hard_results": Message("hard results"),
    "crossed": Message("two classes"),
    "equal_operands": Message("equal operands"),
    "any_bit_length": Message("any bit length"),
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
    "fed_back": Message(
        "The result is fed back: it is squared again or multiplied by b, and stored in a."
    ),
}
UNTESTED = {
    "square": Message("Squaring."),
    "multiply": Message("Multiplying."),
    "slow_sizes": Message("The largest inputs, as they take too long; see --reach."),
    "slow_cases": Message("Some of the cases, as they take too long."),
    "larger": Message("Larger inputs; see --max-bits."),
    "signs": Message("Negative operands, since the shape does not say `signed`."),
    "order": Message("The shorter operand first, since the shape does not say `any-order`."),
    "alias": Message("A result that overwrites an operand, since the shape does not say `alias`."),
    "own_memory": Message("Reads and writes outside the routine's own numbers."),
    "reuse": Message("Reuse of a destination object, since the routine is not given one."),
}


def _operands(found: Failure, header: Header) -> Iterator[Block]:
    """Yield the operands of a failure, and any modulus. Say so if random operands fail too."""
    claims = header.claims(found.algorithm, found.operation)
    if claims.modulus:
        what = naming.with_modulus("a^2" if found.operation == "square" else "a*b", claims)
        yield Field(Message("It should compute"), what, 2)
    named = (("a", found.a or found.a_abridged), ("b", found.b or found.b_abridged))
    yield from (Verbatim(f"{name} = {text}", indent=2) for name, text in named if text)
    if found.only_lengths_matter and claims.bits:
        yield Paragraph(Message("The values do not matter: random operands fail too."), indent=2)
    elif found.only_lengths_matter:
        text = Message("Only the lengths matter: random operands of these lengths fail too.")
        yield Paragraph(text, indent=2)


def _found(found: events.FailureFound, header: Header) -> Iterator[Block]:
    """Yield the first notice of a failure, before `verify` looks for a smaller failing input."""
    name, bits = naming.title(header, found.algorithm), figures.number(found.bits)
    yield Paragraph(Message("{name} has failed at {bits} bits.", name=name, bits=bits), "bad")
    yield Verbatim(found.file, Message("The input is saved in"), 2)


def failure(found: Failure, header: Header) -> Iterator[Block]:
    """Yield the full description of a failure, with its input and the command that repeats it."""
    yield Paragraph(faults.sentence(naming.title(header, found.algorithm), found.fault), "bad")
    yield from faults.details(found.fault)
    yield Field(Message("Operation"), naming.word(found.operation), 2)
    yield Field(Message("Class of the input"), CLASSES.get(found.input_class, found.input_class), 2)
    yield Field(Message("Size (bits)"), figures.number(found.bits), 2)
    if found.b_bits:
        yield Field(Message("Size of b (bits)"), figures.number(found.b_bits), 2)
    if found.found_at_bits != found.bits:
        yield Field(Message("Found at (bits)"), figures.number(found.found_at_bits), 2)
    yield from _operands(found, header)
    yield from (Paragraph(CONDITIONS.get(name, name), indent=2) for name in found.conditions)
    if not found.alone:
        yield notices.warning(
            Message(
                "On its own this input passes: the fault depends on earlier calls, or on chance."
            )
        )
    if not found.is_shrunk:
        yield Paragraph(
            Message("The shrinking was cut short: a smaller input may fail too."), indent=2
        )
    yield Verbatim(found.file, Message("The whole input is in"), 2)
    yield Verbatim(found.repeat, faults.TO_REPEAT, 2)


def cliff(found: events.Cliff, header: Header) -> Iterator[Block]:
    """Yield a warning that a routine takes far longer on a slightly larger input."""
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
    """Yield what to show at once for an event of `verify`: a failure or a jump in time."""
    match event:
        case events.FailureFound():
            yield from (Rule(), *_found(event, header))
        case Failure():
            yield from (Rule(), *failure(event, header))
        case events.Cliff():
            yield from (Rule(), *cliff(event, header))


def _classes(own: VerifiedOperation) -> Iterator[Block]:
    """Yield a table of the kinds of test input, with each kind's case count and largest size."""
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


def _status(found: VerifyFindings, tested: events.Tested) -> Cell:
    """Return the cell with a routine's verdict: "ok", its fault, or "ok, but too slow"."""
    if any(
        (c.algorithm, c.operation) == (tested.algorithm, tested.operation) for c in found.too_slow
    ):
        return Cell(Message("ok, but too slow to go on"), "warning")
    return Cell(faults.STATUSES[tested.status], "good" if tested.status == "ok" else "bad")


def tables(found: VerifyFindings) -> Iterator[Block]:
    """Yield each operation's tables: the routines with their verdicts, and the input classes."""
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
                _status(found, t),
            )
            for t in own.tested
        ]
        yield Table(columns, rows)
        if own.classes:
            yield from _classes(own)


def _names(found: VerifyFindings, names: tuple[str, ...]) -> str:
    """List the routines by title, or give only their number if there are many."""
    if len(names) > MOST_NAMED:
        return Message("{count} routines", count=len(names))
    return listed(naming.title(found.run.header, name) for name in names)


def _left_out(found: VerifyFindings) -> Message:
    """Return the sentence that says which sizes were skipped because they take too long."""
    first, last = map(figures.number, found.left_out or ())
    return Message(
        "Sizes from {first} to {last} bits were left out, as they take too long in {names}.",
        first=first,
        last=last,
        names=_names(found, tuple(dict.fromkeys(c.algorithm or "" for c in found.too_slow))),
    )


def _further(found: VerifyFindings) -> Iterator[Block]:
    """Yield a command that tests larger sizes, for each routine that was too slow to finish.

    If there are more than MOST_NAMED such routines, yield only the command for the first.
    """
    commands = {c.algorithm: c.further for c in reversed(found.too_slow)}
    names = list(dict.fromkeys(c.algorithm for c in found.too_slow))
    for name in names[: MOST_NAMED if len(names) <= MOST_NAMED else 1]:
        yield Verbatim(commands[name] or "", Message("To go further:"))


def _verdict(found: VerifyFindings) -> Iterator[Block]:
    """Yield each fault or say that none was found, and say how many products were checked."""
    for number, failed in enumerate(found.failures):
        what = faults.sentence(naming.title(found.run.header, failed.algorithm), failed.fault)
        bits = figures.number(failed.bits)
        yield Paragraph(Message("FAULT at {bits} bits: {what}", bits=bits, what=what), "bad")
        if number < MOST_NAMED:
            yield from _operands(failed, found.run.header)
        yield Verbatim(failed.repeat, faults.TO_REPEAT, 2, optional=number > 0)
    for unshrunk in found.found_only:
        yield from _found(unshrunk, found.run.header)
    cases = plural("{count} product", "{count} products", found.cases)
    if found.failures or found.found_only or not found.routines:
        text = plural(
            "In all, {count} product was checked.",
            "In all, {count} products were checked.",
            found.cases,
        )
        yield Paragraph(text)
        if found.too_slow:
            yield notices.warning(_left_out(found))
        return
    facts = {
        "names": _names(found, found.routines),
        "cases": cases,
        "bits": figures.number(found.largest_bits),
    }
    if found.too_slow and found.run.outcome == "complete":
        text = Message("No fault was found in {names} up to {bits} bits, in {cases}.", **facts)
        yield notices.warning(joined(" ", (text, _left_out(found))))
    elif found.run.outcome == "complete":
        text = Message("No fault was found in {names}: {cases}, of up to {bits} bits.", **facts)
        yield Paragraph(text, "good")
    else:
        yield Paragraph(Message("So far {names} passed {cases}, of up to {bits} bits.", **facts))


def answer(found: VerifyFindings) -> Iterator[Group]:
    """Yield the summary of `verify`: the verdict, jumps in time, and what was not tested."""
    yield [*_verdict(found), *_further(found)]
    if found.cliffs:
        names = _names(found, tuple(dict.fromkeys(c.algorithm for c in found.cliffs)))
        text = Message(
            "Warning: a slightly larger input can take far longer in {names}.", names=names
        )
        yield [notices.warning(text)]
    untested = [
        Paragraph(
            Message(
                "In {names}: {what}", what=UNTESTED.get(reason, reason), names=_names(found, names)
            )
            if names
            else UNTESTED.get(reason, reason),
            "warning" if reason.startswith("slow") else "plain",
            indent=2,
        )
        for reason, names in found.untested.items()
        if reason != "slow_sizes" or not found.too_slow
    ]
    if untested:
        yield [Paragraph(Message("Not tested:")), *untested]
