"""Finding the English sentences in the source that a user of the command line may get to see."""

import ast
import re
from itertools import product

from support import PACKAGE

from ssatest.cli import COMMANDS

# These raise for the library's users, or for a mistake in our own code.
NOT_FOR_THE_COMMAND_LINE = re.compile(
    r"_library|engine/python_backend|reference/(?!ssa/layout)|routines/templates/"
    r"|machine/system/__init__|output/(?!journal)"
)
# Text that looks like a sentence, and is none: code, commands, a protocol's words, and help.
NOT_A_MESSAGE = re.compile(
    r"(import|from ssatest|signed any-order|(apt|brew|pip|winget) install|xcode-select) "
    r"|signed any-order$|\(SSA\.|Shadow bytes|File \"|\{\} primes$"
    r"|[\w ]*(seconden|minuten|uren|dagen)$"
    r"|(ssatest|load|store|libmpdec|python-flint)( \{\})+$|from ssatest\."
    r"|cannot (write|write to the log folder|save the profile as)$"  # the start of one
    r"|that of the run$|all, unless|, or `memory`"
)
# Of the library, but in files that the command line uses too.
FOR_THE_LIBRARY = ("the profile {} is passed over", "an algorithm is named by a string")
PROSE = re.compile(r"[a-z]{2}[,:;]? [a-z{]|\} [a-z]{2}|[a-z]{3} [A-Z`'-]")


def shape(template):
    return re.sub(r"\{[^{}]*\}", "{}", template)


def _texts(node):
    """Return every text that an expression can give, with {} for what is not written out."""
    match node:
        case ast.Constant(value=str(text)):
            return [shape(text)]
        case ast.JoinedStr(values=parts):
            return ["".join(texts) for texts in product(*map(_texts, parts))]
        case ast.BinOp(op=ast.Add()):
            return [x + y for x, y in product(_texts(node.left), _texts(node.right))]
        case ast.IfExp():
            return _texts(node.body) + _texts(node.orelse)
    return ["{}"]


def _walk(node, inside_a_text=False):
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_help = isinstance(node, ast.keyword) and node.arg == "help"
    if is_docstring or is_help or isinstance(node, ast.Assert):
        return
    is_text = _texts(node) != ["{}"]
    if is_text and not inside_a_text:
        yield from _texts(node)
    for child in ast.iter_child_nodes(node):
        yield from _walk(child, is_text)


def in_source(source):
    """Return the shapes of its sentences. Docstrings and help are left out."""
    return {text for text in _walk(ast.parse(source)) if PROSE.search(text)}


def in_package():
    """Return the shape of each sentence, with a file that has it."""
    names = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    return {
        text: name
        for name, path in sorted(names.items())
        if not NOT_FOR_THE_COMMAND_LINE.match(name)
        for text in in_source(path.read_bytes())
        if not (NOT_A_MESSAGE.match(text) or text.startswith(FOR_THE_LIBRARY))
        if text not in COMMANDS.values()
    }
