"""The compiler of the Windows build, and the helpers that replace its run-time library."""

import ctypes
import random
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="it makes DLLs")

SOURCE = """
#include <string.h>

typedef unsigned __int128 pair;

void divide(pair *out, const pair *in) {
    pair x, y, quotient, remainder;
    volatile pair again;
    memcpy(&x, in, sizeof x);
    memcpy(&y, in + 1, sizeof y);
    again = y; /* or the compiler would get the remainder from the quotient */
    quotient = x / y;
    remainder = x % again;
    memcpy(out, &quotient, sizeof x);
    memcpy(out + 1, &remainder, sizeof x);
}

int large_frame(int n) {
    volatile char frame[200000];
    frame[0] = frame[sizeof frame - 1] = (char)n;
    return frame[0] + frame[sizeof frame - 1];
}
"""


def compile_dll(source):
    pytest.importorskip("ziglang")
    Path("my code.c").write_text(source)
    command = [sys.executable, ROOT / "tools" / "windows" / "zig_cc.py", "-O2", "-shared"]
    return subprocess.run([*command, "my code.c", "-o", "my code.dll"], capture_output=True)


def test_a_dll_can_use_128_bit_division_and_large_stack_frames():
    done = compile_dll(SOURCE)
    assert done.returncode == 0, done.stderr
    library = ctypes.CDLL(str(Path("my code.dll").resolve()))
    assert library.large_frame(21) == 42

    rng, out = random.Random(1), ctypes.create_string_buffer(32)
    lengths = (1, 2, 32, 63, 64, 65, 96, 127, 128)
    numbers = [x for n in lengths for x in (2**n - 1, 2 ** (n - 1), rng.getrandbits(n) | 1)]
    for x in (0, *numbers):
        for y in numbers:
            library.divide(out, (x | y << 128).to_bytes(32, "little"))
            assert divmod(int.from_bytes(out.raw, "little"), 2**128) == (x % y, x // y)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("int f(void) { return }", b"my code.c:1"),
        ("int g(); int f() { return g(); }", b"symbol: g"),
    ],
)
def test_a_compile_or_link_error_is_shown_and_fails_the_build(source, message):
    done = compile_dll(source)
    assert done.returncode != 0
    assert message in done.stderr
    assert b"Traceback" not in done.stderr
