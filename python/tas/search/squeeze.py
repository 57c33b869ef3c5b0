"""The stage that finds the fewest trucks.

Each attempt empties a truck of the last valid plan, and the population then works off the
lateness. The core goes on to the next truck by itself, so easy ones do not take a generation each.
A truck that stalls is warmed and cooled in cycles, for longer the nearer it has come. When the
fleet is full and boxes are left, attempts force those in instead.
"""

import math

import numpy as np

from tas.search import tuning
from tas.search.heat import Heat, slide
from tas.search.individual import Individual
from tas.search.stage import Annealer, Errand, Setting, Standing


class _Cycle:
    """One warming and cooling. It hurries if the stage would end first."""

    def __init__(self, generations: int, progress: float, ends: float) -> None:
        self.generations, self.began, self._ends = generations, progress, ends
        self._age, self._progress, self.done = 1, progress, 1 / generations

    def advance(self, progress: float) -> None:
        """`done` is how far it will have come after the next generation."""
        self._age += 1
        coming, self._progress = 2 * progress - self._progress, progress
        by_stage = (coming - self.began) / (self._ends - self.began)
        self.done = min(1.0, max(self._age / self.generations, by_stage))


class Squeeze(Annealer):
    selects = True

    def __init__(self, setting: Setting, first: Individual, cycle: int, progress: float) -> None:
        """`cycle` is the number of generations in which to warm up and cool down at first."""
        arrays, self._style, self._scales = setting
        self._first_cycle, self._last_gain, self._day = cycle, progress, arrays.day
        self._ends = progress + tuning.LONGEST_SQUEEZE * (1 - progress)
        self._only_for_boxes = arrays.terms.stakes is not None
        # Where loads are linked, it is minutes that save a truck, so they are made dear.
        haste = self._style.haste * self._scales.money(tuning.SQUEEZE_TEMPERATURE)
        if haste and not self._only_for_boxes:
            surcharge = max(haste - self._scales.running, 0) / self._scales.minutes
            factors = np.full(len(arrays.boxes), 1.0 if first.missing else tuning.SQUEEZE_SKIPS)
            factors[first.unplaced] = 1.0
            self._day = arrays.day_with(surcharge=surcharge, skip_factor=factors)
        self._attempt(first)

    def _attempt(self, base: Individual) -> list[Individual]:
        self._base, self._is_new = base, True
        self._least_excess = math.inf
        self._cycle: _Cycle | None = None
        return [base]

    def errand(self, place: int) -> Errand:
        steps = int(self._is_new)
        return Errand(self._day, self._heat(), tuning.SQUEEZE_PAIRING, steps, sheds=True)

    def _heat(self) -> Heat:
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
        if self._cycle is not None and (ending := self._cycle.done - tuning.QUENCH_FROM) > 0:
            # The last few minutes of lateness may be worth more than their price.
            quench = slide(1, style.quench, ending / (1 - tuning.QUENCH_FROM))
            leeway, late_truck = leeway / quench, late_truck * quench
        return Heat(temperature, temperature / leeway, late_truck * temperature, style.urgent)

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        progress = now.progress
        fittest = min(population, key=lambda one: (one.excess, one.missing, one.cost))
        is_gaining = not fittest.excess and _size(fittest) < _size(self._base)
        if progress + now.step >= (1 - now.step / 2 if is_gaining else self._ends):
            return None  # the polish is to have a generation or more
        is_hopeless = fittest.excess > tuning.HOPELESS_AT_ONCE * self._scales.minutes
        if is_hopeless and now.step > tuning.PATIENCE and not fittest.missing:
            return None  # a generation is a long wait, when the run has so few
        if fittest.excess > 0:
            return self._while_late(population, fittest.excess, progress)
        if self._only_for_boxes and (not fittest.missing or fittest.trucks < self._base.trucks):
            return None
        if is_gaining:
            self._last_gain = progress
        elif progress - self._last_gain > tuning.PATIENCE:
            return None
        return self._attempt(fittest)

    def _while_late(
        self, population: list[Individual], excess: float, progress: float
    ) -> list[Individual] | None:
        self._is_new = False
        if excess < tuning.GAIN * self._least_excess:
            self._least_excess, self._last_gain = excess, progress
        idle, trips_late = progress - self._last_gain, self._least_excess / self._scales.minutes
        if (cycle := self._cycle) is not None:
            if cycle.done < 1:
                cycle.advance(progress)
                return population
            growth = self._style.cycle_growth
            self._cycle = _Cycle(cycle.generations * growth, progress, self._ends)
            stake = idle + (growth - 1) * (progress - cycle.began)
            return population if stake * trips_late < self._style.warm_patience else None
        if idle <= tuning.PATIENCE:
            return population
        self._cycle = _Cycle(self._first_cycle, progress, self._ends)
        return population if trips_late <= self._style.hopeless else None


def _size(individual: Individual) -> tuple[int, int]:
    return individual.missing, individual.trucks
