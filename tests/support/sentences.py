"""Finding English in the source that a user of the command line may see, and that has no Dutch."""

import ast
import re

from support import PACKAGE

from ssatest.cli import COMMANDS

TRANSLATED = ("Message", "template", "plural")
# These raise for the library's users, or for a mistake in our own code.
NOT_FOR_THE_COMMAND_LINE = re.compile(
    r"_library|engine/python_backend|reference/(?!ssa/layout)|routines/templates/"
    r"|machine/system/__init__|messages/dependencies|output/log_reader|output/report/spreadsheet"
)
# Text that looks like a sentence, and is none: code, commands, a protocol's words, and help.
NOT_A_MESSAGE = re.compile(
    r"(import|from|signed any-order|(apt|brew|pip|winget) install|xcode-select|ssatest) "
    r"|signed any-order$|Shadow bytes|File \"|n log n|Vendor ID$"
    r"|(load|store|libmpdec|python-flint)( \{\})+$"
    r"|bold |<meta |\(SSA\.|[\w ]*(seconden|minuten|uren|dagen)$"
    r"|\{\} (digits|primes|min)$|element \{\}$|upper left$"
    r"|pipx inject |static TLS"
    r"|that of the run$|all, unless|, or `memory`"
    r"|(Common|Other) options$| mod M$|Write a size in bits"
)
# Of the library, but in files that the command line uses too.
FOR_THE_LIBRARY = ("the profile {} is ignored", "an algorithm is named by a string")
PROSE = re.compile(r"[a-z]{2}[,:;]? [a-z{]|\} [a-z]{2}|[a-z]{3} [A-Z`'-]")


def _texts(node):
    """Yield each string in a piece of source, but not docstrings, help or messages."""
    match node:
        case ast.Expr(value=ast.Constant()) | ast.keyword(arg="help") | ast.Assert():
            pass
        case ast.Assign(targets=[ast.Name(id="GROUPS")]):  # the headings of a command's help
            pass
        case ast.Call(func=ast.Name(id=name)) if name in TRANSLATED:
            yield from (text for keyword in node.keywords for text in _texts(keyword))
        case ast.Constant(value=str(text)):
            yield text
        case ast.JoinedStr(values=parts):
            yield "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in parts)
        case _:
            yield from (text for child in ast.iter_child_nodes(node) for text in _texts(child))


def in_source(source):
    return {text for text in _texts(ast.parse(source)) if PROSE.search(text)}


def in_package():
    """Return each sentence that is no message, with a file that has it."""
    names = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    return {
        text: name
        for name, path in sorted(names.items())
        if not NOT_FOR_THE_COMMAND_LINE.match(name)
        for text in in_source(path.read_bytes())
        if not (NOT_A_MESSAGE.match(text) or text.startswith(FOR_THE_LIBRARY))
        if text not in COMMANDS.values()
    }
