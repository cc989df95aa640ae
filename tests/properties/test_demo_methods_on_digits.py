"""The methods on digits give the product, for any numbers in any base."""

from hypothesis import given
from hypothesis import strategies as st
from properties import seeded

from ssatest.experiments.demo import classic, karatsuba, toom
from ssatest.results import events

NUMBERS = st.integers(0, 10**7) | st.sampled_from([0, 1, 99999, 10**6, 2**16 - 1])


@seeded(40)
@given(NUMBERS, NUMBERS, st.sampled_from([2, 7, 10, 2**32]), st.integers(2, 4))
def test_the_product_is_right(a, b, base, ways):
    for told in (
        classic.events_of(base, a, b),
        karatsuba.events_of(base, None, a, b),
        toom.events_of(ways, "cook", base, a, b),
    ):
        *_, result, _, check = told
        assert int(result.hex, 16) == a * b
        assert isinstance(check, events.Agreement) and check.agrees
