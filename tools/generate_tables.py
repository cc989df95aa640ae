"""Write the C kernels' constant tables from the readable Python: `make tables`."""

import textwrap
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from ssatest.reference import ntt, toom, unit_circle

ALGORITHMS = Path(__file__).resolve().parent.parent / "algorithms"
LARGEST_ORDER = 32
LARGEST_FFT_ORDER = 43
# The length of a row of odd_roots. The C loads eight lanes from it, starting at an index below 7.
ODD_PERIOD = 14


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
    """Return toom/sizes.h, which the C uses to size its arrays and to check its own limits."""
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
        if name in ("toom3", "toom4"):  # their kernels have fixed sequences
            continue
        check_method(name, method)
        if method.points not in matrices:
            matrices[method.points] = f"{name}_matrix"
            text += toom_matrix(matrices[method.points], method)
        fields = (method.a_pieces, method.b_pieces, "&" + matrices[method.points])
        entries += f"static const toom_method {name}_method = {braces(fields)};\n"
    return f"{text}\n{entries}"


def balanced(x: int, p: int) -> int:
    """Return the number between -p/2 and p/2 that is congruent to x, for 0 <= x < p."""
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


def initializer(values: Iterable[object]) -> str:
    return (
        textwrap.fill(braces(values), 98, initial_indent=" " * 4, subsequent_indent=" " * 5) + ",\n"
    )


def split_parts(powers: Iterable[int], order: int) -> str:
    """Return a C initializer for powers of exp(2 pi i / order): real parts, then imaginary ones."""
    parts = zip(*(unit_circle.precise_root(power, order) for power in powers), strict=True)
    return initializer(braces(map(float, part)) for part in parts)


def high_and_low(x: Decimal) -> tuple[float, float]:
    """Return the double nearest to x, and a second double for what that rounding lost."""
    return float(x), float(x - Decimal(float(x)))


def fft_tables() -> str:
    binary = "".join(
        initializer(
            half for part in unit_circle.precise_root(1, 1 << e) for half in high_and_low(part)
        )
        for e in range(LARGEST_FFT_ORDER + 1)
    )
    leaves = "".join(
        split_parts((j * i for i in (0, 4, 2, 6, 1, 5, 3, 7)), 64) for j in range(1, 8)
    )
    odd = "".join(
        "   {\n"
        + "".join(split_parts(range(0, e * ODD_PERIOD, e), r) for e in range(1, r))
        + "   },\n"
        for r in (3, 5, 7)
    )
    return header("unit_circle.py") + (
        f"\n#define SQRT_HALF {float(unit_circle.precise_root(1, 8)[0])}\n"
        "\n/* The root of order 2^e: its real and its imaginary part, as two doubles each. */\n"
        f"static const double binary_roots[{LARGEST_FFT_ORDER + 1}][4] = {{\n{binary}}};\n"
        "\n/* Row j - 1 has the j-th powers of the roots of blocks 0 to 7. */\n"
        "static const struct {\n    _Alignas(64) double re[8], im[8];\n"
        f"}} leaf_roots[7] = {{\n{leaves}}};\n"
        "\n/* Entry [r / 2 - 1][e - 1] has the powers of exp(2 pi i e / r), for r = 3, 5, 7. */\n"
        f"typedef struct {{\n    double re[{ODD_PERIOD}], im[{ODD_PERIOD}];\n}} odd_powers;\n"
        f"\nstatic const odd_powers odd_roots[3][6] = {{\n{odd}}};\n"
    )


def tables() -> dict[Path, str]:
    return {
        ALGORITHMS / "toom/matrices.h": toom_tables(),
        ALGORITHMS / "toom/sizes.h": toom_sizes(),
        ALGORITHMS / "ntt/primes.h": ntt_tables(),
        ALGORITHMS / "fft/constants.h": fft_tables(),
    }


if __name__ == "__main__":
    for path, content in tables().items():
        path.write_text(content, encoding="ascii")
