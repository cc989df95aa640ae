"""Working plug-ins to start from. The Java, JavaScript and Go templates also serve as peers."""

import re
from pathlib import Path

from ssatest.machine.system import libraries

_FILES = {
    "c": "mine.c",
    "c++": "mine.cpp",
    "rust": "mine.rs",
    "python": "mine.py",
    "java": "Mine.java",
    "node": "mine.cjs",
    "go": "mine.go",
}
BY_LANGUAGE = {language: Path(__file__).with_name(name) for language, name in _FILES.items()}


# Go's time.Now moves in steps of up to 16 ms on Windows, and one Go file cannot serve both systems.
_GO_CLOCK = re.compile(r"// On Windows this clock.*?func nanoseconds.*?\n", re.DOTALL)
_GO_CLOCK_ON_WINDOWS = """\
// Go's time.Now is too coarse on Windows, so this reads the performance counter.
var (
\tkernel32  = syscall.NewLazyDLL("kernel32.dll")
\tcounter   = kernel32.NewProc("QueryPerformanceCounter")
\tperSecond = read(kernel32.NewProc("QueryPerformanceFrequency"))
\tepoch     = read(counter)
)

func read(function *syscall.LazyProc) (value int64) {
\tfunction.Call(uintptr(unsafe.Pointer(&value)))
\treturn value
}

func nanoseconds() int64 { return int64(float64(read(counter)-epoch) * 1e9 / float64(perSecond)) }
"""


def text(language: str, library_suffix: str = libraries.SUFFIX) -> str:
    """Return the source of a template, adapted to an operating system.

    `library_suffix`, such as ".so" or ".dll", identifies the system. The default is this system.
    """
    source = BY_LANGUAGE[language].read_text(encoding="utf-8")
    if language == "go" and library_suffix == ".dll":
        source = _GO_CLOCK.sub(_GO_CLOCK_ON_WINDOWS, source)
        source = source.replace('\t"time"\n', '\t"syscall"\n\t"unsafe"\n')
    return source.replace("mine.so", f"mine{library_suffix}")
