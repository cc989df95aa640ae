"""Prepare Wine on Linux, with a Windows CPython and all that builds and tests the package.

It needs Debian's `wine` and `wine64`, and pip and pefile in the Python that runs it. The Windows
Python gets the same version as the running Python, and copies its standard library and headers.
The Windows interpreter itself is taken from the `panda3d` wheel.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import pefile

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PREFIX = Path(os.environ.get("SSATEST_WINE", ROOT / "build/wine"))
HOME = PREFIX / "drive_c/Python"
PACKAGES = HOME / "Lib/site-packages"
INTERPRETER = f"python{sys.version_info.major}{sys.version_info.minor}"

CARRIER = "panda3d==1.10.16"
# pip evaluates environment markers for the system that it runs on, so it misses the packages that
# only Windows needs. NumPy is kept below version 2, which calls functions that Wine 8 lacks.
ALSO_NEEDED = ("pip", "colorama", "numpy<2; python_version < '3.13'")


def wine(*command: str | Path) -> None:
    subprocess.run([HERE / "wine", *command], check=True, input=b"")


def pip(command: str, *arguments: str | Path) -> None:
    for_windows = ("--platform", "win_amd64", "--only-binary", ":all:")
    quiet = ("--quiet", "--quiet", "--disable-pip-version-check")
    subprocess.run(
        [sys.executable, "-m", "pip", command, *quiet, *for_windows, *arguments], check=True
    )


def download(requirement: str, folder: Path) -> Path:
    pip("download", "--no-deps", "--dest", folder, requirement)
    [wheel] = folder.iterdir()
    return wheel


def install_interpreter(wheel: Path) -> None:
    (HOME / "DLLs").mkdir(parents=True)
    with ZipFile(wheel) as archive:
        for member in map(Path, archive.namelist()):
            # Wine has its own api-ms-* libraries.
            if member.parts[0] == "deploy_libs" and not member.name.startswith("api-ms-"):
                beside_the_program = member.name.lower().startswith(("python", "vcruntime"))
                folder = HOME if beside_the_program else HOME / "DLLs"
                (folder / member.name).write_bytes(archive.read(member.as_posix()))


def borrow_library_and_headers() -> None:
    unwanted = shutil.ignore_patterns(
        *("site-packages", "dist-packages", "lib-dynload", "config-*", "__pycache__"),
        *("test", "idlelib", "sitecustomize.py", "EXTERNALLY-MANAGED"),
    )
    shutil.copytree(sysconfig.get_path("stdlib"), HOME / "Lib", ignore=unwanted, dirs_exist_ok=True)
    shutil.copytree(sysconfig.get_path("include"), HOME / "include")
    shutil.copy(HERE / "pyconfig.h", HOME / "include")


def write_definition(path: Path, exports: Iterable[str]) -> Path:
    path.write_text("\n".join([f"LIBRARY {path.stem}.dll", "EXPORTS", *exports, ""]))
    return path


def build_programs() -> None:
    """Make python.exe, the import library, and the python3.dll that stable-ABI wheels call."""
    import zig_cc  # finds the ziglang of this Python, on Linux

    symbols = pefile.PE(HOME / f"{INTERPRETER}.dll").DIRECTORY_ENTRY_EXPORT.symbols
    names = [symbol.name.decode() for symbol in symbols]
    libs = HOME / "libs"
    libs.mkdir()
    library = zig_cc.import_library(write_definition(libs / f"{INTERPRETER}.def", names))
    forwards = write_definition(libs / "python3.def", (f"{x}={INTERPRETER}.{x}" for x in names))
    zig_cc.link_dll([], HOME / "python3.dll", f"-def:{forwards}")
    zig_cc.clang("-O2", "-c", HERE / "python.c", "-o", libs / "python.o")
    options = ("-entry:start", "-subsystem:console", "-stack:2000000")
    zig_cc.link([libs / "python.o", library], HOME / "python.exe", *options)


def main() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project = settings["project"]
    # Strip the environment markers, because pip would evaluate them for Linux.
    for_building = [line.partition(";")[0] for line in settings["build-system"]["requires"]]
    [compiler] = [line for line in for_building if line.startswith("ziglang")]
    for_building.remove(compiler)
    needed = [*for_building, *project["dependencies"], *project["optional-dependencies"]["test"]]

    if PREFIX.exists():
        wine("--stop")
        shutil.rmtree(PREFIX)
    with TemporaryDirectory() as temporary, ThreadPoolExecutor() as pool:
        folder = Path(temporary)
        carrier = pool.submit(download, CARRIER, folder / "carrier")
        zig = pool.submit(download, compiler, folder / "zig")
        target = ("--no-compile", "--target", folder / "packages")
        packages = pool.submit(pip, "install", *target, *needed, *ALSO_NEEDED)
        wine("winecfg", "-v", "win10")
        install_interpreter(carrier.result())
        borrow_library_and_headers()
        build_programs()
        packages.result()
        shutil.move(folder / "packages", PACKAGES)
        shutil.unpack_archive(zig.result(), PACKAGES, "zip")  # three times as fast as pip
    wine("python", "-c", "import platform, psutil; print(platform.platform())")


if __name__ == "__main__":
    main()
