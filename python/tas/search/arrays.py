"""A problem as the arrays that the core reads."""

import math
import time
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tas.model.limits import MAX_MINUTE
from tas.model.places import Site
from tas.model.problem import Problem
from tas.model.risk import Stakes
from tas.model.stretches import NO_PERIOD, stretches, with_gaps_filled
from tas.search import tuning
from tas.search.box_arrays import ANY_TYPE, DROP, BoxArrays
from tas.search.fleet_arrays import FleetArrays
from tas.search.terms import Holding, Terms
from tas_core import day as core
from tas_core.routes import ROW_LENGTH, Routes

Ints = NDArray[np.intc]
NO_LOADS: Ints = np.empty((0, ROW_LENGTH), np.intc)
# With no other newer fields, every load is a delivery from the yard, and a trip of its own.
_PLAIN_FIELDS = {"cost_per_h", "cost_per_km", "starts_from", "back_by"}


class Arrays:
    """The core's `Day`, with what it takes to map its rows back to the problem."""

    def __init__(self, problem: Problem, terms: Terms) -> None:
        began = time.monotonic()
        self.problem, self.terms = problem, terms
        self.plain = _PLAIN_FIELDS.issuperset(problem.newer_fields)
        self._first_period = [0, 0, *accumulate(len(gate.periods) for gate in problem.terminals)]
        types = self._types()
        boxes = BoxArrays(problem, terms, self._first_period, types)
        self.boxes, self.genes = boxes.rows, boxes.genes
        self.orders, self.owners = boxes.orders, boxes.owners
        self.stretches = self._stretches()
        self.quotas = self._quotas(list(types))
        self.legs = self._legs()
        self.fleet = FleetArrays(problem, terms, len(self.genes), boxes.needs, self.plain)
        self.outsets = self.fleet.outsets(self._dawn())
        self._neighbours = self._nearest()
        self.day = self.day_with()
        self.set_up_seconds = time.monotonic() - began

    @cached_property
    def alike(self) -> list[list[Holding]]:
        """For each row of `boxes`, those that it stands for."""
        holdings = self.terms.holdings or [Holding(order, order.count) for order in self.orders]
        alike: list[list[Holding]] = [[] for _ in range(len(self.boxes))]
        for owner, row in dict(zip(self.owners.tolist(), self.genes.tolist(), strict=True)).items():
            alike[row].append(holdings[owner])
        return alike

    def day_with(
        self, *, surcharge: float = 0.0, skip_factor: ArrayLike = 1.0, truck_rebate: float = 0.0
    ) -> core.Day:
        """The day with other prices for a minute of a shift, a skipped box and a fresh truck."""
        problem, terms, kinds = self.problem, self.terms, self.fleet.kinds.copy()
        kinds["shift_price"] += surcharge
        boxes, outsets = self.boxes.copy(), self.outsets.copy()
        outsets["fixed_cost"] -= truck_rebate * outsets["is_fresh"]
        boxes["skip_cost"] *= skip_factor
        return core.Day(
            boxes=boxes,
            stretches=self.stretches,
            quotas=self.quotas,
            legs=self.legs,
            neighbours=self._neighbours,
            kinds=kinds,
            allowed=self.fleet.allowed,
            outsets=outsets,
            terminals=len(problem.terminals),
            plain=self.plain,
            waiting_price=problem.prices.waiting_per_h / 60,
            leaves_at_once=not terms.appointments,
            rebooking_price=terms.rebooking_price,
            reassigning_price=terms.reassigning_price,
            stakes=None if terms.stakes is None else _stakes(terms.stakes),
        )

    def routes(self, loads: Ints, unplaced: Ints, seed: int = 0, ids: Ints | None = None) -> Routes:
        """These loads on the whole fleet, or on some of it."""
        ids = self.fleet.ids if ids is None else ids
        return Routes(self.day, ids, loads, unplaced, self.quotas, self.fleet.most_fresh, seed)

    def outsets_of(self, ids: Ints) -> NDArray[np.void]:
        return self.outsets.take(ids, mode="clip")

    @property
    def gate_stretches(self) -> NDArray[np.void]:
        places = self.stretches["place"]
        return self.stretches.compress((places > 0) & (places <= len(self.problem.terminals)))

    def _types(self) -> dict[str, int]:
        periods = (period for terminal in self.problem.terminals for period in terminal.periods)
        names = sorted({name for period in periods for name in period.quota_by_type or ()})
        return {name: column for column, name in enumerate(names, ANY_TYPE + 1)}

    def _stretches(self) -> NDArray[np.void]:
        margin, closed = self.terms.margin_min, self._first_period[-1]
        places, columns = self.boxes["place"], self.boxes["column"]
        held = {*places[:, ::DROP][columns[:, ::DROP] < 0].tolist()}
        rows = []
        for at, place in enumerate(self.problem.places):
            if isinstance(place, Site):
                first = place.opens or 0.0
                last = MAX_MINUTE if place.closes is None else place.closes - margin
                if first <= last:
                    end = core.UNLIMITED if place.closes is None else place.closes
                    minutes = place.handling_min
                    rows.append((first, last, minutes, minutes, closed, at, end, end))
                continue
            grace = self.terms.stakes.grace_min[at - 1] if self.terms.stakes else 0.0
            cut = with_gaps_filled if at in held else stretches
            for first, last, period, turn in cut(place, margin):
                row = closed if period == NO_PERIOD else self._first_period[at] + period
                end = min(place.closes, place.periods[period].end if row < closed else math.inf)
                limits = end + grace, min(end, last + margin)
                rows.append((first, last, turn, place.extra_box_min, row, at, *limits))
        return np.array(rows, core.STRETCH)

    def _quotas(self, types: list[str]) -> Ints:
        """The last row is for the times in no period."""
        keys = (40, 20, None, *types)
        rows = [
            core.UNLIMITED_QUOTA if (quota := period.limit(key)) is None else quota
            for terminal in self.problem.terminals
            for period in terminal.periods
            for key in keys
        ]
        return np.array(rows + [0] * len(keys), np.intc).reshape(-1, len(keys))

    def _legs(self) -> NDArray[np.void]:
        problem, km = self.problem, np.array(self.problem.distance_km)
        legs = np.empty(km.shape, core.LEG)
        legs["km"], legs["minutes"] = km, problem.travel_min or 60 * km / problem.fleet.speed_kmh
        return legs

    def _nearest(self) -> Ints:
        count = min(tuning.NEIGHBOURS, len(self.legs))
        minutes = self.legs["minutes"] + self.legs["minutes"].T
        np.fill_diagonal(minutes, -1)
        return np.ascontiguousarray(minutes.argsort(axis=1, kind="stable")[:, :count], np.intc)

    def _dawn(self) -> float | None:
        """When a full truck must start loading to meet the first gate as it opens.

        Only on a plain day does all the work begin with that.
        """
        if not self.plain:
            return None
        gates = self.gate_stretches
        boxes_for = np.bincount(self.boxes["place"][:, DROP], minlength=len(self.legs))
        useful = gates.compress(boxes_for[gates["place"]])
        starts = useful["first"] - self.legs["minutes"][0, useful["place"]]
        first = float(starts.min()) if len(starts) else 0.0
        return max(0.0, first - 2 * self.problem.yard.loading_min)


def _stakes(stakes: Stakes) -> dict[str, float]:
    return {
        "miss_price": stakes.miss_cost,
        "cutoff_price": stakes.cutoff_cost,
        "overtime_price": stakes.overtime_per_h / 60,
        "miss_wait": stakes.miss_wait_min,
        "drive_variance": stakes.drive_spread**2,
        "gate_variance": (1 + stakes.turn_spread**2) * (1 + stakes.hour_spread**2) - 1,
        "site_variance": stakes.turn_spread**2,
    }
