"""Write what the user reports into a plan: late trucks, trucks that are out, missed slots."""

import dataclasses
import numbers
from collections.abc import Iterable, Mapping

from tas.model.errors import InputError
from tas.model.limits import MAX_GATE_MINUTE
from tas.model.options import number, time_of_day, whole
from tas.model.plan import Truck
from tas.model.text import quote, suggestion
from tas.model.timeline import Timeline
from tas.model.times import clock

Missed = str | tuple[str, int]


def with_events(
    timeline: Timeline,
    now: float,
    trucks: Iterable[Truck],
    late: Mapping[int, object],
    out: Iterable[int],
    missed: Iterable[Missed],
) -> list[Truck]:
    fleet = list(trucks)

    def index_of(option: str, truck: object) -> int:
        most = max(len(fleet), min(timeline.problem.fleet.size, 10**6))
        index = whole(f"a truck in {option}", truck, 1, most) - 1
        fleet.extend([Truck(())] * (index + 1 - len(fleet)))
        return index

    if not isinstance(late, Mapping):
        raise InputError(f"late must map trucks to minutes, as in {{3: 25}}, not {quote(late)}")
    for truck, delay in late.items():
        at = index_of("late", truck)
        if isinstance(delay, str) and ":" not in delay:
            delay = time_of_day("a delay", delay, None)
        if isinstance(delay, numbers.Real):
            free_at = _due(timeline, now, fleet[at]) + number("a delay", delay, MAX_GATE_MINUTE)
        else:
            free_at = time_of_day(f"the return of truck {truck}", delay, timeline.problem.date)
            if free_at < now:
                raise InputError(
                    f"late: truck {truck} is to be free at {clock(free_at)}, before now at "
                    f"{clock(now)}; give a delay in minutes, or a time such as 02:00+1"
                )
        fleet[at] = dataclasses.replace(fleet[at], free_at=free_at)
    for gone in _listed("out", out):
        at = index_of("out", gone)
        fleet[at] = dataclasses.replace(fleet[at], out=True)
    for box in _listed("missed", missed):
        name, only = box if isinstance(box, tuple | list) and len(box) == 2 else (box, None)
        among = range(len(fleet)) if only is None else [index_of("missed", only)]
        _miss(fleet, among, str(name), now)
    return fleet


def _listed(option: str, items: object) -> Iterable[object]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"{option} must be a list, not {quote(items)}")
    return items


def _due(timeline: Timeline, now: float, truck: Truck) -> float:
    """What a delay counts from: the return from the trip under way, or else the next start."""
    backs = [timeline.trip(trip).back for trip in truck.trips if trip.began_before(now)]
    if (back := max([*backs, truck.free_at or 0.0])) > now:
        return back
    return min((trip.start for trip in truck.trips if not trip.began_before(now)), default=now)


def _miss(fleet: list[Truck], among: Iterable[int], name: str, now: float) -> None:
    begun = [
        (at, trip_at, stop_at, stop)
        for at in among
        for trip_at, trip in enumerate(fleet[at].trips)
        if trip.began_before(now)
        for stop_at, stop in enumerate(trip.stops)
    ]
    found = [place for place in begun if name in place[3].orders]
    if not found:
        names = {other for *_, stop in begun for other in stop.orders}
        hint = suggestion(name, names)
        raise InputError(f"missed: no trip that has begun delivers {quote(name)}{hint}")
    if len(trucks := sorted({place[0] + 1 for place in found})) > 1:
        raise InputError(
            f"missed: trucks {', '.join(map(str, trucks))} have all taken {quote(name)}; "
            f"say which, as in --missed {quote(f'{name}@{trucks[0]}')} or ({name!r}, {trucks[0]})"
        )
    at, trip_at, stop_at, stop = found[-1]
    orders = list(stop.orders)
    orders.remove(name)
    trips = list(fleet[at].trips)
    stops = list(trips[trip_at].stops)
    stops[stop_at] = dataclasses.replace(stop, orders=tuple(orders), missed=(*stop.missed, name))
    trips[trip_at] = dataclasses.replace(trips[trip_at], stops=tuple(stops))
    fleet[at] = dataclasses.replace(fleet[at], trips=tuple(trips))
