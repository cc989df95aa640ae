"""Reading the SSA demos back from a log, for `--replay`.

The log may come from ssatest or from the original program, SSAtest.exe, which calls these demos
"action 6" and "action 7". The log may be in Dutch or English.
"""

import re
from collections.abc import Iterator
from typing import Literal

from ssatest.results.claims import Claim, LoggedAction

TIME = re.compile(r"^\s*\d{1,2}[:.]\d\d[:.]\d\d(\s+|$)")
CAPTURED = re.compile(r"\x1b\[[0-9;]*m|\x00")  # colours and padding, from a terminal or an export
ACTION = re.compile(
    r"(?:actie|action|convolutie|convolution)\s*:\s*((?:a|nega)?cycli)|(?:actie|action)\s*:?\s*(\d+)",
    re.IGNORECASE,
)
CONVOLUTIONS: dict[str, Literal["acyclic", "cyclic", "negacyclic"]] = {
    "6": "acyclic",
    "7": "negacyclic",
    "acycli": "acyclic",
    "cycli": "cyclic",
    "negacycli": "negacyclic",
}
# A demo of a student's own numbers has its own names for the values. This maps them to the names
# that SSAtest.exe uses.
LESSON_NAMES = {
    "a": "input",
    "b": "input2",
    "M": "modulusN",
    "a^2": "SquareSSA",
    "a × b": "ProductSSA",
    "a^2 mod M": "SquareSSA_mod_modulusN",
    "a × b mod M": "ProductSSA_mod_modulusN",
}
VALUE = re.compile(
    r"(modulus|modulusN|ContLba|input2?|[abM]|a(?:\^2| [×x] b)(?: mod M)?"
    r"|(?:Square|Product)(?:Classic|SSA)(?:_mod_modulusN)?)\s*=(.*)"
)

# These patterns match the rows of the final sum in a log that ssatest wrote.
TERM = re.compile(r"(element \d+) +(\S+) +[×x] (\S+) *(?:=(.*))?")
TOTAL = re.compile(r"(s[ou]m)\b[^=]*=(.*)")
REDUCED = re.compile(r"mod ([^=]*)=(.*)")

# We have only a Dutch log of SSAtest.exe, so its English labels are matched loosely.
PARAMETERS = {
    "k": r"k\s*=",
    "elements": r"D\s*\(",
    "content": r"start.?content",
    "element_bits": r"grootte van|size of (one |an )?element|element size",
    "root": r"eenheids?wortel|root of unity",
    "base": r"grondtal|base \(",
    "input_bits": r"aantal bits input|input \(# bits\)|(number of|#) ?(input )?bits",
}


def _entries(text: str) -> Iterator[tuple[int, str]]:
    """Yield (line number, text) for each log entry, without its time of day.

    An entry is one line, plus any further lines over which a long number continues.
    """
    number, entry = 0, ""
    for index, line in enumerate(CAPTURED.sub("", text).split("\n"), start=1):
        stamped = TIME.match(line)
        if entry.endswith("\\") and "|" in entry:  # an element that is longer than a line
            entry = entry[:-1] + line[stamped.end() if stamped else 0 :].strip()
        elif (
            not stamped
            and VALUE.match(entry)
            and re.match(r"\s*($|[.,]|\w{1,3}([ .,]\w{3})*\s*$)", line)
        ):
            entry += line
        else:
            yield number, entry
            number, entry = index, line[stamped.end() if stamped else 0 :].strip()
    yield number, entry


def _integer(text: str) -> int | None:
    """Parse a decimal integer, ignoring spaces, points and commas. Return None if that fails."""
    digits = re.sub(r"[\s.,]", "", text)
    return int(digits) if re.fullmatch(r"-?[0-9]+", digits) else None


def _parameter(entry: str) -> tuple[str, int | None] | None:
    """Return the name and value of the SSA parameter in an entry, or None if there is none.

    The value is None if it cannot be read.
    """
    figure = re.search(r"[=:)\s]\s*(\d[\d\s.,]*)$", entry)
    for name, label in PARAMETERS.items():
        if re.match(label, entry, re.IGNORECASE) and not entry.endswith("/"):
            return name, _integer(figure[1]) if figure else None
    return None


def _figures(entry: str) -> dict[str, str]:
    """Return the computed numbers in a log entry, such as `{"SquareSSA": " 1 522 756"}`."""
    if value := VALUE.match(entry) or TOTAL.match(entry):
        return {LESSON_NAMES.get(value[1].replace(" x ", " × "), value[1]): value[2]}
    if reduced := REDUCED.match(entry):
        return {"modulusN": reduced[1], "mod": reduced[2]}
    if term := TERM.match(entry):
        element, coefficient, place, product = term.groups()
        return {element: coefficient} | ({f"{element} × {place}": product} if product else {})
    return {}


def read_actions(text: str) -> list[LoggedAction]:
    """Return each SSA demo in a log, with the values that the log claims for it."""
    actions: list[LoggedAction] = []
    current = None
    for line, entry in _entries(text):
        if action := ACTION.match(entry):
            convolution = CONVOLUTIONS.get((action[1] or action[2]).lower())
            current = LoggedAction(convolution, line) if convolution else None
            actions += [current] if current else []
        elif current is None:
            continue
        elif figures := _figures(entry):
            current.claims += [Claim(name, _integer(x), line) for name, x in figures.items()]
        elif "|" in entry:
            current.elements += [
                Claim("container", _integer(x), line) for x in entry.partition("|")[2].split()
            ]
        elif (parameter := _parameter(entry)) and not current.is_past_parameters:
            current.claims.append(Claim(*parameter, line))
    return actions
