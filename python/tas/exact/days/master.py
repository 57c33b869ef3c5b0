"""The linear program that covers the tasks with fractions of the days found so far."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from tas.causes.lots import Floats, Ints
from tas.exact.days.pricing import Days
from tas.exact.days.tasks import NO_ROW, Tasks
from tas.exact.solver import quiet_solver, run, set_options

_PRIMAL_SIMPLEX = 4
_MOST_DAYS_PER_ROW, _KEPT_DAYS_PER_ROW = 3, 2


class Goal(NamedTuple):
    """What to minimise: `running` times the costs of days and skips, and the trucks' prices.

    Group g has up to `trucks[g]` of kind `kind[g]`, at `price[g]` each. No row is worth more than
    `dearest`, which is what a task that is left over costs.
    """

    running: float
    kind: Ints
    price: Floats
    trucks: Ints
    dearest: float


class Cover(NamedTuple):
    """A solution. `worth` is what a day of each kind must cost beyond `prices` to improve it."""

    value: float
    trucks: float
    prices: Floats
    worth: Floats
    short: Floats  # of each row
    confined: bool  # whether the limits on the prices are felt


class Master:
    """Rows: those of the tasks, one for each kind of truck, and one for all trucks.

    Columns: a lack and a surplus in each row, which confine its price; groups; skips; swaps; days.
    """

    def __init__(self, tasks: Tasks, goal: Goal) -> None:
        self._highs = highs = quiet_solver()
        set_options(highs, presolve="off", simplex_strategy=_PRIMAL_SIMPLEX)
        self._rows = rows = len(tasks.needs)
        self._fleet_row = rows + len(tasks.fee)
        lower = np.concatenate([tasks.needs, np.zeros(len(tasks.fee) + 1)])
        starts, upper = np.zeros(len(lower), np.int32), np.full(len(lower), np.inf)
        highs.addRows(len(lower), lower, upper, 0, starts, starts[:0], lower[:0])

        for sign in (1, -1):
            self._add_table(0.0, np.arange(rows)[:, None], sign)
        fleet = np.column_stack([rows + goal.kind, np.full(len(goal.kind), self._fleet_row)])
        self._add_table(goal.price, fleet, 1, goal.trucks)
        self._add_table(goal.running * tasks.skip_cost, tasks.skip_rows, 1, tasks.skip_most)
        self._add_table(0.0, tasks.swaps, [-1, 1])
        highs.changeObjectiveOffset(goal.running * tasks.constant)
        self._first_day = highs.getNumCol()

    def limit_trucks(self, fewest: int, most: int) -> None:
        self._highs.changeRowBounds(self._fleet_row, fewest, most)

    def confine(self, lowest: Floats, highest: Floats) -> None:
        self._lowest = lowest
        columns = np.arange(2 * self._rows, dtype=np.int32)
        self._highs.changeColsCost(len(columns), columns, np.concatenate([highest, -lowest]))

    def solve(self) -> Cover | None:
        """Also drops the days that have long been of no use. None if the solver gives up."""
        highs, rows = self._highs, self._rows
        run(highs)
        solution = highs.getSolution()
        if not (solution.dual_valid and solution.value_valid):
            return None
        duals, shares = np.maximum(solution.row_dual, 0.0), np.array(solution.col_value[: 2 * rows])
        shares[shares < 1e-6] = 0.0
        confined = bool(shares[:rows].any() or shares[rows:][self._lowest > 0].any())
        trucks, worth = solution.row_value[self._fleet_row], -duals[rows : self._fleet_row]
        cover = Cover(
            highs.getObjectiveValue(), trucks, duals[:rows], worth, shares[:rows], confined
        )
        if highs.getNumCol() - self._first_day > _MOST_DAYS_PER_ROW * self._fleet_row + 200:
            reduced = np.array(solution.col_dual[self._first_day :])
            stale = np.argsort(reduced)[int(_KEPT_DAYS_PER_ROW * self._fleet_row) :]
            stale = np.sort(stale[reduced[stale] > 1e-6]).astype(np.int32)
            highs.deleteCols(len(stale), self._first_day + stale)
        return cover

    def add(self, days: Days, cover: Cover) -> int:
        """Add those that would improve the cover, and say how many they are."""
        prices = np.bincount(days.day, days.value * cover.prices[days.row], len(days.cost))
        reduced = days.cost - prices - cover.worth[days.kind]
        _, distinct = np.unique(reduced, return_index=True)
        better = np.sort(distinct[reduced[distinct] < -1e-6])
        kept = np.isin(days.day, better)
        column = np.searchsorted(better, np.concatenate([days.day[kept], better]))
        row = np.concatenate([days.row[kept], self._rows + days.kind[better]])
        value = np.concatenate([days.value[kept], -np.ones(len(better))])
        order = np.argsort(column, kind="stable")
        self._add(len(better), days.cost[better], column[order], row[order], value[order])
        return len(better)

    def _add_table(
        self, cost: ArrayLike, rows: Ints, values: ArrayLike, most: ArrayLike = np.inf
    ) -> None:
        column, at = np.nonzero(rows != NO_ROW)
        value = np.broadcast_to(values, rows.shape)[column, at]
        self._add(len(rows), cost, column, rows[column, at], value, most)

    def _add(
        self,
        count: int,
        cost: ArrayLike,
        column: Ints,
        row: Ints,
        value: Floats,
        most: ArrayLike = np.inf,
    ) -> None:
        cost, least, most = (np.full(count, each, float) for each in (cost, 0.0, most))
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        status = self._highs.addCols(
            count, cost, least, most, len(row), starts, row.astype(np.int32), value.astype(float)
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refuses the model's columns")
