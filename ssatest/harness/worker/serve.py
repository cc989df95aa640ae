"""The worker process itself: it does the tasks that it is sent, and never outlives its parent."""

from ssatest.harness.worker import float_state
from ssatest.harness.worker.call_status import CallStatus
from ssatest.machine.system import cores, processes


def main(connection: processes.Channel, status_descriptor: int) -> None:
    cores.keep_on_fast_ones()
    status = CallStatus(status_descriptor)
    status.watch_stack()
    try:
        _serve(connection, status)
    except (EOFError, ConnectionError):
        processes.leave()


def _serve(connection: processes.Channel, status: CallStatus) -> None:
    """Run each task that arrives, and send back its result or its exception."""
    while True:
        task, args, kwargs = connection.recv()
        try:
            result = task(status, *args, **kwargs)
            connection.send((None, result, float_state.changed_by()))
        except Exception as error:
            connection.send((error, None, float_state.changed_by()))
