"""The first stage of the default method: find the fewest trucks.

Each attempt empties some trucks of the last valid plan, and the population then works off the
lateness. An attempt that stalls is tried again with fewer trucks at once. When a single truck
stalls, it is warmed and cooled in cycles, for longer the nearer it has come. When the fleet is
full and boxes are left, attempts force those in instead.
"""

import math

from tas.search import tuning
from tas.search.heat import Heat, Scales, slide
from tas.search.individual import Individual


class _Cycle:
    """One warming and cooling. It hurries if the stage would end first."""

    def __init__(self, generations: int, progress: float) -> None:
        self.generations, self.began = generations, progress
        self._age, self._progress, self.done = 1, progress, 1 / generations

    def advance(self, progress: float) -> None:
        """`done` is how far it will have come after the next generation."""
        self._age += 1
        coming, self._progress = 2 * progress - self._progress, progress
        by_stage = (coming - self.began) / (tuning.LONGEST_SQUEEZE - self.began)
        self.done = min(1.0, max(self._age / self.generations, by_stage))


class Squeeze:
    pairing = tuning.SQUEEZE_PAIRING

    def __init__(
        self, first: Individual, style: tuning.Style, scales: Scales, cycle: int, progress: float
    ) -> None:
        """`cycle` is the number of generations in which to warm up and cool down at first."""
        self._style, self._scales, self._first_cycle = style, scales, cycle
        self._last_gain = progress
        self._attempt(first, int(tuning.FIRST_STEP * first.trucks))

    def _attempt(self, base: Individual, steps: int) -> list[Individual]:
        self._base, self._steps, self._age = base, max(1, steps), 0
        self._least_excess = math.inf
        self._cycle: _Cycle | None = None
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
        style, trucks = self._style, max(self._base.trucks, 1)
        warmth = 0.0 if self._cycle is None else min(1.0, (1 - self._cycle.done) / style.cooling)
        warmth **= style.cooling_power
        cold, warm = (
            min(max(leeway.fleet / trucks, leeway.least), leeway.most)
            for leeway in (style.cold_leeway, style.warm_leeway)
        )
        least = self._scales.money(tuning.SQUEEZE_TEMPERATURE)
        temperature = slide(least, least + self._scales.money(style.warming), warmth)
        leeway = slide(cold, warm, warmth) * self._scales.minutes
        late_truck = slide(style.late_truck, style.warm_late_truck, warmth)
        return Heat(temperature, temperature / leeway, late_truck * temperature, style.urgent)

    def review(self, population: list[Individual], progress: float) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over."""
        fittest = min(population, key=lambda one: (one.excess, one.missing, one.cost))
        if progress >= tuning.LONGEST_SQUEEZE:
            return None
        if fittest.excess > 0:
            return self._while_late(population, fittest.excess, progress)
        if _size(fittest) < _size(self._base):
            self._last_gain = progress
        elif progress - self._last_gain > tuning.PATIENCE:
            return None
        divisor = tuning.SLOW_STEP_DIVISOR if self._age > 1 else 1
        return self._attempt(fittest, self._steps // divisor)

    def _while_late(
        self, population: list[Individual], excess: float, progress: float
    ) -> list[Individual] | None:
        self._age += 1
        if excess < tuning.GAIN * self._least_excess:
            self._least_excess, self._last_gain = excess, progress
        idle, trips_late = progress - self._last_gain, self._least_excess / self._scales.minutes
        if (cycle := self._cycle) is not None:
            if cycle.done < 1:
                cycle.advance(progress)
                return population
            growth = self._style.cycle_growth
            self._cycle = _Cycle(cycle.generations * growth, progress)
            stake = idle + (growth - 1) * (progress - cycle.began)
            return population if stake * trips_late < self._style.warm_patience else None
        if idle <= tuning.PATIENCE:
            return population
        if self._steps > 1:
            return self._attempt(self._base, self._steps // tuning.STALLED_STEP_DIVISOR)
        self._cycle = _Cycle(self._first_cycle, progress)
        return population if trips_late <= self._style.hopeless else None


def _size(individual: Individual) -> tuple[int, int]:
    return individual.missing, individual.trucks
