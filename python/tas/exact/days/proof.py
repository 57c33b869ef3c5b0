"""The fewest trucks and the least cost of whole days, on grids from coarse to fine."""

import math
import time
from collections.abc import Callable, Iterator
from graphlib import CycleError

import numpy as np

from tas.causes.floor import Bound
from tas.causes.reach import Reach
from tas.exact.days.generation import Generation
from tas.exact.days.grid import Grid, affordable_grids
from tas.exact.days.hours import Hours
from tas.exact.days.master import Goal
from tas.exact.days.moves import Moves
from tas.exact.days.tasks import Tasks

_MOST_ARCS = 150_000  # of all kinds of truck
_TRUCK = 1_000.0  # the solver's tolerances suit a day that costs about this
_WORTH_REFINING, _FINEST = 1e-4, 1e-6  # of the cost


class DayProof:
    """Tells `offer` what it proves, which returns the best bound that is known.

    Raises TooLargeError for a day with too many different moves or tasks.
    """

    def __init__(self, reach: Reach, offer: Callable[[Bound], Bound]) -> None:
        self._offer, self._tasks, self._hours = offer, Tasks(reach), list[Hours]()
        room = _MOST_ARCS
        for kind in range(len(reach.table.kinds)):
            self._hours.append(Hours(moves := Moves(self._tasks, kind, room)))
            room -= len(moves.arcs) + len(self._tasks.job)
        self._grids = affordable_grids(self._hours)
        self._counting = self._count_trucks()
        self._most = min(reach.problem.fleet.size, self._tasks.boxes)
        self._cost_goal, self._unit = self._goal_and_unit()
        self._for_cost = Generation(self._hours, self._cost_goal, self._most)

    def steps(self) -> Iterator[None]:
        """Yields after each round. Trucks and cost take turns, and a last truck gets more time."""
        spent = {self._counting: 0.0, self._price(): 0.0}
        while spent:
            turn, began = min(spent, key=spent.__getitem__), time.process_time()
            if next(turn, True):
                del spent[turn]
            else:
                spent[turn] += (time.process_time() - began) * (1 if turn is self._counting else 2)
            yield

    @property
    def _best(self) -> Bound:
        return self._offer(Bound(0.0, 0))

    def _started(self, generation: Generation) -> Iterator[Grid]:
        for grid in self._grids:
            try:
                generation.start(grid)
            except CycleError:
                continue
            yield grid

    def _count_trucks(self) -> Iterator[None]:
        """With any number of each kind, for as long as a finer grid may show one more."""
        boxes, kinds = self._tasks.boxes, np.arange(len(self._hours))
        goal = Goal(0.0, kinds, np.full(len(kinds), _TRUCK), np.full(len(kinds), boxes), 4 * _TRUCK)
        generation = Generation(self._hours, goal, boxes)
        covered = False  # until then, more trucks may be no cure
        for grid in self._started(generation):
            hidden = 0.0 if grid == self._grids[-1] else grid.hidden
            for cover in generation.rounds(0, boxes, max(hidden / 8, 1e-5)):
                covered |= not cover.short.any()
                enough = np.flatnonzero(generation.least <= _TRUCK * np.arange(boxes + 1))
                if covered and len(enough):
                    self._offer(Bound(0.0, int(enough[0])))
                hope = cover.value * (1 + hidden) / _TRUCK - 1e-6
                if self._best.orders or (not cover.confined and hope <= self._best.trucks):
                    return
                yield
            if orders := self._crowded_out(generation, goal, grid):
                self._offer(Bound(math.inf, 0, orders))
                return

    def _price(self) -> Iterator[None]:
        generation, coarser = self._for_cost, -math.inf
        for grid in self._started(generation):
            yield from self._raise_cost(grid.hidden / 16)
            if math.isinf(self._best.cost) or generation.cover is None:
                return
            if self._crowded_out(generation, self._cost_goal, grid):
                self._offer(Bound(math.inf, 0))
                return
            value = generation.cover.value
            if grid.step <= 1 and value - coarser <= _WORTH_REFINING * abs(value):
                break
            coarser = value
        if generation.cover is None:
            return
        yield from self._raise_cost(_FINEST)
        yield from self._counting
        yield from self._raise_cost(_FINEST)
        # The best prices for a fraction of a truck say little of the whole numbers around it.
        if 1e-4 < (trucks := generation.cover.trucks) % 1 < 1 - 1e-4:
            for whole in (math.floor(trucks), math.ceil(trucks)):
                yield from self._raise_cost(_FINEST, whole)

    def _raise_cost(self, tolerance: float, exactly: int | None = None) -> Iterator[None]:
        """On the grid in hand. It begins again whenever more trucks have been proved."""
        fewest = -1
        while fewest < self._best.trucks and math.isfinite(self._best.cost):
            fewest = self._best.trucks
            limits = (fewest, self._most) if exactly is None else (exactly, exactly)
            for _ in self._for_cost.rounds(*limits, tolerance):
                self._offer(Bound(float(self._for_cost.least[fewest:].min()) * self._unit, 0))
                yield
                if self._best.trucks != fewest or math.isinf(self._best.cost):
                    break

    def _goal_and_unit(self) -> tuple[Goal, float]:
        """The least cost, in a unit of money that suits the solver."""
        tasks, kinds = self._tasks, self._tasks.reach.table.kinds
        groups = [(at, name) for at, kind in enumerate(kinds) for name in kind.groups]
        specs = [tasks.reach.problem.specs[name] for _, name in groups]
        fixed = np.array([spec.fixed_cost for spec in specs])
        dear = float(fixed.max()) + max(one.dear_trip() for one in self._hours)
        skip = float(tasks.skip_cost.max(initial=0.0))
        unit = (max(dear, skip / 1_000) or 1.0) / _TRUCK
        goal = Goal(
            running=1 / unit,
            kind=np.array([kind for kind, _ in groups]),
            price=fixed / unit,
            trucks=np.array([spec.trucks for spec in specs]),
            dearest=max(20 * _TRUCK, 2 * skip / unit),
        )
        return goal, unit

    def _crowded_out(self, tried: Generation, goal: Goal, grid: Grid) -> tuple[str, ...]:
        """Some orders that are left, if it is proved that the goal's trucks cannot do all."""
        if tried.cover is None or not tried.cover.short.any():
            return ()
        most = len(tried.least) - 1
        free = goal._replace(running=0.0, price=0 * goal.price, dearest=_TRUCK)
        generation = Generation(self._hours, free, most)
        generation.start(grid)
        for cover in generation.rounds(0, most, 0.5):
            if generation.least.min() > 0:
                return self._tasks.names(cover.short)
            if not cover.short.any():
                break
        return ()
