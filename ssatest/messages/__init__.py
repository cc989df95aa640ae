"""Text for people, which can be shown in English or in Dutch.

Every sentence is written in the code, in English, as a `Message`. The catalogue `nl.po` holds the
Dutch translations. A message is a `str` whose value is the English text, so exceptions and stored
files are in English. A message also keeps its template and arguments, from which `say` builds the
text in another language. A plain `str`, such as a path or a plug-in's output, is never translated.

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
