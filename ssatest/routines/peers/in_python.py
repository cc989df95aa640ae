"""The peers with a Python type: int, FLINT's fmpz and Decimal. Each is timed as `a * b`."""

import decimal
import importlib
import platform
from functools import cache

from ssatest import _library
from ssatest.engine import kernels
from ssatest.routines import shapes
from ssatest.routines.opened import Opened
from ssatest.routines.timers import PythonNumbers, operator_loop

SHAPE = "signed any-order"

# Python converts between int and Decimal in quadratic time, so longer numbers are split in two.
DIRECT_BITS, DIRECT_DIGITS = 2048, 512
_EXACT = decimal.Context(decimal.MAX_PREC, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])


def integers(operation: str) -> Opened:
    """Load the peer that multiplies Python's own ints."""
    claims, _ = shapes.parse(SHAPE, operation, shapes.PYTHON, "python-int")
    version = f"{platform.python_implementation()} {platform.python_version()}"
    return Opened(claims, numbers=PythonNumbers(operator_loop), version=version)


def flint(operation: str) -> Opened:
    """Load the FLINT peer, through the package python-flint."""
    module = importlib.import_module("flint")
    claims, _ = shapes.parse(SHAPE, operation, shapes.PYTHON, "flint")
    version = f"python-flint {module.__version__}"
    if library := getattr(module, "__FLINT_VERSION__", None):
        version = f"{library}, {version}"
    return Opened(claims, numbers=PythonNumbers(operator_loop, module.fmpz, int), version=version)


def decimals(operation: str) -> Opened:
    """Load the peer that multiplies Decimals, with enough precision to be exact."""
    claims, _ = shapes.parse(SHAPE, operation, shapes.PYTHON, "decimal")
    return Opened(
        claims,
        numbers=PythonNumbers(operator_loop, to_decimal, from_decimal),
        version=f"libmpdec {decimal.__libmpdec_version__}",
        context=lambda: decimal.localcontext(_EXACT),
    )


@cache
def _power_of_two(bits: int) -> decimal.Decimal:
    return _EXACT.power(2, bits)


@cache
def _power_of_ten(digits: int) -> int:
    if digits <= DIRECT_DIGITS:
        return int(10**digits)
    return _times(_power_of_ten(digits // 2), _power_of_ten(digits // 2))


def _times(a: int, b: int) -> int:
    """Multiply two ints, with our C kernels if they are available."""
    return _library.multiply(a, b) if kernels.HAVE_NATIVE else a * b


def _half(length: int) -> int:
    """Return the largest power of two below a length."""
    return 1 << (length - 1).bit_length() - 1


def to_decimal(x: int) -> decimal.Decimal:
    if x.bit_length() <= DIRECT_BITS:
        return decimal.Decimal(x)
    bits = _half(x.bit_length())
    high, low = to_decimal(x >> bits), to_decimal(x & (1 << bits) - 1)
    return _EXACT.fma(high, _power_of_two(bits), low)


def from_decimal(x: decimal.Decimal) -> int:
    def value(digits: str) -> int:
        if len(digits) <= DIRECT_DIGITS:
            return int(digits)
        low = _half(len(digits))
        return _times(value(digits[:-low]), _power_of_ten(low)) + value(digits[-low:])

    return value(f"{x.copy_abs():f}") * (-1 if x.is_signed() else 1)
