"""A problem as the arrays that the core reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.bulk import in_bulk
from tas.model.problem import Order, Problem
from tas.model.stretches import stretches
from tas_core import day as core

Ints = NDArray[np.intc]
NONE = -1


class Outset(NamedTuple):
    """A truck that is not as good as new: free from a time on, and perhaps at work already."""

    free_at: float
    began: float | None = None


class Holding(NamedTuple):
    """Boxes of one order that hold a period and a truck, which it costs money to change."""

    order: Order
    boxes: int
    period: int | None = None  # an index into the terminal's periods
    truck: int | None = None


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What a search must honour besides the problem's own rules."""

    margin_min: float = 0.0
    appointments: bool = True  # without them, a truck leaves as soon as it is back
    now: float = 0.0
    truck_ids: tuple[int, ...] | None = None  # ascending; replaces the fleet's own count
    outsets: Mapping[int, Outset] = field(default_factory=dict)
    holdings: tuple[Holding, ...] | None = None  # replaces the orders' own counts
    rebooking_price: float = 0.0
    reassigning_price: float = 0.0


class Arrays:
    """The core's `Day`, with what it takes to map its rows back to the problem."""

    def __init__(self, problem: Problem, terms: Terms) -> None:
        self.problem, self.terms = problem, terms
        self.places = {terminal.name: at for at, terminal in enumerate(problem.terminals, 1)}
        self.first_period = np.cumsum([0, 0, *(len(gate.periods) for gate in problem.terminals)])
        self.kinds = self._kinds()
        self.boxes = np.array(list(self.kinds), core.BOX)
        counts = [sum([held.boxes for held in alike]) for alike in self.kinds.values()]
        self.genes: Ints = np.repeat(np.arange(len(counts), dtype=np.intc), counts)
        self.stretches = self._stretches()
        self.quotas = self._quotas()
        self.legs = self._legs()
        self.truck_ids = self._truck_ids()
        shift = problem.fleet.max_shift_min
        self.day = core.Day(
            boxes=self.boxes,
            stretches=self.stretches,
            quotas=self.quotas,
            legs=self.legs,
            outsets=self._outsets(),
            loading_min=problem.yard.loading_min,
            max_shift=core.UNLIMITED if shift is None else shift,
            idle_price=problem.litre_price * problem.fleet.fuel_idle_l_per_h / 60,
            waiting_price=problem.prices.waiting_per_h / 60,
            leaves_at_once=not terms.appointments,
            rebooking_price=terms.rebooking_price,
            reassigning_price=terms.reassigning_price,
        )

    @in_bulk()
    def _kinds(self) -> dict[tuple[float, ...], list[Holding]]:
        """Boxes that differ only in name share one row, which keeps the core's data small."""
        holdings = self.terms.holdings
        if holdings is None:
            holdings = tuple([Holding(order, order.count) for order in self.problem.orders])
        first_period = self.first_period.tolist()
        kinds: dict[tuple[float, ...], list[Holding]] = {}
        for holding in holdings:
            order, boxes, period, truck = holding
            place = self.places[order.terminal]
            row = (
                self.problem.load_share(order),
                max(order.ready or 0.0, self.terms.now),
                core.UNLIMITED if order.due is None else order.due - self.terms.margin_min,
                place,
                order.size == 20,
                NONE if period is None else first_period[place] + period,
                NONE if truck is None else truck,
            )
            if boxes:
                kinds.setdefault(row, []).append(holding)
        return kinds

    def _stretches(self) -> NDArray[np.void]:
        first_period = self.first_period.tolist()
        rows = [
            (first, last, turn, first_period[place] + period, place)
            for place, terminal in enumerate(self.problem.terminals, 1)
            for first, last, period, turn in stretches(terminal, self.terms.margin_min)
        ]
        return np.array(rows, core.STRETCH)

    def _quotas(self) -> Ints:
        rows = [
            core.UNLIMITED_QUOTA if quota is None else quota
            for terminal in self.problem.terminals
            for period in terminal.periods
            for quota in (period.quota_40, period.quota_20, period.quota)
        ]
        return np.array(rows, np.intc).reshape(-1, 3)

    def _legs(self) -> NDArray[np.void]:
        problem, fleet = self.problem, self.problem.fleet
        km = np.array(problem.distance_km)
        legs = np.empty(km.shape, core.LEG)
        legs["minutes"] = problem.travel_min or 60 * km / fleet.speed_kmh
        legs["empty_cost"] = km * fleet.fuel_empty_l_per_km * problem.litre_price
        legs["load_cost"] = km * fleet.fuel_full_l_per_km * problem.litre_price - legs["empty_cost"]
        return legs

    def _truck_ids(self) -> Ints:
        if self.terms.truck_ids is not None:
            return np.array(self.terms.truck_ids, np.intc)
        return np.arange(min(self.problem.fleet.trucks, len(self.genes)), dtype=np.intc)

    def _outsets(self) -> NDArray[np.void]:
        fixed_cost = self.problem.fleet.fixed_cost
        fresh = (0.0, 0.0, 0.0, core.UNLIMITED, fixed_cost)
        if not self.terms.appointments and self.problem.fleet.max_shift_min is None:
            fresh = (0.0, 0.0, self._dawn(), self._dawn(), fixed_cost)
        rows = [fresh] * (max(self.terms.outsets, default=-1) + 2)
        for truck, (free_at, began) in self.terms.outsets.items():
            if began is None:
                rows[truck] = (0.0, 0.0, free_at, core.UNLIMITED, fixed_cost)
            else:
                rows[truck] = (free_at - began, 0.0, began, began, 0.0)
        return np.array(rows, core.OUTSET)

    def _dawn(self) -> float:
        """When a full truck must start loading to meet the first gate as it opens."""
        useful = self.stretches[np.isin(self.stretches["place"], self.boxes["place"])]
        starts = useful["first"] - self.legs["minutes"][0, useful["place"]]
        return max(0.0, min(starts, default=0.0) - 2 * self.problem.yard.loading_min)
