"""The first stage of the default method: find the fewest trucks.

Each attempt empties some trucks of the last valid plan, and the population then works off the
lateness. An attempt that stalls is tried again with fewer trucks at once. When one truck is too
many, the stage is over. While boxes are unplaced, attempts force those in instead.
"""

import math

from tas.search.heat import K
from tas.search.individual import Individual


class Squeeze:
    def __init__(self, first: Individual) -> None:
        self.base = first
        self.steps = max(1, int(K["step"] * first.trucks))
        self.generations_late = 0
        self._least_excess, self._last_gain = math.inf, 0.0

    def review(self, population: list[Individual], progress: float) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over.

        `generations_late` is 0 afterwards if they are the start of a new attempt.
        """
        if progress >= K["smax"]:
            return None
        fittest = min(population, key=lambda one: (one.excess, len(one.unplaced), one.cost))
        if fittest.excess == 0:
            gained = (len(fittest.unplaced), fittest.trucks) < (
                len(self.base.unplaced),
                self.base.trucks,
            )
            if self.generations_late > 1:
                self.steps = max(1, self.steps // 2)
            self.base = fittest
            if gained:
                self._last_gain = progress
            elif progress - self._last_gain > K["patience"]:
                return None
            return self._begin_attempt()

        self.generations_late += 1
        if fittest.excess < 0.9 * self._least_excess:
            self._least_excess, self._last_gain = fittest.excess, progress
        if progress - self._last_gain <= K["patience"] / (1 if self.steps == 1 else 3):
            return population
        if self.steps == 1:
            return None
        self.steps = max(1, self.steps // 3)
        return self._begin_attempt()

    def _begin_attempt(self) -> list[Individual]:
        self.generations_late, self._least_excess = 0, math.inf
        return [self.base]
