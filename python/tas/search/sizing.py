"""The stage that finds the number of trucks when risk has a price, so that fewer is not better.

First, trucks are shed for as long as each one pays at once. Then half the population keeps its
trucks, and the other half tries a few more or a few less. Both are searched for as long, and the
cheaper goes on. After a loss the other way is tried, by a shorter step; the stage ends when one
truck more and one less have both lost.
"""

from tas.search import tuning
from tas.search.heat import Heat
from tas.search.individual import Individual
from tas.search.stage import Annealer, Errand, Setting, Standing


class Sizing(Annealer):
    def __init__(self, setting: Setting, first: Individual) -> None:
        arrays, style, scales = setting
        temperature = scales.money(tuning.SIZING_TEMPERATURE)
        excess_price = temperature / (tuning.SIZING_LEEWAY * scales.minutes)
        heat = Heat(temperature, excess_price, style.late_truck * temperature, tuning.CALM)
        self._keep = Errand(arrays.day, heat, style.polish_pairing)
        cheapest = min(spec.fixed_cost for spec in arrays.problem.specs.values())
        self._grow = self._keep._replace(day=arrays.day_with(truck_rebate=cheapest))
        self._step = -max(1, int(tuning.FIRST_STEP * first.trucks))
        self._trucks, self._losses, self._age = first.trucks, 0, -tuning.RACE
        self._sheds, self._shed_from = True, first.trucks + 1

    def errand(self, place: int) -> Errand:
        if place % 2 == 0 or self._age <= 0:
            return self._keep._replace(sheds=self._sheds)
        if self._step > 0:
            return self._grow._replace(most_trucks=self._trucks + self._step)
        return self._keep._replace(steps=-self._step * (self._age == 1))

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        sides = [self._fittest(side or population) for side in (population[::2], population[1::2])]
        fewest = min(one.trucks for one in sides)
        self._sheds, self._shed_from = self._sheds and fewest < self._shed_from, fewest
        self._age += not self._sheds
        if 1 < self._age <= tuning.RACE:
            return sides
        winner = self._fittest(sides)
        if self._age > tuning.RACE:
            self._judge(has_won=winner.trucks != sides[0].trucks)
        self._trucks = winner.trucks
        return None if self._losses == 2 or now.progress >= tuning.LONGEST_SIZING else [winner]

    def _fittest(self, some: list[Individual]) -> Individual:
        price = self._keep.heat.excess_price
        return min(some, key=lambda one: (one.missing, one.cost + price * one.excess))

    def _judge(self, has_won: bool) -> None:
        self._age = 1
        if has_won:
            self._losses = 0
        elif abs(self._step) == 1:
            self._losses, self._step = self._losses + 1, -self._step
        else:
            self._step = -int(self._step / 2)
