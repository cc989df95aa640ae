"""The default compiler and its flags, and advice on installing what each peer needs."""

import shutil
import sys
from importlib.util import find_spec

from ssatest.machine.installer import how_to_add
from ssatest.messages import Message

assert sys.platform == "win32"

PROGRAM_SUFFIX = ".exe"
LINKED_LIBRARIES: tuple[str, ...] = ()
LIBRARY_FLAGS: tuple[str, ...] = ("-shared",)
HOW_TO_INSTALL = {
    "compiler": how_to_add("ziglang"),
    "openssl": Message("put the folder of libcrypto-3-x64.dll on the PATH"),
    "libtommath": Message("put the folder of MinGW's libtommath.dll on the PATH"),
    "decimal": "winget install Python.Python.3.13",
    "java": "winget install Microsoft.OpenJDK.21",
    "node": "winget install OpenJS.NodeJS.LTS",
    "go": "winget install GoLang.Go",
}


def compiler(*, cpp: bool) -> list[str]:
    """Return the command of the first compiler that is installed.

    MinGW and Zig export every function from a DLL. Plain clang might not export them, so clang is
    tried last.
    """
    usual, gnu, clang = ("c++", "g++", "clang++") if cpp else ("cc", "gcc", "clang")
    if found := next(filter(shutil.which, (usual, gnu)), None):
        return [found]
    if find_spec("ziglang"):
        return [sys.executable, "-P", "-m", "ziglang", usual]
    return [clang if shutil.which(clang) else usual]
