"""Descriptions of a routine's faults: wrong results, crashes and hangs."""

from collections.abc import Iterator

from ssatest.messages import Message, figures, joined
from ssatest.messages.dependencies import template
from ssatest.output import naming
from ssatest.output.document import Block, Field, Paragraph, Verbatim
from ssatest.results import events
from ssatest.results.events import Fault, Header

STATUSES = {
    "ok": Message("ok"),
    "wrong": Message("WRONG"),
    "crashed": Message("CRASHED"),
    "timeout": Message("TIMEOUT"),
}
SENTENCES = {
    "value": template("{name} gives a wrong result."),
    "sign": template("{name} gives the wrong sign."),
    "overrun": template("{name} writes outside its buffer."),
    "read_before": template("{name} reads before the start of a buffer."),
    "read_past": template("{name} reads past the end of a buffer."),
    "input_changed": template("{name} changes its input."),
    "needs_zeroed_output": template("{name} relies on a zeroed output."),
    "not_an_integer": template("{name} returns something that is not an integer."),
    "out_of_range": template("{name} gives a result that is negative or too long."),
    "flag": template("{name} gives a wrong overflow flag."),
    "conversion": template(
        "{name} converts wrongly: a number that is only loaded and then stored comes back changed."
    ),
    "signal": template("{name} crashed."),
    "exit": template("{name} exited the process."),
    "exception": template("{name} raised an exception."),
    "memory": template("{name} was killed, most likely for lack of memory."),
    "protocol": template("{name} breaks the protocol."),
    "timeout": template("{name} hangs: the timeout has passed."),
}
_MORE_EXACTLY = {
    "negative": template("{name} gives a negative result."),
    "too_long": template("{name} gives a result that is too long."),
    "not_reduced": template("{name} gives a result that is not fully reduced."),
}
TO_REPEAT = Message("To repeat this:")


def sentence(name: str, fault: Fault) -> Message:
    """Return one sentence that says what the routine `name` did wrong."""
    return Message(_MORE_EXACTLY[fault.how] if fault.how else SENTENCES[fault.kind], name=name)


def details(fault: Fault) -> Iterator[Block]:
    """Yield what was recorded about a fault, such as the expected and the actual value."""
    if fault.detail:
        yield Verbatim(fault.detail, Message("Detail:"), 2)
    if fault.expected_value:
        yield Verbatim(fault.expected_value, Message("Expected:"), 2)
    if fault.actual_value:
        yield Verbatim(fault.actual_value, Message("Received:"), 2)
    if fault.limb is not None:
        yield Field(Message("First wrong limb"), figures.number(fault.limb), 2)
    is_shown_whole = fault.expected_value and "..." not in fault.expected_value
    if fault.expected and not is_shown_whole:
        yield Verbatim(" ".join(fault.expected), Message("Expected limbs, from there up:"), 2)
    if fault.actual and not is_shown_whole:
        yield Verbatim(" ".join(fault.actual), Message("Actual limbs, from there up:"), 2)
    if fault.last_words:
        yield Paragraph(Message("Its standard error or traceback:"), indent=2)
        yield from (Verbatim(f"| {line}", indent=2) for line in fault.last_words)


def name_of(failed: events.Failed, header: Header) -> str:
    """Return the title of the routine that failed, with its k if it was a tuning candidate."""
    if isinstance(failed, events.FailedTrial):
        return joined(" ", (naming.method(failed.algorithm), f"k={failed.k}" if failed.k else None))
    return naming.title(header, failed.algorithm)


def while_timing(failed: events.Failed, header: Header) -> Iterator[Block]:
    """Yield the full description of a fault that occurred during `run` or `tune-k`."""
    yield Paragraph(sentence(name_of(failed, header), failed.fault), "bad")
    yield Field(Message("Operation"), naming.word(failed.operation), 2)
    yield Field(Message("Size (bits)"), figures.number(failed.bits), 2)
    yield from details(failed.fault)
    if isinstance(failed, events.FailedMeasurement) and failed.repeat:
        yield Verbatim(failed.repeat, TO_REPEAT, 2)
