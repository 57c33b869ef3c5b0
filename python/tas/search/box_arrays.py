"""A day's boxes as the rows that the core reads."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.columns import Column, Columns
from tas.model.problem import Problem
from tas.model.stretches import JUST_BEFORE
from tas.search.terms import Terms
from tas_core import day as core

NONE = -1
COLLECT, LIVE, DROP = range(3)
ANY_TYPE = 2  # the column of the quota that every box counts against
# A box that cannot wait outranks any number that can, and counts as one of those too.
URGENT = 2**20

_Fields = Mapping[str, Column | tuple[Column, ...]]


class _Task(NamedTuple):
    """The fields of a row that have an entry for each task."""

    place: Column
    first: Column
    last: Column
    column: Column
    kept_period: Column
    slot_end: Column
    cutoff: Column


class BoxArrays:
    """Boxes that differ only in name share one row, which keeps the core's data small.

    `genes` has the row of each box, in ascending order, and `owners` its index in `orders`.
    """

    def __init__(
        self, problem: Problem, terms: Terms, first_period: Sequence[int], types: Mapping[str, int]
    ) -> None:
        """`first_period` has each place's first row of the quotas, and `types` their columns."""
        self._problem, self._terms = problem, terms
        self._first_period, self._types = first_period, types
        if terms.holdings is None:
            self.orders, counts = problem.orders, [order.count for order in problem.orders]
        else:
            self.orders = tuple([held.order for held in terms.holdings])
            counts = [held.boxes for held in terms.holdings]
        self._orders = Columns(list(compress(self.orders, counts)))
        self._holdings = Columns(list(compress(terms.holdings or (), counts)))
        needs = dict.fromkeys([(), *self._orders.values("needs")])
        self.needs: dict[tuple[str, ...], int] = {tags: at for at, tags in enumerate(needs)}

        boxes = np.array(counts, np.intp)
        owners = boxes.nonzero()[0]
        self.rows, row_of = _distinct(self._fields(), len(owners))
        by_row = row_of.argsort(kind="stable")
        owners = owners[by_row]
        self.genes = row_of[by_row].repeat(boxes[owners])
        self.owners = owners.astype(np.intc).repeat(boxes[owners])

    def _fields(self) -> _Fields:
        problem, orders, via = self._problem, self._orders, self._orders.part("via")
        origin, end = (orders.coded(name, problem.place_index) for name in ("origin", "terminal"))
        site = via.coded("site", {**problem.place_index, None: NONE})
        collect = self._end(origin, "collect", "ready", "collect_by")
        collect = collect._replace(first=np.maximum(collect.first, self._terms.now))
        live = self._live(site, via)
        drop = self._end(end, "drop", "deliver_from", "due")
        feet, weight = orders.numbers("size"), orders.numbers("weight_t", NONE)
        share: Column = np.where(feet == 20, 0.5, 1.0)
        if problem.fleet.payload_t is not None:
            share = np.where(weight == NONE, share, weight / problem.fleet.payload_t)
        skip_cost = orders.numbers("skip_cost", NONE)
        is_urgent = orders.numbers("deadline") <= problem.last_closing
        listed_by_origin = (self._is_gate(origin) & (end > len(problem.terminals))) | (end == 0)
        return dict(zip(_Task._fields, zip(collect, live, drop, strict=True), strict=True)) | {
            "share": share,
            "size": feet == 20,
            "feet": feet,
            "kept_truck": self._holdings.numbers("truck", NONE),
            "needs": orders.coded("needs", self.needs) if len(self.needs) > 1 else 0,
            "gate": np.where(listed_by_origin, origin, end),
            "weight": (weight, via.numbers("weight_t", weight)),
            "live_min": via.numbers("minutes", 0.0),
            "skip_cost": np.maximum(skip_cost, 0.0),
            "rank": (skip_cost == NONE) * (1 + URGENT * is_urgent),
        }

    def _live(self, site: Column, via: Columns) -> _Task:
        last, cutoff = self._last(via.numbers("latest", np.inf))
        first, last = via.numbers("earliest", 0.0), np.where(site == NONE, 0.0, last)
        return _Task(site, first, last, NONE, NONE, core.UNLIMITED, cutoff)

    def _end(self, place: Column, action: str, opens: str, closes: str) -> _Task:
        """The task at the boxes' origin or destination, whose window has these two fields."""
        orders, terms, slot = self._orders, self._terms, self._orders.part(f"{action}_slot")
        last, cutoff = self._last(orders.numbers(closes, np.inf))
        first, ends = orders.numbers(opens, 0.0), slot.numbers("end", np.inf)
        column = orders.coded(f"{action}_type", self._types, ANY_TYPE) if self._types else ANY_TYPE
        column = np.where(self._is_gate(place) & (ends == np.inf), column, NONE)
        slot_end: Column = core.UNLIMITED
        if isinstance(ends, np.ndarray):
            first = np.maximum(first, slot.numbers("start", 0.0))
            last = np.minimum(last, ends - max(terms.margin_min, JUST_BEFORE))
            if terms.stakes is not None:
                closing = _at(place, [0.0, *(gate.closes for gate in self._problem.terminals)])
                admitted = np.minimum(ends, closing) + _at(place, [0.0, *terms.stakes.grace_min])
                slot_end = np.where(ends == np.inf, core.UNLIMITED, admitted)
        kept = self._holdings.numbers(f"{action}_period", NONE)
        if isinstance(kept, np.ndarray):
            kept = np.where(kept == NONE, NONE, _at(place, self._first_period) + kept)
        return _Task(place, first, last, column, kept, slot_end, cutoff)

    def _last(self, closes: Column) -> tuple[Column, Column]:
        """The end of a window for the plan, and for the risk."""
        stakes = self._terms.stakes
        cutoff = closes if stakes is not None and stakes.cutoff_cost > 0 else np.inf
        last = np.minimum(closes - self._terms.margin_min, core.UNLIMITED)
        return last, np.minimum(cutoff, core.UNLIMITED)

    def _is_gate(self, place: Column) -> NDArray[np.bool_] | bool:
        return (place > 0) & (place <= len(self._problem.terminals))


def _at(place: Column, values: Sequence[float]) -> Column:
    """The value of each place. Those of the sites, which have none, mean nothing."""
    return np.array(values, float).take(np.asarray(place, np.intp), mode="clip")


def _distinct(fields: _Fields, count: int) -> tuple[NDArray[np.void], NDArray[np.intc]]:
    """The different rows, in the order in which they first come, and which one each order has."""
    parts = {name: part if isinstance(part, tuple) else (part,) for name, part in fields.items()}
    varying = {
        id(column): column
        for part in parts.values()
        for column in part
        if isinstance(column, np.ndarray) and column.ndim
    }
    table = np.zeros((count, len(varying) + 1))
    for at, column in enumerate(varying.values()):
        table[:, at] = column
    table += 0.0  # -0.0 has other bytes than 0.0
    keys = table.view(f"V{table.itemsize * table.shape[1]}").ravel().tolist()
    first_with: dict[bytes, int] = {}
    like = np.fromiter(map(first_with.setdefault, keys, range(count)), np.intp, count)
    firsts = np.fromiter(first_with.values(), np.intp, len(first_with))
    rows = np.empty(len(firsts), core.BOX)
    chosen = {key: column[firsts] for key, column in varying.items()}
    for name, part in parts.items() if count else ():
        field = rows[name].reshape(len(rows), len(part))
        for at, values in enumerate(part):
            field[:, at] = chosen.get(id(values), values)
    row_of = np.empty(count, np.intc)
    row_of[firsts] = np.arange(len(firsts))
    return rows, row_of[like]
