"""The peers: libraries that are timed beside our algorithms, and never used by them."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.util import find_spec
from math import log
from typing import Self

from ssatest.engine.backend import Plan
from ssatest.engine.lengths import Lengths
from ssatest.machine.installer import how_to_add
from ssatest.machine.system import libraries, tools
from ssatest.messages import Message
from ssatest.results.events import RoutineInfo
from ssatest.routines import building, program, templates, tracebacks
from ssatest.routines.foreign import Foreign
from ssatest.routines.opened import Opened
from ssatest.routines.peers import in_c, in_python
from ssatest.routines.routine import CannotLoad

KARATSUBA, TOOM3 = log(3, 2), log(5, 3)


@dataclass(frozen=True)
class Peer(Foreign):
    name: str
    title: str
    exponent: float | None  # time grows as the size to this power; 1 stands for n log n
    copies: int  # the peer's estimated memory use, as a multiple of the product's size
    install: str  # how to install what the peer needs
    finder: Callable[[str], object]  # looks for `needs`, without running any of it
    needs: str  # the name of a module, a library or a program
    loader: Callable[[str], Opened] | None = None  # None for a program
    command: tuple[str, ...] = ()

    @property
    def info(self) -> RoutineInfo:
        return RoutineInfo(
            self.name, self.title, "peer", self.exponent, None, self.version, self.claims
        )

    @property
    def at_hand(self) -> bool:
        """Whether the peer is installed. It may still fail to start."""
        return bool(self.finder(self.needs))

    @property
    def is_program(self) -> bool:
        return not self.loader

    @property
    def advice(self) -> str:
        """How to install the peer. This is shown if the peer cannot be loaded."""
        if self.name == "java":  # running a source file directly takes JDK 11
            return Message("it needs a JDK of version 11 or later: {advice}", advice=self.install)
        return self.install

    def plan(self, lengths: Lengths) -> Plan:
        """Return a plan that holds only an estimate of the memory that the peer allocates."""
        return Plan(heap_bytes=self.copies * lengths.product_bytes)

    def options(self) -> list[str]:
        """Return the options of `run` and `verify` that select this peer."""
        return ["--algorithms", self.name]

    def prepared(self) -> Self:
        """Check that the peer is installed, and return it ready to be loaded.

        The Go peer is compiled here. Raises CannotLoad.
        """
        if not self.at_hand:
            raise CannotLoad(
                Message("{name} is not installed: {advice}", name=self.name, advice=self.install)
            )
        if self.name != "go" or self.built:
            return self
        built, source = (
            building.new_file(f"peer{tools.PROGRAM_SUFFIX}"),
            building.new_file("peer.go"),
        )
        source.write_text(templates.text("go"), encoding="utf-8")
        building.run_compiler(["go", "build", "-o", built, source], Message("the peer go"))
        return replace(self, built=str(built))

    def load(self, operation: str) -> Opened:
        if not self.loader:
            command = [self.built] if self.built else self.command
            return program.load(command, operation, self.name)
        try:
            return self.loader(operation)
        except (ImportError, OSError, AttributeError) as error:
            raise CannotLoad(
                Message(
                    "{name} cannot be loaded ({cause}): {advice}",
                    name=self.name,
                    cause=tracebacks.python_error(error),
                    advice=self.install,
                )
            ) from None


_module, _library, _program = find_spec, libraries.find, shutil.which
_HOW = tools.HOW_TO_INSTALL
_JAVA = ("java", "-XX:-UsePerfData", str(templates.BY_LANGUAGE["java"]))
_NODE = ("node", str(templates.BY_LANGUAGE["node"]))

# fmt: off
PEERS = {peer.name: peer for peer in (
    Peer("gmp", "GMP", 1, 3, how_to_add("gmpy2"), _module, "gmpy2", in_c.gmp),
    Peer("python-int", "PythonInt", KARATSUBA, 7, "", _module, "operator", in_python.integers),
    Peer("openssl", "OpenSSL", None, 10, _HOW["openssl"], _library, "crypto", in_c.openssl),
    Peer("libtommath", "LibTomMath", TOOM3, 14, _HOW["libtommath"],
         _library, "tommath", in_c.libtommath),
    Peer("flint", "FLINT", 1, 16, how_to_add("python-flint"), _module, "flint", in_python.flint),
    Peer("decimal", "Decimal", 1, 24, _HOW["decimal"], _module, "_decimal", in_python.decimals),
    Peer("java", "Java", TOOM3, program.COPIES, _HOW["java"], _program, "javac", command=_JAVA),
    Peer("node", "Node", 1, program.COPIES, _HOW["node"], _program, "node", command=_NODE),
    Peer("go", "Go", KARATSUBA, program.COPIES, _HOW["go"], _program, "go"),
)}
# fmt: on
