"""The C kernels as routines."""

from dataclasses import dataclass
from functools import lru_cache

from ssatest import _native
from ssatest.routines.base import LIMB_BITS, LIMB_BYTES, Calculator, Plan, Shape, Timer, limbs_of
from ssatest.routines.builtin import Builtin, container
from ssatest.routines.tuning import Tuning


def _for_kernels(tuning: Tuning) -> tuple[object, ...]:
    return (
        limbs_of(tuning.vector_classic),
        tuple((limbs_of(step.bits), step.algorithm) for step in tuning.thresholds),
        tuple((limbs_of(step.bits), step.algorithm) for step in tuning.auto),
        tuning.level_cost,
        tuning.level_cost_per_bit,
        tuple((row.bits, row.method, row.k, row.cost) for row in tuning.dyadic),
    )


@lru_cache(maxsize=256)
def _recipe(routine: "Native") -> _native.Recipe:
    # To the kernels 0 is no k at all, and 1 and 255 are as impossible as anything beyond them.
    k = 0 if routine.k is None else min(max(routine.k, 1), 255)
    tunings = (_for_kernels(routine.tunings.square), _for_kernels(routine.tunings.multiply))
    dyadic, threads = routine.dyadic or ("", 0), min(routine.threads, 2**16)
    return _native.Recipe(routine.kernels, routine.algorithm, *tunings, k, dyadic, threads)


@dataclass(frozen=True)
class Native(Builtin):
    def plan(self, shape: Shape) -> Plan:
        an, bn = shape.limbs
        chosen, scratch, slice_limbs, threads, ssa = _recipe(self).outline(an, bn, shape.square)
        k, used, element_bits, content_bits, method, inner_k, cost = ssa
        bits = min(shape.a_bits, slice_limbs * LIMB_BITS) + shape.shorter_bits
        return Plan(
            scratch_bytes=scratch * LIMB_BYTES,
            threads=threads,
            chosen=None if chosen == self.algorithm else chosen,
            container=container(bits, k, used, element_bits, content_bits, (method, inner_k))
            if k
            else None,
            cost=cost,
        )

    def open(self, operation: str) -> Timer:
        return _recipe(self).time

    def calculator(self) -> Calculator:
        return _recipe(self)

    def possible_k(self, shape: Shape) -> range:
        smallest, largest = _recipe(self).k_range(*shape.limbs, shape.square)
        return range(smallest, largest + 1)
