"""The exact method's plans for a day with shifts: the best covers by whole trucks' days."""

import time

import numpy as np

from tas.exact.process import Workers
from tas.model.plan import Truck
from tas.model.problem import Problem
from tas.model.progress import OnProgress, StopReason
from tas.planning.result import to_result
from tas.search.arrays import Arrays, Ints
from tas.search.individual import Individual
from tas.search.market import Program
from tas.search.options import checked_options
from tas.search.run import search
from tas.search.terms import Terms

_SEARCH_SHARE = 0.5  # of the time
_BRIEF_SECONDS = 15.0  # of branching, when the caller sets no limit


class DayCovers:
    """The default method's scouts find the days and a first cover. HiGHS then branches on them."""

    def __init__(self, problem: Problem, margin_min: float, seed: int, partial: bool) -> None:
        self._arrays = Arrays(problem, Terms(margin_min=margin_min))
        self._seed, self._partial = seed, partial
        self._program: Program | None = None

    def start(
        self, workers: Workers, brief: bool, on_progress: OnProgress | None
    ) -> tuple[tuple[Truck, ...], StopReason]:
        """The first cover, and why its search ended. The workers send the others."""
        seconds = max((workers.deadline or 0.0) - time.monotonic(), 0.0)
        options = checked_options(
            seed=self._seed,
            time_limit=None if brief else _SEARCH_SHARE * seconds,
            threads=1,
            partial=self._partial,
            on_progress=lambda now: workers.out_of_time or bool(on_progress and on_progress(now)),
        )
        best, reason, _, market = search(self._arrays, options)
        if market is not None and reason not in ("callback", "interrupted"):
            self._program = market.program(best)
            if len(self._program.costs):
                seconds = _BRIEF_SECONDS if brief else seconds
                workers.start("best_days.choose", *self._program[:-1], self._seed, seconds)
        return self._trucks(best), "time_limit" if workers.out_of_time else reason

    def trucks(self, counts: Ints) -> tuple[Truck, ...]:
        """Of a cover in which each day is driven so often."""
        assert self._program is not None
        days = [self._program.loads[at] for at in np.arange(len(counts)).repeat(counts)]
        loads = np.concatenate(days)
        loads[:, 0] = self._arrays.fleet.ids[: len(days)].repeat([len(day) for day in days])
        return self._trucks(Individual.of(self._arrays.routes(loads, self._arrays.genes[:0])))

    def _trucks(self, one: Individual) -> tuple[Truck, ...]:
        return to_result(self._arrays, one).plan.trucks
