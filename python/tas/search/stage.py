"""What the stages of a run have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from tas.search import tuning
from tas.search.arrays import Arrays
from tas.search.heat import Heat, Scales
from tas.search.individual import Individual
from tas_core.day import Day

# What an individual goes on with, and the best valid plan on its way, if any.
Outcome = tuple[Individual, Individual | None]


class Setting(NamedTuple):
    arrays: Arrays
    style: tuning.Style
    scales: Scales


class Standing(NamedTuple):
    """How far the run has come, its best plan, and whether the last generation had a valid one."""

    progress: float
    step: float  # about how far the next generation will take it
    lead: Individual
    on_time: bool

    def reaches(self, progress: float) -> bool:
        """Whether another generation would end further from this."""
        return self.progress + self.step / 2 >= progress


class Errand(NamedTuple):
    """What one individual is to do in a generation."""

    day: Day  # whose prices steer it, and need not be the true ones
    heat: Heat
    pairing: float  # of a swap's tries
    steps: int = 0  # trucks to empty first, or loads to force in
    most_trucks: int | None = None  # in place of the fleet's cap, if that is more
    sheds: bool = False  # each new best plan takes another step, and the last of them goes on


class Stage(ABC):
    selects = False  # if not, the individuals that `review` gives fill the places in turn
    size: int | None = None  # the places, if they must stay as many throughout

    @abstractmethod
    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over."""


class Annealer(Stage):
    """A stage whose individuals go through the VNS."""

    @abstractmethod
    def errand(self, place: int) -> Errand: ...


class Builder(Stage):
    """A stage that makes its plans in another way."""

    @abstractmethod
    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        """One generation's work, about as long as so many moves."""


# Each with the individuals that it begins from.
Stages = Iterator[tuple[Stage, list[Individual]]]
