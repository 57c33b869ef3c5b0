"""The stage that anneals the cost with the trucks that it is given. Every run ends with it.

It starts hot, with lateness nearly free, because a better pairing of 20 ft boxes seldom fits in
time at once. As it cools, lateness gets dearer: by the schedule, and by an urge that rises for as
long as no individual is on time.
"""

from tas.search import tuning
from tas.search.heat import Heat, slide
from tas.search.individual import Individual
from tas.search.stage import Errand, Setting, Standing


class Polish:
    selects = True

    def __init__(self, setting: Setting, began: float, ends: float) -> None:
        self._arrays, self._style, self._scales = setting
        self._began, self._ends, self.is_last = began, ends, ends == 1
        self._done, self._urge = 0.0, 1.0

    @property
    def is_settling(self) -> bool:
        return self._done > tuning.SETTLE_FROM

    def errand(self, place: int) -> Errand:
        return Errand(self._arrays.day, self._heat(), self._style.polish_pairing)

    def _heat(self) -> Heat:
        style, scales, done = self._style, self._scales, self._done**tuning.COOLING_POWER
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
        progress, best, on_time = now
        if progress >= self._ends and not self.is_last:
            return None
        if self._done > self._style.urge_from:
            urge = self._urge / tuning.URGE_FALL if on_time else self._urge * tuning.URGE_RISE
            self._urge = min(max(urge, 1), tuning.MOST_URGE)
        self._done = (progress - self._began) / (self._ends - self._began)
        if self.is_settling and all(one is not best for one in population):
            return [*population, best]
        return population
