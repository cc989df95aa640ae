"""The default compiler and its flags, and advice on installing what each peer needs."""

import sys

PROGRAM_SUFFIX = ""
LINKED_LIBRARIES = ("-lm",)

if sys.platform == "darwin":
    LIBRARY_FLAGS: tuple[str, ...] = ("-shared", "-fPIC")
    HOW_TO_INSTALL = {
        "compiler": "xcode-select --install",
        "openssl": "brew install openssl",
        "libtommath": "brew install libtommath",
        "decimal": "brew install python",
        "java": "brew install --cask temurin",
        "node": "brew install node",
        "go": "brew install go",
    }
else:
    LIBRARY_FLAGS: tuple[str, ...] = ("-shared", "-fPIC", "-fno-semantic-interposition")
    HOW_TO_INSTALL = {
        "compiler": "apt install build-essential",
        "openssl": "apt install openssl",
        "libtommath": "apt install libtommath1",
        "decimal": "apt install python3",
        "java": "apt install default-jdk-headless",
        "node": "apt install nodejs",
        "go": "apt install golang-go",
    }


def compiler(*, cpp: bool) -> list[str]:
    """Return the command of the usual compiler, which takes gcc's options."""
    return ["c++" if cpp else "cc"]
