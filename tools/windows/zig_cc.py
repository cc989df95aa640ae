"""Compile and link C for 64-bit Windows with PyPI's `ziglang`, from a command line like gcc's.

    python zig_cc.py -O2 -c mine.c -o mine.o
    python zig_cc.py -O2 -shared mine.c other.o -o mine.dll

`zig cc` would first compile MinGW's run-time library, which takes minutes, and its cache does not
work under Wine 8. So this calls the clang and the linker inside zig, and links against Windows' own
C library. A DLL made this way has no start-up code: it cannot have constructors, thread-local
variables or `printf`.
"""

import argparse
import importlib.util
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

# Helper functions that the compiler generates calls to, and that Windows does not provide.
RUNTIME = Path(__file__).with_name("runtime.c")
SYSTEM_LIBRARIES = ("ucrtbase", "kernel32")
PART_OF_THE_SYSTEM = ("m", "pthread", *SYSTEM_LIBRARIES)
LINKED_AS_THEY_ARE = (".o", ".obj", ".a", ".lib", ".dll")


def zig_folder() -> Path:
    spec = importlib.util.find_spec("ziglang")
    if spec is None or spec.origin is None:
        raise FileNotFoundError("the package ziglang is not installed")
    return Path(spec.origin).parent


def zig(*arguments: str | Path) -> None:
    program = zig_folder() / ("zig.exe" if os.name == "nt" else "zig")
    subprocess.run([program, *arguments], check=True)


def clang(*arguments: str | Path) -> None:
    library = zig_folder() / "lib"
    zig(
        *("clang", "--target=x86_64-windows-gnu", "-nostdinc", "-D__MSVCRT_VERSION__=0xE00"),
        *("-isystem", library / "include", "-isystem", library / "libc/include/any-windows-any"),
        *arguments,
    )


def import_library(definition: Path) -> Path:
    """Build the import library for the DLL that a .def file describes, and return its path."""
    library = definition.with_suffix(".lib")
    zig("dlltool", "-m", "i386:x86-64", "-d", definition, "-l", library)
    return library


def make_support(folder: Path) -> None:
    """Fill the folder with what every link needs: runtime.o and the system's import libraries."""
    clang("-O2", "-c", RUNTIME, "-o", folder / "runtime.o")
    mingw = zig_folder() / "lib/libc/mingw"
    for name in SYSTEM_LIBRARIES:
        template, definition = mingw / f"lib-common/{name}.def.in", folder / f"{name}.def"
        clang("-E", "-P", "-w", "-x", "c", "-I", mingw / "def-include", template, "-o", definition)
    # The stack probe, which MinGW's lists leave out.
    (folder / "ntdll.def").write_text("LIBRARY ntdll.dll\nEXPORTS\n__chkstk\n")
    for definition in list(folder.glob("*.def")):
        import_library(definition)


@contextmanager
def support() -> Iterator[list[Path]]:
    """Yield the paths of the files that `make_support` builds.

    If ZIG_CC_CACHE names a folder, the files are kept there for the next link.
    """
    cache = os.environ.get("ZIG_CC_CACHE")
    with TemporaryDirectory() as temporary:
        folder = Path(cache or Path(temporary, "support"))
        if not folder.exists():
            with TemporaryDirectory(dir=folder.parent) as beside:
                (new := Path(beside, "new")).mkdir()
                make_support(new)
                try:
                    new.rename(folder)
                except OSError:
                    if not folder.exists():  # if it exists, a parallel link created it first
                        raise
        yield [folder / "runtime.o", *sorted(folder.glob("*.lib"))]


def link(inputs: Sequence[Path], output: Path, *options: str) -> None:
    """Link with these options of lld-link. A DLL that marks no exports exports everything."""
    with support() as files:
        zig(
            *("lld-link", "-lldmingw", "-machine:x64", "-noimplib", f"-out:{output}"),
            # The compiler calls the stack probe by MinGW's name for it.
            *("-include:__chkstk", "-alternatename:___chkstk_ms=__chkstk"),
            *options,
            *inputs,
            *files,
        )


def link_dll(inputs: Sequence[Path], output: Path, *options: str) -> None:
    link(inputs, output, "-dll", "-noentry", *options)


def main(arguments: Sequence[str]) -> None:
    own = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    own.add_argument("-o", type=Path, required=True)
    own.add_argument("-l", action="append", default=[])
    own.add_argument("-L", action="append", default=[])
    if "-shared" not in arguments:
        return clang(*arguments)
    options, words = own.parse_known_args([word for word in arguments if word != "-shared"])
    sources = [word for word in words if word.endswith(".c")]
    inputs = [word for word in words if word.endswith(LINKED_AS_THEY_ARE)]
    flags = [word for word in words if word not in (*sources, *inputs)]
    inputs += [f"{name}.lib" for name in options.l if name not in PART_OF_THE_SYSTEM]
    with TemporaryDirectory() as folder:
        objects = [Path(folder, f"{number}.o") for number in range(len(sources))]
        for source, result in zip(sources, objects, strict=True):
            clang("-Qunused-arguments", *flags, "-c", source, "-o", result)
        paths = [f"-libpath:{path}" for path in options.L]
        return link_dll([*objects, *map(Path, inputs)], options.o, *paths)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    except FileNotFoundError as error:
        sys.exit(f"error: {error}")
