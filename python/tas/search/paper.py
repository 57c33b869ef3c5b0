"""HGAVNS as Fan et al. (2019) published it. docs/paper.md lists the choices that they left open."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from tas.model.errors import InputError
from tas.model.problem import Problem
from tas.search.adaptive import Adaptation
from tas.search.arrays import Arrays, Ints
from tas.search.individual import Individual
from tas.search.parameters import MOVES, Parameters, Settings
from tas.search.selection import draw_rank
from tas.search.workers import Workers, draw_seed
from tas_core.paper import Decoder

# Table 4, with the middle of each range that it gives.
TABLE_4 = Settings(
    population=700,
    pressure=0.8,
    tries=10,
    tries_growth=120,
    range=0.7,
    range_growth=0.25,
    stall=0.1,
    moves=MOVES[:3],
)
_ROUNDS = 2  # max_N
_WORSE = 0.01  # the temperature at no pressure, as a share of the cost per box
_GENES_PER_TASK = 2000


class Member(NamedTuple):
    unplaced: int
    cost: float
    genes: Ints


def refuse_unpublished(problem: Problem, **options: bool) -> None:
    """Raise if the problem, or an option that is set, needs what the paper does not have."""
    orders, fleet = problem.orders, problem.fleet
    weighed = fleet.payload_t is not None and any(order.weight_t is not None for order in orders)
    needs = {
        "ready": any(order.ready for order in orders),
        "due": any(order.due is not None for order in orders),
        "weight_t": weighed,
        "max_shift_min": fleet.max_shift_min is not None,
        **dict.fromkeys(problem.newer_fields, True),
        **options,
    }
    if names := [name for name, needed in needs.items() if needed]:
        raise InputError(f"the paper's method cannot honour {', '.join(names)}; use the default")


def decoder_for(arrays: Arrays) -> Decoder:
    forties = int(np.count_nonzero(arrays.boxes["size"][arrays.genes] == 0))
    return Decoder(arrays.day, forties, len(arrays.fleet.ids))


def random_genes(arrays: Arrays, rng: np.random.Generator) -> Ints:
    """All the 40 ft boxes in a random order, then all the 20 ft boxes."""
    genes = rng.permutation(arrays.genes)
    in_parts: Ints = genes.take(arrays.boxes["size"][genes].argsort(kind="stable"))
    return in_parts


class Paper:
    generations = 800

    def __init__(self, arrays: Arrays, parameters: Parameters, rng: np.random.Generator) -> None:
        self.arrays, self.rng = arrays, rng
        self.settings = TABLE_4.overridden(parameters)
        if others := [move for move in self.settings.moves if move not in TABLE_4.moves]:
            raise InputError(f"the paper's method has no move {', '.join(others)}")
        self.decoder = decoder_for(arrays)
        self.best = Individual(*self.decoder.decode(random_genes(arrays, rng)))

    def first_population(self, workers: Workers) -> list[Member]:
        def newborn(seed: int) -> Member:
            genes = random_genes(self.arrays, np.random.default_rng(seed))
            _, _, unplaced, cost, _ = decoder_for(self.arrays).decode(genes)
            return Member(unplaced, cost, genes)

        seeds = [draw_seed(self.rng) for _ in range(self.settings.population)]
        return self._keep_best(workers.run([partial(newborn, seed) for seed in seeds]))

    def select(self, population: list[Member], now: Adaptation) -> list[Member]:
        ranked = sorted(population, key=lambda member: member[:2])
        return [ranked[draw_rank(len(ranked), self.rng)] for _ in ranked]

    def is_settling(self) -> bool:
        return True

    def breed(self, parents: Sequence[Member], now: Adaptation, workers: Workers) -> list[Member]:
        """A parent passes on unchanged with probability `pressure`; the others get the VNS."""
        rests = self.rng.random(len(parents)) < now.pressure
        resting = [parent for parent, rest in zip(parents, rests, strict=True) if rest]
        moving = [parent for parent, rest in zip(parents, rests, strict=True) if not rest]
        seeded = [(parent, draw_seed(self.rng)) for parent in moving]
        size = max(1, _GENES_PER_TASK // len(self.arrays.genes))
        batches = workers.run(
            [
                partial(self._search, now, seeded[at : at + size])
                for at in range(0, len(seeded), size)
            ]
        )
        return self._keep_best([*resting, *(child for batch in batches for child in batch)])

    def _search(self, now: Adaptation, seeded: Sequence[tuple[Member, int]]) -> list[Member]:
        decoder, boxes = decoder_for(self.arrays), len(self.arrays.genes)
        children = []
        for parent, seed in seeded:
            genes = parent.genes.copy()
            unplaced, cost = decoder.improve(
                genes,
                rounds=_ROUNDS,
                tries=[now.tries * (move in self.settings.moves) for move in TABLE_4.moves],
                reach=max(1, math.floor(min(now.reach, 1) * boxes)),
                temperature=_WORSE * parent.cost / boxes * (1 - now.pressure),
                seed=seed,
            )
            children.append(Member(unplaced, cost, genes))
        return children

    def _keep_best(self, population: list[Member]) -> list[Member]:
        fittest = min(population, key=lambda member: member[:2])
        decoded = Individual(*self.decoder.decode(fittest.genes))
        if decoded.beats(self.best):
            self.best = decoded
        return population
