"""Text for people, which can be shown in English or in Dutch.

Every sentence stands in the code, in English, as a `Message`. The catalogue `nl.po` has its Dutch.
A message is a `str` with the English as its value, so exceptions and stored files are English. It
also remembers its template and arguments, from which `say` builds it in another language. A plain
`str`, such as a path or a plug-in's own words, is never translated.

>>> error = ValueError(Message("cannot load {where}: {cause}", where="a.py", cause="memory"))
>>> str(error), say(reason(error), "nl")
('cannot load a.py: memory', 'kan a.py niet laden: memory')
"""

from ssatest.messages.text import (
    Figure,
    Language,
    Message,
    each,
    in_both,
    joined,
    listed,
    plural,
    printable,
    reason,
    say,
)

__all__ = [
    "Figure",
    "Language",
    "Message",
    "each",
    "in_both",
    "joined",
    "listed",
    "plural",
    "printable",
    "reason",
    "say",
]
