"""The library is right in any floating-point state, and leaves that state as it found it."""

import ctypes
import ctypes.util
import platform
import random
import subprocess
import sys
from contextlib import contextmanager

import pytest

import ssatest

_native = pytest.importorskip("ssatest._native")

LIBM = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else ctypes.util.find_library("m"))
DEFAULT = _native.DEFAULT_FLOAT_STATE

# The bits that each state flips in _native.float_state(), and the constants of <fenv.h>.
if platform.machine() in ("x86_64", "AMD64"):
    FLIPPED = {
        "downward": 0x2000,
        "upward": 0x4000,
        "toward zero": 0x6000,
        "flush to zero": 0x8000,
        "denormals are zero": 0x40,
        "x87 single precision": DEFAULT & 0x300 << 32,
    }
    UNMASKED = 0x3F << 32 | 0x1F80
    FE_ROUNDINGS, FE_INEXACT, FE_ALL_EXCEPT = (0x400, 0x800, 0xC00), 0x20, 0x3D
    if sys.platform == "win32":
        FE_ROUNDINGS, FE_INEXACT, FE_ALL_EXCEPT = (0x100, 0x200, 0x300), 0x01, 0x1F
elif platform.machine() in ("aarch64", "arm64"):
    FLIPPED = {
        "upward": 1 << 22,
        "downward": 2 << 22,
        "toward zero": 3 << 22,
        "flush to zero": 1 << 24,
    }
    UNMASKED = 0x9F00
    FE_ROUNDINGS, FE_INEXACT, FE_ALL_EXCEPT = (1 << 22, 2 << 22, 3 << 22), 0x10, 0x1F
else:
    pytest.skip("the registers of this processor are not known", allow_module_level=True)

every_state = pytest.mark.parametrize("flipped", FLIPPED.values(), ids=FLIPPED)
A, B = (random.Random(bits).getrandbits(bits) for bits in (100_000, 70_000))
SQUARE, PRODUCT = A * A, A * B


@contextmanager
def state(flipped):
    _native.set_float_state(DEFAULT ^ flipped)
    try:
        yield
    finally:
        _native.set_float_state(DEFAULT)


def raise_flags(flags):
    if sys.platform == "win32":  # its feraiseexcept is in a header, and not in the library
        LIBM.fesetexceptflag(ctypes.byref(ctypes.c_ulong(flags << 24 | flags)), flags)
    else:
        LIBM.feraiseexcept(flags)


def limbs(x):
    return x.to_bytes((x.bit_length() + 63) // 64 * 8, "little")


def is_right(algorithm):
    square, product = bytearray(2 * len(limbs(A))), bytearray(2 * len(limbs(A)))
    ssatest.square_into(square, limbs(A), algorithm)
    ssatest.multiply_into(product, limbs(A), limbs(B), algorithm)
    return (
        ssatest.square(A, algorithm) == int.from_bytes(square, "little") == SQUARE
        and ssatest.multiply(A, B, algorithm) == int.from_bytes(product, "little") == PRODUCT
    )


@pytest.fixture(autouse=True)
def tunings_are_read():
    """Load the tunings before each test, because reading them raises floating-point flags."""
    assert all(map(is_right, ("auto", "ssa", "ntt", "fft")))


def native(algorithm, kernel_set):
    rows = ((384, "classic", 0, 444.5), (6144, "karatsuba", 0, 2713.1))
    tuning = (33, ((33, "karatsuba"),), (), 21.71, 0.01547, rows, 5)
    return _native.NativeMultiplier(kernel_set, algorithm, tuning, tuning, 0, ("", 0), 1)


@every_state
def test_every_algorithm_is_right_and_keeps_the_state(flipped):
    for algorithm in _native.ALGORITHMS:
        with state(flipped):
            assert is_right(algorithm), algorithm
            assert _native.float_state() == DEFAULT ^ flipped


@pytest.mark.parametrize("rounding", FE_ROUNDINGS)
def test_products_are_right_after_fesetround_and_keep_its_mode(rounding):
    with state(0):
        assert LIBM.fesetround(rounding) == 0
        before = _native.float_state()
        assert all(map(is_right, ("auto", "ssa", "ntt", "fft")))
        assert _native.float_state() == before != DEFAULT


@pytest.mark.parametrize("algorithm", ["ssa", "ntt", "fft"])
def test_threaded_squares_are_right_when_rounding_toward_zero(algorithm):
    a, prime = random.Random(1).getrandbits(6_000_000), 2**61 - 1
    with state(FLIPPED["toward zero"]):
        square = ssatest.square(a, algorithm, threads=2)
    assert square % prime == pow(a, 2, prime)


@pytest.mark.parametrize("raised", [0, FE_INEXACT, FE_ALL_EXCEPT])
@pytest.mark.parametrize("flipped", [0, FLIPPED["upward"]])
def test_the_exception_flags_stay_as_they_were(flipped, raised):
    with state(flipped):
        raise_flags(raised)
        assert all(map(is_right, ("auto", "ssa", "ntt", "fft")))
        assert LIBM.fetestexcept(FE_ALL_EXCEPT) == raised


def test_unmasked_exceptions_do_not_trap():
    """Use a separate process, because a trap would kill the test run."""
    program = f"""
import ssatest
from ssatest import _native

a, names = 3**60_000, _native.ALGORITHMS
usual = [ssatest.square(a, name) for name in names]
_native.set_float_state({DEFAULT ^ UNMASKED})
unmasked = [ssatest.square(a, name) for name in names]
_native.set_float_state({DEFAULT})
assert unmasked == usual == [a * a] * len(names)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@every_state
@pytest.mark.parametrize("kernel_set", _native.KERNEL_SETS)
def test_plans_and_timed_calls_ignore_and_keep_the_float_state(kernel_set, flipped):
    a = limbs(A)
    n = len(a) // 8
    for algorithm in ("karatsuba", "ssa", "ntt", "fft"):
        multiplier = native(algorithm, kernel_set)
        usual, out = multiplier.plan(n, n, True), bytearray(16 * n)
        with state(flipped):
            plan = multiplier.plan(n, n, True)
            multiplier.time(out, a, None, bytearray(8 * usual[1]), 2)
            assert LIBM.fetestexcept(FE_ALL_EXCEPT) == 0
            assert _native.float_state() == DEFAULT ^ flipped
        assert plan == usual
        assert bool(int.from_bytes(out, "little") == SQUARE), algorithm


def test_set_float_state_changes_how_arithmetic_rounds():
    one, tiny = 1.0, 2.0**-60
    assert _native.float_state() == DEFAULT
    with state(FLIPPED["upward"]):
        assert one + tiny > one
        assert _native.float_state() == DEFAULT ^ FLIPPED["upward"]  # though a flag is raised
    assert LIBM.fetestexcept(FE_ALL_EXCEPT) == 0
    assert one + tiny == one


@pytest.mark.parametrize("impossible", [-1, 2**64, 2**63, DEFAULT | 2**50])
def test_an_impossible_state_is_refused(impossible):
    with pytest.raises((ValueError, OverflowError)):
        _native.set_float_state(impossible)
    assert _native.float_state() == DEFAULT
