"""Karatsuba's recursion as a tree."""

from collections.abc import Iterator
from itertools import count

from ssatest.output.lines import Line, Note, Rule, notes
from ssatest.output.locale import Locale
from ssatest.output.steps import text
from ssatest.output.steps.figures import Branch, DemoStep, Equation, Equations, Tree
from ssatest.results import events
from ssatest.results.events import Subproduct, integers

ROLES = ("demo_high", "demo_low", "demo_sums")
MOST_SIDE_BY_SIDE = 9  # leaves

Path = tuple[int, ...]  # from the root to a product: which of the three parts, at each level


def _problem(node: Subproduct) -> str:
    return "{} × {}".format(*integers((node.a, node.b)))


def _product(node: Subproduct) -> int:
    return int(node.product, 16)


def _extra(node: Subproduct) -> str:
    """Return what a sum's extra digit adds to the product of the other digits."""
    extra = _product(node) - int(node.rest[2], 16)
    return f" + {extra}" if extra else ""


def _without_extra(node: Subproduct) -> str:
    """Return the product as that of the other digits, if a sum has an extra one."""
    x, y, _ = integers(node.rest)
    return "" if node.rest[:2] == (node.a, node.b) else f"{x} × {y}{_extra(node)}"


def _joining(node: Subproduct, base: int, locale: Locale) -> list[Equation]:
    high, low, sums = map(_product, node.parts)
    middle = sums - high - low
    joined = f"{high} × {base}^{2 * node.half} + {middle} × {base}^{node.half} + {low}"
    return [
        Equation(locale("demo_middle"), f"{sums} - {high} - {low}", str(middle)),
        Equation(_problem(node), joined + _extra(node), str(_product(node))),
    ]


def lines(event: events.Recursion, locale: Locale) -> Iterator[Line]:
    base, numbers = int(event.base, 16), count(1)

    def branch(node: Subproduct, label: str, first: str, further: str) -> Iterator[Line]:
        sides = [_problem(node), _without_extra(node), "" if node.parts else str(_product(node))]
        formula = label + " = ".join(filter(None, sides))
        if not node.parts:
            formula += f"  [{next(numbers)}]" if node.cores == 1 else f"  [+{node.cores}]"
        yield text.wrapped(formula, first, further + ("│   " if node.parts else "    "))
        for role, part in zip(ROLES, node.parts, strict=False):
            yield from branch(part, f"{locale(role)}: ", further + "├─ ", further + "│  ")
        if node.parts:
            middle, (_, working, value) = _joining(node, base, locale)
            formula = f"{middle.name}: {middle.working} = {middle.value}"
            yield text.wrapped(formula, further + "├─ ", further + "│    ")
            yield text.wrapped(f"{working} = {value}", further + "└─ ", further + "     ")

    yield from notes(locale, "demo_tree", "heading")
    for key in ("demo_tree_text", "demo_extra_digit", "demo_tree_marks"):
        yield from notes(locale, key)
    yield Note("")
    yield from branch(event.tree, "", "", "")
    yield Rule()


def _leaves(node: Subproduct) -> int:
    return sum(map(_leaves, node.parts)) or 1


def _visits(node: Subproduct, path: Path = ()) -> Iterator[tuple[Subproduct, Path, bool]]:
    """Yield each product when it is split, and again, with True, when it is known."""
    if node.parts:
        yield node, path, False
    for index, part in enumerate(node.parts):
        yield from _visits(part, (*path, index))
    yield node, path, True


def _splitting(node: Subproduct, locale: Locale) -> list[Equation]:
    high, low, sums = node.parts
    (x1, y1), (x0, y0) = integers((high.a, high.b)), integers((low.a, low.b))
    return [
        Equation(locale("demo_high"), "", _problem(high)),
        Equation(locale("demo_low"), "", _problem(low)),
        Equation(locale("demo_sums"), f"({x1} + {x0}) × ({y1} + {y0})", _problem(sums)),
    ]


def steps(event: events.Recursion, locale: Locale) -> Iterator[DemoStep]:
    """Go through the tree depth first. A large tree shows only the branches on the way."""
    base, is_small = int(event.base, 16), _leaves(event.tree) <= MOST_SIDE_BY_SIDE
    known: set[Path] = set()

    def branch(node: Subproduct, path: Path, current: Path) -> Branch:
        is_open = path == current[: len(path)] or (is_small and path in known)
        return Branch(
            locale(ROLES[path[-1]]) if path else "",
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
            key = "demo_core" if node.cores == 1 else "demo_by_classic"
            rows = [Equation(_problem(node), shortened, str(_product(node)))]
        elif is_known:
            key, rows, shortened = "demo_join", _joining(node, base, locale), ""
        else:
            key, rows = "demo_halve", _splitting(node, locale)
            rows[:0] = [Equation(_problem(node), "", shortened)] if shortened else []
        top = "demo_chapter_join" if is_known else "demo_chapter_split"
        yield DemoStep(
            key,
            [Equations(rows), Tree(branch(event.tree, (), path), cores, is_small)],
            {"problem": _problem(node), "count": str(node.cores)},
            locale(ROLES[path[0]] if path else top),
            ["demo_extra_digit"] if shortened else [],
        )
