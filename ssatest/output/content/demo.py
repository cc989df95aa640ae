"""What `ssatest demo` says: its events as they come, and its answer."""

from collections.abc import Iterator

from ssatest.messages import Message, joined, plural
from ssatest.messages.dependencies import template
from ssatest.messages.figures import number
from ssatest.output.document import (
    Block,
    Field,
    Group,
    Heading,
    LongNumber,
    Paragraph,
    Rule,
    Verbatim,
)
from ssatest.output.steps import classic, containers, karatsuba, text, toom, totals, transform
from ssatest.output.steps.figures import METHODS
from ssatest.results import events
from ssatest.results.events import Event, integers
from ssatest.results.findings import DemoFindings

ACTIONS = {
    "acyclic": (Message("Action 6:"), Message("Test Python routine; acyclic convolution")),
    "cyclic": (Message("Action: cyclic"), Message("Test Python routine; cyclic convolution")),
    "negacyclic": (Message("Action 7:"), Message("Test Python routine; negacyclic convolution")),
}
PARAMETERS = {
    "input_bits": Message("Input (# bits):"),
    "k": Message("k ="),
    "elements": Message("D (# elements in container)"),
    "element_bits": Message("Size of element (# bits)"),
    "root": Message("Root of unity g as exponent of two"),
    "content": Message("Start content per element (# bits)"),
    "base": Message("Base (one digit per element)"),
    "ways": Message("Toom-Cook: number of pieces"),
    "points": Message("Number of points"),
}
CHECKS = {
    "classic": template("{name} against Classic"),
    "python": template("{name} against Python"),
    "table": template("{name} against the table"),
}


def _sum(event: events.Sum, lang: str) -> Iterator[Block]:
    """Leave the terms out if they do not fit, and then the coefficients."""
    forms = (True, False) if totals.has_short_terms(event) else (False,)
    tables = (totals.sum_table(event, worked_out=form) for form in forms)
    yield from text.blocks(
        [totals.sum_step(event, next((t for t in tables if text.fits(t, lang)), None))]
    )
    if event.reduced:
        yield Paragraph(
            Message(
                "As in SSAtest.exe, the next value adds a multiple of modulusN to that sum, so "
                "that it is never negative."
            )
        )


def _matrix(event: events.Matrix, lang: str) -> Iterator[Block]:
    yield Heading(toom.MATRICES.get(event.name, event.name))
    if event.rows and (
        any(len(row) != 1 for row in event.rows) or text.fits(toom.matrix_table(event), lang)
    ):
        yield toom.matrix_table(event)
    else:
        for label, row in zip(event.labels, event.rows, strict=True):
            yield LongNumber(toom.point(label), number(*integers(row)))
    yield Rule()


def agreement(event: events.Agreement) -> Field:
    label: str = Message(CHECKS[event.against], name=event.name)
    if event.line is not None:
        label = joined("", (Message("line"), f" {event.line}: ", event.name))
    verdict = Message("agrees") if event.agrees else Message("DIFFERS")
    return Field(label, verdict, 0, "good" if event.agrees else "bad")


class Narrator:
    """Turns the events of a demo into blocks."""

    def __init__(self, lang: str) -> None:
        self.lang, self.element_bits, self.has_shown_a_container = lang, 0, False

    def blocks(self, event: Event) -> Iterator[Block]:
        match event:
            case events.MethodShown():
                yield from (Rule(), Heading(METHODS[event.name]))
                if event.name in ("classic", "karatsuba"):  # the others go on with a rule
                    yield Rule()
            case events.Action():
                title, what = ACTIONS[event.convolution]
                yield from (Rule(), Heading(title), Paragraph(what))
            case events.ParametersShown():
                self.element_bits = event.values.get("element_bits", 0)
                yield Rule()
                for name, value in event.values.items():
                    yield Field(PARAMETERS.get(name, name), number(value))
                yield Rule()
            case events.Value():
                yield from (LongNumber(event.name, number(int(event.hex, 16))), Rule())
            case events.ContainerShown():
                if not self.has_shown_a_container:
                    self.has_shown_a_container = True
                    yield Paragraph(
                        Message(
                            "Each row is the container after one step. We load the digits, "
                            "transform by butterflies, multiply element by element (the dyadic "
                            "stage), and transform back. Dividing by D then leaves the "
                            "coefficients of the convolution."
                        )
                    )
                yield from containers.lines(event, self.element_bits)
            case events.Columns():
                yield from text.blocks([classic.whole(event)])
            case events.Recursion():
                yield from karatsuba.lines(event)
            case events.ToomSteps():
                yield from text.blocks(toom.steps(event))
            case events.Transform():
                yield from text.blocks(transform.steps(event))
            case events.Sum():
                yield from _sum(event, self.lang)
            case events.Counted():
                yield from text.blocks([totals.count_step(event)])
            case events.Matrix():
                yield from _matrix(event, self.lang)
            case events.Agreement():
                yield agreement(event)


def answer(found: DemoFindings) -> Iterator[Group]:
    agreeing = plural("{count} value agrees.", "{count} values agree.", found.agreeing)
    if found.differing:
        differing = plural("{count} value differs.", "{count} values differ.", len(found.differing))
        yield [Paragraph(differing, "bad"), Paragraph(agreeing)]
    elif found.is_replay:
        yield [Paragraph(joined(" ", (agreeing, Message("None differs."))), "good")]
    else:
        yield [Paragraph(Message("The result is correct."), "good")] if found.agreeing else []
    if found.page:
        yield [Verbatim(found.page, Message("Page:"))]
    elif not found.is_replay:
        yield [Paragraph(Message("With --output steps.html you get these steps as a web page."))]
