"""Choosing among the Python algorithms by a tuning, as dispatch.c and ssa/parameters.c do in C."""

from dataclasses import dataclass
from functools import partial
from math import lcm

from ssatest.engine import cost_model, registry
from ssatest.engine.backend import DyadicChoice
from ssatest.engine.registry import Algorithm, Kind
from ssatest.engine.tuning import Tuning
from ssatest.reference import fft, slicing, ssa
from ssatest.reference.ssa import sizing
from ssatest.reference.ssa.ring import Ring

ELEMENT_UNIT = 384  # element sizes are multiples of this, as in the kernels
SMALLEST_SPLIT = 192  # bits; whatever the tuning says, the recursion ends here


@dataclass(frozen=True)
class Dispatcher:
    """Multiplies non-negative integers, choosing the method of each sub-product from a tuning.

    To square `a`, call a method with `b` = None. The field `k` forces SSA's k, and the field
    `dyadic` forces how SSA multiplies its elements. If set, they override the tuning for the
    outermost SSA product only.
    """

    tuning: Tuning
    k: int | None = None
    dyadic: DyadicChoice | None = None

    def whole(self, algorithm: Algorithm, a: int, b: int | None = None) -> int:
        """Return a * b, computed by `algorithm`. If that is `auto`, the tuning picks an algorithm.

        If one operand is at least twice as long as the other, a splitting algorithm (Karatsuba or
        balanced Toom) multiplies the longer operand in slices.
        """
        if algorithm.kind is Kind.CHOICE:
            shorter = a if b is None else min(a, b)
            algorithm = registry.BY_NAME[self.tuning.automatic(shorter.bit_length())]
        if b is not None and algorithm.kind is Kind.SPLITTING:
            short, long = sorted((a.bit_length(), b.bit_length()))
            if long >= 2 * short:
                return slicing.multiply(a, b, partial(self.step, algorithm))
        return self.step(algorithm, a, b)

    def step(self, algorithm: Algorithm, a: int, b: int | None = None) -> int:
        """Call `square` or `multiply` of the algorithm's module in ssatest.reference."""
        assert algorithm.module is not None
        arguments = algorithm.arguments
        if algorithm.takes_k:
            size = self.parameters(a.bit_length(), (a if b is None else b).bit_length())
            arguments += (size.k, self.multiply_elements, size.element_bits)
        elif algorithm.kind in (Kind.SPLITTING, Kind.UNEQUAL):
            arguments += (partial(self.part, sum(algorithm.pieces)),)
        product: int = (
            algorithm.module.square(a, *arguments)
            if b is None and algorithm.squares
            else algorithm.module.multiply(a, a if b is None else b, *arguments)
        )
        return product

    def part(self, most_pieces: int, a: int, b: int | None = None) -> int:
        """Return a sub-product, computed by the algorithm that the thresholds select.

        An algorithm qualifies only if it cuts the two operands into at most `most_pieces` pieces in
        total. If no algorithm qualifies, Classic is used.
        """
        bits = (a if b is None else min(a, b)).bit_length()
        for handover in reversed(self.tuning.thresholds):
            algorithm = registry.BY_NAME[handover.algorithm]
            if bits >= max(handover.bits, SMALLEST_SPLIT) and sum(algorithm.pieces) <= most_pieces:
                return self.whole(algorithm, a, b)
        return self.step(registry.BASE, a, b)

    def parameters(self, a_bits: int, b_bits: int) -> ssa.Parameters:
        """Return SSA's parameters for the forced k, or else for the k predicted to be fastest."""

        def for_k(k: int) -> ssa.Parameters:
            least = ssa.parameters(a_bits, b_bits, k, ELEMENT_UNIT)
            inner_k = self.preferred_dyadic(least.element_bits).k
            return ssa.parameters(a_bits, b_bits, k, lcm(ELEMENT_UNIT, 1 << inner_k))

        if self.k is not None:
            return for_k(self.k)
        return min(map(for_k, ssa.possible_k(a_bits, b_bits)[1:]), key=self.cost)

    def cost(self, size: ssa.Parameters) -> float:
        """Return the predicted nanoseconds of an SSA product with these parameters."""
        return cost_model.product_cost(self.tuning, size.k, size.elements, size.element_bits)

    def preferred_dyadic(self, n: int) -> DyadicChoice:
        """Return the forced method for elements of n bits, or else the method in the tuning."""
        row = cost_model.tuned_row(self.tuning, n)
        method, k = self.dyadic or (row.method, row.k)
        return DyadicChoice(method, k if method == "negacyclic" else 0)

    def choose_dyadic(self, n: int) -> DyadicChoice:
        """Choose how to multiply elements of n bits.

        This is normally the preferred method. The negacyclic method recurses, so it needs a k that
        makes the elements smaller. If there is no such k, Classic is used.
        """
        preferred = self.preferred_dyadic(n)
        if preferred.method != "negacyclic":
            return preferred
        for k in range(min(preferred.k, sizing.factors_of_two(n)), 1, -1):
            inner = sizing.modular_parameters(n, k, weighted=True).element_bits
            if n >= SMALLEST_SPLIT and inner < n:
                return DyadicChoice(preferred.method, k)
        return DyadicChoice(registry.BASE.name)

    def multiply_elements(self, x: int, y: int, n: int) -> int:
        """Return x * y mod 2^n + 1, which is one product of the dyadic stage."""
        method, k = self.choose_dyadic(n)
        inner = Dispatcher(self.tuning)
        if method == "negacyclic":
            return ssa.negacyclic_product(x, y, n, k, inner.multiply_elements)
        if method == "fft":
            return Ring(n).reduce(fft.fermat_product(x, y, n))
        product = partial(inner.whole, registry.BY_NAME["ssa" if method == "acyclic" else method])
        return ssa.dyadic_by(product, product)(x, y, n)
