"""`ssatest template`."""

from dataclasses import dataclass
from typing import Annotated

import click

from ssatest.cli import options
from ssatest.cli.declare import Argument, command
from ssatest.routines import templates


@dataclass(frozen=True)
class TemplateOptions:
    language: Annotated[
        str, Argument(type=click.Choice(list(templates.BY_LANGUAGE), case_sensitive=False))
    ]
    lang: options.ScreenLanguage  # the language of error messages


@command("template")
def main(given: TemplateOptions) -> None:
    """Print a working plug-in to start from. Its first lines say how to run it.

    \b
    Examples:
      ssatest template c > mine.c
      ssatest template java > Mine.java
    """
    click.echo(templates.text(given.language).encode(), nl=False)
