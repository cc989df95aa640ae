"""`ssatest template`."""

from dataclasses import dataclass
from typing import Annotated

import click

from ssatest.cli.declare import Argument, command
from ssatest.routines.templates import BY_LANGUAGE


@dataclass(frozen=True)
class TemplateOptions:
    language: Annotated[str, Argument(type=click.Choice(list(BY_LANGUAGE), case_sensitive=False))]


@command("template")
def main(given: TemplateOptions) -> None:
    """Print a working plug-in to start from. Its first lines say how to run it.

    \b
    Examples:
      ssatest template c > mine.c
      ssatest template java > Mine.java
    """
    click.echo(BY_LANGUAGE[given.language].read_text(encoding="utf-8"), nl=False)
