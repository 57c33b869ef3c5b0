"""The stages in which individuals pass on whole trucks' days, through the market's pool."""

from collections.abc import Sequence

from tas.search import tuning
from tas.search.individual import Individual
from tas.search.market import Market, Mating
from tas.search.stage import Builder, Outcome, Standing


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
        coming = now._replace(progress=now.progress + now.step)
        self._done, self._age = 1.0, self._age + 1
        if not coming.reaches(min(self._ends, 1 - now.step)):
            self._done = (coming.progress - self._began) / (self._ends - self._began)
        return population

    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        if self._age == 1:
            self._market.conceive(place, self._matings[place], seed)
        self._market.advance(place, moves * tuning.MOVE_NS, self._done)
        if self._done < 1:
            return one, None
        child = self._market.child(place, seed)
        return child, None if child.excess else child
