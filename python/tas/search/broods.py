"""The part of a run in which the population breeds by whole trucks' days."""

import math
from typing import Protocol

import numpy as np

from tas.search import tuning
from tas.search.adaptive import Adaptation, Roulette
from tas.search.breeding import Covering, Exploring
from tas.search.individual import Individual
from tas.search.market import Market, Mating
from tas.search.polish import Polish, Start
from tas.search.selection import draw_rank, select, survivors
from tas.search.stage import Setting, Stages


class Run(Protocol):
    """As things stand between two stages."""

    now: Adaptation
    lead: Individual
    population: list[Individual]

    def places(self, few: bool = False) -> int: ...


class Broods:
    """Each child inherits days from its parents, covers the rest from the pool, and is annealed.

    Broods follow one another while they gain, and grow longer while a truck may be saved.
    """

    def __init__(self, setting: Setting, first: Individual, rng: np.random.Generator) -> None:
        self._setting, self._style, self._rng = setting, setting.style, rng
        self.market, self._elite = Market(setting, first), list[Individual]()
        self._thrifty: dict[int, Market] = {}  # by the trucks that it takes as paid for
        self._kept, self._cooled = Roulette(self._style.kept), Roulette(self._style.cooled)
        self._least_bred, self._longest = math.inf, 0.0  # a cost, and a brood's generations

    def has_spare_truck(self, one: Individual) -> bool:
        """Whether it has one more than the pool's fractions of days come to."""
        return self._trucks_above(one, tuning.COST_DOUBT) >= 1

    def may_save_a_truck(self, one: Individual) -> bool:
        """Where trucks are most of the cost, and with enough to spare for whole days' loss."""
        scales = self._setting.scales
        pays = self._style.growth > 1 and scales.truck > scales.running
        return pays and self._trucks_above(one, -tuning.WHOLE_DAYS_LOSS) >= 1

    def leads(self, lead: Individual) -> bool:
        """Whether some child has come within a truck of the best plan."""
        return self._least_bred <= lead.cost + self.market.dearest_truck

    def _trucks_above(self, one: Individual, doubt: float) -> float:
        cost, trucks = self.market.estimate
        by_cost = (one.cost - cost) / (self.market.cheapest_truck or math.inf) + doubt
        return min(one.trucks - trucks * tuning.TRUCK_TRUST + tuning.TRUCK_DOUBT, by_cost)

    def stages(self, run: Run) -> Stages:
        began, style = run.now.progress, self._style
        ends = began + style.exploring * (1 - began)
        yield Exploring(self.market, run.places(), ends), [run.lead]
        span, barren = run.now.progress - began, 0
        if not self._elite or not self.has_spare_truck(run.lead):
            yield from self._brood(run, self.market, run.places(), 0.0, span)
        while (has_spare := self.has_spare_truck(run.lead)) or barren < tuning.BARREN:
            kept, before = self._kept.draw(self._rng), self._fitness(self._elite[0])
            is_long, length = has_spare and style.growth > 1, span
            if is_long:
                length = max(self._longest * run.now.step, span) * style.growth
            room = (style.breeding - run.now.progress) / (style.covering + tuning.EXPLORING_AGAIN)
            if room < max(tuning.SHORTEST_BROOD * length * (1 - kept), run.now.step):
                return
            length = min(length * (1 - kept), room)
            self._longest = max(self._longest, length / run.now.step)
            market = self.market if has_spare else self._for_fleet_of(run.lead)
            again = tuning.EXPLORING_AGAIN if market is self.market else tuning.EXPLORING_FOR_FLEET
            yield Exploring(market, run.places(), run.now.progress + again * length), run.population
            yield from self._brood(run, market, run.places(is_long), kept, length)
            has_gained = self._fitness(self._elite[0]) < before - tuning.WORTHWHILE * abs(before)
            self._kept.reward(kept, has_gained)
            barren = 0 if has_gained else barren + 1

    def _for_fleet_of(self, lead: Individual) -> Market:
        """If only part of a truck could be saved, that time is better spent on saving fuel."""
        has_slack = self._trucks_above(lead, 0) >= tuning.FLEET_SLACK * lead.trucks
        if lead.missing or not (has_slack and self._style.sunk):
            return self.market
        if lead.trucks not in self._thrifty:
            self._thrifty = {lead.trucks: Market(self._setting, lead, sunk=self._style.sunk)}
        return self._thrifty[lead.trucks]

    def _brood(self, run: Run, market: Market, size: int, kept: float, length: float) -> Stages:
        rng, elite, style = self._rng, self._elite or [run.lead], self._style
        firsts = select(elite, size, run.now.pressure, rng)
        matings = [Mating(one, elite[draw_rank(len(elite), rng)], kept) for one in firsts]
        began = run.now.progress
        yield Covering(market, matings, began, began + style.covering * length), firsts

        children, began = run.population, run.now.progress
        ends = began + style.annealing * length
        if ends < style.breeding:
            starts = [self._start(run, place, one) for place, one in enumerate(children)]
            yield Polish(self._setting, began, ends, starts), children
            for start, child, grown in zip(starts, children, run.population, strict=True):
                self._cooled.reward(start.cooled, self._fitness(grown) < self._fitness(child))
        brood = [*children, *run.population]
        self._least_bred = min(self._least_bred, *(one.cost for one in brood))
        everyone = {id(one): one for one in (run.lead, *elite, *brood)}
        self._elite = survivors(sorted(everyone.values(), key=self._fitness), run.places())

    def _start(self, run: Run, place: int, child: Individual) -> Start:
        """A child with a truck to spare tries to do without, unless it is to better the best."""
        may_try = child.trucks > run.lead.trucks or place % 2 == 1
        return Start(self._cooled.draw(self._rng), int(may_try and self.has_spare_truck(child)))

    def _fitness(self, one: Individual) -> float:
        """Its cost, with lateness and missing boxes charged, and a spare truck only by its work."""
        market, scales = self.market, self._setting.scales
        cost = market.charged(one)
        cost += tuning.BRED_LATENESS * scales.truck / scales.minutes * one.excess
        if not self.has_spare_truck(one):
            return cost
        work = market.worth_of_days(one)
        idle = 1 - float(work.min() / (work.mean() or 1))
        return cost - tuning.IDLE_REBATE * market.cheapest_truck * idle
