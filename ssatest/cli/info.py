"""`ssatest info`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from ssatest.cli import options, routines
from ssatest.cli.declare import command
from ssatest.engine import kernels
from ssatest.experiments.header import make_header, notices
from ssatest.harness.loading import cannot_start
from ssatest.messages import Message
from ssatest.output.content import opening
from ssatest.output.content.notices import about_the_installation
from ssatest.output.document import Block, Field, Paragraph, Rule
from ssatest.output.screen import Screen
from ssatest.results.events import Settings
from ssatest.routines.peers import PEERS


@dataclass(frozen=True)
class InfoOptions:
    backend: options.Backend
    profile: options.Profile
    no_profile: options.NoProfile
    lang: options.ScreenLanguage


@command("info")
def main(given: InfoOptions) -> None:
    """Show the processor, kernel set, memory budget, tuning profile and peers."""
    kernel_set = routines.kernel_set(given.backend)
    selection = routines.tuning(kernel_set, given.profile, given.no_profile)
    settings = Settings(backend=kernels.backend_name(kernel_set))
    header = make_header("info", settings, kernel_set, selection=selection)
    warnings = (block for notice in notices(selection) for block in about_the_installation(notice))
    screen = Screen(given.lang)
    screen.show([*opening.machine(header, datetime.now()), *warnings])
    screen.show(_peers())


def _peers() -> Iterator[Block]:
    """Yield the list of working peers, and then the reason why each of the others cannot be used.

    Each peer is actually started, because an installed peer may still be broken.
    """
    causes = {name: cannot_start(peer) for name, peer in PEERS.items()}
    yield Rule()
    yield Field(Message("Peers at hand"), ", ".join(name for name in PEERS if not causes[name]))
    yield from (Paragraph(cause, indent=2) for cause in causes.values() if cause)
