"""Planning the first pass: which routines get a sample at which size, and which are switched off.

A *forecast* predicts a routine's time from the sizes that the routine has run. The plan is based on
these forecasts. Every *sweep*, which is a later pass over the sizes, can improve them. A *probe* is
an unlogged timing that only serves to predict a routine's time at a larger size.

A routine that is predicted to be too slow or too large is *suspended*: it is switched off, but not
yet for good. A suspended routine comes back if it turns out to be much faster, which happens when
only its first calls were slow. Nothing here changes the state.
"""

from ssatest.engine.lengths import LIMB_BITS
from ssatest.experiments.run import forecasts
from ssatest.experiments.run.state import State
from ssatest.experiments.run.steps import Probe, Start
from ssatest.harness.memory_use import memory_needed
from ssatest.results.cells import Place
from ssatest.results.events import Suspended
from ssatest.results.samples import LONGEST
from ssatest.routines.routine import Routine

# If the next size is more than STRIDE times the last measured size, we first time the sizes
# between, in steps of that factor. These timings are called probes, and are not logged. Without
# probes, a routine could start a call whose duration cannot be predicted.
STRIDE = 4
FIRST_PROBE = 2**13
MOST_REPEATED_PROBES, LONGEST_REPEATED_SECONDS = 3, 2.0
COMES_BACK_AT = 0.5  # a routine comes back when its forecast is below this share of the cutoff


def is_pending(state: State, place: Place) -> bool:
    """Tell whether a size can still get samples."""
    fits = not state.shortage or place.bits < state.shortage.bits
    return fits and place not in state.cells.done


def able(state: State, place: Place) -> list[Routine]:
    """Return the routines that accept a size and were not switched off before that size."""

    def is_running(routine: Routine) -> bool:
        key = (place.series, routine.info.name)
        off = state.suspended.get(key)
        return place.bits < state.ended_from.get(key, place.bits + 1) and (
            off is None or off.bits >= place.bits
        )

    return list(filter(is_running, state.schedule.entrants(place.series.operation, place.bits)))


def waiting(state: State, place: Place) -> list[Routine]:
    """Return the routines that can take a size, and have no sample there yet."""
    started = state.cells.names(place)
    return [routine for routine in able(state, place) if routine.info.name not in started]


def _approach(state: State, place: Place) -> tuple[int, list[Routine]] | None:
    """Return the next smaller size to probe, and the routines that can safely run there.

    The sizes that can be probed are a factor of STRIDE apart. At a tiny size a routine's time may
    be all overhead, which makes its forecast far too high. Probes normally start at FIRST_PROBE
    bits or more. If the forecast makes that start look too slow, the routine is first probed at
    smaller sizes, which corrects the forecast.
    """
    limit = min(state.schedule.cutoff, 1) / STRIDE
    first = place._replace(bits=min(place.bits, STRIDE * FIRST_PROBE))
    last = {r: forecasts.of_call(state, place, r).last_bits for r in waiting(state, place)}
    far = [routine for routine in last if STRIDE * last[routine] < place.bits]
    sizes = (place.bits // STRIDE**power for power in range(20, 0, -1)) if far else ()
    for probe in (place._replace(bits=bits) for bits in sizes if bits >= LIMB_BITS):
        who = [
            routine
            for routine in able(state, probe)
            if routine in far and last[routine] < probe.bits
            if probe.bits >= FIRST_PROBE or forecasts.cost(state, first, routine) >= limit
            if forecasts.cost(state, probe, routine) < limit
        ]
        if who:
            return probe.bits, who
    return None


def _repeat(state: State, place: Place) -> tuple[int, list[Routine]] | None:
    """Return the size and the routine of a probe that should be repeated, or None.

    A routine that is still warming up has slow probes. If those probes switched the routine off, it
    would never get the sweeps that show its real speed.
    """
    for routine in (routine for routine in waiting(state, place) if routine.may_start_cold):
        key, forecast = (place.series, routine.info.name), forecasts.of_call(state, place, routine)
        if (
            0 < state.probes[key, forecast.last_bits] <= MOST_REPEATED_PROBES
            and key not in state.suspended
            and forecast.seconds(forecast.last_bits) < LONGEST_REPEATED_SECONDS
            and forecasts.cost(state, place, routine) > state.schedule.cutoff
        ):
            return forecast.last_bits, [routine]
    return None


def too_slow(state: State, place: Place, routine: Routine) -> Suspended:
    """Return the event that suspends a routine because its forecast exceeds the cutoff."""
    seconds = forecasts.call_seconds(state, place, routine)
    if converting := seconds < forecasts.cost(state, place, routine):
        seconds = forecasts.conversion_seconds(state, place, routine)
    name = routine.info.name
    return Suspended(*place.series, place.bits, name, "cutoff", min(seconds, LONGEST), converting)


def _start(state: State, index: int, place: Place) -> Start | None:
    """Decide which routines start at a size and which are suspended.

    If no routine has started at this size yet, start the fastest routine that fits in memory, even
    if it exceeds the cutoff. Return None if there is nothing to do.
    """
    schedule, untimed = state.schedule, waiting(state, place)
    lengths = schedule.lengths(place.series.operation, place.bits)
    kept = [routine for routine in able(state, place) if routine not in untimed]
    predicted = {routine: forecasts.cost(state, place, routine) for routine in untimed}
    ranked, suspended = sorted(untimed, key=predicted.__getitem__), []
    if not kept:
        fitting = (r for r in ranked if memory_needed(lengths, [r]) <= schedule.budget)
        kept.append(next(fitting, ranked[0]))
    for routine in (routine for routine in ranked if routine not in kept):
        was_off = (place.series, routine.info.name) in state.suspended
        if predicted[routine] > schedule.cutoff * (COMES_BACK_AT if was_off else 1):
            suspended += [] if was_off else [too_slow(state, place, routine)]
        elif memory_needed(lengths, [*kept, routine]) > schedule.budget:
            off = Suspended(*place.series, place.bits, routine.info.name, "memory")
            suspended += [] if was_off else [off]
        else:
            kept.append(routine)
    who = tuple(routine for routine in untimed if routine in kept)
    return Start(index, place, who, tuple(suspended)) if who or suspended else None


def next_step(state: State) -> Probe | Start | None:
    """Return the step for the smallest size at which a routine waits for its first sample."""
    places = state.schedule.places
    for index in range(state.frontier, len(places)):
        place = places[index]
        if not is_pending(state, place) or not waiting(state, place):
            continue
        if probe := _approach(state, place) or _repeat(state, place):
            return Probe(index, place, probe[0], tuple(probe[1]))
        if start := _start(state, index, place):
            return start
    return None
