"""The backend that runs the C kernels."""

from dataclasses import dataclass
from functools import lru_cache

from ssatest import _native
from ssatest.engine.backend import Backend, Container, DyadicChoice, Plan
from ssatest.engine.lengths import LIMB_BITS, LIMB_BYTES, Lengths, limbs_of
from ssatest.engine.tuning import COSTED_K, Tuning


def _for_kernels(tuning: Tuning) -> tuple[object, ...]:
    """Convert a tuning to the tuple that the C extension takes, with thresholds in limbs."""
    return (
        limbs_of(tuning.vector_classic),
        tuple((limbs_of(step.bits), step.algorithm) for step in tuning.thresholds),
        tuple((limbs_of(step.bits), step.algorithm) for step in tuning.auto),
        tuning.level_cost,
        tuning.level_cost_per_bit,
        tuple((row.bits, row.method, row.k, row.cost) for row in tuning.dyadic),
        COSTED_K,
    )


@lru_cache(maxsize=256)
def _multiplier(backend: "NativeBackend") -> _native.NativeMultiplier:
    """Build the C extension's multiplier for a backend's algorithm and parameters."""
    # The kernels read 0 as "choose k yourself". They refuse 1 and 255, so clamping k to the
    # range 1 to 255 keeps an impossible k impossible.
    k = 0 if backend.k is None else min(max(backend.k, 1), 255)
    tunings = (_for_kernels(backend.tunings.square), _for_kernels(backend.tunings.multiply))
    dyadic, threads = backend.dyadic or DyadicChoice(""), min(backend.threads, _native.MAX_THREADS)
    return _native.NativeMultiplier(
        backend.kernels, backend.algorithm, *tunings, k, dyadic, threads
    )


@dataclass(frozen=True)
class NativeBackend(Backend):
    def plan(self, lengths: Lengths) -> Plan:
        an, bn = lengths.limbs
        chosen, scratch, slice_limbs, threads, ssa = self.multiplier().plan(an, bn, lengths.square)
        k, elements, element_bits, content_bits, method, inner_k, cost = ssa
        bits = min(lengths.a_bits, slice_limbs * LIMB_BITS) + lengths.shorter_bits
        return Plan(
            scratch_bytes=scratch * LIMB_BYTES,
            threads=threads,
            chosen=None if chosen == self.algorithm else chosen,
            container=Container(
                k, elements, element_bits, content_bits, method, inner_k or None, bits
            )
            if k
            else None,
            cost=cost,
        )

    def multiplier(self) -> _native.NativeMultiplier:
        return _multiplier(self)

    def possible_k(self, lengths: Lengths) -> range:
        smallest, largest = self.multiplier().k_range(*lengths.limbs, lengths.square)
        return range(smallest, largest + 1)
