# A plug-in for ssatest, with a number type of its own. Save it as mine.py, and run:
#
#     ssatest verify --plugin mine=mine.py:square,multiply
#     ssatest run --algorithms auto --plugin mine=mine.py:square --max-bits 65536
#
# Only square and multiply are timed. If they work on ints, leave out the load and the store.

# What it takes. Other words: min-bits=N, max-bits=N, bits=N, version=TEXT.
ssatest_shape = "format=1 signed any-order"


class Number:
    """Put your own type here."""

    def __init__(self, negative: bool, magnitude: int) -> None:
        self.negative, self.magnitude = negative, magnitude


def ssatest_load(x: int) -> Number:
    return Number(x < 0, abs(x))


def ssatest_store(x: Number) -> int:
    return -x.magnitude if x.negative else x.magnitude


def square(a: Number) -> Number:
    return Number(False, a.magnitude * a.magnitude)


def multiply(a: Number, b: Number) -> Number:
    return Number(a.negative != b.negative, a.magnitude * b.magnitude)
