"""What the stages of a run have in common."""

from typing import NamedTuple, Protocol

from tas.search import tuning
from tas.search.arrays import Arrays
from tas.search.heat import Heat, Scales
from tas.search.individual import Individual
from tas_core.day import Day


class Setting(NamedTuple):
    arrays: Arrays
    style: tuning.Style
    scales: Scales


class Standing(NamedTuple):
    """How far the run has come, its best plan, and whether the last generation had a valid one."""

    progress: float
    lead: Individual
    on_time: bool


class Errand(NamedTuple):
    """What one individual is to do in a generation."""

    day: Day  # whose prices steer it, and need not be the true ones
    heat: Heat
    pairing: float  # of a swap's tries
    steps: int = 0  # trucks to empty first, or loads to force in
    refund: int = 0  # trucks that it may take back if it ends late
    most_trucks: int | None = None  # in place of the fleet's cap, if that is more
    stops_at_best: bool = False  # it goes on from its best valid routes, if it has any


class Stage(Protocol):
    selects: bool  # if not, the individuals that `review` gives fill the places in turn

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over."""

    def errand(self, place: int) -> Errand: ...
