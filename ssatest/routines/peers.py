"""The peers, timed beside our algorithms and never used by them: GMP and Python's own `*`."""

import ctypes
import importlib
import operator
from dataclasses import dataclass
from importlib import metadata
from math import log

from ssatest.engine.backend import Plan
from ssatest.engine.shape import Shape
from ssatest.results.events import RoutineInfo
from ssatest.routines.protocol import CannotLoad, Routine, Timer
from ssatest.routines.timers import foreign_timer, python_timer


@dataclass(frozen=True)
class Gmp:
    """mpn_sqr and mpn_mul, from the GMP that gmpy2 is linked with."""

    @property
    def info(self) -> RoutineInfo:
        try:
            source = f"gmpy2 {metadata.version('gmpy2')}"
        except metadata.PackageNotFoundError:
            source = None
        return RoutineInfo("gmp", "GMP", "peer", 1, source)

    def plan(self, shape: Shape) -> Plan:
        return Plan(heap_bytes=3 * shape.product_bytes)

    def open(self, operation: str) -> Timer:
        try:
            extension = importlib.import_module("gmpy2.gmpy2")
        except ImportError:
            raise CannotLoad(
                "gmp needs gmpy2, which is not installed: pip install gmpy2 (the extra `peers`)"
            ) from None
        symbol = "__gmpn_sqr" if operation == "square" else "__gmpn_mul"
        return foreign_timer(ctypes.CDLL(extension.__file__), symbol, "gmpy2")


@dataclass(frozen=True)
class PythonInt:
    @property
    def info(self) -> RoutineInfo:
        return RoutineInfo("python-int", "PythonInt", "peer", log(3, 2))

    def plan(self, shape: Shape) -> Plan:
        return Plan(heap_bytes=6 * shape.product_bytes)

    def open(self, operation: str) -> Timer:
        return python_timer((lambda x: x * x) if operation == "square" else operator.mul)


PEERS: dict[str, Routine] = {"gmp": Gmp(), "python-int": PythonInt()}
