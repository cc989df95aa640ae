"""Declaring a command by the typed object that holds its options.

    @dataclass(frozen=True)
    class Options:
        max_bits: Annotated[int | None, Option(type=SIZE, help="...")]

    @command("name")
    def main(given: Options) -> None: ...

The field is the whole definition: it gives the flag `--max-bits`, the help, and a type for mypy.
"""

import warnings
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar, get_type_hints

import click
import msgspec
from click.core import ParameterSource

from ssatest.cli import language
from ssatest.cli.figures import TwoReadings
from ssatest.messages import joined, reason
from ssatest.results.events import Settings

T = TypeVar("T")


class Option:
    """Takes what click.Option does. The flag is the field's name, unless another is given."""

    def __init__(self, flag: str | None = None, **attributes: Any) -> None:
        self.flag, self.attributes = flag, attributes

    def parameter(self, name: str) -> click.Parameter:
        return click.Option([self.flag or f"--{name.replace('_', '-')}", name], **self.attributes)


class Argument(Option):
    def parameter(self, name: str) -> click.Parameter:
        return click.Argument([name], **self.attributes)


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]  # generic in newer clicks
    """A type from a function that raises ValueError, and may warn of TwoReadings."""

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


def command(name: str) -> Callable[[Callable[[T], None]], click.Command]:
    """Make a command of a function whose parameter `given` is annotated with its options' class."""

    def make(function: Callable[[T], None]) -> click.Command:
        kind = get_type_hints(function)["given"]
        hints = get_type_hints(kind, include_extras=True)
        return click.Command(
            name,
            params=[hints[f.name].__metadata__[-1].parameter(f.name) for f in fields(kind)],
            callback=lambda **values: function(kind(**values)),
            help=function.__doc__,
        )

    return make


def settings_from(given: object) -> Settings:
    """Return the options that the results file records: those that Settings has a field for."""
    recorded = msgspec.structs.fields(Settings)
    return Settings(**{f.name: vars(given)[f.name] for f in recorded if f.name in vars(given)})


def typed_parameters(context: click.Context) -> list[click.Parameter]:
    """Return the options that the user has typed, as opposed to those that have their default."""
    sources = ((p, context.get_parameter_source(p.name or "")) for p in context.command.params)
    return [parameter for parameter, source in sources if source is ParameterSource.COMMANDLINE]
