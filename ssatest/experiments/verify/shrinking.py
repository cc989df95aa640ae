"""Making a failing input as small and as simple as possible."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import chain

import msgspec

from ssatest.experiments.verify.hard_case import HardCase
from ssatest.experiments.verify.product import PLAIN, Product
from ssatest.experiments.verify.scope import Scope
from ssatest.results.events import Fault

WORK = 4.0  # the most work to spend on shrinking; effort.py defines work

# An Attempt tries a product. It returns the fault, if any, and the work that the attempt took.
Attempt = Callable[[Product], tuple[Fault | None, float]]


def _without(x: int, start: int, count: int) -> int:
    """Return x with `count` bits cut out from bit `start` on."""
    return x & (1 << start) - 1 | x >> start + count << start


def _halvings(n: int) -> Iterator[int]:
    """Yield n, n // 2, n // 4 and so on, down to 1."""
    return (n >> i for i in range(n.bit_length()))


def _shorter(p: Product) -> Iterator[Product]:
    """Yield p with limbs cut from the top, the middle or the bottom of one operand or both."""

    def cut(x: int, limbs: int, count: int, place: int) -> int:
        return _without(x, (limbs - count) * place // 2 * p.limb_bits, count * p.limb_bits)

    for count in _halvings(p.an - 1):
        for place in (2, 1, 0):
            a, an = cut(p.a, p.an, count, place), p.an - count
            if an >= p.bn:
                yield replace(p, a=a, an=an)
            if p.b is not None and count < p.bn:
                b, bn = cut(p.b, p.bn, count, place), p.bn - count
                yield replace(p, a=a, an=an, b=b, bn=bn)
                yield replace(p, b=b, bn=bn)


def _more_usual(p: Product) -> Iterator[Product]:
    """Yield variants of p that each drop one special condition, such as aliasing."""
    if p.offset:
        yield replace(p, offset=0)
    for name, usual in msgspec.structs.asdict(PLAIN).items():
        if getattr(p.use, name) != usual:
            yield replace(p, use=msgspec.structs.replace(p.use, **{name: usual}))


def _other_products(p: Product, scope: Scope) -> Iterator[Product]:
    """Yield the other products that the test of p computes, each as a separate test.

    The test may first fill the destination with another product, or may go on to use p's result as
    an operand. The fault may lie in one of those calls.
    """
    if bits := p.use.used_bits:
        ones, limbs = (1 << bits) - 1, scope.claims.limbs(bits)
        b, bn = (None, 0) if p.b is None else (ones, limbs)
        yield replace(p, a=ones, an=limbs, b=b, bn=bn, use=PLAIN)
    if p.use.fed_back:
        yield replace(p, a=p.a * (p.a if p.b is None else p.b), an=p.an + (p.bn or p.an), use=PLAIN)


def _plainer(p: Product) -> Iterator[Product]:
    """Yield variants of p that each have one run of limbs set to zero."""
    for first, (x, limbs) in zip((True, False), p.operands, strict=False):
        for count in list(_halvings(limbs))[:5]:
            for start in range(0, limbs, count):
                if (y := x & ~((1 << p.limb_bits * count) - 1 << p.limb_bits * start)) != x:
                    yield replace(p, a=y) if first else replace(p, b=y)


def _same_class(case: HardCase, scope: Scope) -> Iterator[Product]:
    """Yield fresh inputs of the same pattern at smaller sizes, smallest first."""
    an, bn = scope.claims.limbs(case.a_bits), scope.claims.limbs(case.b_bits)
    for limbs in reversed(list(_halvings(an // 2)) if case.pattern != "chains" else []):
        a_bits, b_bits = scope.size(limbs), case.b_bits and scope.size(bn * limbs // an)
        for attempt in range(3 if a_bits < case.a_bits else 0):
            seed = case.seed + 8 * attempt
            yield replace(case, a_bits=a_bits, b_bits=b_bits, seed=seed, more_bits_than=0).product(
                scope
            )


def shrink(
    case: HardCase, scope: Scope, fault: Fault, attempt: Attempt
) -> Iterator[tuple[Product, Fault]]:
    """Search for the smallest input in scope that causes the same kind of fault.

    After each attempt, yield the best input so far with its fault. Stop when the estimated seconds
    of all attempts, which effort.py calls work, add up to WORK.
    """
    best, work_left = case.product(scope), WORK

    def improved(*kinds: Iterator[Product]) -> Generator[tuple[Product, Fault], None, bool]:
        nonlocal best, fault, work_left
        for candidate in chain(*kinds):
            if work_left <= 0:
                break
            if scope.admits(candidate) and scope.is_in_order(candidate):
                found, work = attempt(candidate)
                work_left -= work
                if found and (found.kind, found.how) == (fault.kind, fault.how):
                    best, fault = candidate, found
                yield best, fault
                if best is candidate:
                    return True
        return False

    yield from improved(_same_class(case, scope))
    while (yield from improved(_more_usual(best))):
        pass
    yield from improved(_other_products(best, scope))
    while (yield from improved(_shorter(best), _plainer(best), _more_usual(best))):
        pass
