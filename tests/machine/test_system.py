"""The system package holds all system-specific code, and its POSIX and Windows versions agree.

Quoting for each shell is also tested here.
"""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import PACKAGE, WINDOWS

from ssatest.machine import system
from ssatest.machine.system import quoting, shell

SYSTEM = PACKAGE / "machine" / "system"
ONE_SYSTEMS_MODULES = {
    "fcntl", "resource", "termios", "pty", "pwd", "grp", "select", "msvcrt", "winreg", "_winapi",
    "ctypes.wintypes", "ctypes.util", "ssatest.machine.system.posix",
    "ssatest.machine.system.windows",
}  # fmt: skip
ONE_SYSTEMS_NAMES = re.compile(
    r"sys\.platform|os\.(name|uname|fork|killpg|fchmod|fchdir|pread|getuid|sched_\w+|O_BINARY)"
    r"|signal\.SIG(HUP|KILL|STOP|TSTP|QUIT|BREAK)|mmap\.(MAP|MADV|PROT)_\w+|shlex\.(join|quote)"
    r"|ctypes\.(windll|WinDLL|c_u?long)|time\.(monotonic|thread_time|process_time)(_ns)?"
)


def ties_to_a_system(source):
    """Return what the source uses that one system lacks, or that means something else there."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            names.add(f"{node.value.id}.{node.attr}")
        elif isinstance(node, ast.Constant) and str(node.value).startswith(("/proc/", "/dev/")):
            names.add(node.value)
    return {
        name
        for name in names
        if name in ONE_SYSTEMS_MODULES or ONE_SYSTEMS_NAMES.fullmatch(name) or name[0] == "/"
    }


def test_only_the_system_package_has_system_specific_code():
    outside = [path for path in PACKAGE.rglob("*.py") if SYSTEM not in path.parents]
    assert len(outside) > 100
    assert {p.name: ties for p in outside if (ties := ties_to_a_system(p.read_bytes()))} == {}


@pytest.mark.parametrize(
    "source",
    [
        "import fcntl",
        "def f():\n    from resource import getrlimit",
        "from ssatest.machine.system import windows",
        "x = sys.platform == 'linux'",
        "from time import monotonic",
        "open('/proc/self/status')",
    ],
)
def test_system_specific_code_would_be_detected(source):
    assert ties_to_a_system(source)


def face(path):
    """Return a module's public names, with the arguments of those that take any."""
    found = {}

    def read(nodes, prefix):
        for node in nodes:
            if isinstance(node, ast.FunctionDef):
                found[prefix + node.name] = ast.unparse(node.args)
            elif isinstance(node, ast.ClassDef):
                read(node.body, f"{node.name}.")
            elif isinstance(node, ast.If):
                read(node.body, prefix)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                found[prefix + ast.unparse(getattr(node, "target", None) or node.targets[0])] = None

    read(ast.parse(path.read_bytes()).body, "")
    return {name: arguments for name, arguments in found.items() if not name.startswith("_")}


@pytest.mark.parametrize("name", system.__all__)
def test_the_posix_and_windows_modules_have_the_same_functions(name):
    posix, windows = (face(SYSTEM / twin / f"{name}.py") for twin in ("posix", "windows"))
    assert posix == windows != {}


AWKWARD = ["plain", "", "a b", "C:\\My runs\\", "a&b|c>d", "2^20", "x,y", "it's", "$x", "é(1)"]


def test_quoted_arguments_pass_through_the_real_shell_unchanged(monkeypatch):
    if WINDOWS:
        monkeypatch.setattr(shell, "_users_shell", lambda: "cmd")
    Path("show.py").write_text(
        "import json, os, sys; print(json.dumps([os.environ['SSATEST_KERNELS'], *sys.argv[1:]]))"
    )
    words = [*AWKWARD, 'exec:"my program" x']
    line = shell.join([sys.executable, "-IS", "show.py", *words], {"SSATEST_KERNELS": "portable"})
    assert json.loads(subprocess.check_output(line, shell=True)) == ["portable", *words]


@pytest.mark.parametrize(
    ("word", "cmd", "powershell", "legacy"),
    [
        (r"m=C:\x\m.dll:f", *[r"m=C:\x\m.dll:f"] * 3),
        ("m.c:f,g", *['"m.c:f,g"'] * 3),
        ("a b\\", r'"a b\\"', '"a b\\"', r'"a b\\"'),
        ("it's $5", '"it\'s $5"', *["'it''s $5'"] * 2),
        ('x "y z"', '"x ""y z"""', "'x \"y z\"'", '\'x ""y z""\''),
        ("%PATH%", '""^%"PATH"^%""', *['"%PATH%"'] * 2),
    ],
)
def test_each_shell_of_windows_gets_its_own_quotes(word, cmd, powershell, legacy):
    assert quoting.for_cmd([word], {}) == cmd
    assert quoting.for_powershell([word], {}) == powershell
    assert quoting.for_powershell([word], {}, legacy=True) == legacy


def test_each_shell_sets_a_variable_in_its_own_way():
    lines = [f(["run"], {"K": "v"}) for f in (quoting.for_cmd, quoting.for_powershell)]
    assert lines == ['set "K=v" && run', "$env:K='v'; run"]


def test_only_the_value_of_a_variable_is_quoted_for_a_posix_shell():
    assert quoting.for_posix(["a b"], {"CFLAGS": "-O2 -g"}) == "CFLAGS='-O2 -g' 'a b'"
