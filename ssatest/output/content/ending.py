"""The answer (the closing summary) of any command, and suggestions for what to do next."""

from collections.abc import Iterator
from pathlib import Path, PurePath

from ssatest.machine.system import shell
from ssatest.messages import Message, figures
from ssatest.output.content import demo, notices, run_answer, tune_answer, verifying
from ssatest.output.document import Block, Commands, Group, Verbatim
from ssatest.results import events
from ssatest.results.events import PEERS_ALWAYS_RESUMED, Header
from ssatest.results.findings import (
    DemoFindings,
    Findings,
    TimingFindings,
    TuningFindings,
    VerifyFindings,
)
from ssatest.results.findings.papers import ORIGINAL

OUTCOMES = {
    "complete": Message("Calculation complete"),
    "interrupted": Message("Calculation interrupted"),
    "stopped": Message("Calculation stopped early"),
    "cut_short": Message("The results file is cut short"),
}


def _unfinished(found: Findings) -> Iterator[Block]:
    """Yield a warning if the run was interrupted, was killed or reached the memory limit."""
    limits = found.run.all(events.MemoryLimit)
    if found.run.outcome == "interrupted":
        yield notices.warning(Message("Interrupted. This is what was found so far."))
    elif found.run.outcome == "cut_short":
        yield notices.warning(
            Message("This run was killed, or is still going. This is what was found so far.")
        )
    elif limits:
        yield notices.warning(
            Message(
                "The run ended before {bits} bits, which would not fit in memory.",
                bits=figures.number(limits[-1].bits),
            )
        )


def answer(found: Findings) -> list[Group]:
    """Return the summary of what a run found, as groups of blocks, the most important first."""
    match found:
        case TimingFindings():
            first, *others = run_answer.answer(found)
        case TuningFindings():
            first, *others = tune_answer.answer(found)
        case VerifyFindings():
            first, *others = verifying.answer(found)
        case DemoFindings():
            first, *others = demo.answer(found)
    return [group for group in ([*first, *_unfinished(found)], *others) if group]


def resume_command(header: Header, results: PurePath) -> str:
    """Return the command that resumes an unfinished run.

    The command names the plug-ins again, because ssatest never loads code just because a results
    file names it.
    """
    plugins = (info for info in header.routines if info.is_plugin)
    options = [word for info in plugins for word in ("--plugin", f"{info.name}={info.source}")]
    peers = (info.name for info in header.routines if info.kind == "peer")
    if named := [name for name in peers if name not in PEERS_ALWAYS_RESUMED]:
        options += "--algorithms", ",".join(named)
    return shell.join(["ssatest", "run", "--resume", str(results), *options])


def _suggestions(found: TimingFindings) -> Iterator[tuple[str, str]]:
    """Yield commands that are worth running after this run, each with its purpose."""
    header = found.run.header
    plugin = next((info for info in header.routines if info.is_plugin), None)
    if plugin:
        verify = ["ssatest", "verify", "--plugin", f"{plugin.name}={plugin.source}"]
        verify += ["--operation", "multiply"] if header.settings.operations == ("multiply",) else []
        yield shell.join(verify), Message("search it for faults")
    elif header.settings.algorithms == ORIGINAL and header.settings.backend == "native":
        yield "ssatest tune-k", Message("SSA's best k on this machine")
        yield "ssatest run --algorithms ssa,auto", Message("SSA against our fastest method")


def next_steps(found: Findings, results: Path, *, is_newest: bool) -> Group:
    """Return the path of the log, and the commands that the user may want to run next.

    `is_newest` is true if `ssatest report` finds this run without being given its name.
    """
    report = shell.join(["ssatest", "report", "--open", *(() if is_newest else (str(results),))])
    rows, suggestions = list[tuple[str, str]](), list[tuple[str, str]]()
    if isinstance(found, TimingFindings):
        rows += [(report, Message("plots and tables, in your browser"))] if found.tables else []
        if found.run.outcome == "complete":
            suggestions += _suggestions(found)
        else:
            rows.append((resume_command(found.run.header, results), Message("finish this run")))
    elif isinstance(found, TuningFindings) and found.operations:
        rows.append((report, Message("plots and tables, in your browser")))
    log = results.with_suffix(".log")
    where = [Verbatim(str(log), "Log:")] if log.exists() else []
    return [*where, Commands(Message("Next:"), rows, suggestions)]
