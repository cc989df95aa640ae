"""Runs whose every time is chosen, so that a test can work out the findings by hand."""

from datetime import datetime
from statistics import median

from fakes import Fake, header, plugin
from msgspec.structs import replace

from ssatest.results import events
from ssatest.results.cells import Series
from ssatest.results.run import Entry, Run

SQUARE = Series("square", "random")
COUNT = 21


def cell(name="a", seconds=1.0, bits=64, yardstick=None, **fields):
    """`seconds` is a list of samples, or one time that all of 21 samples have."""
    samples = tuple(seconds) if isinstance(seconds, list) else (seconds,) * COUNT
    usual = {"operation": "square", "input": "random", "rounds": tuple(range(len(samples)))}
    if yardstick:
        usual["yardsticks"] = (yardstick,) * len(samples)
    return events.Measurement(
        algorithm=name, bits=bits, seconds=median(samples), samples=samples, **usual | fields
    )


def curve(name, times, **fields):
    """Return cells at 64, 128, 256 ... bits. A time of None is left out."""
    return [cell(name, t, 64 << i, **fields) for i, t in enumerate(times) if t is not None]


def failed(name, bits, **fields):
    usual = {"operation": "square", "input": "random", "status": "wrong"}
    fault = events.Fault("value")
    return events.FailedMeasurement(algorithm=name, bits=bits, fault=fault, **usual | fields)


def run_of(*told, ours=(), plugins=(), facts=(), outcome="complete", **settings):
    routines = [*map(Fake, ours), *map(plugin, plugins)]
    first = replace(header(routines, **settings), **dict(facts))
    end = [events.Finished(outcome, 1.0, "run.log", "run.jsonl")] if outcome else []
    return Run(Entry(datetime(2026, 1, 1), event) for event in (first, *told, *end))
