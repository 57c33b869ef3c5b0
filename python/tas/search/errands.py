"""One generation of the VNS: each individual is split into parts, which run as tasks."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tas.search import parts, tuning
from tas.search.adaptive import Adaptation
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.stage import Errand, Outcome, Setting
from tas.search.workers import Workers, draw_seed
from tas_core import repair, vns
from tas_core.routes import Routes


def _shares_of_tries(
    arrays: Arrays, shares: Mapping[str, float], moves: Sequence[str]
) -> dict[str, float]:
    """Each neighbourhood's share. One that can do nothing on this day has none."""
    boxes = arrays.boxes
    journeys = np.column_stack([boxes["place"], boxes["column"], boxes["size"]])
    idle = {
        "trade": len({*journeys.view(f"V{journeys[0].nbytes}").ravel().tolist()}) == len(boxes),
        "regroup": len(arrays.fleet.kinds) == 1,
        "pair": not boxes["size"].any(),
        "exchange": arrays.plain,
        "reflow": arrays.plain or len(arrays.stretches) <= len(arrays.legs),
    }
    return {
        name: shares.get(name, 1) * (name in (*moves, "place") and not idle.get(name))
        for name in vns.NAMES
    }


class Errands:
    def __init__(
        self, setting: Setting, first: Individual, moves: Sequence[str], rng: np.random.Generator
    ) -> None:
        self._arrays, self._rng, trips = setting.arrays, rng, first.size
        most_parts = first.trucks // tuning.LEAST_TRUCKS_PER_PART
        self._parts = max(1, min(round(trips / tuning.TRIPS_PER_PART), most_parts))
        self._shares = _shares_of_tries(setting.arrays, setting.style.tries, moves)
        self._shares["reflow"] /= max(1, trips / max(first.trucks, 1) / tuning.REFLOWED_LOADS) ** 2

    def run(
        self,
        parents: Sequence[Individual],
        errands: Sequence[Errand],
        moves: int,
        now: Adaptation,
        workers: Workers,
    ) -> list[Outcome]:
        """Each parent gets so many moves."""
        count, rng, outcomes = self._parts, self._rng, list[Outcome]()
        of_parts = workers.run(
            [
                partial(self._search, errand, moves // count or 1, now, part, index, draw_seed(rng))
                for parent, errand in zip(parents, errands, strict=True)
                for index, part in enumerate(
                    parts.split(self._arrays, parent, count, rng, errand.most_trucks)
                )
            ]
        )
        for errand, first in zip(errands, range(0, len(of_parts), count), strict=True):
            ends, bests = zip(*of_parts[first : first + count], strict=True)
            valid = None if any(best is None for best in bests) else parts.join(bests)
            outcomes.append((valid if valid and errand.sheds else parts.join(ends), valid))
        return outcomes

    def _search(
        self, errand: Errand, moves: int, now: Adaptation, part: parts.Part, index: int, seed: int
    ) -> Outcome:
        """Where the search of one part ends, and the best valid routes on its way."""

        def at_true_prices(one: Individual) -> Individual:
            if errand.day is self._arrays.day:
                return one
            same = part._replace(loads=one.loads, unplaced=one.unplaced)
            return Individual.of(Routes(self._arrays.day, *same, seed))

        routes = Routes(errand.day, *part, seed)
        if steps := (errand.steps + index) // self._parts:
            repair.squeeze(routes, steps, errand.heat.excess_price)
        shares = self._shares | {"pair": self._shares["pair"] * errand.pairing}
        found = vns.improve(
            routes,
            moves=moves,
            tries=[math.ceil(now.tries * shares[name]) for name in vns.NAMES],
            reach=now.reach,
            sheds=errand.sheds,
            **errand.heat._asdict(),
        )
        best = None if found is None else at_true_prices(Individual(*found))
        return best if best and errand.sheds else at_true_prices(Individual.of(routes)), best
