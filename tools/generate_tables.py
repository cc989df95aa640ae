"""Write the C kernels' constant tables from the readable Python: `make tables`."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

from ssatest.reference import ntt, toom

ALGORITHMS = Path(__file__).resolve().parent.parent / "algorithms"
LARGEST_ORDER = 32


def braces(values: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def header(source: str) -> str:
    return f"/* Written by tools/generate_tables.py from ssatest/reference/{source}. */\n"


def check_method(name: str, method: toom.Method) -> None:
    """Raise ValueError if the method breaks an assumption of algorithms/toom/toom.c."""
    if method.a_pieces < method.b_pieces:
        raise ValueError(f"{name} must cut the first operand into at least as many pieces")
    if any(0 in point and sum(point) != 1 for point in method.points):
        raise ValueError(f"{name} must write zero as 0/1 and infinity as 1/0")
    if max(method.d) * method.b_pieces >= 2**63:
        raise ValueError(f"{name} divides by {max(method.d)}, which is too large for a limb")


def toom_sizes() -> str:
    """Return the sizes that the C dimensions its arrays by, and checks against its own limits."""
    methods = toom.METHODS.values()
    points = max(len(method.points) for method in methods)
    pieces = max(method.a_pieces for method in methods if method.a_pieces == method.b_pieces)
    weight = max(sum(map(abs, row)) for method in methods for row in (*method.q_a, *method.r))
    return header("toom") + (
        f"\n#define TOOM_MAX_POINTS {points}\n"
        f"#define TOOM_MAX_EQUAL_PIECES {pieces}\n"
        "\n/* The largest sum of the magnitudes in a row of Q or R. */\n"
        f"#define TOOM_MAX_ROW_WEIGHT {weight}\n"
    )


def toom_matrix(name: str, method: toom.Method) -> str:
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
        check_method(name, method)
        if method.points not in matrices:
            matrices[method.points] = f"{name}_matrix"
            text += toom_matrix(matrices[method.points], method)
        fields = (method.a_pieces, method.b_pieces, "&" + matrices[method.points])
        entries += f"static const toom_method {name}_method = {braces(fields)};\n"
    return f"{text}\n{entries}"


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
        ALGORITHMS / "toom/sizes.h": toom_sizes(),
        ALGORITHMS / "ntt/primes.h": ntt_tables(),
    }


if __name__ == "__main__":
    for path, content in tables().items():
        path.write_text(content, encoding="ascii")
