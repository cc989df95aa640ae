"""What a closing summary says about faults, checked results, and disturbances of the timing."""

from collections.abc import Iterator

from ssatest.messages import Message, figures, listed, plural
from ssatest.output import naming
from ssatest.output.content import faults, notices
from ssatest.output.document import Block, Paragraph, Verbatim
from ssatest.results import events
from ssatest.results.events import Header
from ssatest.results.findings.conditions import Conditions


def failures(found: Conditions, header: Header) -> Iterator[Block]:
    """Yield each routine's first fault, with the command that repeats it."""
    first = {failed.algorithm: failed for failed in reversed(found.failures)}
    for number, failed in enumerate(f for f in found.failures if first[f.algorithm] is f):
        what = faults.sentence(faults.name_of(failed, header), failed.fault)
        bits = figures.number(failed.bits)
        yield Paragraph(Message("FAULT at {bits} bits: {what}", bits=bits, what=what), "bad")
        if isinstance(failed, events.FailedMeasurement) and failed.repeat:
            yield Verbatim(failed.repeat, faults.TO_REPEAT, optional=number > 0)


def checks(found: Conditions) -> Paragraph:
    """Return the sentence that says how many results were correct."""
    if not found.correct:
        return notices.warning(Message("Nothing was timed."))
    if found.failures:
        return Paragraph(
            plural(
                "The {count} other result is correct.",
                "The {count} other results are correct.",
                found.correct,
            )
        )
    return Paragraph(
        plural("The {count} result is correct.", "All {count} results are correct.", found.correct),
        "good",
    )


def noise(found: Conditions) -> Iterator[Block]:
    """Yield a warning if the machine's speed varied too much during the run."""
    if found.swing and found.is_noisy:
        yield notices.warning(
            Message(
                "The machine was noisy (its speed varied {swing}-fold): "
                "a rerun's times may differ.",
                swing=figures.decimal(found.swing, 1),
            )
        )


def caveats(found: Conditions, header: Header) -> Iterator[Block]:
    """Yield one line for each thing that a reader should know before trusting the times."""
    yield from noise(found)
    if found.paused_seconds:
        time = figures.long_duration(found.paused_seconds)
        text = Message("The run was paused for {time}. That did not affect any timing.", time=time)
        yield Paragraph(text, optional=True)

    def names(routines: tuple[str, ...]) -> str:
        return listed(naming.title(header, name) for name in routines)

    if found.started_cold:
        text = Message(
            "The first calls of {names} were slow, and are not counted.",
            names=names(found.started_cold),
        )
        yield Paragraph(text, optional=True)
    if found.remembering:
        yield notices.warning(
            Message(
                "Repeated operands were far faster in {names}, so only new ones were timed.",
                names=names(found.remembering),
            )
        )
    if found.changed_float_state:
        text = Message(
            "The floating-point state was left changed by {names}.",
            names=names(found.changed_float_state),
        )
        yield Paragraph(text, "warning", optional=True)
