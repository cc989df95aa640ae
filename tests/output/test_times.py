import pytest

from ssatest.output.locale import Locale
from ssatest.output.times import spread
from ssatest.results.events import Measurement


@pytest.mark.parametrize(
    ("samples", "shown"),
    [
        ((1.0,), ""),
        ((0.99, 1.0, 1.01), "±17%"),
        ((0.99, 1.0, 2.01), "±51%"),
        ((0.99, *[1.0] * 5, 1.01), "±1%"),
    ],
)
def test_a_few_samples_that_agree_get_no_narrow_interval(samples, shown):
    cell = Measurement(
        operation="square", input="random", bits=64, algorithm="ssa", status="ok",
        seconds=1.0, seconds_low=samples[0], seconds_high=samples[-1], samples=samples,
    )  # fmt: skip
    assert spread(cell, Locale("en")) == shown
