"""Choosing a run's next step from its state. Nothing here changes the state or reads a clock.

A run makes a first pass up the sizes, and then the planned sweeps, which are further passes over
all sizes. Extra sweeps follow while a result is unclear. The sweeps for the gate come last. The
gate is the check of --fail-slower that a plug-in is not slower than the baseline.

A *place* is one size of one operation and one kind of input. A *cell* holds the samples of one
routine at one place. A *visit* takes one more sample of some routines at one place.
"""

from collections.abc import Callable, Iterator, Mapping

from ssatest.experiments.run import first_pass
from ssatest.experiments.run.forecasts import cost, cost_of
from ssatest.experiments.run.state import State
from ssatest.experiments.run.steps import Limit, Purpose, Step, Sweep, Visit
from ssatest.harness import sweeps
from ssatest.harness.sweeps import Sampling
from ssatest.results import events, gate, noise, ranking, samples
from ssatest.results.cells import Place, Rows, Samples, Series
from ssatest.results.ranking import Standing

SAMPLING = Sampling(seconds=0.3, least=3, sweeps=32)
LEAST_SECONDS = 1.0  # a shorter run could fall entirely within one burst of another program's load
# Extra sweeps may take this share of the run's time so far, or this many seconds if that is more.
EXTRA_SHARE, EXTRA_SECONDS = 0.1, 5.0
# A confidence interval is wide if its high end is more than this many times its low end.
WIDE = 1.25
GATE_SECONDS = 60.0  # the extra time that an undecided gate may take

Cells = Mapping[str, Samples]


def open_cells(state: State, place: Place) -> Cells:
    """Return the cells at a size that can still get samples, keyed by the routine's name."""
    cells = state.cells.open.get(place, {}) if first_pass.is_pending(state, place) else {}
    names = (routine.info.name for routine in first_pass.able(state, place)) if cells else ()
    return {name: cells[name] for name in names if name in cells}


def _all_open(state: State) -> Iterator[Samples]:
    """Yield every cell of the run that can still get samples."""
    return (cell for place in state.schedule.places for cell in open_cells(state, place).values())


def _stagger(state: State, place: Place) -> int:
    """Return an offset to the sweep number, which differs from one size to the next.

    A slow cell is timed in only some of the sweeps. The offset puts the slow cells of neighbouring
    sizes in different sweeps.
    """
    return 5 * state.schedule.position(place.bits)


def _sweep(
    state: State,
    purpose: Purpose,
    choose: Callable[[Place, Cells], list[str]],
    limit: Limit | None = None,
) -> Sweep:
    """Build the next sweep. `choose` returns the names of the routines to time at each place."""
    number = state.sweep_number + 1
    places = sweeps.in_order(state.schedule.places, number)
    chosen = (
        (place, choose(place, cells)) for place in places if (cells := open_cells(state, place))
    )
    return Sweep(number, purpose, tuple((p, tuple(names)) for p, names in chosen if names), limit)


def _next_visit(state: State) -> Visit | None:
    """Return the next visit of the current sweep, or None if the sweep is over."""
    if not state.sweep or (state.sweep.purpose == "gate" and _is_late(state, "gate")):
        return None
    for index in range(state.visits_made, len(state.sweep.visits)):
        place, names = state.sweep.visits[index]
        still_open = open_cells(state, place).keys() & names
        if who := tuple(r for r in state.schedule.routines if r.info.name in still_open):
            return Visit(index, place, who)
    return None


def _is_late(state: State, purpose: Purpose) -> bool:
    """Tell whether the deadline for sweeps with this purpose has passed."""
    return state.elapsed >= state.limits[purpose].deadline


# ---- The planned sweeps ----


def _planned_sweep(state: State) -> Sweep | None:
    """Return the next planned sweep, or None if every cell has its planned samples.

    A cell can fall behind if it started late or the run was resumed. The sweeps go on past the
    planned number until such a cell has caught up.
    """

    def behind(place: Place, cells: Cells) -> list[str]:
        number, stagger = state.sweep_number + 1, _stagger(state, place)
        due = {name: SAMPLING.planned(number, cost_of(c), stagger) for name, c in cells.items()}
        return [name for name, cell in cells.items() if len(cell.parts) < due[name]]

    if any(len(cell.parts) < SAMPLING.rounds(cost_of(cell)) for cell in _all_open(state)):
        return _sweep(state, "planned", behind)
    return None


# ---- Extra sweeps ----


def _is_wide(cell: Samples) -> bool:
    """Tell whether the confidence interval of a cell's time is wide.

    Return False while the cell has too few samples to judge.
    """
    time = samples.time_of(cell.measurement)
    return len(cell.parts) >= noise.ENOUGH_SAMPLES and time.high > WIDE * time.low


def unclear(state: State, place: Place, cells: Cells) -> list[str]:
    """Return the names of the routines that need more samples at a size.

    Include the fastest routine and its rivals while the winner is undecided. Also include any
    routine whose confidence interval is wide.
    """
    order = ranking.ranked(state.cells.row(place))
    undecided = [name for name, entry in order.items() if entry.standing is Standing.UNDECIDED]
    rivals = [name for name in (*undecided, next(iter(order))) if name in cells]
    wide = [name for name, cell in cells.items() if _is_wide(cell)]
    return list(dict.fromkeys([*(rivals if len(rivals) > 1 else ()), *wide]))


def extra_seconds(elapsed: float) -> float:
    """Return the time that extra sweeps may take, in a run that has taken `elapsed` so far."""
    return max(EXTRA_SECONDS, EXTRA_SHARE * elapsed)


def _extra_sweep(state: State) -> Sweep | None:
    """Return an extra sweep if a result is unclear or the run is too short, or else None.

    The sweep includes every fast cell, so that the machine's load affects the medians of all fast
    cells alike.
    """
    first = Limit(
        state.elapsed + extra_seconds(state.elapsed), state.sweep_number + SAMPLING.sweeps
    )
    limit, wanted = state.limits.get("extra", first), dict[Place, list[str]]()
    seconds_left = limit.deadline - state.elapsed if state.sweep_number < limit.last_sweep else 0
    for place in state.schedule.places:
        cells = open_cells(state, place)
        if seconds_left > 0 and cells and (names := unclear(state, place, cells)):
            needed = sum(cost_of(cells[name]) for name in names)
            if needed < seconds_left:
                wanted[place], seconds_left = names, seconds_left - needed

    def is_fast(cell: Samples) -> bool:
        return SAMPLING.is_in_every_sweep(cost_of(cell))

    def choose(place: Place, cells: Cells) -> list[str]:
        return [name for name, c in cells.items() if is_fast(c) or name in wanted.get(place, ())]

    is_too_short = state.elapsed < LEAST_SECONDS and any(map(is_fast, _all_open(state)))
    return _sweep(state, "extra", choose, limit) if wanted or is_too_short else None


# ---- The gate ----


def switched_off(state: State) -> list[events.SwitchedOff]:
    """Return a final `SwitchedOff` event for each routine that is still suspended.

    Update each routine's predicted time from all the samples taken so far.
    """
    found = []
    for (series, name), off in state.suspended.items():
        routine, place = state.schedule.routine(name), Place(series, off.bits)
        is_slow = off.reason == "cutoff" and cost(state, place, routine) > state.schedule.cutoff
        found.append((first_pass.too_slow(state, place, routine) if is_slow else off).confirmed())
    return found


def verdicts(state: State) -> list[events.Gate]:
    """Return the verdicts of --fail-slower on the samples so far."""
    if not gate.gated(state.header):
        return []
    tables: dict[Series, Rows] = {series: {} for series in state.schedule.series}
    for place in state.schedule.places:
        tables[place.series][place.bits] = state.cells.row(place)
    return list(gate.verdicts(state.header, tables, [*state.switched_off, *switched_off(state)]))


def _next_look(state: State) -> Limit | None:
    """Work out the gate's verdicts, and return how long to sweep before the next verdicts.

    Return None if every verdict is decided, or if the last sweeps added no samples.
    """
    last, count = state.limits.get("gate"), sum(len(cell.parts) for cell in _all_open(state))
    undecided = frozenset(
        (Series(verdict.operation, verdict.input), verdict.algorithm)
        for verdict in verdicts(state)
        if verdict.verdict == "undecided"
    )
    if not undecided or (last and last.samples == count):  # more sweeps would bring nothing
        return None
    deadline = last.deadline if last else state.elapsed + GATE_SECONDS
    stretch = max(SAMPLING.sweeps, state.sweep_number // 2)
    return Limit(deadline, state.sweep_number + stretch, undecided, count)


def _gate_sweep(state: State) -> Sweep | None:
    """Return a sweep of the baseline and of the plug-ins whose verdict is undecided.

    Return None if the time is up, or if more sweeps would not help.
    """
    current, baseline = state.limits.get("gate"), state.header.settings.baseline or ""
    if current and _is_late(state, "gate"):
        return None
    limit = current if current and state.sweep_number < current.last_sweep else _next_look(state)
    if not limit:
        return None

    def choose(place: Place, cells: Cells) -> list[str]:
        names = [name for name in cells if (place.series, name) in limit.undecided]
        if not names or baseline not in cells:
            return []
        slowest = max(cost_of(cells[name]) for name in (baseline, *names))
        is_due = SAMPLING.takes_part(state.sweep_number + 1, slowest, _stagger(state, place))
        return [baseline, *names] if is_due else []

    return _sweep(state, "gate", choose, limit)


def next_step(state: State) -> Step | None:
    """Return what the run does next, or None if it is finished."""
    step = _next_visit(state) or first_pass.next_step(state) or _planned_sweep(state)
    return step or ("gate" not in state.limits and _extra_sweep(state)) or _gate_sweep(state)
