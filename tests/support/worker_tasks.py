"""Tasks for a real worker, which must be able to import them."""

import ctypes
import os
import signal
import subprocess
import sys
import time

from ssatest.machine.system import processes


def stops_itself(status):
    with status.calling(0, 0.5):
        os.kill(os.getpid(), signal.SIGSTOP)
    return "done"


def hangs(status, first):
    with status.calling(0, 0.05, first=first):
        time.sleep(1000)


def error_mode(status):
    return ctypes.windll.kernel32.GetErrorMode()


def time_of_a_busy_child(status, seconds):
    before = processes.processor_seconds()
    code = f"import time\nwhile time.process_time() < {seconds}: pass"
    subprocess.run([sys.executable, "-IS", "-c", code], check=True)
    return processes.processor_seconds() - before
