"""The default method: the paper's population and moves, applied to trucks' days."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tas.search import parts, tuning
from tas.search.adaptive import Adaptation, adapt
from tas.search.arrays import Arrays
from tas.search.breeding import CoveringParts
from tas.search.broods import Broods
from tas.search.errands import Errands
from tas.search.first_plan import first_plan
from tas.search.heat import Scales
from tas.search.individual import Individual
from tas.search.market import has_market
from tas.search.options import Options
from tas.search.parameters import MOVES, Settings
from tas.search.polish import Polish, Start
from tas.search.rostering import Rostering, has_fixed_times
from tas.search.selection import select
from tas.search.sizing import Sizing
from tas.search.squeeze import Squeeze
from tas.search.stage import Annealer, Builder, Setting, Stages, Standing
from tas.search.workers import Workers, draw_seed

DEFAULTS = Settings(
    population=4,
    pressure=0.8,
    tries=10,
    tries_growth=20,
    range=0.4,
    range_growth=0.2,
    stall=0.1,
    moves=MOVES,
)


class Hgavns:
    generations = tuning.GENERATIONS

    def __init__(
        self, arrays: Arrays, options: Options, rng: np.random.Generator, start: Individual
    ) -> None:
        self.settings, self.best = DEFAULTS.overridden(options.parameters), start
        self._arrays, self._options, self._rng = arrays, options, rng
        self.style = tuning.PLAIN if arrays.plain else tuning.LINKED
        if arrays.terms.stakes is not None:
            self.style = self.style._replace(**tuning.RISKY)
        self._setting = Setting(arrays, self.style, Scales.of(arrays, start))
        self._errands = Errands(self._setting, start, self.settings.moves, rng)

        moves, affordable = tuning.MOVES * start.size**tuning.MOVES_GROWTH, float("inf")
        if options.deadline is not None:
            affordable = tuning.CHAINS * (options.deadline - options.began) * 1e9 / tuning.MOVE_NS
        fewest = min(tuning.FEWEST_GENERATIONS, options.generations or tuning.FEWEST_GENERATIONS)
        self._moves = max(min(moves, affordable / fewest), 1)  # in a generation
        self._is_short = affordable < moves * (options.generations or self.generations) / 2
        self.broods: Broods | None = None
        if options.deadline is None or options.generations:
            affordable = min(affordable, moves * (options.generations or self.generations))
        self._breeds = self.settings.population > 1 and has_market(self._setting, start, affordable)
        if self._breeds and len(arrays.boxes) <= tuning.KINDS_IN_ONE_POOL:
            self.broods = Broods(self._setting, start, rng)
        self._on_time, self.now = True, adapt(self.settings, 0.0)
        self.lead, self.population = start, [start]  # this run's best, and the last stage's end
        self.starts_afresh = False  # from a new chromosome, and not from the best plan

    @property
    def may_save_a_truck(self) -> bool:
        """Whether the pool's fractions of days say so."""
        return self.broods is not None and self.broods.may_save_a_truck(self.best)

    def first_population(self, workers: Workers) -> list[Individual]:
        self.lead = first_plan(self._arrays, self._rng) if self.starts_afresh else self.best
        self.now, self._coming = adapt(self.settings, 0.0), self._stages()
        self._stage, population = next(self._coming)
        return population

    def places(self, few: bool = False) -> int:
        """How many individuals share a generation's work. A long anneal or cover wants `few`.

        Once the clock rules the run, it need not be repeatable, and each thread gets one.
        """
        if self._options.parameters.population is not None:
            return self.settings.population
        if self._is_rushed:
            return min(max(tuning.CHAINS, self._options.threads), tuning.MOST_PLACES)
        return tuning.CHAINS if few or self._is_short else self.settings.population

    @property
    def _is_rushed(self) -> bool:
        return self.now.hurried and self._options.parameters.population is None

    def _stages(self) -> Stages:
        setting, is_risky = self._setting, self._arrays.terms.stakes is not None
        may_shed, cooled, ends = not is_risky, 0.0, 1.0
        opens = self.style.opening and (self.lead.missing or not self._is_short)
        if has_fixed_times(self._arrays, setting.scales.minutes):
            yield Rostering(self._arrays, self.lead), [self.lead]
        elif opens and self.lead.size > tuning.FEW_TRIPS:
            opening = tuning.COOLED_BEFORE_BROODS * self._breeds
            yield Polish(setting, 0.0, self.style.opening, [Start(opening)]), [self.lead]
        if self.broods is not None:
            yield from self.broods.stages(self)
            if self.broods.leads(self.lead) and self.lead.size > tuning.FEW_TRIPS:
                is_unsure = self._is_short or not self._arrays.plain  # of the pool's estimate
                may_shed = is_unsure or self.broods.has_spare_truck(self.lead)
                cooled = self.style.bred_cooled
            is_timed = self._options.generations or self.now.hurried
            if not (may_shed or self.lead.missing or is_timed):
                ends = min(self.now.progress + tuning.BRED_POLISH * self.now.step, 1.0)
        elif self._breeds:
            yield CoveringParts(setting, self.lead, self._rng, self.now.progress), []
            cooled = self.style.bred_cooled
            began, starts = self.now.progress, [Start(tuning.COOLED_BEFORE_BROODS)] * tuning.CHAINS
            mending = Polish(setting, began, began + self.style.opening, starts)
            yield mending, [parts.join(self.population)]
        if self.lead.missing or may_shed:
            cycle = round(tuning.CYCLE_MOVES_PER_TRIP * self.lead.size / self._moves)
            cycle = min(max(cycle, tuning.SHORTEST_CYCLE), tuning.LONGEST_CYCLE)
            yield Squeeze(setting, self.lead, cycle, self.now.progress), [self.lead]
        if is_risky:
            yield Sizing(setting, self.lead), [self.lead]
        yield Polish(setting, self.now.progress, ends, [Start(cooled)]), [self.lead]

    def select(self, population: list[Individual], now: Adaptation) -> list[Individual]:
        self.now = now
        standing = Standing(now.progress, now.step, self.lead, self._on_time)
        while (going_on := self._stage.review(population, standing)) is None:
            self.population = population
            if (coming := next(self._coming, None)) is None:
                return []
            self._stage, population = coming
        size = self._stage.size or self.places(few=True)
        if not (isinstance(self._stage, Annealer) and self._stage.selects):
            return [going_on[place % len(going_on)] for place in range(max(size, 2))]
        price = self._stage.errand(0).heat.excess_price * tuning.RANKED_LATENESS
        going_on.sort(key=lambda one: (one.missing, one.cost + price * one.excess))
        return select(going_on, size, now.pressure, self._rng)

    def is_settling(self) -> bool:
        return isinstance(self._stage, Polish) and self._stage.is_last and self._stage.is_settling

    def breed(
        self, parents: Sequence[Individual], now: Adaptation, workers: Workers
    ) -> list[Individual]:
        stage, sharers = self._stage, len(parents)
        moves = self._moves * (self.places() / tuning.CHAINS if self._is_rushed else 1)
        moves = int(moves / sharers) or 1
        if isinstance(stage, Builder):
            tasks = [
                partial(stage.build, place, one, moves, draw_seed(self._rng))
                for place, one in enumerate(parents)
            ]
            outcomes = workers.run(tasks)
        else:
            assert isinstance(stage, Annealer)
            errands = [stage.errand(place) for place in range(sharers)]
            outcomes = self._errands.run(parents, errands, moves, now, workers)
        plans = [plan for _, plan in outcomes if plan is not None]
        self._on_time = bool(plans)
        for plan in plans:
            if plan.beats(self.lead):
                self.lead = plan
        if self.lead.beats(self.best):
            self.best = self.lead
        return [end for end, _ in outcomes]
