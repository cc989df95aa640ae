"""The end of a run: its summary, and where the files are."""

from collections.abc import Iterator
from pathlib import PurePath

from ssatest.machine.system import shell
from ssatest.output.lines import Field, Line, Rule, Verbatim, notes
from ssatest.output.locale import Locale
from ssatest.output.narration import conclusions, demo, measuring, tuning, verifying
from ssatest.results.events import PEERS_ALWAYS_RESUMED, Event, Finished
from ssatest.results.run import Run

SUMMARIES = {"run": conclusions, "tune-k": tuning, "verify": verifying, "demo": demo}


def summary(run: Run, locale: Locale) -> Iterator[Line]:
    if part := SUMMARIES.get(run.header.command):
        yield from part.summary(run, locale)
    yield from notes(
        locale, f"outcome_{run.outcome}", "plain" if run.outcome == "complete" else "warning"
    )


def _resume_command(run: Run, results: str) -> str:
    plugins = (info for info in run.header.routines if info.kind == "plugin")
    options = [word for info in plugins for word in ("--plugin", f"{info.name}={info.source}")]
    peers = (info.name for info in run.header.routines if info.kind == "peer")
    if named := [name for name in peers if name not in PEERS_ALWAYS_RESUMED]:
        options += "--algorithms", ",".join(named)
    return shell.join(["ssatest", "run", "--resume", results, *options])


def unreported(run: Run, locale: Locale) -> Iterator[Line]:
    """Yield the sizes of a run that did not come to its end, from their samples so far."""
    if events := run.unreported():
        yield Rule()
        yield from notes(locale, "so_far", "warning")
    for event in events:
        yield from measuring.render(event, run, locale)


def render(event: Event, run: Run, locale: Locale) -> Iterator[Line]:
    if isinstance(event, Finished):
        yield from unreported(run, locale)
        yield from ending(event, run, locale)


def ending(event: Finished, run: Run, locale: Locale) -> Iterator[Line]:
    yield Rule()
    yield from notes(locale, "summary", "heading")
    yield from summary(run, locale)
    yield Field(locale("duration"), locale.duration(event.seconds))
    yield Rule()
    yield Verbatim(f"{locale('log_file')}: {event.log}")
    yield Verbatim(f"{locale('results_file')}: {event.results}")
    if event.outcome != "complete" and run.header.command == "run":
        yield from measuring.command_lines(
            "resume_command", _resume_command(run, event.results), locale
        )
    page = event.results.removesuffix(PurePath(event.results).suffix) + ".html"
    command = shell.join(["ssatest", "report", event.results, "--output", page])
    yield from measuring.command_lines("html_command", command, locale)
    yield from notes(locale, "logging_ended")
