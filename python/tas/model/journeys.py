"""A trip box by box: where each is collected, worked and dropped."""

import dataclasses
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tas.model.order import Order, Via
from tas.model.plan import Stop, Trip

_LISTS = ("orders", "missed", "via", "collect")


class Call(NamedTuple):
    """One mention of a box: its stop's index, which list of that stop, and where in the list."""

    stop: int
    field: str
    position: int
    place: str | None
    enter: float


@dataclass(eq=False, slots=True)
class Journey:
    """One box on one trip. An end that is None is at the truck's base."""

    name: str
    collect: Call | None = None
    via: Call | None = None
    drop: Call | None = None

    @property
    def calls(self) -> list[Call]:
        return [call for call in (self.collect, self.via, self.drop) if call]

    @property
    def refused(self) -> bool:
        return self.drop is not None and self.drop.field == "missed"

    @property
    def not_collected(self) -> bool:
        return self.collect is not None and self.collect.field == "missed"


def journeys(
    trip: Trip,
    orders: Mapping[str, Order],
    base: Container[str | None],
    returned: Container[str] = (),
) -> list[Journey]:
    """`base` has the names of the truck's base, and `returned` the boxes brought back there."""
    found: list[Journey] = []

    def aboard(name: str, worked: bool) -> list[Journey]:
        return [
            box
            for box in found
            if box.name == name and not (box.drop or box.not_collected) and bool(box.via) == worked
        ]

    def new(name: str) -> Journey:
        found.append(Journey(name))
        return found[-1]

    for at, stop in enumerate(trip.stops):
        for field in _LISTS:
            for position, name in enumerate(getattr(stop, field)):
                call, order = Call(at, field, position, stop.place, stop.enter), orders.get(name)
                from_base = order is not None and order.origin in base
                worked, unworked = aboard(name, True), aboard(name, False)
                at_origin = order is not None and order.origin == stop.place and not from_base
                comes_back = order is not None and order.destination == stop.place
                if field == "collect" or (
                    field == "missed"
                    and at_origin
                    and not (comes_back and (worked or name in returned))
                ):
                    new(name).collect = call
                elif field == "via":
                    (unworked[0] if unworked and not from_base else new(name)).via = call
                else:
                    awaited = 0 if from_base else _work_to_come(name, trip.stops[at:])
                    (worked or unworked[awaited:] or [new(name)])[0].drop = call
    return found


def _work_to_come(name: str, stops: Sequence[Stop]) -> int:
    """For boxes of this order that are on board already."""
    return max(0, sum(stop.via.count(name) - stop.collect.count(name) for stop in stops))


def rewritten(trip: Trip, names: Mapping[Call, str | None]) -> Trip:
    """Rename these mentions or, for None, strike them out. A stop with none left goes too."""
    changed = {call[:3]: name for call, name in names.items()}
    stops: list[Stop] = []
    for at, stop in enumerate(trip.stops):
        lists: dict[str, Any] = {}
        for field in _LISTS:
            own = enumerate(getattr(stop, field))
            lists[field] = tuple(filter(None, (changed.get((at, field, n), was) for n, was in own)))
        if any(lists.values()) or not stop.names:
            stops.append(dataclasses.replace(stop, **lists))
    return Trip(trip.start, tuple(stops))


def without(trip: Trip, boxes: Iterable[Journey]) -> Trip:
    return rewritten(trip, {call: None for box in boxes for call in box.calls})


def guessed_order(
    box: Journey, others: Iterable[Journey], base: str | None, length_ft: int, pair_t: float | None
) -> Order:
    """What a trip tells of a box whose order is unknown. It counts as 40 ft if it rode alone.

    Otherwise it is a 20 ft box that weighs `pair_t`.
    """

    def span(journey: Journey) -> tuple[float, float]:
        first = journey.collect.stop if journey.collect else -1
        return first, journey.drop.stop if journey.drop else float("inf")

    first, last = span(box)
    rides = (span(other) for other in others if other is not box and not other.not_collected)
    shares = any(on < last and first < off for on, off in rides)
    return Order(
        id=box.name,
        origin=box.collect.place if box.collect else base,
        terminal=box.drop.place if box.drop else base,
        size=20 if shares or length_ft == 20 else 40,
        weight_t=pair_t if shares else None,
        via=Via(site=box.via.place, minutes=0.0) if box.via and box.via.place else None,
    )
