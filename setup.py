"""Build the C kernels, once for each instruction set. Everything else is in pyproject.toml."""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-madx"]
AVX512F = [*AVX2, "-mavx512f", "-mavx512dq"]

# The kernels' floating point is exact only if every operation is rounded just as it is written.
FLAGS = ["-std=c11", "-O2", "-g0", "-ffp-contract=off", "-fno-fast-math", "-fno-strict-aliasing"]
FLAGS += ["-fvisibility=hidden", "-pthread", "-Wall", "-Wextra"]


def kernel_sets() -> dict[str, list[str]]:
    """Return the flags of each set. Which one runs is decided at run time, in select.c."""
    if not sysconfig.get_platform().endswith("x86_64"):
        return {"portable": []}
    ifma = [] if "-DEMULATE_IFMA" in os.environ.get("CFLAGS", "") else ["-mavx512ifma"]
    return {"portable": [], "avx2": AVX2, "avx512f": AVX512F, "avx512": AVX512F + ifma}


class BuildKernels(build_ext):
    def build_extension(self, ext: Extension) -> None:
        def compile_set(name: str, flags: list[str]) -> str:
            [result] = self.compiler.compile(
                ["algorithms/kernel_set.c"],
                output_dir=str(Path(self.build_temp, name)),
                macros=[("KERNELS", name)],
                extra_postargs=FLAGS + flags,
            )
            return str(result)

        sets = kernel_sets()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            ext.extra_objects = list(pool.map(compile_set, sets, sets.values()))
        super().build_extension(ext)


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


native = Extension(
    "ssatest._native",
    sources=["algorithms/select.c", *files("ssatest/_binding", "*.c")],
    depends=files("algorithms", "*.[ch]") + files("ssatest/_binding", "*.h"),
    include_dirs=["algorithms"],
    extra_compile_args=FLAGS,
    extra_link_args=["-pthread"],
    libraries=["m"],
    # Without a compiler the package still installs, and runs on its Python backend.
    optional=not os.environ.get("SSATEST_REQUIRE_NATIVE"),
)

setup(ext_modules=[native], cmdclass={"build_ext": BuildKernels})
