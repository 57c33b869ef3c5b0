"""Find the days that prices on the rows make worth having, and the most that any day gains."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tas.causes.lots import Floats, Ints
from tas.exact.days.grid import Grid, laid_on_grid
from tas.exact.days.hours import Hours
from tas.exact.days.tasks import NO_ROW

_ARCS_PER_ROW = 1_500  # trying these takes about as long as a solve does for each row
_DAYS_PER_ROW = 0.4

_Found = tuple[int, float, list[int]]  # a kind of truck, a cost, and tasks with their periods


class Days(NamedTuple):
    """Day d is of `kind[d]` and costs `cost[d]`. Entry e is `value[e]` at `row[e], day[e]`."""

    kind: Ints
    cost: Floats
    day: Ints
    row: Ints
    value: Floats


class Pricing:
    """The days of all kinds of truck on one grid. `running` is the weight of all their costs."""

    def __init__(self, hours: Sequence[Hours], grid: Grid, running: float) -> None:
        self._tasks = tasks = hours[0].tasks
        self._running = running
        self._pricers = [laid_on_grid(one, grid) for one in hours]
        self._values = np.empty(max(pricer.table_size() for pricer in self._pricers))
        self._draw = np.random.default_rng(0)
        self._tables = [(k, at) for k, one in enumerate(self._pricers) for at in range(one.tables)]
        share = min(_ARCS_PER_ROW * len(tasks.needs) / grid.work(hours), 1.0)
        self._fewest_tables = max(round(share * len(self._tables)), 1)
        self._days_per_table = int(_DAYS_PER_ROW * tasks.task_rows / self._fewest_tables) + 2
        able = np.isfinite(tasks.fee)
        self._fees = np.multiply(running, tasks.fee, out=tasks.fee.copy(), where=able)
        # The tolerance of `check` may have made a shift longer than is paid.
        hourly = np.array([one.moves.spec.cost_per_h for one in hours])
        self._gained = running * hourly / 60 * tasks.reach.slack

    def price(
        self, prices: Floats, worth: Floats, rise: float, promising: Callable[[Floats], bool]
    ) -> tuple[Floats | None, Days]:
        """The least that a day of each kind costs beyond its prices, and days that beat `worth`.

        The least is None if the search ends early, which it does once it is not `promising`.
        So that the days differ, a row gets dearer as they use it: by `rise` for all its boxes.
        """
        tasks, padded = self._tasks, np.append(prices, 0.0)
        task_prices = self._fees - padded[tasks.row]
        slot_prices = padded[tasks.slot_rows].sum(axis=2)
        slot_prices[tasks.no_slot] = np.inf
        rises = np.append(rise / np.maximum(np.abs(tasks.needs), 1), 0.0)
        rising = rises[tasks.row], rises[tasks.slot_rows].sum(axis=2)
        steady = np.zeros_like(rising[0]), np.zeros_like(rising[1])
        risen = np.zeros_like(rising[0]), np.zeros_like(rising[1])

        least, found, priced = np.zeros(len(self._pricers)), list[_Found](), set()
        for done, (kind, table) in enumerate(self._draw.permutation(self._tables).tolist()):
            if found and done >= self._fewest_tables and not promising(least):
                return None, self._as_columns(found)
            pricer = self._pricers[kind]
            if kind not in priced:
                pricer.set_prices(self._running, task_prices[kind], slot_prices, self._values)
                priced.add(kind)
            values = np.array(pricer.fill(table))
            least[kind] = min(least[kind], values.min())
            lanes = np.argsort(values)[: np.count_nonzero(values < worth[kind])]
            if len(lanes):
                days = [pricer.follow(lanes[0], *steady, *steady)]
                for lane in np.resize(lanes, self._days_per_table).tolist():
                    days.append(pricer.follow(lane, *risen, *rising))
                found += [(kind, *day) for day in days if day and day[1]]
        return least - self._gained, self._as_columns(found)

    def _as_columns(self, found: list[_Found]) -> Days:
        tasks, rows = self._tasks, len(self._tasks.needs)
        kind = np.array([kind for kind, _, _ in found], int)
        day = np.repeat(np.arange(len(found)), [len(taken) // 2 for *_, taken in found])
        task, period = np.array([n for *_, taken in found for n in taken], int).reshape(-1, 2).T
        cost = np.bincount(day, tasks.fee[kind[day], task]) + [cost for _, cost, _ in found]
        row = np.column_stack([tasks.row[task], tasks.slot_rows[period, tasks.booking[task]]])
        codes, times = np.unique((day[:, None] * rows + row)[row != NO_ROW], return_counts=True)
        day, row = np.divmod(codes, rows)
        value = np.where(row < tasks.task_rows, times, -times).astype(float)
        return Days(kind, self._running * cost, day, row, value)
