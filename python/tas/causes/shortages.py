"""Shortages of slots and trucks that counting alone proves."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tas.causes.reach import Lot, Reach, slots_for

Span = tuple[int, int]  # the first and last of a run of periods


class Shortage(NamedTuple):
    """More boxes are tied to a run of a terminal's periods than those periods admit.

    `size` is None where the sizes count together. `wanted` holds the boxes without a slot, by
    the periods that they can enter.
    """

    place: int
    size: int | None
    lots: list[Lot]
    wanted: list[tuple[Span, int]]

    @property
    def boxes(self) -> int:
        return sum(lot.boxes for lot in self.lots)

    @property
    def short(self) -> int:
        return sum(boxes for _, boxes in self.wanted)


def slot_shortages(reach: Reach) -> list[Shortage]:
    by_place: dict[int, dict[int, list[Lot]]] = defaultdict(lambda: defaultdict(list))
    for lot in reach.lots:
        by_place[lot.place][lot.size].append(lot)
    found = []
    for place, by_size in sorted(by_place.items()):
        periods = reach.terminal(place).periods
        rooms, apart = [], []
        for size, lots in by_size.items():
            usable = {stretch.period for stretch in reach.approach(place, size).stretches}
            room = [slots_for(p, size) if at in usable else 0 for at, p in enumerate(periods)]
            rooms.append(room)
            apart += _shortages(reach, lots, room, size if len(by_size) > 1 else None)
        together = []
        if len(by_size) > 1 and any(period.quota is not None for period in periods):
            room = [
                one + other if period.quota is None else min(one + other, period.quota)
                for period, one, other in zip(periods, *rooms, strict=True)
            ]
            together = _shortages(reach, by_size[20] + by_size[40], room, None)
        found += max(apart, together, key=lambda some: sum(one.short for one in some))
    return found


def _shortages(
    reach: Reach, lots: list[Lot], room: Sequence[float], size: int | None
) -> list[Shortage]:
    spans = []
    demand: Counter[Span] = Counter()
    for lot in lots:
        gate = reach.approach(lot.place, lot.size).stretches
        spans.append((gate[lot.window[0]].period, gate[lot.window[-1]].period))
        demand[spans[-1]] += lot.boxes
    unserved, leftmost = _deal_slots(demand, room)

    # A box without a slot competes with the holders of its periods, and they with theirs.
    runs: list[tuple[int, int, list[tuple[Span, int]]]] = []
    for (first, last), boxes in unserved:
        wanted, at = [((first, last), boxes)], last
        while at >= first:
            if runs and at <= runs[-1][1]:
                begin, _, earlier = runs.pop()
                earlier += wanted
                first, at, wanted = min(first, begin), begin - 1, earlier
            else:
                first, at = min(first, leftmost[at]), at - 1
        runs.append((first, last, wanted))

    found = [Shortage(lots[0].place, size, [], wanted) for *_, wanted in runs]
    run_at = {at: n for n, (first, last, _) in enumerate(runs) for at in range(first, last + 1)}
    for lot, (first, last) in zip(lots, spans, strict=True):
        if first in run_at and run_at[first] == run_at.get(last):
            found[run_at[first]].lots.append(lot)
    return found


def _deal_slots(
    demand: Counter[Span], room: Sequence[float]
) -> tuple[list[tuple[Span, int]], list[int]]:
    """Give each period to the boxes whose last chance is nearest, which serves the most.

    Returns the boxes left, and per period the earliest period that one of its holders could take.
    """
    coming = sorted(demand, reverse=True)
    waiting: list[tuple[int, int]] = []
    unserved, leftmost = [], list(range(len(room)))
    for at, free in enumerate(room):
        while coming and coming[-1][0] == at:
            heapq.heappush(waiting, (coming.pop()[1], -at))
        while waiting and (free or waiting[0][0] == at):
            span = (-waiting[0][1], waiting[0][0])
            if free:
                served = int(min(free, demand[span]))
                free -= served
                demand[span] -= served
                leftmost[at] = min(leftmost[at], span[0])
            else:
                unserved.append((span, demand.pop(span)))
            if not demand[span]:
                heapq.heappop(waiting)
    return unserved, leftmost


class _Work(NamedTuple):
    """Truckloads that each keep a truck for `minutes`, some time from `begin` to `end`."""

    begin: float
    end: float
    minutes: float
    loads: float


def fewest_trucks(reach: Reach) -> int:
    """The trucks that the work needs, in the busiest start or end of the day."""
    work = []
    for lot in reach.lots:
        way = reach.approach(lot.place, lot.size)
        begin = max(lot.ready, way.stretches[lot.window[0]].first - way.lead)
        end = way.last_leave(lot.window, lot.due) + way.home
        minutes = way.lead + way.shortest_turn + way.home
        work.append(_Work(begin, end, minutes, lot.boxes * lot.size / 40))
    shift = reach.problem.fleet.max_shift_min
    return max(
        _trucks_for_prefixes(sorted(work, key=lambda item: item.end), shift, reach.slack),
        _trucks_for_prefixes(sorted(work, key=lambda item: -item.begin), shift, reach.slack),
    )


def _trucks_for_prefixes(work: Iterable[_Work], shift: float | None, slack: float) -> int:
    trucks, total, loads = 0, 0.0, 0.0
    begin, end, shortest = math.inf, 0.0, math.inf
    for item in work:
        begin, end = min(begin, item.begin), max(end, item.end)
        shortest = min(shortest, item.minutes)
        total += item.minutes * item.loads
        loads += item.loads
        day = max(shortest, end - begin if shift is None else min(end - begin, shift))
        day += slack
        trips_each = day // shortest if shortest > slack else loads + 1
        trucks = max(trucks, math.ceil(total / day), math.ceil(loads / trips_each))
    return trucks
