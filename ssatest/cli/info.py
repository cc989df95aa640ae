"""`ssatest info`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from ssatest.cli import options, routines
from ssatest.cli.declare import command
from ssatest.engine import kernels
from ssatest.experiments.header import make_header, notices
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
    Screen(given.lang).show([*opening.machine(header, datetime.now()), *warnings, *_peers()])


def _peers() -> Iterator[Block]:
    at_hand = [name for name, peer in PEERS.items() if peer.at_hand]
    yield Rule()
    yield Field(Message("Peers at hand"), ", ".join(at_hand))
    for name, peer in PEERS.items():
        if name not in at_hand:
            yield Paragraph(Message("For {name}: {advice}", name=name, advice=peer.install))
