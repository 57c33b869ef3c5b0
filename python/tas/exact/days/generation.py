"""Column generation for one goal. Only Lagrangian values are kept, so any prices will do."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from tas.causes.lots import Floats
from tas.exact.days.grid import Grid
from tas.exact.days.hours import Hours
from tas.exact.days.master import Cover, Goal, Master
from tas.exact.days.pricing import Days, Pricing

_SMOOTHING = (0.6, 0.3, 0.0)  # the weight of the best prices, until a better day is found
_FIRST_LEEWAY = 0.02  # how far a price may move at first on a finer grid, of a box's usual price
_WORTH_PROVING = 0.15  # the share of the gap that prices must promise to close
_RISE, _MOST_RISE = 0.1, 0.01  # of the gap, and of the value, for each truck
_MOST_ROUNDS = 400
_ALLOWANCE = 1e-10  # for the rounding of sums, as a share of their terms


class Generation:
    """No plan with n trucks has a value below `least[n]`. Each grid starts from the best prices."""

    def __init__(self, hours: Sequence[Hours], goal: Goal, most_trucks: int) -> None:
        self._hours, self._goal = hours, goal
        self._tasks = tasks = hours[0].tasks
        self.least: Floats = np.full(most_trucks + 1, -math.inf)
        self.cover: Cover | None = None  # the last one
        self._prices: Floats = np.zeros(len(tasks.needs))
        # A slot is dearer than a task, so that a cover that falls short shows which tasks do.
        self._dearest = goal.dearest * np.where(np.arange(len(tasks.needs)) < tasks.task_rows, 1, 4)

    def start(self, grid: Grid) -> None:
        """The days of a coarser grid may not fit this one, so it begins with none."""
        self._pricing = Pricing(self._hours, grid, self._goal.running)
        self._master = Master(self._tasks, self._goal)
        usual = self._prices @ np.maximum(self._tasks.needs, 0) / self._tasks.boxes
        self._leeway = _FIRST_LEEWAY * usual if usual > 0 else math.inf
        self._values: Floats | None = None  # of the best prices on this grid

    def rounds(self, fewest: int, most: int, tolerance: float) -> Iterator[Cover]:
        """Each cover with `fewest` to `most` trucks, until it is within that share of the best."""
        self._master.limit_trucks(fewest, most)
        for _ in range(_MOST_ROUNDS):
            lowest, highest = self._prices - self._leeway, self._prices + self._leeway
            self._master.confine(np.maximum(lowest, 0.0), np.minimum(highest, self._dearest))
            if (cover := self._master.solve()) is None:
                return
            self.cover, improved = cover, self._improve(cover)
            yield cover
            enough = cover.value - tolerance * abs(cover.value)
            if not improved or self._value(cover) >= enough:
                if cover.confined and self._leeway < self._dearest.max():
                    self._leeway *= 4
                elif not improved or self.least[fewest : most + 1].min() >= enough:
                    return

    def _value(self, cover: Cover) -> float:
        """Of the best prices, with as many trucks as the cover has."""
        return -math.inf if self._values is None else _at(self._values, cover.trucks)

    def _improve(self, cover: Cover) -> bool:
        """Price between the cover's prices and the best ones. False if no day would improve it."""
        weights = (1.0, *_SMOOTHING) if self._values is None else _SMOOTHING
        return any(self._master.add(self._priced(cover, weight), cover) for weight in weights)

    def _priced(self, cover: Cover, weight: float) -> Days:
        prices, value = weight * self._prices + (1 - weight) * cover.prices, self._value(cover)
        gap = max(cover.value - value, 0.0)
        wanted = value if math.isinf(value) else value + _WORTH_PROVING * (1 - weight) * gap
        rise = min(_RISE * gap, _MOST_RISE * abs(cover.value)) / max(cover.trucks, 1.0)
        lagrangian = partial(self._lagrangian, prices)
        least, found = self._pricing.price(
            prices, cover.worth, rise, lambda so_far: _at(lagrangian(so_far), cover.trucks) > wanted
        )
        if least is not None:
            self.least = np.maximum(self.least, values := lagrangian(least))
            if _at(values, cover.trucks) > value:
                self._prices, self._values = prices, values
        return found

    def _lagrangian(self, prices: Floats, days: Floats) -> Floats:
        """For each number of trucks. A day of kind k costs at least `days[k]` beyond its prices."""
        tasks, goal = self._tasks, self._goal
        skips = goal.running * tasks.skip_cost - np.append(prices, 0.0)[tasks.skip_rows].sum(axis=1)
        parts = np.concatenate([prices * tasks.needs, np.minimum(skips, 0.0) * tasks.skip_most])
        parts = np.append(parts, goal.running * tasks.constant)
        each = goal.price + days[goal.kind]
        each -= _ALLOWANCE * (goal.price - days[goal.kind] + goal.dearest + 100 * prices.max())
        order = np.argsort(each)
        taken = np.diff(np.minimum(np.cumsum(goal.trucks[order]), len(self.least) - 1), prepend=0)
        trucks = np.cumsum(np.append(0.0, np.repeat(each[order], taken)))
        values: Floats = parts.sum() - _ALLOWANCE * np.abs(parts).sum() + trucks
        return values


def _at(values: Floats, trucks: float) -> float:
    return float(np.interp(trucks, np.arange(len(values)), values))
