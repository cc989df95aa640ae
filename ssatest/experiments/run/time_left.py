"""Estimating how long a run will still take, from its plan and its speed so far.

A *place* is one size of one operation and one kind of input. A *cell* holds the samples of one
routine at one place. A *sweep* is a pass over the sizes after the first pass. *Extra sweeps* follow
the planned sweeps while a result is unclear.
"""

from statistics import fmean

from ssatest.experiments.run import first_pass, forecasts, planner
from ssatest.experiments.run.state import State
from ssatest.harness.worker import timing
from ssatest.results.cells import Place, Samples

# No estimate is made until the run reaches this size, or a sixteenth of its largest size. At
# smaller sizes, fixed costs make the forecasts for the largest sizes worthless.
PREDICTIVE_BITS = 2**15
# The assumed overhead of a visit to a size, until the real overhead has been measured. The terms
# cover the round trip to the worker, and making and checking the operands.
VISIT_SECONDS, SECONDS_PER_BIT = 4e-3, 1e-9


def _sample_seconds(cell: Samples) -> float:
    """Estimate the seconds of one more sample, from the cell's mean time under the actual load."""
    later = cell.parts[1:] or cell.parts  # the first call may have been cold
    return fmean(timing.duration(part.seconds) for part in later)


def _samples_left(state: State, place: Place) -> list[tuple[int, float]]:
    """Return (planned samples left, seconds per sample) for each cell at a size."""
    rounds = planner.SAMPLING.rounds
    if state.cells.names(place):
        return [
            (max(rounds(forecasts.cost_of(cell)) - len(cell.parts), 0), _sample_seconds(cell))
            for cell in planner.open_cells(state, place).values()
        ]
    costs = sorted(forecasts.cost(state, place, r) for r in first_pass.able(state, place))
    kept = costs[:1] + [cost for cost in costs[1:] if cost <= state.schedule.cutoff]
    return [(rounds(max(cost, 1e-9)), timing.duration(cost)) for cost in kept]


def seconds_left(state: State) -> float | None:
    """Estimate the seconds that the run still needs. Return None if it is too early to tell."""
    schedule = state.schedule
    if state.sweep and state.sweep.limit and state.sweep.purpose == "gate":
        return state.sweep.limit.deadline - state.elapsed
    reached = max((place.bits for place in state.cells.open), default=0)
    if not schedule.places or reached < min(PREDICTIVE_BITS, schedule.places[-1].bits // 16):
        return None
    planned, one_sweep, is_unclear = 0.0, 0.0, False
    # The measured overhead divided by the assumed overhead, at the last size that has a
    # measurement.
    pace = 1.0
    for place in (place for place in schedule.places if first_pass.is_pending(state, place)):
        modelled = VISIT_SECONDS + SECONDS_PER_BIT * place.bits
        if measured := state.overheads.get(place):
            pace = max(fmean(measured), 0) / modelled
        left, cells = _samples_left(state, place), planner.open_cells(state, place)
        visits = max((count for count, _ in left), default=0)
        planned += visits * pace * modelled + sum(count * seconds for count, seconds in left)
        fast = [
            c for c in cells.values() if planner.SAMPLING.is_in_every_sweep(forecasts.cost_of(c))
        ]
        one_sweep += sum(map(_sample_seconds, fast)) + pace * modelled * bool(fast)
        # After only one or two samples nearly every winner is undecided, so that predicts nothing.
        is_telling = cells and all(len(c.parts) >= planner.SAMPLING.least for c in cells.values())
        if is_telling and not is_unclear and (names := planner.unclear(state, place, cells)):
            is_unclear = True
            one_sweep += sum(_sample_seconds(cells[n]) for n in names if cells[n] not in fast)
    return planned + (_extra_seconds(state, planned, one_sweep) if is_unclear else 0)


def _extra_seconds(state: State, planned: float, one_sweep: float) -> float:
    """Estimate the seconds of the extra sweeps, assuming that an unclear result stays unclear."""
    if limit := state.limits.get("extra"):
        allowed, count = limit.deadline - state.elapsed, limit.last_sweep - state.sweep_number
    else:
        allowed, count = planner.extra_seconds(state.elapsed + planned), planner.SAMPLING.sweeps
    return max(0, min(allowed, count * one_sweep))
