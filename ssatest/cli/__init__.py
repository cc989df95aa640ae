"""The command line. A command's module is imported only when that command is used."""

import importlib
import io
import logging
import signal
import sys
from types import FrameType
from typing import Any

import click

from ssatest._version import VERSION
from ssatest.cli import language
from ssatest.cli.exit_status import INTERRUPTED
from ssatest.machine.system import terminal
from ssatest.messages import Message
from ssatest.output import spelling

COMMANDS = {
    "run": "Time and cross-check the algorithms on ever larger integers.",
    "tune-k": "Find SSA's best k and the thresholds for this machine.",
    "demo": "Watch Classic, Karatsuba, Toom-Cook or SSA work, step by step.",
    "verify": "Search for wrong results with hard inputs.",
    "template": "Print a working plug-in to start from.",
    "report": "Show or export a saved run: its summary, log, plots or table.",
    "compare": "Put two saved runs side by side.",
    "info": "Show the processor, kernel set, memory, tuning profile and peers.",
}


class LazyGroup(click.Group):
    """The group of all commands.

    The group imports a command on demand, and reports that command's errors.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(
            f"ssatest.cli.{cmd_name.replace('-', '_')}"
        ).main
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        language.use(language.asked_for(args) or "en")
        with language.errors_shown():
            return super().parse_args(ctx, language.behind_the_command(args))

    def invoke(self, ctx: click.Context) -> Any:
        sys.set_int_max_str_digits(0)  # a demo's numbers are typed and logged in decimal
        try:
            from ssatest.cli.errors import explained

            with language.errors_shown(), explained():
                return super().invoke(ctx)
        except KeyboardInterrupt:  # click would exit with 1
            language.tell(Message("Interrupted."))
            ctx.exit(INTERRUPTED)


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="ssatest")
def cli() -> None:
    """Learn, time and cross-check big-integer squaring and multiplication.

    \b
    Examples:
      ssatest run --input random
      ssatest tune-k
      ssatest report --open
      ssatest demo ssa 1234 5678 --output steps.html
      ssatest verify --plugin mine.py:square
    """


def _interrupt(number: int, frame: FrameType | None) -> None:
    """Handle a signal as if it were Ctrl-C."""
    raise KeyboardInterrupt


def main() -> None:
    terminal.report_broken_pipes()
    logging.getLogger("ssatest").addFilter(language.translate_warning)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=spelling.ERROR_HANDLER)
    for number in terminal.INTERRUPTIONS:
        ignored = signal.getsignal(number) == signal.SIG_IGN
        if not (ignored and number in terminal.OPTIONAL_INTERRUPTIONS):
            signal.signal(number, _interrupt)
    # By default, click on Windows would expand 2**24 as a file name pattern, and would expand
    # %TEMP% in any path.
    cli(prog_name="ssatest", windows_expand_args=False)
