import ctypes
import inspect
import os
import random
import shutil
import subprocess
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np
import pytest
from support import PACKAGE, mapped, needs_native

import ssatest
from ssatest import _library
from ssatest.engine import kernels, profiles

X = random.Random(1).getrandbits(64 * 40)
BYTES = X.to_bytes(320, "little")


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


@pytest.fixture(params=[pytest.param("native", marks=needs_native), "without the C build"])
def installation(request, monkeypatch, recwarn):
    monkeypatch.setattr(kernels, "HAVE_NATIVE", request.param == "native")
    _library._multiplier.cache_clear()
    yield
    _library._multiplier.cache_clear()


def test_the_public_interface_is_what_was_released():
    faces = {
        name: list(inspect.signature(getattr(ssatest, name)).parameters) for name in ssatest.__all__
    }
    assert faces == {
        "square": ["x", "algorithm", "threads", "backend", "profile"],
        "multiply": ["a", "b", "algorithm", "threads", "backend", "profile"],
        "square_into": ["out", "a", "algorithm", "k", "threads", "profile"],
        "multiply_into": ["out", "a", "b", "algorithm", "k", "threads", "profile"],
    }


def test_the_library_loads_no_command_line_or_plotting_package():
    code = "import ssatest, sys; ssatest.square(3); print(*sys.modules)"
    assert not {"click", "rich", "matplotlib", "psutil", "cpuinfo", "gmpy2"} & set(
        python(code).stdout.split()
    )


@pytest.mark.parametrize("backend", ["native", "python"])
@pytest.mark.parametrize("algorithm", ["auto", "Toom-3", "KLASSIEK", "ssa", "ntt", "toom42"])
def test_negative_numbers_and_zero_multiply_correctly(algorithm, backend):
    for a in (0, 1, -1, 2**63, -(2**64), X, -X):
        assert ssatest.square(a, algorithm, backend=backend) == a * a
        for b in (0, -3, 2**70, -X):
            assert ssatest.multiply(a, b, algorithm, backend=backend) == a * b


def test_integers_convert_at_every_bit_length():
    for bits in range(1000):
        for x in (2**bits - 1, -(2**bits)):
            product = ssatest.multiply(x, 1)
            assert (product, hash(product), product.bit_length()) == (x, hash(x), x.bit_length())


def test_any_object_with_an_index_method_is_accepted():
    assert (ssatest.square(True), ssatest.multiply(np.int64(-(2**62)), np.uint8(8))) == (
        1,
        -(2**65),
    )


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: ssatest.square(2.0), TypeError, "float"),
        (lambda: ssatest.multiply(2, "3"), TypeError, "str"),
        (lambda: ssatest.square(2, 3), TypeError, "named by a string"),
        (
            lambda: ssatest.square(2, "gmp"),
            ValueError,
            "unknown algorithm 'gmp'; choose from classic",
        ),
        (lambda: ssatest.square(2, backend="rust"), ValueError, "unknown backend"),
        (lambda: ssatest.square(2, threads=0), ValueError, "at least 1"),
        (
            lambda: ssatest.square_into(bytearray(640), BYTES, "ntt", 4),
            ValueError,
            "parameter of ssa",
        ),
        (lambda: ssatest.multiply_into(bytearray(640), BYTES, None), TypeError, "NoneType"),
    ],
)
def test_invalid_arguments_raise_errors_that_name_the_problem(call, error, text):
    with pytest.raises(error, match=text):
        call()


KINDS = {
    "bytearray": bytearray,
    "array": lambda data: array("Q", data),
    "numpy": lambda data: np.frombuffer(data, np.uint64).copy(),
    "numpy in two dimensions": lambda data: np.frombuffer(data, np.uint32).reshape(2, -1).copy(),
    "mmap": mapped,
    "unaligned": lambda data: memoryview(bytearray(b"x" + data))[1:],
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_any_buffer_type_is_accepted_and_spare_limbs_are_cleared(installation, kind):
    out = kind(b"\xff" * 656)
    ssatest.square_into(out, kind(BYTES))
    assert int.from_bytes(bytes(out), "little") == X * X
    ssatest.multiply_into(out, BYTES[:24], kind(BYTES), k=3)
    assert int.from_bytes(bytes(out), "little") == X % 2**192 * X
    ssatest.multiply_into(out, b"", BYTES)
    assert not any(bytes(out))


def test_bad_buffers_and_k_leave_the_output_alone(installation):
    out = bytearray(b"\x07" * 960)
    view = memoryview(out)
    for arguments, text in (
        ((view[:632], BYTES), "too short: it has 79 limbs and needs 80"),
        ((view[:640], view[632:952]), "overlaps"),
        ((out, BYTES[:12]), "12 bytes"),
        ((out, np.arange(8, dtype=np.uint64)[::2]), "not contiguous"),
        *(((out, BYTES, "ssa", k), "impossible.* 2 to") for k in (-1, 0, 1, 30, 2**70)),
    ):
        with pytest.raises(ValueError, match=text):
            ssatest.square_into(*arguments)
    with pytest.raises(TypeError, match="read-only"):
        ssatest.square_into(bytes(640), BYTES)
    assert out == b"\x07" * 960


@pytest.mark.parametrize("kind", ["f8", "f4", "c16", "O", "?", ">u8", ">i2", "U2", "u4,u4"])
def test_the_python_backend_refuses_buffers_of_unsupported_item_types(kind):
    into = _library._multiplier("auto", None, 1, "python", False).into
    odd, out = np.ones(64, kind), bytearray(b"\x07" * 4096)
    for name, arguments in (
        ("out", (odd, bytes(8), None)),
        ("a", (out, odd, None)),
        ("b", (out, BYTES, odd)),
    ):
        with pytest.raises(TypeError) as refusal:
            into(*arguments)
        assert str(refusal.value) == (
            f"{name} must hold little-endian integers or bytes, not items of format "
            f"'{memoryview(odd).format}'"
        )
    assert out == b"\x07" * 4096
    assert (odd == np.ones(64, kind)).all()


def test_buffers_of_any_integer_width_or_of_byte_strings_are_accepted(installation):
    arrays = [np.frombuffer(BYTES, kind) for kind in ("i1", "<u2", "i4", "i8", "S1", "S16")]
    c_arrays = [t.from_buffer_copy(BYTES) for t in (ctypes.c_uint64 * 40, ctypes.c_char * 320)]
    for a in (*arrays, *c_arrays):
        ssatest.square_into(out := bytearray(640), a)
        assert int.from_bytes(out, "little") == X * X


def test_profile_none_means_the_built_in_tuning(monkeypatch):
    asked = []
    real = profiles.for_library
    monkeypatch.setattr(profiles, "for_library", lambda *args: asked.append(args) or real(*args))
    _library._multiplier.cache_clear()
    assert (ssatest.square(3, profile=None), asked) == (9, [])
    assert (ssatest.square(3, profile=True), asked) == (9, [(kernels.choose("native"), None)])


@pytest.mark.parametrize("profile", [0, 1, 1.0, b"profile.json", [], np.True_], ids=repr)
def test_an_invalid_profile_argument_is_refused_despite_the_cache(profile):
    ssatest.square(3, "ssa", profile=bool(profile))
    with pytest.raises(TypeError, match="profile must be True, False, None or a path, not"):
        ssatest.square(3, "ssa", profile=profile)


@pytest.mark.parametrize(
    ("name", "warning", "logged"),
    [
        (
            f"_native{EXTENSION_SUFFIXES[0]}",
            "cannot load its C kernels (ImportError: ",
            "ImportError: ",
        ),
        (
            "_native.cpython-27-vax.so",
            "another Python or platform: _native.cpython-27",
            "-27-vax.so",
        ),
        ("nothing", "installed without its C kernels", "are missing from this installation"),
    ],
)
def test_the_warning_and_the_log_say_why_the_c_kernels_did_not_load(name, warning, logged):
    shutil.copytree(PACKAGE, "ssatest", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    Path("ssatest", name).write_text("no shared library")
    # Without `site`, so that an editable installation cannot supply its own extension.
    command = [sys.executable, "-S", "-c"]
    run = partial(
        subprocess.run,
        capture_output=True,
        text=True,
        check=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([".", *sys.path])},
    )
    done = run([*command, "import ssatest; print(ssatest.square(12))"])
    assert done.stdout == "144\n"
    assert warning in done.stderr
    run([*command, "from ssatest.cli import main; main()", "run", "--bits=64", "--algorithms=ssa"])
    [log] = Path("logs").glob("*.log")
    assert logged in log.read_text(encoding="utf-8")


def test_a_source_folder_that_hides_the_installation_is_named(monkeypatch):
    Path("algorithms").mkdir()
    Path("algorithms/kernel_set.c").touch()
    monkeypatch.setattr(kernels, "HAVE_NATIVE", False)
    monkeypatch.setattr("ssatest._library.__file__", str(Path("ssatest/_library.py").resolve()))
    with pytest.warns(RuntimeWarning, match="from its source folder.*--editable"):
        assert ssatest.square(X, "karatsuba", threads=19) == X * X


def test_the_library_warns_if_the_c_build_is_missing(monkeypatch):
    monkeypatch.setattr(kernels, "HAVE_NATIVE", False)
    with pytest.warns(RuntimeWarning, match="without its C kernels"):
        assert ssatest.square(X, "karatsuba", threads=17) == X * X


def test_the_c_build_is_there_where_it_is_required():
    assert kernels.HAVE_NATIVE or not os.environ.get("SSATEST_REQUIRE_NATIVE")


@needs_native
def test_calls_from_several_threads_do_not_interfere():
    numbers = [random.Random(i).getrandbits(100_000 + i) for i in range(16)]
    with ThreadPoolExecutor(4) as pool:
        squares = list(pool.map(ssatest.square, numbers, ["ssa", "ntt"] * 8))
    assert bool(squares == [x * x for x in numbers])


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="needs a working RLIMIT_AS")
def test_a_failed_allocation_is_a_memory_error():
    code = """if True:
        import resource, ssatest
        a, out = bytes(2**26), bytearray(2**27)
        ssatest.square(1)
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
        try:
            ssatest.square_into(out, a)
        except MemoryError as error:
            print(error)"""
    assert "could not allocate" in python(code).stdout


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="counts page faults and pages as Linux does")
def test_working_memory_is_kept_between_calls_up_to_its_cap():
    """The allocator is told to give back what is freed, and huge pages are switched off."""
    code = """if True:
        import ctypes, mmap, psutil, resource, ssatest
        ctypes.CDLL(None).prctl(41, 1, 0, 0, 0)
        def faults(bits):
            a, out = (mmap.mmap(-1, size) for size in (bits // 8, bits // 4))
            for buffer in (a, out):  # not from Python's allocator, which may keep what is freed
                while buffer.tell() < len(buffer):
                    buffer.write(b"c" * 1024)
            before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            ssatest.square_into(out, a)
            return (resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before) * PAGE >> 20
        PAGE = resource.getpagesize()
        faults(2**14)
        first, second, shorter = faults(2**24), faults(2**24), faults(2**22)
        before = psutil.Process().memory_info().rss
        huge, after_huge = faults(2**27), faults(2**24)
        print(first, second, shorter, huge, after_huge)
        print(psutil.Process().memory_info().rss - before >> 20)"""
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment)
    first, second, shorter, huge, after_huge, grown = map(int, printed.split())  # in MiB
    assert (first > 8, huge > 64) == (True, True)
    assert (second, shorter, after_huge) == (0, 0, 0)
    assert grown < 4


@needs_native
@pytest.mark.skipif(sys.platform != "linux", reason="forks while a thread runs")
def test_a_child_that_is_forked_during_a_product_multiplies_too():
    code = """if True:
        import os, random, signal, ssatest, threading
        ssatest.square(1)  # the first call imports modules, and no import survives a fork
        x, stop = random.getrandbits(200_000), threading.Event()
        square = x * x
        def keep_busy():
            while not stop.is_set():
                assert ssatest.square(x) == square
        thread = threading.Thread(target=keep_busy)
        thread.start()
        statuses = set()
        for _ in range(20):
            if (child := os.fork()) == 0:
                signal.alarm(5)
                os._exit(7 if ssatest.square(x) == ssatest.multiply(x, x) == square else 1)
            statuses.add(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        stop.set()
        print(statuses)"""
    assert python(code).stdout.strip() == "{7}"


@needs_native
def test_the_first_products_of_a_process_are_thread_safe():
    """The threads race to build the FFT's table of roots.

    On a free-threaded Python, the GIL must stay off and there must be no warning.
    """
    code = """
import random, ssatest, sys, sysconfig, threading
from concurrent.futures import ThreadPoolExecutor
start, numbers = threading.Barrier(8), [random.getrandbits(9000 << i) for i in range(8)]
ssatest.square(3)
def is_right(x):
    start.wait()
    return all(ssatest.square(x, name) == x * x for name in ("fft", "ssa", "ntt"))
assert all(ThreadPoolExecutor(8).map(is_right, numbers))
assert not sysconfig.get_config_var("Py_GIL_DISABLED") or not sys._is_gil_enabled()
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)
