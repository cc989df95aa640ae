"""A made-up machine for `ssatest tune-k`, on which each routine's time is a formula."""

import random
from functools import cache

from fakes import InProcess

from ssatest.harness.worker.timing import Sample, SamplesTaken


class MadeUp(InProcess):
    """An executor that asks a formula, on a machine whose speed drifts from visit to visit."""

    def __init__(self, nanoseconds, drift=0.3):
        self.nanoseconds, self.drift, self.rng = cache(nanoseconds), drift, random.Random(1)
        self.visited = []

    def run(self, task, case, requests, turn, tidy):
        self.visited.append(case.lengths.a_bits)
        speed = self.rng.uniform(1 - self.drift, 1 + self.drift) / 1e9
        times = [speed * self.nanoseconds(request.routine, case.lengths) for request in requests]
        return SamplesTaken([Sample(t, yardstick=6e4 * speed) for t in times], None)
