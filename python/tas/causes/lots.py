"""A day's boxes and trucks, each sorted into those that counting need not tell apart."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.fleet import TruckSpec
from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.times import TOLERANCE

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

COLLECT, LIVE, DROP = range(3)


class Lot(NamedTuple):
    """Orders alike in all but weight, which suits the same trucks. `at` is its index in arrays."""

    at: int
    orders: list[Order]
    boxes: int

    @property
    def order(self) -> Order:
        return self.orders[0]


class TruckKind(NamedTuple):
    """Groups that differ only in name, price of a truck and tags that no box needs."""

    spec: TruckSpec
    groups: list[str | None]
    trucks: int


class Lots:
    """The lots as arrays, less the boxes that are `done`.

    A table has a row for each step: collect, live work and drop. A box without live work has an
    empty step at its destination.
    """

    def __init__(self, problem: Problem, done: Mapping[str, int] | None = None) -> None:
        self.problem, self.kinds = problem, _truck_kinds(problem)
        self._payloads = sorted({kind.spec.payload_t or math.inf for kind in self.kinds})
        alike, done = self._grouped(done or {}), done or {}
        self.each = [
            Lot(at, orders, sum([order.count - done.get(order.id, 0) for order in orders]))
            for at, orders in enumerate(alike.values())
        ]
        orders, index = [some[0] for some in alike.values()], problem.place_index
        vias = [order.via for order in orders]
        self.boxes = np.array([lot.boxes for lot in self.each], int)
        self.size = np.array([order.size for order in orders], int)
        self.required = np.array([order.skip_cost is None for order in orders], bool)
        self.has_via = np.array([via is not None for via in vias], bool)
        self.place: Ints = np.array(
            [
                [index[order.origin] for order in orders],
                [index[order.via.site if order.via else order.terminal] for order in orders],
                [index[order.terminal] for order in orders],
            ],
            int,
        )
        live_min, earliest, latest = (
            [via and getattr(via, name) for via in vias]
            for name in ("minutes", "earliest", "latest")
        )
        self.live_min = self._table(0.0, None, live_min, None)
        ready, collect_by, deliver_from, due, *slots = (
            list(map(attrgetter(name), orders))
            for name in ("ready", "collect_by", "deliver_from", "due", "collect_slot", "drop_slot")
        )
        self.first = self._table(0.0, ready, earliest, deliver_from)
        self.last = self._table(math.inf, collect_by, latest, due)
        starts = [[slot and slot.start for slot in some] for some in slots]
        ends = [[slot and slot.end for slot in some] for some in slots]
        self.held_from = self._table(0.0, starts[0], None, starts[1])
        self.held_to = self._table(math.inf, ends[0], None, ends[1])
        self.held: Bools = np.isfinite(self.held_to)
        self.at_gate: Bools = (self.place > 0) & (self.place <= len(problem.terminals))
        self.at_gate[LIVE] = False
        self.carriers = self._carriers(orders, np.array([rank for _, rank in alike], int))

    def _grouped(self, done: Mapping[str, int]) -> dict[tuple[Any, int], list[Order]]:
        newer = [name for name in self.problem.newer_fields if name in Order.__dataclass_fields__]
        fields, lightest = attrgetter("terminal", "size", "ready", "due", *newer), self._payloads[0]
        alike = defaultdict(list)
        for order in self.problem.orders:
            if order.count > done.get(order.id, 0):
                weight = heaviest(order) if order.via else order.weight_t
                rank = self._too_small(weight) if weight and weight > lightest else 0
                alike[fields(order), rank].append(order)
        return alike

    def _too_small(self, weight: float) -> int:
        """How many of the payloads are."""
        return bisect_left(self._payloads, True, key=lambda most: weight / most <= 1 + TOLERANCE)

    def _table(self, default: float, *steps: list[Any] | None) -> Floats:
        table = np.full((len(steps), len(self.each)), default)
        for row, values in zip(table, steps, strict=True):
            if values is not None and values.count(None) < len(values):
                row[:] = [default if value is None else value for value in values]
        return table

    def _carriers(self, orders: Iterable[Order], ranks: Ints) -> Bools:
        """Per kind of truck and lot: whether its tags, length and payload suit."""
        needs: dict[tuple[str, ...], int] = {}
        which = np.array([needs.setdefault(order.needs, len(needs)) for order in orders], int)
        return np.array(
            [
                np.array(list(map(spec.tags.issuperset, needs)), bool)[which]
                & (self.size <= spec.length_ft)
                & (ranks <= bisect_left(self._payloads, spec.payload_t or math.inf))
                for spec, *_ in self.kinds
            ]
        )


def heaviest(order: Order) -> float:
    """A box's known tonnes before its live work or after, whichever is more."""
    return max(order.weight_t or 0.0, order.weight(worked=True) or 0.0)


def _truck_kinds(problem: Problem) -> list[TruckKind]:
    needed = set()
    if "needs" in problem.newer_fields:
        needed = {tag for order in problem.orders for tag in order.needs}
    alike = defaultdict(list)
    for spec in problem.specs.values():
        shared = spec._replace(name=None, trucks=0, fixed_cost=0.0, tags=spec.tags & needed)
        alike[shared].append(spec)
    return [
        TruckKind(shared, [spec.name for spec in specs], sum(spec.trucks for spec in specs))
        for shared, specs in alike.items()
    ]
