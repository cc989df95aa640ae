"""Build the C kernels, once for each instruction set. Everything else is in pyproject.toml."""

import os
import platform
import re
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, pairwise
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError

# isort: split
from distutils.ccompiler import CCompiler, new_compiler  # setuptools provides these
from distutils.util import split_quoted


def read_flags(path: Path) -> dict[str, list[str]]:
    """Return the variables of a file of `NAME = words` lines, as make would expand them."""
    values: dict[str, str] = {}
    for name, words in re.findall(r"^(\w+) =(.*)$", path.read_text("ascii"), re.MULTILINE):
        values[name] = re.sub(r"\$\((\w+)\)", lambda match: values[match[1]], words)
    return {name: words.split() for name, words in values.items()}


FLAGS = read_flags(Path("algorithms/flags.mk"))
PLATFORM = sysconfig.get_platform()
KERNEL_SET = "algorithms/kernel_set.c"

# Flags from the user or from Python's own build that would choose instructions, change floating
# point, or let the linker mix the kernel sets. Every -m flag is dropped unless it is in HARMLESS.
UNWANTED = re.compile(
    r"""-m.* | -O.* | -flto.* | -ffp-.* | -fdenormal-fp-math.* | -fexcess-precision=.*
    | -f(fast-math | unsafe-math-optimizations | associative-math | reciprocal-math | approx-func
        | finite-math-only | single-precision-constant
        | no-signed-zeros | no-trapping-math | no-honor-nans | no-honor-infinities)""",
    re.VERBOSE,
)
HARMLESS = re.compile(
    r"""-m(64 | abi=.* | cmodel=.* | acosx?-version-min=.* | tls-dialect=.*
        | (no-)?omit-leaf-frame-pointer | backchain | branch-protection=.* | harden-sls=.*
        | indirect-branch.* | function-return=.* | retpoline | stack-protector-guard.*)""",
    re.VERBOSE,
)
# The word after each of these flags is meant for another program, so it is kept as it is.
PASSED_ON = ("-Xlinker", "-Xassembler", "-Xpreprocessor")
# These flags are dropped together with the word after them. -mllvm and -Xclang pass options past
# the compiler's driver. -arch is dropped because each processor that it names is built separately.
UNWANTED_PAIRS = ("-mllvm", "-Xclang", "-arch")

# Linking with a flag such as -ffast-math adds start-up code that sets flush-to-zero for the whole
# process. These flags undo that, in case such a flag is hidden in a response file or a wrapper.
LINK_FLAGS = ["-pthread", "-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"]


def without_unwanted(command: list[str]) -> list[str]:
    """Return a compiler or linker command without the flags in UNWANTED and UNWANTED_PAIRS."""
    kept, words = [], iter(command)
    for word in words:
        if word in PASSED_ON:
            kept += [word, *islice(words, 1)]
        elif word in UNWANTED_PAIRS:
            next(words, None)
        elif HARMLESS.fullmatch(word) or not UNWANTED.fullmatch(word):
            kept.append(word)
    return kept


def user_flags(*variables: str) -> list[str]:
    return [word for name in variables for word in split_quoted(os.environ.get(name, ""))]


def common_flags(processor: str) -> list[str]:
    """Return the flags that every C file is compiled with.

    The -g from Python's own build is cancelled, unless the user's flags ask for debug information.
    """
    debugged = any(word.startswith("-g") for word in user_flags("CFLAGS", "CPPFLAGS"))
    baseline = FLAGS.get(f"BASELINE_{processor}", [])
    return [*FLAGS["SHARED_FLAGS"], *baseline, *([] if debugged else ["-g0"])]


def named_processors(compiler: CCompiler) -> list[str]:
    """Return the processors that a macOS build names with -arch. A universal2 build names two."""
    if not PLATFORM.startswith("macosx"):
        return []
    words = user_flags("ARCHFLAGS") or [*compiler.compiler_so, *compiler.linker_so]
    return sorted({name for flag, name in pairwise(words) if flag == "-arch"})


def default_processor() -> str:
    """Return the processor that the compiler builds for when there is no -arch flag."""
    name = PLATFORM.rpartition("-")[2]
    return {"amd64": "x86_64", "universal2": platform.machine()}.get(name, name)


def sets_to_build(processors: list[str]) -> dict[str, list[str]]:
    """Return the kernel sets to build for each processor.

    By default these are all its sets. SSATEST_BUILD_SETS limits them to the sets that it names,
    plus `portable`.
    """
    possible = {name: FLAGS.get(f"SETS_{name}", ["portable"]) for name in processors}
    known = max(possible.values(), key=len)
    wanted = os.environ.get("SSATEST_BUILD_SETS", "").replace(",", " ").split() or known
    for name in wanted:
        if name not in known:
            raise SystemExit(f"SSATEST_BUILD_SETS names {name!r}; choose from {', '.join(known)}")
    return {
        processor: [name for name in sets if name in wanted or name == "portable"]
        for processor, sets in possible.items()
    }


class BuildKernels(build_ext):
    def windows_compiler(self) -> CCompiler:
        """Return the compiler for Windows, which is the clang inside zig.

        Microsoft's compiler lacks the extensions of C that the kernels use, and MinGW's gcc does
        not align the stack for AVX.
        """
        if PLATFORM != "win-amd64":
            raise PlatformError("on Windows the kernels need a Python for x86-64")
        zig_cc = [sys.executable, "tools/windows/zig_cc.py"]
        compiler = new_compiler(compiler="unix")
        # pyconfig.h defines MS_WIN64 only under Microsoft's compiler, so it is defined here.
        defines = ["-DMS_WIN64=", "-DNDEBUG"]
        library = f"python{sys.version_info.major}{sys.version_info.minor}"
        if sysconfig.get_config_var("Py_GIL_DISABLED"):
            defines.append("-DPy_GIL_DISABLED=1")
            library += "t"
        compiler.set_executables(
            compiler_so=[*zig_cc, *defines, *user_flags("CFLAGS", "CPPFLAGS")],
            linker_so=[*zig_cc, "-shared"],
        )
        compiler.set_include_dirs(self.include_dirs)
        compiler.set_library_dirs(self.library_dirs)
        compiler.set_libraries([library])
        return compiler

    def knows(self, flag: str) -> bool:
        """Return whether the compiler accepts this flag without an error or a warning about it."""
        command = [*self.compiler.compiler_so, flag, "-E", "-x", "c", os.devnull]
        try:
            done = subprocess.run(command, capture_output=True)
        except OSError:
            return False
        return done.returncode == 0 and flag.partition("=")[0].encode() not in done.stderr

    def set_flags(self, name: str) -> list[str]:
        """Return the compiler flags for the kernel set `name`."""
        flags = FLAGS[f"FLAGS_{name}"]
        if "-DEMULATE_IFMA" in self.compiler.compiler_so:
            flags = FLAGS.get(f"EMULATED_FLAGS_{name}", flags)
        narrow_moves = FLAGS["NARROW_MOVES_x86_64"] if "-mavx512f" in flags else []
        return flags + [flag for flag in narrow_moves if self.knows(flag)]

    def build_for(
        self, ext: Extension, processor: str, sets: list[str], target: list[str], output: str
    ) -> None:
        """Compile and link for one processor, which the flags in `target` select."""

        def compile_file(source: str, folder: str, macro: tuple[str, str], flags: list[str]) -> str:
            [result] = self.compiler.compile(
                [source],
                output_dir=str(Path(self.build_temp, processor, folder)),
                macros=[macro],
                include_dirs=ext.include_dirs,
                extra_postargs=[*target, *common_flags(processor), *flags],
            )
            return str(result)

        built_sets = ("BUILT_SETS", " ".join(f"X({name})" for name in sets))
        jobs = [(KERNEL_SET, name, ("KERNELS", name), self.set_flags(name)) for name in sets]
        jobs += [(source, "once", built_sets, []) for source in ext.sources]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(lambda job: compile_file(*job), jobs))
        self.compiler.link_shared_object(
            objects, output, libraries=ext.libraries, extra_postargs=[*target, *LINK_FLAGS]
        )

    def build_extension(self, ext: Extension) -> None:
        if PLATFORM.startswith("win"):
            self.compiler = self.windows_compiler()
        named = named_processors(self.compiler)
        self.compiler.compiler_so = without_unwanted(self.compiler.compiler_so)
        self.compiler.linker_so = without_unwanted(self.compiler.linker_so)
        self.compiler.force = True  # always recompile: file dates miss a change of sets or flags

        output, parts = self.get_ext_fullpath(ext.name), []
        for processor, sets in sets_to_build(named or [default_processor()]).items():
            part = str(Path(self.build_temp, f"{processor}.so")) if len(named) > 1 else output
            self.build_for(ext, processor, sets, ["-arch", processor] if named else [], part)
            parts.append(part)
        if len(parts) > 1:
            Path(output).parent.mkdir(parents=True, exist_ok=True)
            self.compiler.spawn(["lipo", "-create", *parts, "-output", output])


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


native = Extension(
    "ssatest._native",
    sources=["algorithms/select.c", *files("ssatest/_binding", "*.c")],
    depends=files("algorithms", "*.[ch]") + files("ssatest/_binding", "*.h"),
    include_dirs=["algorithms"],
    libraries=["m"],
    # Without a compiler the package still installs, and runs on its Python backend.
    optional=not os.environ.get("SSATEST_REQUIRE_NATIVE"),
)

setup(ext_modules=[native], cmdclass={"build_ext": BuildKernels})
