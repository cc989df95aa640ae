"""The language of errors and notes. It must be known before click has read any option."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile

import click

from ssatest.output.locale import Locale, printable

FLAG = "--lang"
_KEY = "ssatest.lang"


def asked_for(words: Sequence[str]) -> str | None:
    """Return the value of the last --lang on a command line.

    >>> asked_for(["run", "--bits", "x", "--lang=NL"]), asked_for(["report", "--", "--lang", "nl"])
    ('nl', None)
    """
    options = takewhile(lambda word: word != "--", words)
    found = [
        following if word == FLAG else word.partition("=")[2]
        for word, following in pairwise([*options, ""])
        if word.partition("=")[0] == FLAG
    ]
    return found[-1].lower() if found else None


def behind_the_command(words: list[str]) -> list[str]:
    """Move a --lang that stands before the command's name to where the command reads it.

    >>> behind_the_command(["--lang", "nl", "run", "--bits", "64"])
    ['run', '--lang', 'nl', '--bits', '64']
    """
    if not words or words[0].partition("=")[0] != FLAG:
        return words
    length = 2 if words[0] == FLAG else 1
    option, rest = words[:length], behind_the_command(words[length:])
    has_command = rest and not rest[0].startswith("-")
    return [rest[0], *option, *rest[1:]] if has_command else rest


def use(lang: str) -> None:
    click.get_current_context().meta[_KEY] = lang


def _locale() -> Locale:
    context = click.get_current_context(silent=True)
    return Locale(context.meta.get(_KEY, "en") if context else "en")


def tell(sentence: str, *, err: bool = True) -> None:
    """Print a note in the user's language."""
    click.echo(printable(_locale().sentence(sentence)), err=err)


def translate_warning(record: logging.LogRecord) -> bool:
    """A filter for the package's logger."""
    record.msg, record.args = _locale().sentence(record.getMessage()), ()
    return True


@contextmanager
def errors_translated() -> Iterator[None]:
    """Show a Dutch user an error as click would have, but in Dutch."""
    try:
        yield
    except click.ClickException as error:
        if _locale().lang != "nl" or isinstance(error, click.exceptions.NoArgsIsHelpError):
            raise
        if isinstance(error, click.UsageError) and error.ctx:
            path = error.ctx.command_path
            tell(f"Usage: {path} {' '.join(error.ctx.command.collect_usage_pieces(error.ctx))}")
            tell(f"Try '{path} --help' for help.")
            click.echo(err=True)
        tell("Error: " + error.format_message().replace("\n\t", " "))
        raise click.exceptions.Exit(error.exit_code) from None
