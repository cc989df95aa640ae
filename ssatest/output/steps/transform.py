"""The transform: its three tables, their symmetry, and the rounds of butterflies."""

from collections.abc import Iterator, Mapping, Sequence

from ssatest.messages import Message
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    Style,
    Table,
)
from ssatest.output.steps.figures import Butterflies, DemoStep, grid, marked, step
from ssatest.results import events
from ssatest.results.events import Butterfly, integers

# A round's title, its sentence, and what is added in the first, a further and the last round.
FORWARD = (
    template("Butterflies, round {round} of {rounds}"),
    template(
        "Elements {distance} apart form a pair. The first gets their sum, and the "
        "second their difference times a twiddle factor, all modulo {modulus}."
    ),
    template(
        "This splits the transform into two of half the length. Each twiddle factor is "
        "a power of two, so it takes only a shift."
    ),
    template("Each half from the round before is itself a transform, and is halved again."),
    template(
        "Read the input as a polynomial: each element now holds that polynomial's "
        "value at one power of the root of unity."
    ),
)
INVERSE = (
    template("Transform back, round {round} of {rounds}"),
    template(
        "Elements {distance} apart form a pair. The second is multiplied by a twiddle "
        "factor, and then come their sum and difference, modulo {modulus}."
    ),
    template(
        "This is the transform in mirror image: it goes from the values of the product "
        "back to its coefficients."
    ),
    template("This joins every two short transforms into one of twice the length."),
    template(
        "Both directions use the same root of unity. That leaves the coefficients in "
        "reverse order, except for element 0."
    ),
)


def round_steps(
    containers: Sequence[Sequence[int]],
    rounds: Sequence[Sequence[Butterfly]],
    modulus: int,
    chapter: str,
    *,
    inverse: bool = False,
) -> Iterator[DemoStep]:
    title, sentence, first, further, last = INVERSE if inverse else FORWARD
    for done, pairs in enumerate(rounds, start=1):
        names = {
            "round": str(done),
            "rounds": str(len(rounds)),
            "distance": str(max((pair.q - pair.p for pair in pairs), default=0)),
            "modulus": str(modulus),
        }
        remarks = [first] * (done == 1) + [last] * (done == len(rounds))
        figure = Butterflies(containers, rounds, done, modulus, inverse)
        yield step(title, [sentence, *(remarks or [further])], [figure], names, chapter)


def _square(rows: Sequence[Sequence[int]], marks: Mapping[tuple[int, int], Style]) -> Table:
    head = ("i =", *map(str, range(len(rows))))
    return grid(head, [(f"j = {j}", *map(str, row)) for j, row in enumerate(rows)], (), marks)


def _symmetry(signed: Sequence[Sequence[int]]) -> dict[tuple[int, int], Style]:
    """Mark each factor in the right half as equal or opposite to its twin in the left half."""
    half = len(signed) // 2
    return {
        (j, 1 + i): "plus" if row[i] == row[i - half] else "minus"
        for j, row in enumerate(signed)
        for i in range(half, len(row))
    }


def steps(event: events.Transform) -> Iterator[DemoStep]:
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
                "The root of unity is {root}, and {root}^{size} ≡ 1. So the same {size} values "
                "keep coming back."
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
                "In table 3 the inputs i and i + {half} have the same factor, but for its "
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
