"""SSA's container (its array of elements) as a row of the log.

In each row, a `|` comes before the elements. `--replay` relies on the `|` to find them.
"""

from collections.abc import Iterator, Sequence
from math import ceil, log10

from ssatest.messages import Message, in_both, joined
from ssatest.output.document import (
    Block,
    Drawing,
    Rule,
)
from ssatest.output.layout import LOG_WIDTH
from ssatest.results import events
from ssatest.results.events import integers

LABEL_WIDTH = 16
LEAST_ROOM = 8
STAGES = {
    "load": Message("load"),
    "weight": Message("weight"),
    "forward": Message("butterflies"),
    "dyadic": Message("dyadic stage"),
    "inverse": Message("inverse"),
    "divide": Message("divide by D"),
    "unweight": Message("unweight"),
    "signs": Message("signs"),
    "carry": Message("carry"),
}


def _row(label: str, bar: str, cells: Sequence[int], width: int, room: int) -> Iterator[str]:
    """Yield the lines for one row of a container.

    `width` is the number of characters for one cell, and `room` the number for all cells on a line.
    If the row takes several lines, each line starts with the indices of its elements.
    """
    a_line = 1 << max(1, room // width).bit_length() - 1
    is_one_line = len(cells) <= a_line
    if len(label) > LABEL_WIDTH or not is_one_line:
        yield label
        label = ""
    for start in range(0, len(cells), a_line):
        if not is_one_line:
            label = "..".join(map(str, sorted({start, start + a_line - 1}))).rjust(LABEL_WIDTH)
        row = "".join(f" {cell}".rjust(min(width, room)) for cell in cells[start : start + a_line])
        margin = f"{label:<{LABEL_WIDTH}} {bar}"
        while len(row) > room:  # split an element that is too long, with a backslash
            yield f"{margin}{row[: room - 1]}\\"
            margin, row = " " * len(margin), " " + row[room - 1 :]
        yield margin + row


def lines(event: events.ContainerShown, element_bits: int) -> Iterator[Block]:
    """Yield the container's elements after one stage of SSA.

    If the event records the order of the elements, up to two rows of labels come first. One row
    gives each element's index. The other gives the power of the base that the element belongs to.
    """
    elements = integers(event.elements)
    digits = ceil(min(max(0, element_bits), 4 * LOG_WIDTH) * log10(2))
    width = 1 + max(2, digits, *(len(str(x)) for x in elements))
    stage = STAGES.get(event.stage, event.stage)
    label = joined(" ", (stage, event.operand, str(event.round or "")))

    def draw(columns: int, lang: str) -> Iterator[str]:
        room = max(LEAST_ROOM, min(columns, LOG_WIDTH) - LABEL_WIDTH - 2)
        if event.order and len(elements) * width <= room:
            yield from _row(
                in_both(Message("element"), lang), "#", range(len(elements)), width, room
            )
        if event.order and event.stage != "load":
            yield from _row(in_both(Message("power of base"), lang), "#", event.order, width, room)
        yield from _row(in_both(label, lang), "|", elements, width, room)

    yield Drawing(draw)
    if event.stage == "carry":
        yield Rule()
