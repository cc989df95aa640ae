"""Declaring a command's options as the fields of a dataclass.

    @dataclass(frozen=True)
    class Options:
        max_bits: Annotated[int | None, Option(type=SIZE, help="...")]

    @command("name")
    def main(given: Options) -> None: ...

One field defines the whole option: the flag `--max-bits`, its help text, and its type for mypy.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from types import MappingProxyType
from typing import Any, TypeVar, get_type_hints

import click
import msgspec
from click.core import ParameterSource

from ssatest.cli import language
from ssatest.cli.figures import TwoReadings
from ssatest.messages import joined, reason
from ssatest.results.events import Settings

T = TypeVar("T")
Groups = Mapping[str, Sequence[str]]
WIDEST_FLAG = 22  # a longer flag gets a line of its own in the help


class _Flag(click.Option):
    def get_help_extra(self, ctx: click.Context) -> Any:
        """Leave a number's range out of the help. The error for a wrong value states the range."""
        return {key: text for key, text in super().get_help_extra(ctx).items() if key != "range"}


class Option:
    """A command-line option. It takes the same keyword arguments as click.Option.

    The flag is made from the field's name, unless `flag` is given.
    """

    def __init__(self, flag: str | None = None, **attributes: Any) -> None:
        self.flag, self.attributes = flag, attributes

    def parameter(self, name: str) -> click.Parameter:
        """Build the click parameter for the dataclass field `name`."""
        return _Flag([self.flag or f"--{name.replace('_', '-')}", name], **self.attributes)


class Argument(Option):
    def parameter(self, name: str) -> click.Parameter:
        return click.Argument([name], **self.attributes)


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]  # generic in newer clicks
    """A parameter type that converts its text with a parsing function.

    A ValueError from the function becomes a usage error. If the function warns that the text is
    ambiguous (a TwoReadings warning), the warning is printed as a note.
    """

    def __init__(self, name: str, parse: Callable[[str], object]) -> None:
        self.name, self.parse = name, parse

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        with warnings.catch_warnings(record=True, action="ignore") as notes:
            warnings.simplefilter("always", TwoReadings)
            try:
                parsed = self.parse(value)
            except ValueError as error:
                self.fail(reason(error), param, ctx)
        for note in notes or ():
            option = param.opts[0] if isinstance(param, click.Option) else None
            assert isinstance(note.message, TwoReadings)
            language.note(joined(" ", (option, reason(note.message))))
        return parsed


class Command(click.Command):
    """A command whose help lists the options in groups. Options in no group come last."""

    groups: Groups = MappingProxyType({})

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        left = {p.name: record for p in self.get_params(ctx) if (record := p.get_help_record(ctx))}
        sections = {
            title: [left.pop(name) for name in names] for title, names in self.groups.items()
        }
        sections["Other options" if sections else "Options"] = list(left.values())
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=WIDEST_FLAG)


def command(
    name: str, groups: Groups | None = None, cls: type[Command] = Command
) -> Callable[[Callable[[T], None]], click.Command]:
    """Return a decorator that turns a function into a click command.

    The function has one parameter, `given`, whose type is the dataclass that declares the options.
    `groups` maps each heading of the help to the fields that are listed under it.
    """

    def make(function: Callable[[T], None]) -> click.Command:
        kind = get_type_hints(function)["given"]
        hints = get_type_hints(kind, include_extras=True)
        made = cls(
            name,
            params=[hints[f.name].__metadata__[-1].parameter(f.name) for f in fields(kind)],
            callback=lambda **values: function(kind(**values)),
            help=function.__doc__,
        )
        made.groups = groups or {}
        return made

    return make


def settings_from(given: object) -> Settings:
    """Return a Settings filled from the options in `given`, matching the fields by name."""
    recorded = msgspec.structs.fields(Settings)
    return Settings(**{f.name: vars(given)[f.name] for f in recorded if f.name in vars(given)})


def typed_parameters(context: click.Context) -> list[click.Parameter]:
    """Return the options that the user typed on the command line."""
    sources = ((p, context.get_parameter_source(p.name or "")) for p in context.command.params)
    return [parameter for parameter, source in sources if source is ParameterSource.COMMANDLINE]
