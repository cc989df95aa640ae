"""Predicting how long a routine will take at a size, from the sizes that it has run.

A *place* is one size of one operation and one kind of input. A *cell* holds the samples of one
routine at one place. A routine's *conversion time* is the time that it spends loading its operands
and storing its result.
"""

from ssatest.experiments.run.state import Seconds, State
from ssatest.harness.forecast import GROWTH_SPAN, Forecast
from ssatest.results.cells import Place, Samples
from ssatest.routines.routine import Routine

# A routine's untimed conversions may take this many times as long as the cutoff.
CONVERSION_FACTOR = 10


def _known(state: State, place: Place, routine: Routine) -> list[tuple[int, Seconds]]:
    """Return up to two measured sizes, with their times, on which to base a forecast."""
    history = state.histories.get((place.series, routine.info.name))
    if not history or not (last := history.up_to(place.bits)):
        return []
    earlier = history.up_to(last[0] // GROWTH_SPAN)
    return [earlier, last] if earlier else [last]


def of_call(state: State, place: Place, routine: Routine) -> Forecast:
    """Return the forecast for a routine's timed call, based on the sizes up to `place`."""
    known = _known(state, place, routine)
    return Forecast(routine.info.exponent, [(bits, seconds.call) for bits, seconds in known])


def call_seconds(state: State, place: Place, routine: Routine) -> float:
    """Predict the seconds that one timed call of a routine takes at `place`."""
    return of_call(state, place, routine).seconds(place.bits)


def conversion_seconds(state: State, place: Place, routine: Routine) -> float:
    """Predict the seconds that a routine spends loading its operands and storing its result.

    These conversions are not part of the timed call. Return 0 if the routine has none.
    """
    known = _known(state, place, routine)
    history = [(bits, seconds.conversion) for bits, seconds in known if seconds.conversion]
    return Forecast(None, history).seconds(place.bits)


def _cost(call: float, conversion: float | None) -> float:
    """Return the larger of the call time and the conversion time divided by CONVERSION_FACTOR."""
    return max(call, (conversion or 0) / CONVERSION_FACTOR)


def cost(state: State, place: Place, routine: Routine) -> float:
    """Predict the seconds that are compared with the cutoff.

    The cost is the call's time, or the conversion time divided by CONVERSION_FACTOR, whichever is
    larger.
    """
    return _cost(call_seconds(state, place, routine), conversion_seconds(state, place, routine))


def cost_of(cell: Samples) -> float:
    """Return a cell's measured cost in seconds, which decides how many samples the cell gets."""
    return _cost(cell.least, cell.least_conversion)
