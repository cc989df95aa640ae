"""Working plug-ins to start from. Those in Java, JavaScript and Go are also the peers."""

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


def text(language: str) -> str:
    """Return a template, with this system's name for a shared library in its commands."""
    source = BY_LANGUAGE[language].read_text(encoding="utf-8")
    return source.replace("mine.so", f"mine{libraries.SUFFIX}")
