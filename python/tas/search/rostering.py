"""A stage before the squeeze, for days whose boxes have fixed times: see the core's `roster`.

Each attempt plans the day from its start with fewer trucks than the last that succeeded.
"""

import numpy as np
from numpy.typing import NDArray

from tas.search import tuning
from tas.search.arrays import NO_LOADS, Arrays
from tas.search.box_arrays import COLLECT, DROP, LIVE, NONE
from tas.search.individual import Individual
from tas.search.stage import Builder, Outcome, Standing
from tas_core.roster import fill_roster
from tas_core.routes import Routes


def has_fixed_times(arrays: Arrays, trip_minutes: float) -> bool:
    boxes = arrays.boxes[arrays.genes]
    widths = np.where(boxes["place"] == NONE, np.inf, boxes["last"] - boxes["first"]).min(axis=1)
    is_fixed = widths <= tuning.FIXED_TIME * trip_minutes
    is_first_plan = arrays.terms.holdings is None
    return is_first_plan and not arrays.plain and bool(is_fixed.mean() >= tuning.FIXED_BOXES)


class Rostering(Builder):
    def __init__(self, arrays: Arrays, first: Individual) -> None:
        self._arrays, self._last_gain = arrays, 0.0
        self._skipped = first.unplaced[arrays.boxes["rank"][first.unplaced] == 0]
        counts = np.bincount(arrays.genes) - np.bincount(self._skipped, minlength=len(arrays.boxes))
        order = np.argsort(-_latest_starts(arrays), kind="stable").astype(np.intc)
        self._blank = first._replace(loads=NO_LOADS, unplaced=order.repeat(counts[order]))
        self._most_trucks = arrays.fleet.most_fresh if first.missing else first.trucks - 1
        self._is_new = True

    def review(self, population: list[Individual], now: Standing) -> list[Individual] | None:
        """The individuals to go on with, or None when the stage is over."""
        progress = now.progress
        if self._is_new:
            self._is_new = False
            return [self._blank]
        if trucks := [one.trucks for one in population if len(one.unplaced) == 0]:
            self._most_trucks, self._last_gain = min(trucks) - 1, progress
            population = [self._blank]
        stalled = progress - self._last_gain > tuning.ROSTER_PATIENCE
        return None if stalled or progress >= tuning.LONGEST_ROSTERING else population

    def build(self, place: int, one: Individual, moves: int, seed: int) -> Outcome:
        """How far the attempt has come, and its plan if it has reached the end of the day."""
        arrays = self._arrays
        fleet = arrays.fleet.ids, one.loads, one.unplaced, arrays.quotas, self._most_trucks
        routes = Routes(arrays.day, *fleet, seed)
        fill_roster(routes, moves)
        end = Individual.of(routes)
        if routes.unplaced_count or routes.late_count:
            return end, None
        return end, Individual.of(arrays.routes(end.loads, self._skipped))


def _latest_starts(arrays: Arrays) -> NDArray[np.float64]:
    boxes, minutes = arrays.boxes, arrays.legs["minutes"]
    origin, site, end = boxes["place"].T
    has_work = site != NONE
    site = np.where(has_work, site, origin)
    at_site = boxes["last"][:, DROP] - minutes[site, end] - boxes["live_min"]
    at_site = np.where(has_work, np.minimum(at_site, boxes["last"][:, LIVE]), at_site)
    starts: NDArray[np.float64] = np.minimum(
        boxes["last"][:, COLLECT], at_site - minutes[origin, site]
    )
    return starts
