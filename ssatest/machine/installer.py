"""How to add a Python package to the environment that ssatest runs in."""

import sys
from pathlib import Path

from ssatest.messages import Message


def how_to_add(package: str) -> str:
    """Return advice on adding a package with the tool that installed ssatest: pipx, uv or pip."""
    if Path(sys.prefix, "pipx_metadata.json").exists():
        return f"pipx inject ssatest {package}"
    if Path(sys.prefix, "uv-receipt.toml").exists():
        return Message("install ssatest again with `uv tool install --with {name}`", name=package)
    return f"pip install {package}"
