"""Write the C kernels' constant tables from the readable Python: `make tables`."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

from ssatest.reference import ntt, toom

ALGORITHMS = Path(__file__).resolve().parent.parent / "algorithms"
LARGEST_ORDER = 32
ALL_ODD_PARTS = 1575  # as in algorithms/arithmetic/divide.c


def braces(values: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def header(source: str) -> str:
    return f"/* Written by tools/generate_tables.py from ssatest/reference/{source}. */\n"


def toom_matrix(name: str, method: toom.Method) -> str:
    if any(ALL_ODD_PARTS % (d // (d & -d)) for d in method.d):
        raise ValueError(f"the kernels cannot divide by all of {method.d}")
    rows = ",\n     ".join(braces(row) for row in reversed(method.r))
    return (
        f"\nstatic const toom_matrix {name} = {{\n"
        f"    {len(method.points)},\n"
        f"    {braces(braces(point) for point in method.points)},\n"
        f"    {braces(reversed(method.d))},\n"
        f"    {{{rows}}}}};\n"
    )


def toom_tables() -> str:
    text, entries = header("toom"), ""
    matrices: dict[tuple[toom.Point, ...], str] = {}
    for name, method in toom.METHODS.items():
        if method.points not in matrices:
            matrices[method.points] = f"{name}_matrix"
            text += toom_matrix(matrices[method.points], method)
        fields = (method.a_pieces, method.b_pieces, "&" + matrices[method.points])
        entries += f"    [{name.upper()}] = {braces(fields)},\n"
    calls = " \\\n".join(f"    X({name.upper()}, {name})" for name in toom.METHODS)
    return (
        f"{text}\nstatic const toom_method toom_methods[ALGORITHM_COUNT] = {{\n{entries}}};\n"
        f"\n#define TOOM_METHODS(X) \\\n{calls}\n"
    )


def balanced(x: int, p: int) -> int:
    return x - p if 2 * x > p else x


def ntt_tables() -> str:
    text = header("ntt.py") + (
        "\n/* Entry e is the root of unity of order 2^e. */\n"
        "static const struct {\n    uint64_t p;\n"
        f"    double roots[{LARGEST_ORDER + 1}], inverse_roots[{LARGEST_ORDER + 1}];\n"
        "} ntt_primes[2] = {\n"
    )
    for p in ntt.PRIMES:
        roots = [ntt.root_of_unity(1 << e, p) for e in range(LARGEST_ORDER + 1)]
        tables = (braces(balanced(pow(root, sign, p), p) for root in roots) for sign in (1, -1))
        indent = " " * 5
        lines = (
            textwrap.fill(t, 98, initial_indent=indent, subsequent_indent=indent + " ")
            for t in tables
        )
        text += f"    {{{p:#x},\n" + ",\n".join(lines) + "},\n"
    first, second = ntt.PRIMES
    inverse = balanced(pow(first, -1, second), second)
    return f"{text}}};\n\n/* Mod the second. */\n#define FIRST_PRIME_INVERSE ({inverse}.0)\n"


def tables() -> dict[Path, str]:
    return {
        ALGORITHMS / "toom/matrices.h": toom_tables(),
        ALGORITHMS / "ntt/primes.h": ntt_tables(),
    }


if __name__ == "__main__":
    for path, content in tables().items():
        path.write_text(content, encoding="ascii")
