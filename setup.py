"""Build the C kernels, once for each instruction set. Everything else is in pyproject.toml."""

import os
import re
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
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


# Flags from the user or from Python's own build that would choose instructions, change floating
# point, or let the linker mix the kernel sets. Of the -m flags only the harmless ones are known.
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
# The next word of each of these is meant for another program.
PASSED_ON = ("-Xlinker", "-Xassembler", "-Xpreprocessor")
# These reach past the compiler's driver, and go together with their next word.
INTERNAL = ("-mllvm", "-Xclang")

# At link time, these undo flags that would add start-up code that sets flush-to-zero for the whole
# process. They are for the case that such a flag is hidden in a response file or a wrapper script.
LINK_FLAGS = ["-pthread", "-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"]


def without_unwanted(command: list[str]) -> list[str]:
    """Return a compiler's or a linker's command without the flags that must not reach the C."""
    kept, words = [], iter(command)
    for word in words:
        if word in PASSED_ON:
            kept += [word, *islice(words, 1)]
        elif word in INTERNAL:
            next(words, None)
        elif HARMLESS.fullmatch(word) or not UNWANTED.fullmatch(word):
            kept.append(word)
    return kept


def common_flags() -> list[str]:
    """Return the flags for every file. Python's own -g is undone, but the user's is not."""
    given = f"{os.environ.get('CFLAGS', '')} {os.environ.get('CPPFLAGS', '')}".split()
    debugging = [] if any(word.startswith("-g") for word in given) else ["-g0"]
    baseline = FLAGS["BASELINE_x86_64"] if IS_X86_64 else []
    return [*FLAGS["SHARED_FLAGS"], *baseline, *debugging]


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
    def if_known(self, flags: list[str]) -> list[str]:
        """Return the flags if the compiler takes them, or else none."""
        command = [*self.compiler.compiler_so, *flags, "-E", "-x", "c", os.devnull]
        try:
            subprocess.run(command, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            return []
        return flags

    def build_extension(self, ext: Extension) -> None:
        self.compiler.compiler_so = without_unwanted(self.compiler.compiler_so)
        self.compiler.linker_so = without_unwanted(self.compiler.linker_so)
        common = common_flags()
        emulated = "-DEMULATE_IFMA" in self.compiler.compiler_so

        narrow_moves = self.if_known(FLAGS["NARROW_MOVES_x86_64"]) if IS_X86_64 else []

        def compile_set(name: str) -> str:
            flags = FLAGS[f"FLAGS_{name}"]
            if emulated:
                flags = FLAGS.get(f"EMULATED_FLAGS_{name}", flags)
            [result] = self.compiler.compile(
                ["algorithms/kernel_set.c"],
                output_dir=str(Path(self.build_temp, name)),
                macros=[("KERNELS", name)],
                extra_postargs=common + flags + (narrow_moves if "-mavx512f" in flags else []),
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
    extra_link_args=LINK_FLAGS,
    libraries=["m"],
    # Without a compiler the package still installs, and runs on its Python backend.
    optional=not os.environ.get("SSATEST_REQUIRE_NATIVE"),
)

setup(ext_modules=[native], cmdclass={"build_ext": BuildKernels})
