"""The second stage of the default method: anneal the cost with the trucks that are left.

It starts hot, with lateness nearly free, because a better pairing of 20 ft boxes seldom fits in
time at once. As it cools, lateness gets dearer: by the schedule, and by an urge that rises for as
long as no individual is on time.
"""

from tas.search.heat import CALM, LATE_TRUCK, URGENT, Heat, Scales, slide
from tas.search.individual import Individual

# These two are shares of the stage.
_URGE_FROM = 0.55
_SETTLE_FROM = 0.85
_MOST_URGE = 100.0


class Polish:
    pairing = 2.5  # tries of the pairing move, relative to the 1-1 exchange
    steps = refund = 0

    def __init__(self, scales: Scales, progress: float) -> None:
        self._scales, self._began = scales, progress
        self._done, self._urge = 0.0, 1.0

    @property
    def is_settling(self) -> bool:
        return self._done > _SETTLE_FROM

    def heat(self) -> Heat:
        minutes, fuel, truck, change = self._scales
        done, hot = self._done**1.15, 0.05 * fuel + 0.02 * truck + 0.08 * change
        temperature = min(hot, slide(hot, 0.0006 * (fuel + truck), done) * self._urge**0.8)
        if self.is_settling and self._urge == 1:
            temperature *= slide(1, 0.1, (self._done - _SETTLE_FROM) / (1 - _SETTLE_FROM))
        per_trip = slide(5 * hot, 1.5 * (truck + fuel / 100), done)
        return Heat(
            temperature,
            per_trip / minutes * self._urge,
            LATE_TRUCK * temperature * min(1, done / _URGE_FROM) ** 2,
            CALM if self._urge == 1 else URGENT,
        )

    def review(
        self, population: list[Individual], progress: float, best: Individual, on_time: bool
    ) -> list[Individual]:
        """The individuals to go on with. Near the end, the best valid plan competes with them."""
        if self._done > _URGE_FROM:
            self._urge = max(1, self._urge / 1.1) if on_time else min(_MOST_URGE, self._urge * 1.5)
        self._done = (progress - self._began) / (1 - self._began)
        if self.is_settling and all(one is not best for one in population):
            return [*population, best]
        return population
