"""Ordinary failures as one line and exit status 1, not as a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from ssatest._files import BadFile
from ssatest.experiments.run.resume import CannotResume
from ssatest.harness.handle import WorkerLost
from ssatest.output.journal import CannotWrite
from ssatest.output.locale import printable
from ssatest.routines.protocol import CannotLoad


class CouldNotRun(click.ClickException):
    def __init__(self, message: object) -> None:
        super().__init__(printable(str(message)))


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except (BadFile, CannotLoad, CannotResume, CannotWrite, WorkerLost) as error:
        raise CouldNotRun(error) from None
    except MemoryError:
        raise CouldNotRun("there is not enough memory") from None
    except BrokenPipeError:  # click ends quietly on this one
        raise
    except OSError as error:
        raise CouldNotRun(
            f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error
        ) from None


@contextmanager
def usage(option: str | None = None) -> Iterator[None]:
    """Report a ValueError as bad usage, with exit status 2."""
    try:
        yield
    except BadFile:
        raise
    except ValueError as error:
        message = printable(str(error))
        raise (
            click.BadParameter(message, param_hint=f"'{option}'")
            if option
            else click.UsageError(message)
        ) from None
