"""What the property tests share. SSATEST_FUZZ=N turns them into a search through N random cases."""

import os

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

FUZZ = int(os.environ.get("SSATEST_FUZZ", "0"))

LANGUAGES = st.sampled_from(["en", "nl", "both"])


def seeded(examples):
    return settings(
        max_examples=FUZZ or examples,
        derandomize=not FUZZ,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def texts(*pieces):
    """Return any text, and text made of the pieces that a parser looks for."""
    return st.text() | st.lists(st.sampled_from(pieces), max_size=10).map("".join)


@st.composite
def edited(draw, text, insertions):
    """Return the text with a few stretches cut out or replaced."""
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.sampled_from([0, 1, 2, 5, 80, 1000]))
        text = text[:start] + draw(insertions) + text[end:]
    return text
