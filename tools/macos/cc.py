"""Stand in for Apple's compiler on Linux, with the clang and the macOS headers of `ziglang`.

It takes the commands that setup.py gives for one `-arch`. It compiles without optimising, which
takes a quarter of the time, and stops at any warning.
"""

import subprocess
import sys
from pathlib import Path

import ziglang

ZIG = Path(ziglang.__file__).with_name("zig")
LIBRARY = ZIG.with_name("lib")


def command(words: list[str]) -> list[str | Path]:
    processor = words[words.index("-arch") + 1]
    if "-c" in words:
        headers = (LIBRARY / "include", LIBRARY / "libc/include/any-darwin-any")
        return [
            *(ZIG, "clang", f"--target={processor}-apple-macos11", "-nostdinc"),
            *(f"-isystem{folder}" for folder in headers),
            *(*words, "-O0", "-Werror"),
        ]
    return [
        *(ZIG, "build-lib", "-dynamic", "-lc", "-fno-compiler-rt", "-fno-ubsan-rt"),
        "-fallow-shlib-undefined",  # Python's functions
        *("-target", f"{processor.replace('arm64', 'aarch64')}-macos"),
        *(word for word in words if word.endswith(".o")),
        f"-femit-bin={words[words.index('-o') + 1]}",
    ]


if __name__ == "__main__":
    sys.exit(subprocess.run(command(sys.argv[1:])).returncode)
