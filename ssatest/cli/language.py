"""Choosing the language of errors and notes.

The language must be known before click reads any option, since reading an option can fail.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile

import click

from ssatest.messages import Message, joined, printable, say
from ssatest.messages.dependencies import recognised, template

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
    """Move a --lang from before the command's name to after it, where the command reads it.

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
    """Set the language of errors and notes for the current command."""
    click.get_current_context().meta[_KEY] = lang


def _said(text: str) -> str:
    """Return a text in Dutch if the user asked for Dutch, and otherwise in English."""
    context = click.get_current_context(silent=True)
    return say(text, "nl" if context and context.meta.get(_KEY) == "nl" else "en")


def tell(sentence: str, *, err: bool = True) -> None:
    """Print a sentence in the user's language."""
    click.echo(printable(_said(sentence)), err=err)


def note(sentence: str) -> None:
    """Show a sentence to the user, with "Note:" before it."""
    tell(Message("Note: {note}", note=sentence))


def translate_warning(record: logging.LogRecord) -> bool:
    """Translate a logged warning into the user's language.

    This is a logging filter. It returns True, so that every record is kept.
    """
    record.msg = _said(record.msg)
    return True


# The error messages of click itself, in every version of click that we support.
_FROM_CLICK = (
    template("{value} is not one of {choices}."),
    template("{value} is not a valid integer."),
    template("{value} is not a valid integer range."),
    template("{value} is not a valid int."),
    template("{value} is not a valid int range."),
    template("{value} is not in the range {range}."),
    template("Missing command."),
    template("Missing argument {name}. Choose from: {choices}"),
    template("Missing argument {name}."),
    template("No such command {name}. Did you mean {guess}?"),
    template("No such command {name}. (Did you mean one of: {guesses}?)"),
    template("No such command {name}."),
    template("No such option {name}. Did you mean {guess}?"),
    template("No such option {name}. (Did you mean one of: {guesses}?)"),
    template("No such option {name}."),
    template("No such option: {name} Did you mean {guess}?"),
    template("No such option: {name} (Possible options: {guesses})"),
    template("No such option: {name}"),
    template("Option {name} requires an argument."),
    template("Option {name} does not take a value."),
    template("Got unexpected extra argument ({text})"),
    template("Got unexpected extra arguments ({text})"),
)


def _cause(error: click.ClickException) -> str:
    """Return click's message for an error, as a text that can be translated."""
    is_bad_value = type(error) is click.BadParameter
    text = error.message if is_bad_value else error.format_message()
    if type(text) is str:  # not a message of ours
        text = recognised(text.replace("\n\t", " "), _FROM_CLICK)
    if not is_bad_value:
        return text
    assert isinstance(error, click.BadParameter)
    option = error.param_hint or (
        error.param and error.ctx and error.param.get_error_hint(error.ctx)
    )
    invalid = Message("Invalid value for {option}", option=option) if option else None
    return joined(": ", (invalid, text))


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show an error as click would, but in the user's language and without control characters."""
    try:
        yield
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.ClickException as error:
        if isinstance(error, click.UsageError) and error.ctx:
            command = error.ctx.command_path
            arguments = " ".join(error.ctx.command.collect_usage_pieces(error.ctx))
            tell(Message("Usage: {command} {arguments}", command=command, arguments=arguments))
            tell(Message("Try '{command} --help' for help.", command=command))
            click.echo(err=True)
        tell(Message("Error: {cause}", cause=_cause(error)))
        raise click.exceptions.Exit(error.exit_code) from None
