"""Time the stops that a trip under way has still to make."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from tas.model.places import Terminal
from tas.model.plan import Trip
from tas.model.timed import TimedTrip, Visit
from tas.model.times import TOLERANCE
from tas.planning.replanning.bookings import Key, bookings, has_room, needs

_DECIMALS = 8


class Others(NamedTuple):
    """The slots of the other trips that have `begun`, and of those to `come`, which may yield."""

    begun: Counter[Key]
    come: Counter[Key]


def retimed(
    trip: Trip, timed: TimedTrip, made: int, others: Others, rests: Collection[int], rest_min: float
) -> tuple[Trip, list[Visit]]:
    """Each stop after the first `made` as soon as it is allowed, but no sooner than planned.

    The driver rests before the stops in `rests`. Also gives the stops that find no slot.
    """
    stops, own, later, unbooked = list(trip.stops), bookings(timed.visits[:made]), 0.0, []
    for at, visit in enumerate(timed.visits[made:], made):
        ready = visit.arrive + later + rest_min * (at in rests)
        ready = round(ready, _DECIMALS) if ready > visit.enter + TOLERANCE / 2 else visit.enter
        enter = next(_entries(visit, ready, own, others), ready)
        stops[at], later = replace(stops[at], enter=enter), enter - visit.enter
        if isinstance(gate := visit.place, Terminal):
            old, new = gate.turn_time_at(visit.enter), gate.turn_time_at(enter)
            later += new.queue_min + new.operation_min - old.queue_min - old.operation_min
            if (index := gate.period_at(enter)) is not None:
                if not has_room(visit, gate.periods[index], own, others.begun):
                    unbooked.append(visit)
                own.update(needs(visit, gate.periods[index]))
    return replace(trip, stops=tuple(stops)), unbooked


def _entries(visit: Visit, ready: float, own: Counter[Key], others: Others) -> Iterator[float]:
    """The times to enter, best first. A missed cut-off is better than no slot."""
    place, tasks = visit.place, [task for _, task, _ in visit.jobs()]
    held = [task.held for task in tasks if task.held]
    first = max(
        [
            ready,
            place.opens or 0.0,
            *(task.first or 0.0 for task in tasks),
            *(s.start for s in held),
        ]
    )
    if not isinstance(place, Terminal) or len(held) == len(tasks):
        yield first
        return
    closes = min([place.closes, *(slot.end - 2 * TOLERANCE for slot in held)])
    due = min([math.inf, *(task.last for task in tasks if task.last is not None)])
    for last, polite in ((min(closes, due), True), (min(closes, due), False), (closes, False)):
        for period in place.periods:
            enter = max(first, period.start)
            if enter + TOLERANCE < period.end and enter <= last + TOLERANCE:
                come = [others.come] if polite and period is not visit.period else []
                if has_room(visit, period, own, others.begun, *come):
                    yield enter
    yield first
