"""The default method: the paper's population and moves, applied to trucks' days."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tas.search import parts
from tas.search.adaptive import Adaptation
from tas.search.arrays import Arrays
from tas.search.heat import Heat, K, Scales
from tas.search.individual import Individual
from tas.search.parameters import MOVES, Parameters, Settings
from tas.search.selection import select
from tas.search.squeeze import Squeeze
from tas.search.workers import Workers, draw_seed
from tas_core import repair, vns
from tas_core.routes import Routes


class Hgavns:
    generations = 200

    def __init__(
        self,
        arrays: Arrays,
        parameters: Parameters,
        rng: np.random.Generator,
        start: Individual,
    ) -> None:
        self.arrays, self.rng, self.best = arrays, rng, start
        self.scales = Scales(arrays, start)
        trips = len(start.trips) + len(start.unplaced)
        self.parts = max(1, min(round(trips / K["part"]), start.trucks // 20))
        self.settings = Settings(
            population=int(K["P"] if self.parts == 1 else K["Pbig"]),
            pressure=K["press"],
            tries=int(K["tries"]),
            tries_growth=int(K["tries2"]),
            range=K["reach"],
            range_growth=K["reach2"],
            stall=0.1,
            moves=MOVES,
        ).overridden(parameters)
        work = K["work"] * trips**0.7 / self.generations
        self.moves_per_task = int(work / self.settings.population / self.parts)
        self.squeeze: Squeeze | None = None
        self.polish_from = 0.0
        gates = {(place, size) for place, size in arrays.boxes[["place", "size"]].tolist()}
        self.in_use = {*self.settings.moves, "place"}
        if len(gates) == len(arrays.boxes):
            self.in_use.discard("trade")

    def first_population(self, workers: Workers) -> list[Individual]:
        self.squeeze = Squeeze(self.best)
        return [self.best]

    def select(self, population: list[Individual], now: Adaptation) -> list[Individual]:
        if self.squeeze is not None:
            going_on = self.squeeze.review(population, now.progress)
            if going_on is None:
                self.squeeze, self.polish_from = None, now.progress
            population = going_on or [self.best]
        if self.is_settling(now) and all(one is not self.best for one in population):
            population = [*population, self.best]
        price = self._heat(now).excess_price * K["rk"]
        ranked = sorted(
            population, key=lambda one: (len(one.unplaced), one.cost + price * one.excess)
        )
        return select(ranked, self.settings.population, now.pressure, self.rng)

    def is_settling(self, now: Adaptation) -> bool:
        return self.squeeze is None and self._polished(now) > K["elite"]

    def breed(
        self, parents: Sequence[Individual], now: Adaptation, workers: Workers
    ) -> list[Individual]:
        heat, squeeze = self._heat(now), self.squeeze
        steps = squeeze.steps if squeeze is not None and squeeze.generations_late == 0 else 0
        tries = [
            int(now.tries * K[("m" if squeeze else "q") + str(i)] + 0.5) * (name in self.in_use)
            for i, name in enumerate(vns.NAMES)
        ]
        search = partial(self._search, tries, now.reach, heat)
        outcomes = workers.run(
            [
                partial(search, part, (steps + index) // self.parts, draw_seed(self.rng))
                for parent in parents
                for index, part in enumerate(parts.split(self.arrays, parent, self.parts, self.rng))
            ]
        )
        children = []
        for first in range(0, len(outcomes), self.parts):
            own = outcomes[first : first + self.parts]
            children.append(parts.join([end for end, _ in own]))
            valid = [best for _, best in own if best is not None]
            if len(valid) == self.parts and (whole := parts.join(valid)).beats(self.best):
                self.best = whole
        return children

    def _search(
        self, tries: list[int], reach: float, heat: Heat, part: parts.Part, steps: int, seed: int
    ) -> tuple[Individual, Individual | None]:
        """Where the search of one part ends, and the best valid routes on its way."""
        routes = Routes(self.arrays.day, *part, seed)
        if steps:
            repair.squeeze(routes, steps, heat.excess_price)
        found = vns.improve(
            routes, moves=self.moves_per_task, tries=tries, reach=reach, **heat._asdict()
        )
        best = None if found is None else Individual(*found)
        if best is not None and self.squeeze is not None:
            return best, best
        return Individual.of(routes), best

    def _heat(self, now: Adaptation) -> Heat:
        if self.squeeze is not None:
            return self.scales.squeezing(self.squeeze.generations_late)
        return self.scales.polishing(self._polished(now))

    def _polished(self, now: Adaptation) -> float:
        return (now.progress - self.polish_from) / max(1 - self.polish_from, 1e-9)
