"""The stage that anneals the cost. Every child goes through it, and every run ends with it.

Hot, it leaves lateness nearly free, because a better pairing of 20 ft boxes seldom fits in time at
once. As it cools, lateness gets dearer: by the schedule, and by an urge that rises for as long as
no individual is on time. A plan from the pool starts cooler, since heat would undo its tight days.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tas.search import tuning
from tas.search.heat import Heat, slide
from tas.search.individual import Individual
from tas.search.stage import Annealer, Errand, Setting, Standing


class Start(NamedTuple):
    """How much of the cooling is passed over, and how many trucks are emptied first."""

    cooled: float = 0.0
    steps: int = 0


class Polish(Annealer):
    """With several `starts`, each place has one, and goes its own way."""

    def __init__(
        self, setting: Setting, began: float, ends: float, starts: Sequence[Start]
    ) -> None:
        self._arrays, self._style, self._scales = setting
        self._began, self._ends, self._starts = began, ends, starts
        self.is_last, self.selects = ends == 1, len(starts) == 1
        self.size = None if self.selects else len(starts)
        self._done, self._urge, self._age = 0.0, 1.0, 0

    @property
    def is_settling(self) -> bool:
        return self._done > tuning.SETTLE_FROM

    def errand(self, place: int) -> Errand:
        cooled, steps = self._starts[place % len(self._starts)]
        heat = self._heat(cooled + (1 - cooled) * self._done)
        return Errand(self._arrays.day, heat, self._style.polish_pairing, steps * (self._age == 1))

    def _heat(self, done: float) -> Heat:
        style, scales, done = self._style, self._scales, done**tuning.COOLING_POWER
        hot = scales.money(style.hot)
        cooled = slide(hot, scales.money(style.cold), done)
        temperature = min(hot, cooled * self._urge**style.urge_warming)
        if self.is_settling and self._urge == 1:
            settled = (self._done - tuning.SETTLE_FROM) / (1 - tuning.SETTLE_FROM)
            temperature *= slide(1, tuning.FROZEN, settled)
        per_trip = slide(style.hot_lateness * hot, scales.money(style.cold_lateness), done)
        return Heat(
            temperature,
            per_trip / scales.minutes * self._urge,
            style.late_truck * temperature * min(1, done / style.urge_from) ** 2,
            tuning.CALM if self._urge == 1 else style.urgent,
        )

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        """The individuals to go on with. Near the end, the best valid plan competes with them."""
        progress, step, best, on_time = now
        if self._age and not self.is_last and now.reaches(self._ends):
            return None
        self._age += 1
        if self._done > self._style.urge_from:
            urge = self._urge / tuning.URGE_FALL if on_time else self._urge * tuning.URGE_RISE
            self._urge = min(max(urge, 1), tuning.MOST_URGE)
        self._done = min((progress + step - self._began) / max(self._ends - self._began, step), 1)
        if self.selects and self.is_settling and all(one is not best for one in population):
            return [*population, best]
        return population
