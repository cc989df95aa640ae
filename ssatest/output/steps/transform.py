"""The steps that show a transform, first as a matrix and then as rounds of butterflies.

The matrix is shown in three tables: as exponents of the root of unity, as the powers themselves
(the factors), and as the same factors with signs, which reveals their symmetry.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Style,
    Table,
)
from ssatest.output.steps.figures import Butterflies, DemoStep, grid, marked, step
from ssatest.results import events
from ssatest.results.events import Butterfly, integers


class RoundTexts(NamedTuple):
    title: str
    rule: str  # of the first round
    further: str  # of each later round
    last: str  # added to the last round
    middle: str | None = None  # added to the rounds between the first and the last


FORWARD = RoundTexts(
    template("Butterflies, round {round} of {rounds}"),
    template(
        "Each element forms a pair with the element {distance} places further on. The first of a "
        "pair becomes their sum. The second becomes their difference times a twiddle factor, and "
        "that multiplication is only a shift. This step on one pair is called a butterfly, after "
        "the shape of its drawing. All results are modulo {modulus}."
    ),
    template(
        "The round before left {parts} polynomials of {length} coefficients each, one after the "
        "other in the container. Each is halved in the same way, so the pairs are now {distance} "
        "apart."
    ),
    template(
        "The only twiddle factor in this round is 2^0 = 1. After this round nothing is left to "
        "halve. Each element then holds the value of the original polynomial at one of the {size} "
        "points."
    ),
    template(
        "We need these polynomials only at the even points of the round before. Those are the "
        "powers of w^{parts} = {root}, so the twiddle factors are now powers of {root} too."
    ),
)
INVERSE = RoundTexts(
    template("Transform back, round {round} of {rounds}"),
    template(
        "We undo the last round first, so the pairs are neighbours. Each butterfly now applies "
        "its twiddle factor first, and then takes the sum and the difference."
    ),
    template(
        "This undoes round {undone} of the transform. The elements of a pair are {distance} apart."
    ),
    template("After this round, each element holds one coefficient of C, multiplied by {size}."),
)


def round_steps(
    containers: Sequence[Sequence[int]],
    rounds: Sequence[Sequence[Butterfly]],
    modulus: int,
    chapter: str,
    *,
    inverse: bool = False,
) -> Iterator[DemoStep]:
    """Yield a step for each round of butterflies.

    `containers` holds the elements before the first round, and after each round.
    """
    texts = INVERSE if inverse else FORWARD
    for done, pairs in enumerate(rounds, start=1):
        distance = max((pair.q - pair.p for pair in pairs), default=0)
        names = {
            "root": f"2^{(modulus.bit_length() - 1) // max(distance, 1)}",
            "undone": str(len(rounds) + 1 - done),
            "parts": str(1 << done - 1),
            "length": str(2 * distance),
            "round": str(done),
            "rounds": str(len(rounds)),
            "distance": str(distance),
            "modulus": str(modulus),
            "size": str(len(containers[0])),
        }
        text = [texts.rule if done == 1 else texts.further]
        if done == len(rounds):
            text.append(texts.last)
        elif done > 1 and texts.middle:
            text.append(texts.middle)
        figure = Butterflies(containers, rounds, done, modulus, inverse)
        yield step(texts.title, text, [figure], names, chapter)


def _square(rows: Sequence[Sequence[int]], marks: Mapping[tuple[int, int], Style]) -> Table:
    """Return a square matrix as a table, with a column for each input i and a row per output j."""
    head = ("i =", *map(str, range(len(rows))))
    return grid(head, [(f"j = {j}", *map(str, row)) for j, row in enumerate(rows)], (), marks)


def _symmetry(signed: Sequence[Sequence[int]]) -> dict[tuple[int, int], Style]:
    """Return a style for each factor in the right half of the matrix `signed`.

    Each factor is compared with the factor at the same place in the left half. The style is "plus"
    if the two are equal, and "minus" otherwise.
    """
    half = len(signed) // 2
    return {
        (j, 1 + i): "plus" if row[i] == row[i - half] else "minus"
        for j, row in enumerate(signed)
        for i in range(half, len(row))
    }


def steps(event: events.Transform) -> Iterator[DemoStep]:
    """Yield the steps of the transform demo: three tables, the butterflies, and the outputs."""
    modulus, size = int(event.modulus, 16), len(event.outputs)
    factors = list(map(integers, event.factors))
    signed = [[x - modulus if 2 * x > modulus else x for x in row] for row in factors]
    names = {
        "root": str(int(event.root, 16)),
        "modulus": str(modulus),
        "minus_one": str(modulus - 1),
        "size": str(size),
        "half": str(size // 2),
    }
    tables = Message("tables")
    yield step(
        template("Table 1: the exponents i × j"),
        [
            template(
                "Output j is the sum of all inputs i, each times the root of unity to the "
                "power i × j."
            )
        ],
        [_square(event.exponents, {})],
        names,
        tables,
    )
    yield step(
        template("Table 2: the powers of {root} mod {modulus}"),
        [
            template(
                "A root of unity is a number whose powers come back to 1. Here it is w = {root}, "
                "since {root}^{size} ≡ 1 modulo {modulus}. So the same {size} values keep coming "
                "back. They are called twiddle factors."
            )
        ],
        [_square(factors, {})],
        names,
        tables,
    )
    yield step(
        template("Table 3: the same factors, as signed numbers"),
        [
            template(
                "As {minus_one} ≡ -1, each twiddle factor is plus or minus a power of two. The "
                "right half repeats the left: equal in the even rows, opposite in the odd rows."
            )
        ],
        [_square(signed, _symmetry(signed))],
        names,
        tables,
    )

    containers, chapter = list(map(integers, event.containers)), Message("butterflies")
    head = (Message("element"), *map(str, range(size)))
    loaded = grid(head, [("x", *map(str, containers[0]))])
    yield step(
        template("From symmetry to butterflies"),
        [
            template(
                "In table 3 the inputs i and i + {half} have the same factor, apart from its "
                "sign. So the even rows need only their sum, and the odd rows only their "
                "difference. Such a sum and difference together are called a butterfly. We "
                "follow this input:"
            )
        ],
        [loaded],
        names,
        chapter,
    )
    yield from round_steps(containers, event.rounds, modulus, chapter)

    outputs = integers(event.outputs)
    rows = [
        (str(element), str(j), str(containers[-1][element]), str(outputs[j]))
        for element, j in enumerate(event.order)
    ]
    head_rows = (Message("element"), "j", Message("by butterflies"), Message("by the table"))
    agrees = all(row[2] == row[3] for row in rows)
    yield step(
        template("The outputs"),
        [
            template(
                "The butterflies leave the outputs in another order: j is the element's number "
                "with its bits reversed."
            ),
            template("Row by row, the table gives the same values.")
            if agrees
            else template("THE TABLE GIVES OTHER VALUES."),
        ],
        [grid(head_rows, rows, (), marked(range(size), [2]))],
        names,
        Message("Result"),
    )
