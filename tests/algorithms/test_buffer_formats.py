"""Which item types the library accepts in a buffer of limbs."""

import array
import ctypes
import re

import numpy as np
import pytest
from support import mapped, needs_native

import ssatest

pytestmark = needs_native

DATA = bytes(range(200, 232))
NUMBER = int.from_bytes(DATA, "little")


class Pair(ctypes.Structure):
    _fields_ = (("low", ctypes.c_uint32), ("high", ctypes.c_uint32))


class Either(ctypes.Union):
    _fields_ = (("real", ctypes.c_double), ("pointer", ctypes.c_void_p))


def of_numpy(dtype):
    return lambda data: np.frombuffer(data, dtype).copy()


def of_ctypes(item):
    return lambda data: (item * (len(data) // ctypes.sizeof(item))).from_buffer_copy(data)


ACCEPTED = {
    "bytearray": bytearray,
    "mmap": mapped,
    "matrix": lambda data: of_numpy("u8")(data).reshape(2, -1),
    **{f"array {c}": lambda data, c=c: array.array(c, data) for c in "bBhHiIlLqQ"},
    **{
        f"view {c}": lambda data, c=c: memoryview(bytearray(data)).cast(c) for c in ("n", "@N", "c")
    },
    **{f"numpy {t}": of_numpy(t) for t in ("u8", "<i8", "i2", ">u1", "S1", "S16")},
    **{t.__name__: of_ctypes(t) for t in (ctypes.c_uint64, ctypes.c_int8, ctypes.c_char)},
}

# How to make the buffer, and what the message says that it holds.
REFUSED = {
    "array d": (lambda data: array.array("d", data), "items of format 'd'"),
    "float32": (of_numpy("f4"), "items of format 'f'"),
    "float16": (of_numpy("f2"), "items of format 'e'"),
    "complex": (of_numpy("c16"), "items of format 'Zd'"),
    "bool": (of_numpy("?"), "items of format '?'"),
    "object": (lambda data: np.full(len(data) // 8, None), "items of format 'O'"),
    "text": (lambda data: np.full(len(data) // 8, "ab"), "items of format '2w'"),
    "big-endian": (of_numpy(">u2"), "items of format '>H'"),
    "record": (of_numpy([("x", "u8")]), "items of format 'T{"),
    "void": (of_numpy("V8"), "items of format '8x'"),
    "c_double": (of_ctypes(ctypes.c_double), "items of format '<d'"),
    "pointer": (of_ctypes(ctypes.c_void_p), "items of format '<P'"),
    "big-endian ctypes": (of_ctypes(ctypes.c_uint64.__ctype_be__), "items of format '>Q'"),
    "structure": (of_ctypes(Pair), "items of format 'T{"),
    "union": (of_ctypes(Either), "structures"),
}


@pytest.mark.parametrize("make", ACCEPTED.values(), ids=ACCEPTED)
def test_integers_and_bytes_are_taken_as_limbs(make):
    square, product = make(bytes(64)), make(bytes(64))
    ssatest.square_into(square, make(DATA))
    ssatest.multiply_into(product, make(DATA), make(DATA))
    assert bytes(square) == bytes(product) == (NUMBER**2).to_bytes(64, "little")


@pytest.mark.parametrize("name", ["out", "a", "b"])
@pytest.mark.parametrize(("make", "holds"), REFUSED.values(), ids=REFUSED)
def test_other_item_types_are_refused_and_out_is_unchanged(make, holds, name):
    buffers = {"out": bytearray(2 * DATA), "a": DATA, "b": DATA}
    buffers[name] = make(bytes(buffers[name]))
    before = bytes(buffers["out"])
    message = f"{name} must hold little-endian integers or bytes, not {holds}"
    with pytest.raises(TypeError, match="^" + re.escape(message)):
        ssatest.multiply_into(*buffers.values())
    assert bytes(buffers["out"]) == before


@pytest.mark.parametrize("dtype", ["datetime64[s]", "timedelta64[s]"])
def test_items_that_have_no_format_are_refused(dtype):
    with pytest.raises(TypeError, match=r"^a must hold .* not items without a format"):
        ssatest.square_into(bytearray(64), np.zeros(4, dtype))
