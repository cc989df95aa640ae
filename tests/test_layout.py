"""A package imports only from lower layers, and there are no import cycles."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import CycleError, TopologicalSorter

import pytest
from support import PACKAGE

# A part may import from those after it.
ORDER = (
    "__main__", "cli", "experiments", "harness", "harness.worker", "routines", "_library", "engine",
    "reference", "output", "results", "_files", "machine", "messages", "_native",
    "_version",
)  # fmt: skip
NEVER = {
    "experiments": {"output"},
    "harness": {"output"},
    "harness.worker": {"output"},
    "routines": {"output"},
    "_library": {"output", "results"},
    "engine": {"output", "results"},
    "reference": {"output", "results", "_files", "machine", "_native"},
}


def imports(root):
    """Return what each module imports of the package, inside functions too."""
    paths = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in (*root.rglob("*.py"), *root.rglob("*.pyi"))
    }

    def named(node, module):
        if isinstance(node, ast.Import):
            return [alias.name for alias in node.names]
        if not isinstance(node, ast.ImportFrom):
            return []
        assert not node.level, f"{module} has a relative import"
        whole = (f"{node.module}.{alias.name}" for alias in node.names)
        return [name if name in paths else node.module for name in whole]

    trees = {module: ast.parse(path.read_bytes()) for module, path in paths.items()}
    return {
        module: {name for node in ast.walk(tree) for name in named(node, module) if name in paths}
        for module, tree in trees.items()
    }


def circle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return set(error.args[1])
    return None


def part_of(module):
    return max((part for part in ORDER if f"{module}.".startswith(f"ssatest.{part}.")), key=len)


def test_there_is_no_import_cycle():
    assert circle(imports(PACKAGE)) is None


def test_a_cycle_through_an_import_inside_a_function_is_found(tmp_path):
    (tmp_path / "p").mkdir()
    (tmp_path / "p" / "a.py").write_text("from p import b")
    (tmp_path / "p" / "b.py").write_text("def f():\n    from p.a import x")
    assert circle(imports(tmp_path / "p")) == {"p.a", "p.b"}


def test_packages_import_only_from_lower_layers():
    edges = {
        (part_of(module), part_of(imported))
        for module, found in imports(PACKAGE).items()
        for imported in found
        if module != "ssatest"
    }
    assert ("cli", "engine") in edges
    assert not {
        (x, y) for x, y in edges if ORDER.index(x) > ORDER.index(y) or y in NEVER.get(x, ())
    }


def test_no_two_classes_share_a_name():
    """Skip the Windows modules, whose classes have the same names as the POSIX versions."""
    paths = (path for path in PACKAGE.rglob("*.py") if "windows" not in path.parts)
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("options", ["", "backend='python'", "profile=True"])
def test_the_library_loads_nothing_of_timing_or_results(options):
    code = f"import ssatest, sys; ssatest.square(3, {options}); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    parts = {name.split(".")[1] for name in done.stdout.split() if name.startswith("ssatest.")}
    assert "engine" in parts
    assert not parts & {"results", "routines", "harness", "experiments", "output", "cli"}
