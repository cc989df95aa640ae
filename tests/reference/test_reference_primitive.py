"""Proof that no algorithm leans on CPython's Karatsuba.

A copy of the package is made in which every `*`, `**` and `pow` reports its operands. The
algorithms then run on operands well above CPython's threshold, until every one has reported.
"""

import ast
import builtins
import importlib
import operator
import sys
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import pytest

from ssatest.reference import primitive

PACKAGE = Path(primitive.__file__).parent
SOURCES = sorted(PACKAGE.rglob("*.py"))
OPERATORS = {ast.Mult: "mul", ast.Pow: "pow"}

# All that the package may take from outside itself. None of it multiplies operands.
ALLOWED_IMPORTS = {
    "collections.abc": {"Callable", "Iterator", "Sequence"},
    "dataclasses": {"dataclass"},
    "decimal": {"Context", "Decimal", "localcontext"},  # for the FFT's roots
    "enum": {"Enum"},
    "fractions": {"Fraction"},
    "functools": {"cache", "cached_property"},
    "itertools": {"combinations", "count", "islice"},
    "math": {"gcd", "lcm", "sqrt"},
    "ssatest.messages": {"Message"},
    "typing": {"Literal", "NamedTuple"},
}


class Audit(ast.NodeTransformer):
    """Rewrites `x * y` to `report(site, "mul", x, y)`, and likewise `**` and `pow`."""

    def __init__(self, file, sites):
        self.file, self.sites = file, sites

    def report(self, node, name, operands):
        site = (self.file, node.lineno, node.col_offset, node.end_col_offset)
        self.sites.add(site)
        return ast.Call(ast.Name("report"), [ast.Constant(site), ast.Constant(name), *operands], [])

    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = OPERATORS.get(type(node.op))
        return self.report(node, name, [node.left, node.right]) if name else node

    def visit_Call(self, node):
        self.generic_visit(node)
        is_pow = isinstance(node.func, ast.Name) and node.func.id == "pow"
        return self.report(node, "pow", node.args) if is_pow else node

    def visit_AugAssign(self, node):
        assert type(node.op) not in OPERATORS, "write x = x * y, which this audit can follow"
        return self.generic_visit(node)


def size(x):
    if isinstance(x, Fraction):
        return max(size(x.numerator), size(x.denominator))
    return x.bit_length() if isinstance(x, int) else 0


@pytest.fixture
def audit(tmp_path, monkeypatch):
    """Install the rewritten copy as the package `audited`.

    Yield the source positions of its `*`, `**` and `pow`, and the operand sizes seen at each.
    """
    sites, seen = set(), defaultdict(set)

    def report(site, name, *operands):
        result = (pow if name == "pow" else operator.mul)(*operands)
        sizes = [size(x) for x in operands] + [size(result)] * (name == "pow")
        seen[site].add((min(sizes), max(sizes)))
        return result

    for source in SOURCES:
        file = source.relative_to(PACKAGE)
        tree = ast.parse(source.read_text("utf-8").replace("ssatest.reference", "audited"))
        copy = tmp_path / "audited" / file
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(ast.unparse(Audit(file.as_posix(), sites).visit(tree)), "utf-8")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    monkeypatch.setattr(builtins, "report", report, raising=False)
    yield sites, seen
    for name in [name for name in sys.modules if name.split(".")[0] == "audited"]:
        del sys.modules[name]


def run_everything(a, b):
    """Yield (result, expected) for each algorithm of the audited copy."""
    names = ["by_squaring", "classic", "karatsuba", "ntt", "slicing", "ssa", "toom"]
    by_squaring, classic, karatsuba, ntt, slicing, ssa, toom = (
        importlib.import_module(f"audited.{name}") for name in names
    )
    mersenne_fermat = importlib.import_module("audited.ssa.mersenne_fermat")
    fft, toom3, toom4 = (importlib.import_module(f"audited.{n}") for n in ("fft", "toom3", "toom4"))
    yield fft.fermat_product(a, b, 8192) % (2**8192 + 1), a * b % (2**8192 + 1)
    for module in (classic, karatsuba, toom3, toom4, ntt, fft, ssa, mersenne_fermat):
        yield module.square(a), a * a
        yield module.multiply(a, b), a * b
    yield importlib.import_module("audited.ssa.one_page").multiply(a >> 6800, 3), (a >> 6800) * 3
    yield karatsuba.ofman_square(a), a * a
    yield karatsuba.ofman_multiply(a, b), a * b
    yield slicing.multiply(a, b, classic.multiply), a * b
    yield by_squaring.multiply(a, b, classic.square), a * b
    for method in toom.METHODS.values():
        yield toom.multiply(a, b, method), a * b
    for family in toom.FAMILIES.values():
        yield toom.square(a, toom.Method(3, 3, family(3))), a * a
    yield ssa.multiply(a, b, k=2, multiple=8), a * b
    layout = ssa.Layout(k=2, element_bits=4480, base=3**1400)
    yield ssa.negacyclic(a, b, layout).value, a * b % (3**5600 + 1)
    yield layout.g, 2240


def test_pythons_own_product_never_gets_two_large_operands(audit, rng):
    sites, seen = audit
    for result, expected in run_everything(rng.getrandbits(7_000), rng.getrandbits(5_000)):
        assert result == expected

    assert set(seen) == sites
    for site, sizes in seen.items():
        if site[0] == "primitive.py":
            assert max(shorter for shorter, _ in sizes) <= 128, site
        else:
            assert max(longer for _, longer in sizes) <= 64, site


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.relative_to(PACKAGE).as_posix())
def test_no_other_way_to_multiply_is_imported(source):
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert [alias.name for alias in node.names] == ["sys"]
        elif isinstance(node, ast.ImportFrom) and not node.module.startswith("ssatest.reference"):
            assert {alias.name for alias in node.names} <= ALLOWED_IMPORTS[node.module]
        elif isinstance(node, ast.Attribute):
            assert not node.attr.endswith(("mul__", "pow__"))


def test_the_primitive_refuses_two_large_operands():
    small, large = 2**primitive.SCHOOLBOOK_BITS - 1, 2**primitive.SCHOOLBOOK_BITS
    assert primitive.product(small, -large) == small * -large
    with pytest.raises(ValueError, match="at most"):
        primitive.product(large, -large)
