"""Karatsuba's recursion as a tree."""

from collections.abc import Iterator
from itertools import count

from ssatest.messages import Message, joined
from ssatest.messages.dependencies import template
from ssatest.output.document import (
    BLANK,
    Block,
    Heading,
    Paragraph,
    Rule,
)
from ssatest.output.steps import text
from ssatest.output.steps.figures import Branch, DemoStep, Equation, Equations, Tree, step
from ssatest.results import events
from ssatest.results.events import Subproduct, integers

ROLES = (Message("high"), Message("low"), Message("sums"))
MOST_SIDE_BY_SIDE = 9  # a tree with at most this many leaves is drawn with branches side by side

# The way from the root to a product: at each level, the index of the part (0, 1 or 2) to follow.
Path = tuple[int, ...]


def _problem(node: Subproduct) -> str:
    """Return the multiplication as text, such as `12 × 34`."""
    return "{} × {}".format(*integers((node.a, node.b)))


def _product(node: Subproduct) -> int:
    """Return the value of the node's product as an integer."""
    return int(node.product, 16)


def _extra(node: Subproduct) -> str:
    """Return the term that the operands' extra digits add to the product, such as ` + 300`.

    An operand that is a sum of two halves may be one digit longer than the halves: 56 + 78 = 134.
    That leading 1 is the extra digit. Return an empty string if the term is zero.
    """
    extra = _product(node) - int(node.rest[2], 16)
    return f" + {extra}" if extra else ""


def _without_extra(node: Subproduct) -> str:
    """Write the product as `x × y + term`, where x and y lack the extra digit (see `_extra`).

    Return an empty string if neither operand has an extra digit.
    """
    x, y, _ = integers(node.rest)
    return "" if node.rest[:2] == (node.a, node.b) else f"{x} × {y}{_extra(node)}"


def _joining(node: Subproduct, base: int) -> list[Equation]:
    """Return the two equations that combine a node's three smaller products.

    `high`, `low` and `sums` are the products of the high halves, the low halves and the sums of the
    halves. The first equation is middle = sums - high - low. The second builds the node's product
    from high, middle and low.
    """
    high, low, sums = map(_product, node.parts)
    middle = sums - high - low
    joined = f"{high} × {base}^{2 * node.half} + {middle} × {base}^{node.half} + {low}"
    return [
        Equation(Message("middle"), f"{sums} - {high} - {low}", str(middle)),
        Equation(_problem(node), joined + _extra(node), str(_product(node))),
    ]


def lines(event: events.Recursion) -> Iterator[Block]:
    """Yield the whole recursion as a tree of text, for the log and the terminal."""
    base, numbers = int(event.base, 16), count(1)

    def branch(node: Subproduct, label: str, first: str, further: str) -> Iterator[Block]:
        sides = [_problem(node), _without_extra(node), "" if node.parts else str(_product(node))]
        formula = " = ".join(filter(None, sides))
        if not node.parts:
            formula += f"  [{next(numbers)}]" if node.cores == 1 else f"  [+{node.cores}]"
        yield text.wrapped(
            joined(": ", (label, formula)), first, further + ("│   " if node.parts else "    ")
        )
        for role, part in zip(ROLES, node.parts, strict=False):
            yield from branch(part, role, further + "├─ ", further + "│  ")
        if node.parts:
            middle, (_, working, value) = _joining(node, base)
            formula = joined(": ", (middle.name, f"{middle.working} = {middle.value}"))
            yield text.wrapped(formula, further + "├─ ", further + "│    ")
            yield text.wrapped(f"{working} = {value}", further + "└─ ", further + "     ")

    yield Heading(Message("The recursion"))
    for sentence in (
        template(
            "Each product is made from three smaller ones: the product of the high halves, of the "
            "low halves, and of the sums of the halves. The middle part of the result is the "
            "third product minus the other two."
        ),
        template(
            "A sum can be one digit longer than the halves. That digit is always a 1, so "
            "it takes only an addition."
        ),
        template("[n] is core multiplication number n; [+n] is n of them, by Classic."),
    ):
        yield Paragraph(Message(sentence))
    yield BLANK
    yield from branch(event.tree, "", "", "")
    yield Rule()


def _leaves(node: Subproduct) -> int:
    """Count the products in this tree that are not split any further."""
    return sum(map(_leaves, node.parts)) or 1


def _visits(node: Subproduct, path: Path = ()) -> Iterator[tuple[Subproduct, Path, bool]]:
    """Walk the tree depth first, and yield (product, path, whether its value is known).

    A product that is split is yielded twice: with False before its parts, and with True after them.
    A leaf is yielded once, with True.
    """
    if node.parts:
        yield node, path, False
    for index, part in enumerate(node.parts):
        yield from _visits(part, (*path, index))
    yield node, path, True


def _splitting(node: Subproduct) -> list[Equation]:
    """Return the three smaller products: of the high halves, the low halves and their sums."""
    high, low, sums = node.parts
    (x1, y1), (x0, y0) = integers((high.a, high.b)), integers((low.a, low.b))
    return [
        Equation(Message("high"), "", _problem(high)),
        Equation(Message("low"), "", _problem(low)),
        Equation(Message("sums"), f"({x1} + {x0}) × ({y1} + {y0})", _problem(sums)),
    ]


def steps(event: events.Recursion) -> Iterator[DemoStep]:
    """Yield a step of the web page for each split, leaf and join, depth first.

    In a large tree, only the branches that lead to the current product are expanded.
    """
    base, is_small = int(event.base, 16), _leaves(event.tree) <= MOST_SIDE_BY_SIDE
    known: set[Path] = set()

    def branch(node: Subproduct, path: Path, current: Path) -> Branch:
        is_open = path == current[: len(path)] or (is_small and path in known)
        return Branch(
            ROLES[path[-1]] if path else "",
            _problem(node),
            str(_product(node)) if path in known else "",
            path == current,
            [branch(part, (*path, i), current) for i, part in enumerate(node.parts) if is_open],
        )

    cores = 0
    for node, path, is_known in _visits(event.tree):
        known |= {path} if is_known else set()
        shortened = _without_extra(node)
        if not node.parts:
            cores += node.cores
            title, sentence = (
                (
                    template("Core multiplication: {problem}"),
                    template(
                        "One digit cannot be split any further. Here the recursion ends, at the "
                        "multiplication table."
                    ),
                )
                if node.cores == 1
                else (
                    template("By Classic: {problem}"),
                    template(
                        "This is split no further. Each digit times each digit takes {count} core "
                        "multiplications."
                    ),
                )
            )
            rows = [Equation(_problem(node), shortened, str(_product(node)))]
        elif is_known:
            (title, sentence), rows, shortened = (
                (
                    template("Join the parts of {problem}"),
                    template(
                        "To get the middle part, subtract the high and the low product from the "
                        "product of the sums. Then move the three parts to their places and add "
                        "them. That takes no core multiplication."
                    ),
                ),
                _joining(node, base),
                "",
            )
        else:
            (title, sentence), rows = (
                (
                    template("Split {problem}"),
                    template(
                        "Cut both numbers into a high and a low half. The school method would now "
                        "need four products of halves, but three are enough. The two products of "
                        "a high half with a low half are only needed as a sum. That sum can be "
                        "found from one other product: (high + low) of a times (high + low) of b."
                    ),
                ),
                _splitting(node),
            )
            rows[:0] = [Equation(_problem(node), "", shortened)] if shortened else []
        top = Message("join") if is_known else Message("split")
        yield step(
            title,
            [
                sentence,
                *[
                    template(
                        "A sum can be one digit longer than the halves. That digit is always a 1, "
                        "so it takes only an addition."
                    )
                ]
                * bool(shortened),
            ],
            [Equations(rows), Tree(branch(event.tree, (), path), cores, is_small)],
            {"problem": _problem(node), "count": str(node.cores)},
            ROLES[path[0]] if path else top,
        )
