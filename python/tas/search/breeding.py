"""The stages in which individuals pass on whole trucks' days, through the market's pool."""

import math
from collections.abc import Sequence

import numpy as np

from tas.search import parts, tuning
from tas.search.individual import Individual
from tas.search.market import Market, Mating
from tas.search.stage import Builder, Outcome, Setting, Standing
from tas_core.routes import Routes


class Exploring(Builder):
    """The population gives its days to the pool, and scouts add more until the prices settle."""

    def __init__(self, market: Market, size: int, ends: float) -> None:
        self._market, self.size, self._ends = market, size, ends
        self._costs, self._age = list[float](), 0

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        if self._age:
            self._market.merge(len(population))
            self._costs.append(self._market.estimate[0])
        self._age += 1
        recent = self._costs[-max(3, len(self._costs) // 3) :]
        is_settled = len(recent) > 2 and max(recent) - min(recent) <= tuning.SETTLED * recent[-1]
        return None if is_settled or (self._costs and now.reaches(self._ends)) else population

    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        self._market.explore(place, one if self._age == 1 else None, moves * tuning.MOVE_NS, seed)
        return one, None


class Covering(Builder):
    """Each child inherits some days, and covers the other boxes from the pool."""

    def __init__(
        self, market: Market, matings: Sequence[Mating], began: float, ends: float
    ) -> None:
        self._market, self._matings, self.size = market, matings, len(matings)
        self._began, self._ends, self._done, self._age = began, ends, 0.0, 0

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        if self._done == 1:
            return None
        self._done, self._age = _done(now, self._began, self._ends), self._age + 1
        return population

    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        if self._age == 1:
            self._market.conceive(place, self._matings[place], seed)
        self._market.advance(place, moves * tuning.MOVE_NS, self._done)
        if self._done < 1:
            return one, None
        child = self._market.child(place, seed)
        return child, None if child.excess else child


class CoveringParts(Builder):
    """A day with too many kinds of box for one pool is split, and each part is covered anew."""

    def __init__(
        self, setting: Setting, lead: Individual, rng: np.random.Generator, began: float
    ) -> None:
        arrays, style, _ = self._setting = setting
        self.size = math.ceil(len(arrays.boxes) / tuning.KINDS_PER_PRICED_PART)
        self._parts = parts.split(arrays, lead, self.size, rng)
        self._markets: dict[int, Market] = {}
        self._firsts = [Individual.of(Routes(arrays.day, *part, 0)) for part in self._parts]
        self._ends = began + style.breeding * (1 - began)
        self._chooses_from = began + (self._ends - began) / (1 + style.covering)
        self._done = 0.0

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        if self._done == 1:
            return None
        if self._markets and now.reaches(self._chooses_from):
            self._done = _done(now, min(self._chooses_from, now.progress), self._ends)
        return self._firsts

    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        if is_new := place not in self._markets:
            self._markets[place] = Market(self._setting, one, self._parts[place])
        market, work = self._markets[place], moves * tuning.MOVE_NS
        if not self._done:
            market.explore(0, one if is_new else None, work, seed)
            market.merge(1)
            return one, None
        market.advance(0, work, self._done)
        child = market.child(0, seed) if self._done == 1 else one
        return min(one, child, key=market.charged), None


def _done(now: Standing, began: float, ends: float) -> float:
    """The share of a stage that will be done after the next generation."""
    coming = now._replace(progress=now.progress + now.step)
    if coming.reaches(min(ends, 1 - now.step)):
        return 1.0
    return (coming.progress - began) / (ends - began)
