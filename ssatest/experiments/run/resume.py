"""Finding out whether an interrupted run can be finished here, and with which routines."""

from collections.abc import Sequence

from ssatest._files import BadFile
from ssatest.engine import kernels
from ssatest.experiments.header import describe_machine, recorded_tunings
from ssatest.experiments.run.schedule import routines_for
from ssatest.messages import Message
from ssatest.results.events import PEERS_ALWAYS_RESUMED, Header
from ssatest.results.jsonl import Saved
from ssatest.routines.peers import PEERS
from ssatest.routines.plugins import Plugin
from ssatest.routines.routine import Routine


class CannotResume(Exception):
    pass


def is_complete(saved: Saved) -> bool:
    """Tell whether a saved run has finished.

    Raise CannotResume if the file comes from a command other than `ssatest run`.
    """
    if (command := saved.run.header.command) != "run":
        raise CannotResume(
            Message(
                "{path} is from `ssatest {command}`; only a run can be resumed",
                path=saved.path,
                command=command,
            )
        )
    return saved.run.outcome == "complete"


def routines_of(
    saved: Saved, kernel_set: str, plugins: Sequence[Plugin], algorithms: Sequence[str]
) -> list[Routine]:
    """Return the routines of a saved run, built with the tuning that the run started with."""
    header, settings = saved.run.header, saved.run.header.settings
    _check_same_machine(header, kernel_set)
    _check_peers_named(header, algorithms)
    tunings = recorded_tunings(header, saved.path)
    try:
        routines = routines_for(settings, kernel_set, tunings, _same_plugins(header, plugins))
    except KeyError as error:
        raise BadFile(
            saved.path, Message("its header is damaged: {cause}", cause=str(error))
        ) from None
    if not (routines and settings.operations and settings.inputs):
        raise BadFile(
            saved.path, Message("its header is damaged: the settings name nothing to run")
        )
    return routines


def _check_same_machine(header: Header, kernel_set: str) -> None:
    """Refuse to resume on another machine or kernel set, whose times would not be comparable."""
    here = describe_machine()
    for field in ("architecture", "vendor", "family", "model", "stepping", "brand"):
        if (then := getattr(header.machine, field)) != (now := getattr(here, field)):
            raise CannotResume(
                Message(
                    "cannot resume: the run is from another machine ({field} was {then}, and "
                    "is {now} here)",
                    field=field,
                    then=then,
                    now=now,
                )
            )
    then, now = (header.kernels, header.kernel_revision), (kernel_set, kernels.revision(kernel_set))
    if then != now:
        was, here_is = (
            Message("{name} (revision {number})", name=name, number=revision)
            for name, revision in (then, now)
        )
        raise CannotResume(
            Message(
                "cannot resume: the run used the kernel set {then}, not {now}",
                then=was,
                now=here_is,
            )
        )


def _check_peers_named(header: Header, algorithms: Sequence[str]) -> None:
    """Check that the algorithms that the user has named match the run that is being resumed.

    The user must name the run's peers again, because a results file alone must not start a program
    or load a library. The peers in PEERS_ALWAYS_RESUMED need not be named. An algorithm that the
    run did not have is refused.
    """
    before = header.settings.algorithms
    needed = [name for name in before if name in PEERS and name not in PEERS_ALWAYS_RESUMED]
    if set(needed) - set(algorithms):
        raise CannotResume(
            Message(
                "cannot resume: name the run's peers again with --algorithms {names}",
                names=",".join(needed),
            )
        )
    if extra := [name for name in algorithms if name not in before]:
        raise CannotResume(
            Message("cannot resume: the run did not have {names}", names=", ".join(extra))
        )


def check_same_versions(header: Header, loaded: Sequence[Routine]) -> None:
    """Refuse to resume with another version of a routine. Older files record no versions."""
    before = {info.name: info.version for info in header.routines if info.claims}
    for info in (routine.info for routine in loaded):
        if (then := before.get(info.name, info.version)) != info.version:
            raise CannotResume(
                Message(
                    "cannot resume: {name} had version {then}, and now has {now}",
                    name=info.name,
                    then=then,
                    now=info.version,
                )
            )


def _same_plugins(header: Header, plugins: Sequence[Plugin]) -> list[Plugin]:
    """Return the plug-ins in the run's order. Raise CannotResume if they differ from the run's.

    The user must name the plug-ins again, because a results file never causes code to be loaded.
    """
    before = [info.name for info in header.routines if info.is_plugin]
    given = {plugin.name: plugin for plugin in plugins}
    if missing := [name for name in before if name not in given]:
        raise CannotResume(
            Message(
                "cannot resume: name the run's plug-ins again with --plugin: {names}",
                names=", ".join(missing),
            )
        )
    if extra := [name for name in given if name not in before]:
        raise CannotResume(
            Message("cannot resume: the run had no plug-in named {names}", names=", ".join(extra))
        )
    return [given[name] for name in before]
