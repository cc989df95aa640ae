"""The main loop of `ssatest run`: ask the planner for a step, run it, and record what happened.

A *fact* is anything that updates the run's state: an event, or an internal note such as the result
of an unlogged timing. The *gate* is the check of --fail-slower that a plug-in is not slower than
the baseline.
"""

from collections.abc import Iterator

from ssatest.experiments.run import planner, time_left
from ssatest.experiments.run.measuring import Measurer
from ssatest.experiments.run.schedule import Schedule
from ssatest.experiments.run.state import Fact, OutOfMemory, State, Visited
from ssatest.experiments.run.steps import Probe, Start, Step, Sweep
from ssatest.harness import sweeps
from ssatest.harness.handle import Executor
from ssatest.harness.memory_use import memory_needed
from ssatest.harness.worker import timing
from ssatest.messages import Message
from ssatest.results import events
from ssatest.results.cells import Series
from ssatest.results.events import Event, Header
from ssatest.results.run import Run

# The pause between two estimates of the time left. The pause grows with the number of sizes,
# because an estimate then takes longer.
ESTIMATE_SECONDS, ESTIMATE_SECONDS_PER_SIZE = 0.25, 2e-3


def timing_run(
    header: Header, schedule: Schedule, executor: Executor, earlier: Run | None = None
) -> Iterator[Event]:
    """Carry out a run, and yield its events.

    `earlier` is an interrupted run to resume. If it is given, go on from where that run stopped.
    """
    state, start = State(header, schedule), sweeps.clock()
    if earlier:
        for _, event in earlier.entries:
            state.note(event)
        start -= max((moment for t in earlier.timings for moment in t.moments), default=0)
    for fact in _facts(Measurer(state, executor, lambda: sweeps.clock() - start)):
        state.note(fact)
        if isinstance(fact, Event):
            yield fact


def _facts(measurer: Measurer) -> Iterator[Fact]:
    """Carry out the planner's steps until the run ends, and yield everything that happens.

    The caller must pass each fact to `State.note` before it asks for the next fact.
    """
    state, next_estimate = measurer.state, 0.0
    if not state.histories and (impossible := state.schedule.impossible_k()):
        yield impossible
    yield Visited(None, measurer.elapsed(), 0)
    while step := planner.next_step(state):
        state.begin(step)
        if not isinstance(step, Sweep) and state.elapsed >= next_estimate:
            yield _progress(state)
            pause = max(ESTIMATE_SECONDS, ESTIMATE_SECONDS_PER_SIZE * len(state.schedule.places))
            next_estimate = state.elapsed + pause
        timing_seconds = 0.0
        for fact in _carried_out(step, measurer):
            if isinstance(fact, events.Sampled):
                timing_seconds += sum(timing.duration(cell.seconds) for cell in fact.cells)
            yield fact
        yield Visited(step, measurer.elapsed(), timing_seconds)
    yield from _ending(state)


def _carried_out(step: Step, measurer: Measurer) -> Iterator[Fact]:
    """Carry out one step, and yield what happens."""
    schedule, planned = measurer.state.schedule, planner.SAMPLING.sweeps
    if isinstance(step, Sweep):
        # A short run or a gate can make thousands of extra passes, so only the 1st, 2nd, 4th, 8th
        # and so on are recorded.
        if step.visits and (step.number <= planned or (step.number - planned).bit_count() == 1):
            yield events.PassStarted(step.number + 1, planned + 1)
        return
    try:
        if isinstance(step, Probe):
            yield from measurer.probe(step.place._replace(bits=step.bits), step.who)
            return
        yield from step.suspended if isinstance(step, Start) else ()
        if step.who:
            yield from measurer.sample(step.place, step.who, first=isinstance(step, Start))
    except MemoryError:
        lengths = schedule.lengths(step.place.series.operation, step.place.bits)
        needed = memory_needed(lengths, step.who)
        yield OutOfMemory(events.MemoryLimit(step.place.bits, needed, schedule.budget))


def _progress(state: State) -> events.Progress:
    """Return the event that names the current pass and the time left."""
    number, planned = state.sweep_number + 1, planner.SAMPLING.sweeps + 1
    purpose = state.sweep.purpose if state.sweep else "planned"
    if purpose == "gate":
        activity = Message("Extra passes for --fail-slower")
    elif number > planned or purpose == "extra":
        activity = Message("Extra pass {number}", number=max(number - planned, 1))
    else:
        activity = Message("Pass {number} of {planned}", number=number, planned=planned)
    return events.Progress(activity, time_left.seconds_left(state), is_limit=purpose != "planned")


def _ending(state: State) -> Iterator[Event]:
    """Yield the run's closing events: the results, the gate's verdicts and any memory limit."""
    verdicts, off = planner.verdicts(state), planner.switched_off(state)
    for event in list(state.cells.closing_events()):
        yield event
        if isinstance(event, events.SizeStarted):
            size = (event.operation, event.input, event.bits)
            yield from (e for e in off if (e.operation, e.input, e.bits) == size)
    yield from (
        v for v in verdicts if (Series(v.operation, v.input), v.algorithm) not in state.judged
    )
    if shortage := state.shortage or state.schedule.first_shortage:
        yield shortage
