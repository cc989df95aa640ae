"""Working plug-ins to start from. Those in Java, JavaScript and Go are also the peers."""

from pathlib import Path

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
