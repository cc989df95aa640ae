"""Reporting ordinary failures as a short message and an exit status, without a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from ssatest._files import BadFile, CannotWrite
from ssatest.experiments.run.resume import CannotResume
from ssatest.harness.handle import WorkerLost
from ssatest.harness.memory_use import CannotFit
from ssatest.messages import Message, dependencies, joined, reason
from ssatest.routines.routine import CannotLoad


class CouldNotRun(click.ClickException):
    """The command line was valid, but the command failed. The exit status is 1."""


@contextmanager
def explained() -> Iterator[None]:
    """Turn an expected failure, such as a bad file or a lack of memory, into CouldNotRun."""
    try:
        yield
    except (BadFile, CannotFit, CannotLoad, CannotResume, CannotWrite, WorkerLost) as error:
        raise CouldNotRun(reason(error)) from None
    except MemoryError:
        raise CouldNotRun(Message("there is not enough memory")) from None
    except BrokenPipeError:  # click handles this error by exiting quietly
        raise
    except OSError as error:
        place = error.filename and str(error.filename)
        raise CouldNotRun(joined(": ", (place, dependencies.os_error(error)))) from None


@contextmanager
def usage(option: str | None = None) -> Iterator[None]:
    """Report a ValueError as bad usage, with exit status 2.

    The message names `option`, if that is given. A BadFile error is passed on unchanged.
    """
    try:
        yield
    except BadFile:
        raise
    except ValueError as error:
        message = reason(error)
        raise (
            click.BadParameter(message, param_hint=f"'{option}'")
            if option
            else click.UsageError(message)
        ) from None
