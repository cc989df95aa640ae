"""`ssatest info`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from ssatest.cli import options, routines
from ssatest.cli.declare import command
from ssatest.engine import kernels
from ssatest.experiments.header import make_header, notices
from ssatest.output.lines import Field, Line, Note, Rule
from ssatest.output.locale import Locale
from ssatest.output.narration import opening
from ssatest.output.screen import Screen
from ssatest.results.events import Settings
from ssatest.results.run import Run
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
    kernel_set, locale = routines.kernel_set(given.backend), Locale(given.lang)
    selection = routines.tuning(kernel_set, given.profile, given.no_profile)
    settings = Settings(backend=kernels.backend_name(kernel_set))
    header = make_header("info", settings, kernel_set, selection=selection)
    lines = (
        line for notice in notices(selection) for line in opening.render(notice, Run(), locale)
    )
    Screen(locale).show([*opening.machine(header, datetime.now(), locale), *lines, *_peers(locale)])


def _peers(locale: Locale) -> Iterator[Line]:
    at_hand = [name for name, peer in PEERS.items() if peer.at_hand]
    yield Rule()
    yield Field(locale("peers_at_hand"), ", ".join(at_hand))
    for name, peer in PEERS.items():
        if name not in at_hand:
            yield Note(f"{locale('peer_missing', name=name)} {locale.sentence(peer.install)}")
