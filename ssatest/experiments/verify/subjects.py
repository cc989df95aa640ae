"""The built-in routines that `ssatest verify` tests, when it is given no plug-in."""

from collections.abc import Sequence

from msgspec.structs import replace

from ssatest.engine import kernels, registry
from ssatest.engine.registry import Kind
from ssatest.engine.tuning import DyadicRow, Handover, Tunings, default_tunings
from ssatest.routines import builtin
from ssatest.routines.builtin import Builtin
from ssatest.routines.routine import Routine


def _deep(tunings: Tunings) -> Tunings:
    """Return tunings with low thresholds, so that small operands recurse as huge operands do."""
    thresholds = tuple(
        Handover(512 << i, name) for i, name in enumerate(registry.names(Kind.SPLITTING))
    )
    rows = (DyadicRow(576, "karatsuba", 1e3), DyadicRow(768, "negacyclic", 1e3, 3))
    deep = replace(tunings.square, vector_classic=64, thresholds=thresholds, dyadic=rows)
    return Tunings(deep, deep)


def builtins(names: Sequence[str], kernel_sets: Sequence[str], threads: int) -> list[Routine]:
    """Return a routine for each named algorithm on each kernel set.

    On native kernel sets, SSA and the registry's last splitting algorithm (the family of Karatsuba
    and Toom) also get a "-deep" variant. That variant has low thresholds, so it recurses on small
    operands.
    """
    routines: list[Routine] = []
    deepest = (registry.names(Kind.SPLITTING)[-1], "ssa")
    for kernel_set in kernel_sets:
        tunings = default_tunings(kernel_set)
        for name in names:
            usual = builtin.make(name, kernel_set, tunings, threads=threads)
            routines.append(Builtin(usual.backend, f"{name}@{kernel_set}"))
            if name in deepest and kernel_set != kernels.PYTHON:
                deep = builtin.make(name, kernel_set, _deep(tunings), threads=2)
                routines.append(Builtin(deep.backend, f"{name}-deep@{kernel_set}", is_deep=True))
    return routines


def algorithm_of(label: str) -> str:
    """Return the algorithm that a variant's name stands for.

    >>> algorithm_of("ssa-deep@avx2"), algorithm_of("python-int")
    ('ssa', 'python-int')
    """
    return label.partition("@")[0].removesuffix("-deep")


def edges(routine: Routine, operation: str) -> list[int]:
    """Return the lengths, in limbs, at which a routine may change its method.

    These are the routine's own thresholds, and the lengths at which our FFT and NTT change the
    width of their digits.
    """
    widths = (*kernels.ntt_width_edges(), *kernels.fft_width_edges())
    return sorted({*routine.thresholds(operation), *widths})
