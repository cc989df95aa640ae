"""The events of `ssatest demo`."""

from typing import Literal

from ssatest.results.events.base import (
    Event,
    Hex,
)


class Action(Event, tag="action", frozen=True):
    convolution: Literal["acyclic", "cyclic", "negacyclic"]


class Parameters(Event, tag="parameters", frozen=True):
    values: dict[str, int]  # by the key of their label


class Value(Event, tag="value", frozen=True):
    name: str  # as the original logs it, in either language
    hex: Hex


class ContainerShown(Event, tag="container", frozen=True):
    stage: str
    operand: str | None
    round: int | None
    elements: tuple[Hex, ...]
    order: tuple[int, ...] = ()  # the elements' numbers, where that order begins


class Matrix(Event, tag="matrix", frozen=True):
    name: str
    labels: tuple[str, ...]
    rows: tuple[tuple[Hex, ...], ...]

    def __post_init__(self) -> None:
        if len(self.rows) != len(self.labels) or len(set(map(len, self.rows))) > 1:
            raise ValueError("a matrix needs rows of equal length, and a label for each")


class Agreement(Event, tag="agreement", frozen=True):
    """Whether a value agrees: SSA's with Classic's, or a logged one with its recomputation."""

    name: str
    agrees: bool
    line: int | None = None  # in the replayed log
