"""A day's boxes as the rows that the core reads."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.lib.recfunctions import unstructured_to_structured

from tas.model.bulk import in_bulk
from tas.model.order import ACTIONS, HeldSlot, Order
from tas.model.problem import Problem
from tas.model.risk import Stakes
from tas.model.stretches import JUST_BEFORE
from tas.search.terms import Holding, Terms
from tas_core import day as core

NONE = -1
COLLECT, LIVE, DROP = range(3)
ANY_TYPE = 2  # the column of the quota that every box counts against
# A box that cannot wait outranks any number that can, and counts as one of those too.
URGENT = 2**20

Row = tuple[float, ...]
_NO_LIMITS: Row = (core.UNLIMITED,) * 6


class BoxArrays:
    """Boxes that differ only in name share one row, which keeps the core's data small."""

    def __init__(
        self, problem: Problem, terms: Terms, first_period: Sequence[int], types: Mapping[str, int]
    ) -> None:
        """`first_period` has each place's first row of the quotas, and `types` their columns."""
        self._problem, self._terms = problem, terms
        self._first_period, self._types = first_period, types
        self.needs: dict[tuple[str, ...], int] = {(): 0}
        self.alike = self._grouped()
        flat = np.array(list(self.alike), float).reshape(len(self.alike), core.BOX_NUMBERS)
        self.rows = unstructured_to_structured(flat, core.BOX)

    @in_bulk()
    def _grouped(self) -> dict[Row, list[Holding]]:
        holdings = self._terms.holdings
        if holdings is None:
            holdings = tuple([Holding(order, order.count) for order in self._problem.orders])
        alike: dict[Row, list[Holding]] = {}
        for holding in holdings:
            if holding.boxes:
                alike.setdefault(self._row(holding), []).append(holding)
        return alike

    def _row(self, holding: Holding) -> Row:
        order, _, collect_period, drop_period, truck = holding
        problem, stakes, via = self._problem, self._terms.stakes, order.via
        origin, end = problem.place_index[order.origin], problem.place_index[order.terminal]
        collect = self._task(
            origin, order.ready, order.collect_by, order.collect_slot, order.collect_type
        )
        drop = self._task(end, order.deliver_from, order.due, order.drop_slot, order.drop_type)
        site, live, after = NONE, (0.0, 0.0, NONE), order.weight_t
        if via is not None:
            site, after = problem.place_index[via.site], order.weight(worked=True)
            live = self._task(site, via.earliest, via.latest)
        rank = 0 if order.skip_cost is not None else 1 + URGENT * problem.is_urgent(order)
        return (
            max(collect[0], self._terms.now), live[0], drop[0],
            collect[1], live[1], drop[1],
            problem.fleet_spec.share(order),
            origin, site, end,
            order.size == 20,
            collect[2], NONE, drop[2],
            order.size,
            NONE if collect_period is None else self._first_period[origin] + collect_period,
            NONE,
            NONE if drop_period is None else self._first_period[end] + drop_period,
            NONE if truck is None else truck,
            self.needs.setdefault(order.needs, len(self.needs)),
            origin if 0 < origin <= len(problem.terminals) < end or end == 0 else end,
            NONE if order.weight_t is None else order.weight_t,
            NONE if after is None else after,
            via.minutes if via else 0.0,
            order.skip_cost or 0.0,
            *(_NO_LIMITS if stakes is None else self._limits(order, stakes)),
            rank,
        )  # fmt: skip

    def _limits(self, order: Order, stakes: Stakes) -> list[float]:
        """For each task, until when its held slot lets it in; and then each one's cut-off."""
        limits = list(_NO_LIMITS)
        for task in order.tasks():
            at, place = ACTIONS.index(task.action), self._problem.place_index[task.place]
            if task.held is not None:
                closes = self._problem.terminals[place - 1].closes
                limits[at] = min(task.held.end, closes) + stakes.grace_min[place - 1]
            if task.last is not None and stakes.cutoff_cost > 0:
                limits[len(ACTIONS) + at] = task.last
        return limits

    def _task(
        self,
        place: int,
        first: float | None,
        last: float | None,
        held: HeldSlot | None = None,
        kind: str = "",
    ) -> tuple[float, float, int]:
        """Its window, and the column of its type's quota."""
        margin = self._terms.margin_min
        first, last = first or 0.0, core.UNLIMITED if last is None else last - margin
        if held is not None:
            return max(first, held.start), min(last, held.end - max(margin, JUST_BEFORE)), NONE
        books = 0 < place <= len(self._problem.terminals)
        return first, last, self._types.get(kind, ANY_TYPE) if books else NONE
