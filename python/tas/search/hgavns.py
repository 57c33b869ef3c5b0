"""The default method: the paper's population and moves, applied to trucks' days."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tas.search import parts, tuning
from tas.search.adaptive import Adaptation
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.heat import Heat, Scales
from tas.search.individual import Individual
from tas.search.parameters import MOVES, Parameters, Settings
from tas.search.polish import Polish
from tas.search.rostering import Rostering, has_fixed_times
from tas.search.selection import select
from tas.search.squeeze import Squeeze
from tas.search.workers import Workers, draw_seed
from tas_core import repair, vns
from tas_core.routes import Routes

DEFAULTS = Settings(
    population=2,
    pressure=0.8,
    tries=10,
    tries_growth=20,
    range=0.4,
    range_growth=0.2,
    stall=0.1,
    moves=MOVES,
)


def _shares_of_tries(
    arrays: Arrays, shares: Mapping[str, float], moves: Sequence[str]
) -> dict[str, float]:
    """Each neighbourhood's share. One that can do nothing on this day has none."""
    boxes = arrays.boxes
    journeys = np.column_stack([boxes["place"], boxes["column"], boxes["size"]])
    idle = {
        "trade": len(np.unique(journeys.view(f"V{journeys[0].nbytes}"))) == len(boxes),
        "regroup": len(arrays.fleet.kinds) == 1,
        "pair": not boxes["size"].any(),
        "exchange": arrays.plain,
        "reflow": arrays.plain or len(arrays.stretches) <= len(arrays.legs),
    }
    return {
        name: shares.get(name, 1) * (name in (*moves, "place") and not idle.get(name))
        for name in vns.NAMES
    }


class Hgavns:
    generations = tuning.GENERATIONS

    def __init__(
        self, arrays: Arrays, parameters: Parameters, rng: np.random.Generator, start: Individual
    ) -> None:
        self.settings, self.best = DEFAULTS.overridden(parameters), start
        self._arrays, self._rng, self._scales = arrays, rng, Scales.of(arrays, start)
        trips = start.size
        moves = tuning.MOVES * trips**tuning.MOVES_GROWTH
        most_parts = start.trucks // tuning.LEAST_TRUCKS_PER_PART
        self._parts = max(1, min(round(trips / tuning.TRIPS_PER_PART), most_parts))
        self._moves_per_task = max(1, int(moves / self.settings.population / self._parts))
        cycle = round(tuning.CYCLE_MOVES_PER_TRIP * trips / moves)
        self._cycle = min(max(cycle, tuning.SHORTEST_CYCLE), tuning.LONGEST_CYCLE)
        self._style = tuning.PLAIN if arrays.plain else tuning.LINKED
        self._shares = _shares_of_tries(arrays, self._style.tries, self.settings.moves)
        self._shares["reflow"] /= max(1, trips / max(start.trucks, 1) / tuning.REFLOWED_LOADS) ** 2
        haste = self._style.haste * self._scales.money(tuning.SQUEEZE_TEMPERATURE)
        surcharge = max(haste - self._scales.running, 0) / self._scales.minutes
        self._hasty_day = arrays.day_with(surcharge, tuning.SQUEEZE_SKIPS) if haste else arrays.day
        self._stage: Squeeze | Polish
        self._is_roster = has_fixed_times(arrays, self._scales.minutes)
        self._rostering: Rostering | None = None
        self._on_time = True
        self.lead = start  # the best of this run
        self.needs_opening = not arrays.plain
        self.starts_afresh = False  # from a new chromosome, and not from the best plan

    def first_population(self, workers: Workers) -> list[Individual]:
        self.lead = first_plan(self._arrays, self._rng) if self.starts_afresh else self.best
        self._stage = Squeeze(self.lead, self._style, self._scales, self._cycle, 0.0)
        if self._is_roster:
            self._rostering = Rostering(self._arrays, self.lead, self._moves_per_task)
        return [self.lead]

    def select(self, population: list[Individual], now: Adaptation) -> list[Individual]:
        if self._rostering is not None:
            if (going_on := self._rostering.review(population, now.progress)) is not None:
                return [
                    going_on[place % len(going_on)] for place in range(self.settings.population)
                ]
            self._rostering, population = None, [self.lead]
            self._stage = Squeeze(self.lead, self._style, self._scales, self._cycle, now.progress)
        if isinstance(self._stage, Polish):
            population = self._stage.review(population, now.progress, self.lead, self._on_time)
        elif (going_on := self._stage.review(population, now.progress)) is not None:
            population = going_on
        else:
            self._stage, population = Polish(self._style, self._scales, now.progress), [self.lead]
        price = self._stage.heat().excess_price * tuning.RANKED_LATENESS
        population.sort(key=lambda one: (one.missing, one.cost + price * one.excess))
        return select(population, self.settings.population, now.pressure, self._rng)

    def is_settling(self) -> bool:
        return isinstance(self._stage, Polish) and self._stage.is_settling

    def breed(
        self, parents: Sequence[Individual], now: Adaptation, workers: Workers
    ) -> list[Individual]:
        if self._rostering is not None:
            tasks = [partial(self._rostering.search, one, draw_seed(self._rng)) for one in parents]
            ends, plans = zip(*workers.run(tasks), strict=True)
            for plan in filter(None, plans):
                self._keep(plan)
            return list(ends)
        stage, count = self._stage, self._parts
        shares = self._shares | {"pair": self._shares["pair"] * stage.pairing}
        tries = [math.ceil(now.tries * shares[name]) for name in vns.NAMES]
        search = partial(self._search, tries, now.reach, stage.heat())
        outcomes = workers.run(
            [
                partial(search, part, index, draw_seed(self._rng))
                for parent in parents
                for index, part in enumerate(parts.split(self._arrays, parent, count, self._rng))
            ]
        )
        children, self._on_time = [], False
        for first in range(0, len(outcomes), count):
            ends, bests = zip(*outcomes[first : first + count], strict=True)
            if any(best is None for best in bests):
                children.append(parts.join(ends))
                continue
            self._on_time, valid = True, parts.join(bests)
            children.append(valid if isinstance(stage, Squeeze) else parts.join(ends))
            self._keep(valid)
        return children

    def _keep(self, valid: Individual) -> None:
        if valid.beats(self.lead):
            self.lead = valid
        if self.lead.beats(self.best):
            self.best = self.lead

    def _search(
        self, tries: list[int], reach: float, heat: Heat, part: parts.Part, index: int, seed: int
    ) -> tuple[Individual, Individual | None]:
        """Where the search of one part ends, and the best valid routes on its way."""
        squeezing = isinstance(self._stage, Squeeze)
        day = self._hasty_day if squeezing else self._arrays.day
        routes = Routes(day, *part, seed)
        if steps := (self._stage.steps + index) // self._parts:
            repair.squeeze(routes, steps, heat.excess_price)
        found = vns.improve(
            routes, moves=self._moves_per_task, tries=tries, reach=reach, **heat._asdict()
        )
        if found is not None:
            best = Individual(*found)
            end = best if squeezing else Individual.of(routes)
        else:
            end = Individual.of(routes)
            repair.relieve(routes, -(-self._stage.refund // self._parts))
            if routes.late_count:
                return end, None
            best = Individual.of(routes)
        if day is not self._arrays.day:
            part = part._replace(loads=best.loads, unplaced=best.unplaced)
            best = Individual.of(Routes(self._arrays.day, *part, seed))
        return end, best
