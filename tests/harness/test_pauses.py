import threading
import time

import psutil
import pytest
from support import posix_only, wait_for
from worker_tasks import hangs, stops_itself

from ssatest.harness import pauses
from ssatest.harness.handle import FIRST_CALL, Worker
from ssatest.harness.pauses import Clocks
from ssatest.harness.worker.checked_call import RoutineFailed
from ssatest.results import events


@pytest.mark.parametrize(
    ("after", "seconds"),
    [
        (Clocks(0.05, 0.05, 0.05, False), 0),
        (Clocks(0.05, 0.05, 0, False), 0),
        (Clocks(4, 4, 0, False), 4),
        (Clocks(0.05, 3600, 0, False), 3600),
        (Clocks(4, 4, 3.9, False), 0),
        (Clocks(0.05, 0.05, 0, True), 0.05),
    ],
    ids=["working", "waiting", "both stopped", "asleep", "only we stopped", "only it stopped"],
)
def test_a_pause_is_not_mistaken_for_work(after, seconds):
    assert pauses.between(Clocks(0, 0, 0, False), after) == seconds


@pytest.fixture
def worker():
    with Worker() as started:
        yield started


@posix_only("SIGSTOP")
def test_a_worker_that_is_stopped_past_its_deadline_has_not_hung(worker):
    def resume():
        def stopped():
            return [p for p in psutil.Process().children() if p.status() == psutil.STATUS_STOPPED]

        wait_for(stopped)
        time.sleep(1)
        stopped()[0].resume()

    threading.Thread(target=resume).start()
    assert worker.run(stops_itself) == "done"
    assert [type(notice) for notice in worker.take_notices()] == [events.Paused]
    assert worker.take_notices() == []


@pytest.mark.parametrize(("first", "detail"), [(True, FIRST_CALL), (False, None)])
def test_a_real_hang_times_out_and_says_if_it_was_the_first_call(worker, first, detail):
    with pytest.raises(RoutineFailed) as failed:
        worker.run(hangs, first)
    assert failed.value.fault == events.Fault("timeout", detail=detail)
