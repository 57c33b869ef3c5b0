"""The first stage of the default method: find the fewest trucks.

Each attempt empties some trucks of the last valid plan, and the population then works off the
lateness. An attempt that stalls is tried again with fewer trucks at once. When a single truck
stalls, it is warmed and cooled in cycles, for longer the nearer it has come. When the fleet is
full and boxes are left, attempts force those in instead.
"""

import math

from tas.search.heat import LATE_TRUCK, URGENT, Heat, Scales, slide
from tas.search.individual import Individual

_FIRST_STEP = 0.05  # of the trucks
# These three are shares of the run.
_LONGEST = 0.7
_PATIENCE = 0.02
_WARM_PATIENCE = 0.05  # when one trip's minutes late; half as late gets twice as long
_HOPELESS_TRIPS = 3


class Squeeze:
    pairing = 0.5  # tries of the pairing move, relative to the 1-1 exchange

    def __init__(self, first: Individual, scales: Scales, cycle: int) -> None:
        """`cycle` is the number of generations in which to warm up and cool down again."""
        self._scales, self._cycle, self._last_gain = scales, cycle, 0.0
        self._attempt(first, int(_FIRST_STEP * first.trucks))

    def _attempt(self, base: Individual, steps: int) -> list[Individual]:
        self._base, self._steps, self._age = base, max(1, steps), 0
        self._least_excess = math.inf
        self._warm_age: int | None = None
        return [base]

    @property
    def steps(self) -> int:
        """How many trucks to empty before this generation's search."""
        return self._steps if self._age == 0 else 0

    @property
    def refund(self) -> int:
        """How many trucks may be given back, so that a few late ones do not hold up the rest."""
        return self._steps // 2 if self._age else 0

    def heat(self) -> Heat:
        """Lateness may grow by a share of a trip that is smaller the larger the fleet."""
        trucks, warmth = max(self._base.trucks, 1), 0.0
        if self._warm_age is not None:
            warmth = min(1.0, 2 - 2 * (self._warm_age % self._cycle + 1) / self._cycle)
        cold, warm = min(max(0.3 / trucks, 0.002), 0.01), min(max(1.5 / trucks, 0.008), 0.035)
        minutes, fuel, truck, change = self._scales
        temperature = 0.01 * fuel + 0.03 * truck + 0.05 * change
        leeway = slide(cold, warm, warmth) * minutes
        return Heat(temperature, temperature / leeway, LATE_TRUCK * temperature, URGENT)

    def review(self, population: list[Individual], progress: float) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over."""
        fittest = min(population, key=lambda one: (one.excess, len(one.unplaced), one.cost))
        if progress >= _LONGEST:
            return None
        if fittest.excess > 0:
            return self._while_late(population, fittest.excess, progress)
        if _size(fittest) < _size(self._base):
            self._last_gain = progress
        elif progress - self._last_gain > _PATIENCE:
            return None
        return self._attempt(fittest, self._steps // 2 if self._age > 1 else self._steps)

    def _while_late(
        self, population: list[Individual], excess: float, progress: float
    ) -> list[Individual] | None:
        self._age += 1
        if excess < 0.9 * self._least_excess:
            self._least_excess, self._last_gain = excess, progress
        idle, trips_late = progress - self._last_gain, self._least_excess / self._scales.minutes
        if self._warm_age is not None:
            self._warm_age += 1
            mid_cycle = self._warm_age % self._cycle > 0
            return population if mid_cycle or idle * trips_late < _WARM_PATIENCE else None
        if idle <= _PATIENCE:
            return population
        if self._steps > 1:
            return self._attempt(self._base, self._steps // 3)
        self._warm_age = 0
        return population if trips_late <= _HOPELESS_TRIPS else None


def _size(individual: Individual) -> tuple[int, int]:
    return len(individual.unplaced), individual.trucks
