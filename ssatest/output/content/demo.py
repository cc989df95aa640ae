"""What `ssatest demo` shows: each event as it occurs, and the closing summary."""

import re
from collections.abc import Iterator

from ssatest.messages import Message, joined, plural
from ssatest.messages.dependencies import template
from ssatest.messages.figures import number
from ssatest.output.document import (
    BLANK,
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
MODULO_M = Message("This convolution gives the product modulo a number M.")
CONVOLUTIONS = {
    "acyclic": (Message("Convolution: acyclic"), Message("This gives the whole product.")),
    "cyclic": (Message("Convolution: cyclic"), MODULO_M),
    "negacyclic": (Message("Convolution: negacyclic"), MODULO_M),
}
LESSON_NAMES = {"input": "a", "input2": "b", "modulus": "modulus", "modulusN": "M"}
MOST_LINES_NAMED = 10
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


def _sum(event: events.Sum, lang: str, *, is_lesson: bool) -> Iterator[Block]:
    """Yield the step that adds up the coefficients, each times its power of the base.

    The step has a table of the terms. If the table is too wide, leave out the value of each term.
    If the table is still too wide, leave it out.
    """
    forms = (True, False) if totals.has_short_terms(event) else (False,)
    tables = (totals.sum_table(event, worked_out=form) for form in forms)
    yield from text.blocks(
        [totals.sum_step(event, next((t for t in tables if text.fits(t, lang)), None))]
    )
    if event.reduced and not is_lesson:
        yield Paragraph(
            Message(
                "As in SSAtest.exe, the next value adds a multiple of modulusN to that sum, so "
                "that it is never negative."
            )
        )


def _matrix(event: events.Matrix, lang: str) -> Iterator[Block]:
    """Yield one of Toom-Cook's matrices under its heading.

    A single column that is too wide for a table is written as a list of long numbers.
    """
    yield Heading(toom.MATRICES.get(event.name, event.name))
    if event.rows and (
        any(len(row) != 1 for row in event.rows) or text.fits(toom.matrix_table(event), lang)
    ):
        yield toom.matrix_table(event)
    else:
        for label, row in zip(event.labels, event.rows, strict=True):
            yield LongNumber(toom.point(label), number(*integers(row)))
    yield Rule()


def agreement(event: events.Agreement, *, is_lesson: bool = False) -> Iterator[Block]:
    """Yield whether a value passed its check, with the logged and correct values if recorded."""
    name = Message("The result") if is_lesson else event.name
    label: str = Message(CHECKS[event.against], name=name)
    if event.line is not None:
        label = joined("", (Message("line"), f" {event.line}: ", event.name))
    verdict = Message("agrees") if event.agrees else Message("DIFFERS")
    yield Field(label, verdict, 0, "good" if event.agrees else "bad")
    for what, value in ((Message("logged"), event.logged), (Message("correct"), event.recomputed)):
        if value is not None:
            yield LongNumber(joined("", ("  ", what)), number(int(value, 16)))


def _why_shifts(sizes: dict[str, int]) -> Paragraph:
    """Return the paragraph that explains why SSA's transform needs only shifts."""
    return Paragraph(
        Message(
            "The digits go into a container of {size} elements, each kept modulo 2^{n} + 1. Then "
            "2^{n} ≡ -1, so 2^{g} is a root of unity: its powers come back to 1 after {size} "
            "steps. The transform multiplies only by those powers, which takes just shifts.",
            size=sizes.get("elements", 0),
            n=str(sizes.get("element_bits", 0)),
            g=str(sizes.get("root", 0)),
        )
    )


class Narrator:
    """Turns the events of a demo into blocks.

    The original program, SSAtest.exe, has two demos, called action 6 and action 7. For those two,
    we use the same names for the values and print the same lines as SSAtest.exe.

    Any other demo is called a lesson. A lesson names its values a, b and a × b. It leaves out the
    values that only serve to check the result.
    """

    def __init__(self, lang: str) -> None:
        self.lang, self.sizes, self.has_shown_a_container = lang, dict[str, int](), False
        self.is_lesson, self.method, self.convolution = False, "", ""

    def _label(self, name: str) -> str | None:
        """Return the label for the value with this name, or None if the value is not shown."""
        if not self.is_lesson or name in LESSON_NAMES:
            return LESSON_NAMES[name] if self.is_lesson else name
        if not (match := re.fullmatch(r"(Square|Product)([A-Za-z]+)(_mod_modulusN)?", name)):
            return None
        kind, method, reduced = match.groups()
        is_check = method == "Python" or (method == "Classic" and self.method != "classic")
        if is_check or (self.convolution in ("cyclic", "negacyclic") and not reduced):
            return None
        return ("a^2" if kind == "Square" else "a × b") + " mod M" * bool(reduced)

    def _parameters(self) -> Iterator[Block]:
        """Yield a labelled line for each demo parameter, such as k and the element size."""
        is_ssa_lesson = self.is_lesson and bool(self.convolution)
        fields = [
            Field(PARAMETERS.get(name, name), number(value))
            for name, value in self.sizes.items()
            if not (is_ssa_lesson and name == "input_bits")
        ]
        rule = [] if is_ssa_lesson else [Rule()]
        yield from rule
        yield from fields
        yield from rule

    def blocks(self, event: Event) -> Iterator[Block]:
        """Yield the blocks that show an event of a demo. Yield nothing for any other event."""
        match event:
            case events.MethodShown():
                self.is_lesson, self.method = True, event.name
                yield from (Rule(), Heading(METHODS[event.name]))
                if event.name in (
                    "classic",
                    "karatsuba",
                ):  # the other methods print this line later
                    yield Rule()
            case events.Action():
                self.is_lesson, self.convolution = event.is_lesson, event.convolution
                title, what = (CONVOLUTIONS if event.is_lesson else ACTIONS)[event.convolution]
                yield from (Rule(), Heading(title), Paragraph(what))
                yield from [Rule()] * event.is_lesson
            case events.ParametersShown():
                self.sizes = event.values
                yield from self._parameters()
            case events.Value() if label := self._label(event.name):
                yield from (LongNumber(label, number(int(event.hex, 16))), Rule())
            case events.ContainerShown():
                if not self.has_shown_a_container:
                    self.has_shown_a_container = True
                    yield from [_why_shifts(self.sizes), BLANK] if self.is_lesson else ()
                    yield Paragraph(
                        Message(
                            "Each row is the container after one step. The digits are loaded as "
                            "the coefficients of a polynomial. Rounds of butterflies (the "
                            "transform) turn them into its values at the powers of the root. The "
                            "values are multiplied element by element (the dyadic stage). The "
                            "inverse transform and a division by D then give the coefficients of "
                            "the product."
                        )
                    )
                    yield BLANK
                yield from containers.lines(event, self.sizes.get("element_bits", 0))
            case events.Columns():
                yield from text.blocks([classic.whole(event)])
            case events.Recursion():
                yield from karatsuba.lines(event)
            case events.ToomSteps():
                yield from text.blocks(toom.steps(event))
            case events.Transform():
                yield from text.blocks(transform.steps(event))
            case events.Sum():
                yield from _sum(event, self.lang, is_lesson=self.is_lesson)
            case events.Counted():
                yield from text.blocks([totals.count_step(event)])
            case events.Matrix():
                yield from _matrix(event, self.lang)
            case events.Agreement():
                yield from agreement(event, is_lesson=self.is_lesson)


def answer(found: DemoFindings) -> Iterator[Group]:
    """Yield the demo's closing summary: whether its values are correct, and its web page's path.

    If no web page was saved, say how to get one. That hint is left out after `--replay`.
    """
    agreeing = plural("{count} value agrees.", "{count} values agree.", found.agreeing)
    if found.differing:
        differing = plural("{count} value differs.", "{count} values differ.", len(found.differing))
        lines = list(dict.fromkeys(str(c.line) for c in found.differing if c.line is not None))
        listed = ", ".join([*lines[:MOST_LINES_NAMED], *["..."] * (len(lines) > MOST_LINES_NAMED)])
        where = [Verbatim(listed, Message("Lines of the log:"))] if lines else []
        yield [Paragraph(differing, "bad"), *where, Paragraph(agreeing)]
    elif found.is_replay:
        yield [Paragraph(joined(" ", (agreeing, Message("None differs."))), "good")]
    else:
        yield [Paragraph(Message("The result is correct."), "good")] if found.agreeing else []
    if found.page:
        yield [Verbatim(found.page, Message("Page:"))]
    elif not found.is_replay:
        yield [
            Paragraph(
                Message("Add --output steps.html to get these steps, explained, as a web page.")
            )
        ]
