"""Making a failing input as small and as plain as it will go."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from ssatest.engine.shape import LIMB_BITS
from ssatest.experiments.verify.cases import HardCase, Product
from ssatest.results.events import Fault

SECONDS = 4.0

Attempt = Callable[[Product], Fault | None]


def _low(x: int, limbs: int) -> int:
    return x & (1 << LIMB_BITS * limbs) - 1


def _without(x: int, limbs: int, count: int, start: int) -> tuple[int, int]:
    """Return x with `count` limbs cut out from `start` on, and its new length."""
    return _low(x, start) | x >> LIMB_BITS * (start + count) << LIMB_BITS * start, limbs - count


def _halvings(n: int) -> Iterator[int]:
    return (n >> i for i in range(n.bit_length()))


def _shorter(p: Product) -> Iterator[Product]:
    """Yield p with limbs cut from the top, the middle or the bottom of one operand or both."""
    for count in _halvings(p.an - 1):
        for place in (2, 1, 0):
            a, an = _without(p.a, p.an, count, (p.an - count) * place // 2)
            if an >= p.bn:
                yield replace(p, a=a, an=an)
            if p.b is not None and count < p.bn:
                b, bn = _without(p.b, p.bn, count, (p.bn - count) * place // 2)
                yield replace(p, a=a, an=an, b=b, bn=bn)
                yield replace(p, b=b, bn=bn)


def _plainer(p: Product) -> Iterator[Product]:
    """Yield p aligned, or with a run of limbs set to zero."""
    if p.offset:
        yield replace(p, offset=0)
    for first, x, limbs in ((True, p.a, p.an), (False, p.b or 0, p.bn)):
        for count in list(_halvings(limbs))[:5]:
            for start in range(0, limbs, count):
                if (y := x & ~(_low(-1, count) << LIMB_BITS * start)) != x:
                    yield replace(p, a=y) if first else replace(p, b=y)


def _same_class(case: HardCase) -> Iterator[Product]:
    """Yield fresh inputs of the same pattern at smaller sizes, smallest first."""
    for an in reversed(list(_halvings(case.an // 2)) if case.pattern != "chains" else []):
        bn = case.bn and max(1, case.bn * an // case.an)
        for attempt in range(3):
            yield replace(case, an=an, bn=bn, seed=case.seed + 8 * attempt).product()


def shrink(case: HardCase, fault: Fault, attempt: Attempt) -> tuple[Product, Fault]:
    """Return the smallest input found in a few seconds that fails alike, and its fault."""
    end, best = time.monotonic() + SECONDS, (case.product(), fault)

    def improved(candidates: Iterator[Product]) -> bool:
        nonlocal best
        for candidate in candidates:
            if time.monotonic() > end:
                break
            if (found := attempt(candidate)) and found.kind == fault.kind:
                best = candidate, found
                return True
        return False

    improved(_same_class(case))
    while improved(_shorter(best[0])) or improved(_plainer(best[0])):
        pass
    return best
