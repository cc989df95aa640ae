"""The readable algorithms put together by a tuning, as ladder.c and ssa/parameters.c do in C."""

from dataclasses import dataclass
from functools import partial
from importlib import import_module
from math import lcm

from ssatest.reference import slicing, ssa, toom
from ssatest.reference.ssa import sizing
from ssatest.routines import registry
from ssatest.routines.builtin import Dyadic
from ssatest.routines.registry import Algorithm, Kind
from ssatest.routines.tuning import COSTED_K, DyadicRow, Tuning

ELEMENT_UNIT = 384  # element sizes are multiples of this, as in the kernels
SMALLEST_SPLIT = 192  # bits; whatever the tuning says, the recursion ends here
BASE = registry.ALGORITHMS[0]


@dataclass(frozen=True)
class Ladder:
    """Products of non-negative integers; b is None for a square."""

    tuning: Tuning
    k: int | None = None
    dyadic: Dyadic | None = None

    def whole(self, algorithm: Algorithm, a: int, b: int | None = None) -> int:
        """Make the product by this algorithm, in slices if one operand is much the longer."""
        if algorithm.kind is Kind.CHOICE:
            shorter = a if b is None else min(a, b)
            algorithm = registry.BY_NAME[self.tuning.automatic(shorter.bit_length())]
        if b is not None and algorithm.kind is Kind.SPLITTING:
            short, long = sorted((a.bit_length(), b.bit_length()))
            if long >= 2 * short:
                return slicing.multiply(a, b, partial(self.step, algorithm))
        return self.step(algorithm, a, b)

    def step(self, algorithm: Algorithm, a: int, b: int | None = None) -> int:
        if algorithm.name == "ssa":
            return self.schonhage_strassen(a, b)
        if b is None and algorithm.kind is Kind.UNEQUAL:
            b = a
        arguments: list[object] = [a] if b is None else [a, b]
        if algorithm.module == "toom":
            arguments.append(toom.METHODS[algorithm.name])
        if algorithm.kind in (Kind.SPLITTING, Kind.UNEQUAL):
            arguments.append(partial(self.part, sum(algorithm.pieces)))
        module = import_module(f"ssatest.reference.{algorithm.module}")
        product: int = (module.square if b is None else module.multiply)(*arguments)
        return product

    def part(self, most_pieces: int, a: int, b: int | None = None) -> int:
        """Make a sub-product, by an algorithm that cuts the two into `most_pieces` at most."""
        bits = (a if b is None else min(a, b)).bit_length()
        for step in reversed(self.tuning.thresholds):
            algorithm = registry.BY_NAME[step.algorithm]
            if bits >= max(step.bits, SMALLEST_SPLIT) and sum(algorithm.pieces) <= most_pieces:
                return self.whole(algorithm, a, b)
        return self.step(BASE, a, b)

    def schonhage_strassen(self, a: int, b: int | None = None) -> int:
        a_bits = a.bit_length()
        size = self.parameters(a_bits, a_bits if b is None else b.bit_length())
        return ssa.acyclic(a, b, size.layout, self.multiply_elements).value

    def parameters(self, a_bits: int, b_bits: int) -> ssa.Parameters:
        def for_k(k: int) -> ssa.Parameters:
            least = ssa.parameters(a_bits, b_bits, k, ELEMENT_UNIT)
            _, inner_k = self.preferred_dyadic(least.element_bits)
            return ssa.parameters(a_bits, b_bits, k, lcm(ELEMENT_UNIT, 1 << inner_k))

        if self.k is not None:
            return for_k(self.k)
        return min(map(for_k, ssa.possible_k(a_bits, b_bits)[1:]), key=self.cost)

    def row(self, n: int) -> DyadicRow:
        return next((row for row in self.tuning.dyadic if row.bits >= n), self.tuning.dyadic[-1])

    def cost(self, size: ssa.Parameters) -> float:
        n, row = size.element_bits, self.row(size.element_bits)
        level = self.tuning.level_cost + self.tuning.level_cost_per_bit * n
        element: float = row.cost * (n / row.bits) ** 1.3
        return size.elements * (element + level * (size.k - COSTED_K))

    def preferred_dyadic(self, n: int) -> Dyadic:
        method, k = self.dyadic or (self.row(n).method, self.row(n).k)
        return method, k if method == "negacyclic" else 0

    def choose_dyadic(self, n: int) -> Dyadic:
        """Return the preferred method, made possible: inner elements must be the smaller."""
        method, preferred_k = self.preferred_dyadic(n)
        if method != "negacyclic":
            return method, 0
        for k in range(min(preferred_k, sizing.factors_of_two(n)), 1, -1):
            inner = sizing.modular_parameters(n, k, weighted=True).element_bits
            if n >= SMALLEST_SPLIT and inner < n:
                return method, k
        return BASE.name, 0

    def multiply_elements(self, x: int, y: int, n: int) -> int:
        """The dyadic stage: x * y mod 2^n + 1."""
        method, k = self.choose_dyadic(n)
        inner = Ladder(self.tuning)
        if method == "negacyclic":
            return ssa.negacyclic_product(x, y, n, k, inner.multiply_elements)
        product = partial(inner.whole, registry.BY_NAME["ssa" if method == "acyclic" else method])
        return ssa.dyadic_by(product, product)(x, y, n)
