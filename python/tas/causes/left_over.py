"""Why a plan leaves a box over, as far as counting tells."""

import dataclasses
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tas.causes.lots import COLLECT, DROP, Lot, Lots
from tas.causes.margin import MarginsPart, with_margin
from tas.causes.obstacles import Obstacles, group_names
from tas.causes.reach import Reach
from tas.causes.roads import RoadMap
from tas.causes.shortages import Shortage, slot_shortages
from tas.causes.truck_count import truck_shortages
from tas.model.bulk import in_bulk
from tas.model.day_rules import SlotKey, booked_slots, delivered_boxes
from tas.model.left_over import CROWDED_OUT, LeftOver, Reason
from tas.model.limits import MAX_TEXT
from tas.model.problem import Problem
from tas.model.timed import TruckDay
from tas.model.times import TOLERANCE


class _Verdict(NamedTuple):
    reason: Reason
    impossible: bool
    message: str
    by_margin: bool = False


@in_bulk()
def left_over(
    problem: Problem,
    missing: Mapping[str, int],
    days: Sequence[TruckDay],
    margin_min: float = 0.0,
    now: float = 0.0,
) -> tuple[LeftOver, ...]:
    """Why each order with `missing` boxes has them, in a plan whose trucks have these `days`.

    A box that has a `skip_cost` is left out at that price, and is not left over.
    """
    past = [
        dataclasses.replace(day, trips=tuple(t for t in day.trips if t.start < now + TOLERANCE))
        for day in (days if now else ())
    ]
    reach = Reach(problem, margin_min, now, RoadMap(Lots(problem, delivered_boxes(past))))
    judge = _Judge(reach, missing, days)
    verdicts: dict[str, tuple[Reason, bool, str]] = {}
    for lot in (*reach.barred, *reach.lots):
        if judge.absent([lot]):
            reason, impossible, message, by_margin = judge.verdict(lot)
            message = (message + with_margin(margin_min * by_margin))[:MAX_TEXT]
            verdicts |= {order.id: (reason, impossible, message) for order in lot.orders}
    return tuple(
        LeftOver(order.id, missing[order.id], *verdicts[order.id])
        for order in problem.orders
        if missing.get(order.id, 0) > 0 and order.id in verdicts
    )


class _Slots:
    """Whether each end of a box has a slot in reach, besides those that are `booked`."""

    def __init__(self, reach: Reach, booked: Counter[SlotKey]) -> None:
        self._reach, self._booked = reach, booked
        self._counts: dict[tuple[int, int, str], list[int]] = {}

    def none_at(self, lot: Lot) -> str | None:
        """The name of a terminal that has none."""
        reach, table, times = self._reach, self._reach.table, self._reach.schedule
        for step, kind in ((COLLECT, lot.order.collect_type), (DROP, lot.order.drop_type)):
            at = step, lot.at
            if table.at_gate[at] and not table.held[at]:
                begin, key = reach.gates.begin[at], (table.place[at], min(lot.order.size, 40), kind)
                if key not in self._counts:
                    periods = reach.gates.period[begin : reach.gates.end[at]].tolist()
                    rooms = (self._has_room(period, *key) for period in periods)
                    self._counts[key] = list(accumulate(rooms, initial=0))
                counts = self._counts[key]
                if counts[times.stop[at] - begin] <= counts[times.start[at] - begin]:
                    return reach.terminal(table.place[at]).name
        return None

    def _has_room(self, index: int, place: int, size: int, kind: str) -> bool:
        terminal = self._reach.terminal(place)
        period, used = terminal.periods[index], dict[int | str | None, int]()
        for key in (20, 40, kind):
            used[key] = self._booked[terminal.name, period.start, key]
        used[None] = used[20] + used[40]
        limits = {key: period.limit(key) for key in (size, kind, None)}
        return all(limit is None or used[key] < limit for key, limit in limits.items())


class _Judge:
    def __init__(self, reach: Reach, missing: Mapping[str, int], days: Sequence[TruckDay]) -> None:
        self._reach, self._missing, self._margin = reach, missing, MarginsPart(reach)
        self._obstacles, self._direct_obstacles = Obstacles(reach), Obstacles(reach.direct)
        self._used, booked = Counter(day.group for day in days), booked_slots(days)
        self._offered, self._free = _Slots(reach, Counter()), _Slots(reach.direct, booked)
        self._offered_without_margin = _Slots(reach.without_margin, Counter())
        self._free_without_margin = _Slots(reach.without_margin, booked)
        self._crowds: dict[int, tuple[Shortage, bool]] = {}
        for shortage in slot_shortages(reach):
            # If more are left than must be, the shortage is not why each of them is.
            if self.absent(shortage.lots) <= shortage.short:
                crowd = shortage, self._margin.takes_slots(shortage)
                self._crowds |= {lot.at: crowd for lot in shortage.lots}
        self._short_of_trucks: dict[int, bool] = {}
        for short in truck_shortages(reach):
            by_margin = self._margin.takes_trucks(short)
            self._short_of_trucks |= {lot.at: by_margin for lot in short.lots}

    def absent(self, lots: Sequence[Lot]) -> int:
        return sum(self._missing.get(order.id, 0) for lot in lots for order in lot.orders)

    def verdict(self, lot: Lot) -> _Verdict:
        reach = self._reach
        if not reach.counted[lot.at]:
            obstacle = self._obstacles.of(lot)
            return _Verdict(obstacle.reason, True, obstacle.brief, self._margin.bars(lot))
        if name := self._offered.none_at(lot):
            by_margin = not self._offered_without_margin.none_at(lot)
            return _Verdict("no_slot", True, f"no slot left at {name}", by_margin)
        kinds = [reach.table.kinds[at] for at in np.flatnonzero(reach.able[:, lot.at])]
        groups = [group for kind in kinds for group in kind.groups]
        whose = f" of {group_names(groups)}" if len(groups) < len(reach.problem.specs) else ""
        trucks, size = sum(kind.trucks for kind in kinds), reach.problem.fleet.size
        if not trucks or not size:
            by_margin = self._short_of_trucks.get(lot.at, False)
            return _Verdict("no_truck", True, f"no truck{whose} left", by_margin)
        if lot.at in self._crowds:
            shortage, by_margin = self._crowds[lot.at]
            message = f"{CROWDED_OUT}no slot left at {reach.terminal(shortage.place).name}"
            return _Verdict("no_slot", False, message, by_margin)

        if not reach.direct.counted[lot.at]:
            obstacle = self._direct_obstacles.of(lot)
            by_margin = bool(reach.without_margin.direct.counted[lot.at])
            message = f"{obstacle.brief} by the direct road"
            return _Verdict(obstacle.reason, False, message, by_margin)
        if name := self._free.none_at(lot):
            by_margin = not self._free_without_margin.none_at(lot)
            return _Verdict("no_slot", False, f"no slot left at {name}", by_margin)
        if sum(self._used[group] for group in groups) < trucks and self._used.total() < size:
            return _Verdict("no_truck", False, f"no truck{whose} was free for the trip")
        message = f"{CROWDED_OUT * (lot.at in self._short_of_trucks)}no truck{whose} left"
        return _Verdict("no_truck", False, message, self._short_of_trucks.get(lot.at, False))
