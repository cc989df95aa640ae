"""The transform: its three tables, their symmetry, and the rounds of butterflies."""

from collections.abc import Iterator, Mapping, Sequence

from ssatest.output.lines import heads
from ssatest.output.locale import Locale
from ssatest.output.steps.figures import Butterflies, DemoStep, Mark, Table, marked
from ssatest.results import events
from ssatest.results.events import Butterfly, integers


def round_steps(
    containers: Sequence[Sequence[int]],
    rounds: Sequence[Sequence[Butterfly]],
    modulus: int,
    chapter: str,
    *,
    inverse: bool = False,
) -> Iterator[DemoStep]:
    key = "demo_inverse" if inverse else "demo_forward"
    for done, pairs in enumerate(rounds, start=1):
        names = {
            "round": str(done),
            "rounds": str(len(rounds)),
            "distance": str(max((pair.q - pair.p for pair in pairs), default=0)),
            "modulus": str(modulus),
        }
        remarks = [f"{key}_first"] * (done == 1) + [f"{key}_last"] * (done == len(rounds))
        figure = Butterflies(containers, rounds, done, modulus, inverse)
        yield DemoStep(key, [figure], names, chapter, remarks or [f"{key}_further"])


def _square(rows: Sequence[Sequence[int]], marks: Mapping[tuple[int, int], Mark]) -> Table:
    head = ("i =", *map(str, range(len(rows))))
    return Table([head], [(f"j = {j}", *map(str, row)) for j, row in enumerate(rows)], (), marks)


def _symmetry(signed: Sequence[Sequence[int]]) -> dict[tuple[int, int], Mark]:
    """Mark each factor in the right half as equal or opposite to its twin in the left half."""
    half = len(signed) // 2
    return {
        (j, 1 + i): "plus" if row[i] == row[i - half] else "minus"
        for j, row in enumerate(signed)
        for i in range(half, len(row))
    }


def steps(event: events.Transform, locale: Locale) -> Iterator[DemoStep]:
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
    tables = locale("demo_chapter_tables")
    yield DemoStep("demo_exponents", [_square(event.exponents, {})], names, tables)
    yield DemoStep("demo_factors", [_square(factors, {})], names, tables)
    yield DemoStep("demo_signed", [_square(signed, _symmetry(signed))], names, tables)

    containers, chapter = list(map(integers, event.containers)), locale.single("demo_butterflies")
    head = (locale("step_order"), *map(str, range(size)))
    loaded = Table([head], [("x", *map(str, containers[0]))])
    yield DemoStep("demo_symmetry", [loaded], names, chapter)
    yield from round_steps(containers, event.rounds, modulus, chapter)

    outputs = integers(event.outputs)
    rows = [
        (str(element), str(j), str(containers[-1][element]), str(outputs[j]))
        for element, j in enumerate(event.order)
    ]
    head_rows = heads(locale, "step_order", "j", "demo_by_butterflies", "demo_by_table")
    agrees = all(row[2] == row[3] for row in rows)
    yield DemoStep(
        "demo_outputs",
        [Table(head_rows, rows, (), marked(range(size), [2]))],
        names,
        locale("demo_result"),
        ["demo_outputs_agree" if agrees else "demo_outputs_differ"],
    )
