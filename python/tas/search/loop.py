"""The population loop, shared by the default method and the paper's."""

import time
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from tas.model.progress import OnProgress, Progress, StopReason
from tas.search.adaptive import Adaptation, adapt
from tas.search.individual import Individual
from tas.search.pace import Pace
from tas.search.parameters import Settings
from tas.search.workers import OutOfTime, Workers

Member = TypeVar("Member")


class Method(Protocol[Member]):
    settings: Settings
    generations: int  # G, unless the caller gives another
    best: Individual  # the best valid plan so far, whole or partial

    def first_population(self, workers: Workers) -> list[Member]: ...

    def select(self, population: list[Member], now: Adaptation) -> list[Member]:
        """Rank the population, and draw the parents of the next generation, if any."""

    def breed(self, parents: Sequence[Member], now: Adaptation, workers: Workers) -> list[Member]:
        """Run the VNS on each parent, and keep `best` up to date."""

    def is_settling(self) -> bool:
        """Whether a lack of better plans now means that the search has converged."""


class Loop(Generic[Member]):
    def __init__(
        self,
        method: Method[Member],
        began: float,
        deadline: float | None,
        on_progress: OnProgress | None,
    ) -> None:
        self.method = method
        self.began, self.deadline, self.on_progress = began, deadline, on_progress
        self.generation = 0
        self.history = [self._progress()]

    def evolve(self, generations: int, workers: Workers) -> StopReason:
        method, settings = self.method, self.method.settings
        try:
            population = method.first_population(workers)
            pace, last_gain = Pace(generations, self.deadline), 0.0
            while True:
                now = adapt(settings, pace.progress)._replace(step=pace.step, hurried=pace.hurried)
                best_before, parents = method.best, method.select(population, now)
                if not parents:
                    return "time_limit" if pace.hurried else "converged"
                population = method.breed(parents, now, workers)

                self.generation += 1
                if method.best is not best_before:
                    self.history.append(self._progress())
                if self.on_progress is not None and self.on_progress(self._progress(pace)):
                    return "callback"
                if not pace.advance():
                    return "time_limit" if pace.hurried else "generations"
                if method.best is not best_before or not method.is_settling():
                    last_gain = pace.progress
                elif pace.progress - last_gain > settings.stall - 1e-9:
                    return "time_limit" if pace.hurried else "converged"
        except OutOfTime:
            return "time_limit"

    def _progress(self, pace: Pace | None = None) -> Progress:
        best, seconds = self.method.best, time.monotonic() - self.began
        progress = Progress(self.generation, seconds, best.cost, best.trucks, best.left_over)
        progress.share = pace.progress if pace else None
        return progress
