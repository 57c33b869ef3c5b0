"""The default method: the paper's population and moves, applied to trucks' days."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from tas.search import parts, tuning
from tas.search.adaptive import Adaptation
from tas.search.arrays import Arrays
from tas.search.first_plan import first_plan
from tas.search.heat import Scales
from tas.search.individual import Individual
from tas.search.parameters import MOVES, Parameters, Settings
from tas.search.polish import Polish
from tas.search.rostering import Rostering, has_fixed_times
from tas.search.selection import select
from tas.search.sizing import Sizing
from tas.search.squeeze import Squeeze
from tas.search.stage import Errand, Setting, Stage, Standing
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


class Hgavns:
    generations = tuning.GENERATIONS

    def __init__(
        self, arrays: Arrays, parameters: Parameters, rng: np.random.Generator, start: Individual
    ) -> None:
        self.settings, self.best = DEFAULTS.overridden(parameters), start
        self._arrays, self._rng = arrays, rng
        style = tuning.PLAIN if arrays.plain else tuning.LINKED
        if arrays.terms.stakes is not None:
            style = style._replace(**tuning.RISKY)
        self._setting = Setting(arrays, style, Scales.of(arrays, start))
        trips = start.size
        moves = tuning.MOVES * trips**tuning.MOVES_GROWTH
        most_parts = start.trucks // tuning.LEAST_TRUCKS_PER_PART
        self._parts = max(1, min(round(trips / tuning.TRIPS_PER_PART), most_parts))
        self._moves_per_task = max(1, int(moves / self.settings.population / self._parts))
        cycle = round(tuning.CYCLE_MOVES_PER_TRIP * trips / moves)
        self._cycle = min(max(cycle, tuning.SHORTEST_CYCLE), tuning.LONGEST_CYCLE)
        self._shares = _shares_of_tries(arrays, style.tries, self.settings.moves)
        self._shares["reflow"] /= max(1, trips / max(start.trucks, 1) / tuning.REFLOWED_LOADS) ** 2
        self._on_time, self._progress = True, 0.0
        self.lead = start  # the best of this run
        self.style = style
        self.starts_afresh = False  # from a new chromosome, and not from the best plan

    def first_population(self, workers: Workers) -> list[Individual]:
        self.lead = first_plan(self._arrays, self._rng) if self.starts_afresh else self.best
        self._progress, self._coming = 0.0, self._stages()
        self._stage = next(self._coming)
        return [self.lead]

    def _stages(self) -> Iterator[Stage | Rostering]:
        """Each begins from the best plan of those before it."""
        setting, is_risky = self._setting, self._arrays.terms.stakes is not None
        if has_fixed_times(self._arrays, setting.scales.minutes):
            yield Rostering(self._arrays, self.lead, self._moves_per_task)
        elif self.style.opening and self.lead.size > tuning.FEW_TRIPS:
            yield Polish(setting, 0.0, self.style.opening)
        if self.lead.missing or not is_risky:
            yield Squeeze(setting, self.lead, self._cycle, self._progress)
        if is_risky:
            yield Sizing(setting, self.lead)
        yield Polish(setting, self._progress, 1.0)

    def select(self, population: list[Individual], now: Adaptation) -> list[Individual]:
        self._progress, size = now.progress, self.settings.population
        standing = Standing(now.progress, self.lead, self._on_time)
        while (going_on := self._stage.review(population, standing)) is None:
            self._stage, population = next(self._coming), [self.lead]
        if isinstance(self._stage, Rostering) or not self._stage.selects:
            return [going_on[place % len(going_on)] for place in range(max(size, 2))]
        price = self._stage.errand(0).heat.excess_price * tuning.RANKED_LATENESS
        going_on.sort(key=lambda one: (one.missing, one.cost + price * one.excess))
        return select(going_on, size, now.pressure, self._rng)

    def is_settling(self) -> bool:
        return isinstance(self._stage, Polish) and self._stage.is_last and self._stage.is_settling

    def breed(
        self, parents: Sequence[Individual], now: Adaptation, workers: Workers
    ) -> list[Individual]:
        if isinstance(self._stage, Rostering):
            tasks = [partial(self._stage.search, one, draw_seed(self._rng)) for one in parents]
            ends, plans = zip(*workers.run(tasks), strict=True)
            for plan in filter(None, plans):
                self._keep(plan)
            return list(ends)
        errands, count = [self._stage.errand(place) for place in range(len(parents))], self._parts
        outcomes = workers.run(
            [
                partial(self._search, errand, now, part, index, draw_seed(self._rng))
                for parent, errand in zip(parents, errands, strict=True)
                for index, part in enumerate(
                    parts.split(self._arrays, parent, count, self._rng, errand.most_trucks)
                )
            ]
        )
        children, self._on_time = [], False
        for errand, first in zip(errands, range(0, len(outcomes), count), strict=True):
            ends, bests = zip(*outcomes[first : first + count], strict=True)
            if any(best is None for best in bests):
                children.append(parts.join(ends))
                continue
            self._on_time, valid = True, parts.join(bests)
            children.append(valid if errand.stops_at_best else parts.join(ends))
            self._keep(valid)
        return children

    def _keep(self, valid: Individual) -> None:
        if valid.beats(self.lead):
            self.lead = valid
        if self.lead.beats(self.best):
            self.best = self.lead

    def _search(
        self, errand: Errand, now: Adaptation, part: parts.Part, index: int, seed: int
    ) -> tuple[Individual, Individual | None]:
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
            moves=self._moves_per_task,
            tries=[math.ceil(now.tries * shares[name]) for name in vns.NAMES],
            reach=now.reach,
            **errand.heat._asdict(),
        )
        if found is not None:
            best = at_true_prices(Individual(*found))
            return best if errand.stops_at_best else at_true_prices(Individual.of(routes)), best
        end = at_true_prices(Individual.of(routes))
        repair.relieve(routes, -(-errand.refund // self._parts))
        return end, None if routes.late_count else at_true_prices(Individual.of(routes))
