"""Warnings and other notices, each of which is shown as soon as its event occurs."""

from collections.abc import Iterator

from ssatest.messages import Message, figures
from ssatest.output import naming
from ssatest.output.document import Block, Field, Paragraph, Verbatim
from ssatest.results import events
from ssatest.results.events import Event, Header

_IGNORED_BECAUSE = {
    "damaged": Message("This tuning profile is unusable and is ignored:"),
    "processor": Message("This tuning profile is from another machine and is ignored:"),
    "kernels": Message("This tuning profile is for another kernel set and is ignored:"),
    "kernel_revision": Message(
        "This tuning profile is for another kernel revision and is ignored:"
    ),
}


def warning(text: str) -> Paragraph:
    return Paragraph(text, "warning")


def changes_float_state(name: str) -> Paragraph:
    """Return the warning that the routine `name` leaves the floating-point state changed."""
    return warning(
        Message(
            "{name} leaves the floating-point state (rounding, flush-to-zero or traps) changed. "
            "The other routines are shielded from that here.",
            name=name,
        )
    )


def about_the_installation(event: Event) -> Iterator[Block]:
    """Yield a warning if the event reports missing C kernels or a problem with the profile."""
    match event:
        case events.NativeMissing(cause=str(cause)):
            yield warning(
                Message(
                    "The C kernels are installed, but fail to load: the slow Python backend runs. "
                    "The cause:"
                )
            )
            yield Verbatim(cause, indent=2)
        case events.NativeMissing():
            yield warning(
                Message(
                    "The C kernels are missing from this installation: the slow Python backend "
                    "runs. Install again with a C compiler to get them."
                )
            )
        case events.ProfileOutdated():
            yield warning(
                Message(
                    "This tuning profile is from an earlier version. It still works, but may be "
                    "slower than the built-in tuning; ssatest tune-k makes a new one:"
                )
            )
            yield Verbatim(event.path, indent=2)
        case events.ProfileIgnored():
            yield warning(_IGNORED_BECAUSE.get(event.reason, _IGNORED_BECAUSE["damaged"]))
            yield Verbatim(event.path, indent=2)
            yield Paragraph(event.detail, "warning", indent=2)


def of(event: Event, header: Header) -> Iterator[Block]:
    """Yield the notice for an event. Most events have none."""
    yield from about_the_installation(event)
    match event:
        case events.Paused():
            yield warning(
                Message(
                    "The process was paused. The pause is not counted in any timing or timeout."
                )
            )
            yield Field(Message("Duration"), figures.duration(event.seconds), 2)
        case events.FloatStateChanged():
            yield changes_float_state(naming.title(header, event.algorithm))
        case events.SanitizerLoaded():
            yield warning(
                Message(
                    "AddressSanitizer is loaded for {name}; that slows the other routines too.",
                    name=event.algorithm,
                )
            )
        case events.LongCall():
            yield warning(
                Message(
                    "The next call of {name} will take long. Ctrl-C stops it and keeps what was "
                    "measured.",
                    name=naming.title(header, event.algorithm),
                )
            )
            yield Field(Message("Size (bits)"), figures.number(event.bits), 2)
            yield Field(Message("Predicted"), figures.long_duration(event.predicted_seconds), 2)
        case events.Remembers():
            yield warning(
                Message(
                    "{name} is far faster on operands that it has seen before, as with a cache. "
                    "So it is timed on new operands only, one call at a time. Times below a few "
                    "microseconds then come out too high.",
                    name=event.algorithm,
                )
            )
            yield Field(Message("Found at (bits)"), figures.number(event.bits), 2)
            yield Field(Message("Times as long on new operands"), figures.factor(event.ratio), 2)
        case events.KImpossible():
            yield warning(
                Message("The forced k is impossible at small sizes; SSA is left out there.")
            )
            yield Field(Message("Up to (bits)"), figures.number(event.bits), 2)
            yield Field(Message("Possible k there"), figures.span(event.smallest, event.largest), 2)
        case events.MemoryLimit():
            yield warning(Message("The next size would not fit in memory."))
            yield Field(Message("Size (bits)"), figures.number(event.bits), 2)
            yield Field(Message("Needed"), figures.memory(event.needed), 2)
            yield Field(Message("Memory budget"), figures.memory(event.budget), 2)
