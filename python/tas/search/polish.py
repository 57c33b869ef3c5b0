"""The second stage of the default method: anneal the cost with the trucks that are left.

It starts hot, with lateness nearly free, because a better pairing of 20 ft boxes seldom fits in
time at once. As it cools, lateness gets dearer: by the schedule, and by an urge that rises for as
long as no individual is on time.
"""

from tas.search import tuning
from tas.search.heat import Heat, Scales, slide
from tas.search.individual import Individual


class Polish:
    pairing = tuning.POLISH_PAIRING
    steps = refund = 0

    def __init__(self, scales: Scales, progress: float) -> None:
        self._scales, self._began = scales, progress
        self._done, self._urge = 0.0, 1.0

    @property
    def is_settling(self) -> bool:
        return self._done > tuning.SETTLE_FROM

    def heat(self) -> Heat:
        scales, done = self._scales, self._done**tuning.COOLING_POWER
        hot = scales.money(tuning.HOT)
        cooled = slide(hot, scales.money(tuning.COLD), done)
        temperature = min(hot, cooled * self._urge**tuning.URGE_WARMING_POWER)
        if self.is_settling and self._urge == 1:
            settled = (self._done - tuning.SETTLE_FROM) / (1 - tuning.SETTLE_FROM)
            temperature *= slide(1, tuning.FROZEN, settled)
        per_trip = slide(tuning.HOT_LATENESS * hot, scales.money(tuning.COLD_LATENESS), done)
        return Heat(
            temperature,
            per_trip / scales.minutes * self._urge,
            tuning.LATE_TRUCK * temperature * min(1, done / tuning.URGE_FROM) ** 2,
            tuning.CALM if self._urge == 1 else tuning.URGENT,
        )

    def review(
        self, population: list[Individual], progress: float, best: Individual, on_time: bool
    ) -> list[Individual]:
        """The individuals to go on with. Near the end, the best valid plan competes with them."""
        if self._done > tuning.URGE_FROM:
            urge = self._urge / tuning.URGE_FALL if on_time else self._urge * tuning.URGE_RISE
            self._urge = min(max(urge, 1), tuning.MOST_URGE)
        self._done = (progress - self._began) / (1 - self._began)
        if self.is_settling and all(one is not best for one in population):
            return [*population, best]
        return population
