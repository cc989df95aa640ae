"""Tasks for a real worker, which must be able to import them."""

import os
import signal
import time


def stops_itself(status):
    with status.calling(0, 0.5):
        os.kill(os.getpid(), signal.SIGSTOP)
    return "done"


def hangs(status, first):
    with status.calling(0, 0.05, first=first):
        time.sleep(1000)
