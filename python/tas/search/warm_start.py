"""From the trips of a plan to an individual: all of them that the core can hold."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tas.model.bulk import in_bulk
from tas.model.order import Order
from tas.model.places import Terminal
from tas.model.timed import TimedTrip
from tas.model.times import TOLERANCE
from tas.search.arrays import Arrays
from tas.search.box_arrays import COLLECT, DROP, LIVE, NONE
from tas.search.individual import Individual
from tas_core import repair
from tas_core.routes import APART, BY_BASE, DIRECT, ROW_LENGTH, SHARED

_AT_START, _AT_END = -1, -2  # in place of a stop's index


class _Event(NamedTuple):
    box: int  # counted within its trip
    task: int
    stop: int
    place: int
    time: float


@in_bulk()
def from_trips(arrays: Arrays, trucks: Mapping[int, Sequence[TimedTrip]]) -> Individual:
    """The boxes of any load that breaks a rule, or that has more than two, are unplaced."""
    reader = _Reader(arrays)
    rows = [
        row
        for truck, trips in sorted(trucks.items())
        for trip in trips
        for row in reader.rows(truck, trip)
    ]
    unplaced = np.repeat(np.arange(len(reader.left), dtype=np.intc), reader.left)
    routes = arrays.routes(np.array(rows, np.intc).reshape(-1, ROW_LENGTH), unplaced)
    repair.settle(routes)
    return Individual.of(routes)


class _Reader:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._kinds = {
            (held.order.id, held.order.origin, *held[2:]): kind
            for kind, alike in enumerate(arrays.alike)
            for held in alike
        }
        self.left: list[int] = np.bincount(arrays.genes, minlength=len(arrays.boxes)).tolist()
        self._places = arrays.boxes["place"].tolist()
        stretches = arrays.stretches
        self._firsts, self._lasts = stretches["first"].tolist(), stretches["last"].tolist()
        self._gate = stretches["place"].searchsorted(range(len(arrays.legs) + 1)).tolist()

    def rows(self, truck: int, trip: TimedTrip) -> Iterator[tuple[int, ...]]:
        base = self._arrays.problem.spec(self._arrays.fleet.groups.get(truck)).base
        orders, events = _events(self._arrays, trip, base)
        own: list[list[_Event]] = [[] for _ in orders]
        for event in events:
            own[event.box].append(event)
        boxes = [self._take(truck, *box) for box in zip(orders, own, strict=True)]
        last_stop = None
        for load in _loads([event for event in events if boxes[event.box]]):
            members = list(dict.fromkeys(event.box for event in load))
            if len(members) > 2:
                for box in members:
                    self.left[boxes[box][0]] += 1
                continue
            link = BY_BASE if last_stop is None else SHARED if last_stop == load[0].stop else DIRECT
            shape = sum((event.box != members[0]) << at for at, event in enumerate(load))
            shape |= APART * any(a.place == b.place and a.stop != b.stop for a, b in pairwise(load))
            pair = [*(boxes[box] for box in members), (NONE, NONE, NONE)][:2]
            yield (
                truck,
                *(value for both in zip(*pair, strict=True) for value in both),
                shape,
                link,
            )
            last_stop = load[-1].stop

    def _take(self, truck: int, order: Order, events: Sequence[_Event]) -> tuple[int, ...]:
        """A box's kind and its two stretches, or nothing if its journey is not one of the day's."""
        (collect, at_origin), (drop, at_end) = self._booking(events[0]), self._booking(events[-1])
        if order.collect_slot:
            at_origin = None
        if order.drop_slot:
            at_end = None
        keys = (
            (order.id, order.origin, *held) for held in ((at_origin, at_end, truck), (None,) * 3)
        )
        kind = next((self._kinds[key] for key in keys if key in self._kinds), None)
        if kind is None or not self.left[kind] or collect is None or drop is None:
            return ()
        journey = [(task, place) for task, place in enumerate(self._places[kind]) if place != NONE]
        if journey != [(event.task, event.place) for event in events]:
            return ()
        self.left[kind] -= 1
        return kind, collect, drop

    def _booking(self, event: _Event) -> tuple[int | None, int | None]:
        """The stretch, which is None if there is none, and the terminal's period."""
        place = self._arrays.problem.places[event.place]
        if not isinstance(place, Terminal):
            return NONE, None
        first, end = self._gate[event.place : event.place + 2]
        stretch = bisect_right(self._firsts, event.time + TOLERANCE, first, end) - 1
        # An entry in a margin may still move forward within its stretch.
        leeway = self._arrays.terms.margin_min + 1e-3
        found = stretch >= first and event.time <= self._lasts[stretch] + leeway
        return stretch if found else None, place.period_at(event.time)


def _events(arrays: Arrays, trip: TimedTrip, base: int) -> tuple[list[Order], list[_Event]]:
    """Each box of the trip, and all that is done with them in turn."""
    orders: list[Order] = []
    events: list[_Event] = []
    last_task: list[int] = []

    def add(boxes: Sequence[Order], task: int, stop: int, place: int, time: float) -> None:
        for order in boxes:
            if task == COLLECT:
                box = len(orders)
                orders.append(order)
                last_task.append(task)
            else:
                aboard = (
                    at for at, other in enumerate(orders) if other is order and last_task[at] < task
                )
                box = max(aboard, key=last_task.__getitem__)
                last_task[box] = task
            events.append(_Event(box, task, stop, place, time))

    add(trip.loaded, COLLECT, _AT_START, base, trip.start)
    for stop, visit in enumerate(trip.visits):
        place = arrays.problem.index_of(visit.place)
        for boxes, task in ((visit.orders, DROP), (visit.worked, LIVE), (visit.collected, COLLECT)):
            add(boxes, task, stop, place, visit.enter)
    add(trip.unloaded, DROP, _AT_END, base, trip.unload)
    return orders, events


def _loads(events: Sequence[_Event]) -> Iterator[Sequence[_Event]]:
    """Cut the events wherever the truck is empty."""
    first = aboard = 0
    for at, event in enumerate(events, 1):
        aboard += (event.task == COLLECT) - (event.task == DROP)
        if not aboard:
            yield events[first:at]
            first = at
