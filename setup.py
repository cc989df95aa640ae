"""Build the C kernels, once for each instruction set. Everything else is in pyproject.toml."""

import os
import re
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


def read_flags(path: Path) -> dict[str, list[str]]:
    """Return the variables of a file of `NAME = words` lines, as make would expand them."""
    values: dict[str, str] = {}
    for name, words in re.findall(r"^(\w+) =(.*)$", path.read_text("ascii"), re.MULTILINE):
        values[name] = re.sub(r"\$\((\w+)\)", lambda match: values[match[1]], words)
    return {name: words.split() for name, words in values.items()}


FLAGS = read_flags(Path("algorithms/flags.mk"))
IS_X86_64 = sysconfig.get_platform().endswith("x86_64")


def sets_to_build() -> list[str]:
    """Return this platform's kernel sets, or `portable` and those in SSATEST_BUILD_SETS."""
    possible = FLAGS["SETS_x86_64"] if IS_X86_64 else ["portable"]
    wanted = os.environ.get("SSATEST_BUILD_SETS", "").replace(",", " ").split() or possible
    for name in wanted:
        if name not in possible:
            raise SystemExit(
                f"SSATEST_BUILD_SETS names {name!r}; choose from {', '.join(possible)}"
            )
    return [name for name in possible if name in wanted or name == "portable"]


class BuildKernels(build_ext):
    def build_extension(self, ext: Extension) -> None:
        common = [*FLAGS["SHARED_FLAGS"], "-g0"]
        emulated = "-DEMULATE_IFMA" in self.compiler.compiler_so

        def compile_set(name: str) -> str:
            flags = FLAGS[f"FLAGS_{name}"]
            if emulated:
                flags = FLAGS.get(f"EMULATED_FLAGS_{name}", flags)
            [result] = self.compiler.compile(
                ["algorithms/kernel_set.c"],
                output_dir=str(Path(self.build_temp, name)),
                macros=[("KERNELS", name)],
                extra_postargs=common + flags,
            )
            return str(result)

        sets = sets_to_build()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            ext.extra_objects = list(pool.map(compile_set, sets))
        ext.define_macros = [("BUILT_SETS", " ".join(f"X({name})" for name in sets))]
        ext.extra_compile_args = common
        self.force = True  # the dates of the files do not show that the sets or the flags changed
        super().build_extension(ext)


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


native = Extension(
    "ssatest._native",
    sources=["algorithms/select.c", *files("ssatest/_binding", "*.c")],
    depends=files("algorithms", "*.[ch]") + files("ssatest/_binding", "*.h"),
    include_dirs=["algorithms"],
    extra_link_args=["-pthread"],
    libraries=["m"],
    # Without a compiler the package still installs, and runs on its Python backend.
    optional=not os.environ.get("SSATEST_REQUIRE_NATIVE"),
)

setup(ext_modules=[native], cmdclass={"build_ext": BuildKernels})
