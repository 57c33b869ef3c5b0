"""Follow each truck of a plan through its day: where it is when, and what it burns."""

import math
from collections import Counter
from collections.abc import Container, Sequence

from tas.model.drive import Drive, delivery
from tas.model.fleet import TruckSpec
from tas.model.journeys import Journey, guessed_order, journeys, rewritten
from tas.model.order import Order
from tas.model.plan import Delay, Trip, Truck
from tas.model.problem import Problem
from tas.model.stock import Stock
from tas.model.timed import Break, TimedTrip, TruckDay
from tas.model.times import TOLERANCE


class Timeline:
    """Times trips under one problem. Names that it lacks are passed over, except in the past."""

    def __init__(self, problem: Problem, now: float | None = None) -> None:
        self.problem, self.now = problem, now
        self.orders = {order.id: order for order in problem.orders}
        self.places = problem.place_index

    def days(self, trucks: Sequence[Truck]) -> list[TruckDay]:
        names = truck_names(self.problem, trucks)
        followed = self._follow(trucks, Stock(self.problem))
        days = []
        for index, (truck, name) in enumerate(zip(trucks, names, strict=True)):
            if truck.trips:
                spec = self.problem.spec(truck.group)
                trips = [
                    followed.get((index, at))
                    or self._timed(trip, spec, self.orders, truck.delays and truck.delays_on(at))
                    for at, trip in enumerate(truck.trips)
                ]
                days.append(_total(spec, index + 1, name, trips))
        return days

    def trip(self, trip: Trip, group: str | None = None) -> TimedTrip:
        """A trip by itself, as if it were on time and no box had been turned away before."""
        return self._timed(trip, self.problem.spec(group), self.orders, ())

    def is_made(self, enter: float) -> bool:
        """Whether a stop of a trip that has begun is past changing.

        A trip of version 1 has one load, so all of it is settled once it has left.
        """
        return not self.problem.newer_fields or enter < (self.now or 0.0) - TOLERANCE

    def stops_made(self, trip: TimedTrip) -> int:
        """A truck that was turned away at a stop has been there, whatever the time."""
        made = (self.is_made(v.enter) or v.missed or v.not_collected for v in trip.visits)
        return max((count for count, is_made in enumerate(made, 1) if is_made), default=0)

    def stock_after(self, trucks: Sequence[Truck], days: Sequence[TruckDay]) -> Stock:
        """The boxes that these trucks' trips leave to be moved. `days` has their times."""
        stock = Stock(self.problem)
        followed = self._follow(trucks, stock)
        for day in days:
            for at, trip in enumerate(day.trips):
                if (day.number - 1, at) not in followed:
                    stock.take_new(trip.loaded, *(visit.collected for visit in trip.visits))
        return stock

    def journeys(self, trip: Trip, base: int, returned: Container[str] = ()) -> list[Journey]:
        names = (self.base_name(base), self.problem.yard.name if base == 0 else "")
        return journeys(trip, self.orders, names, returned)

    def base_name(self, base: int) -> str | None:
        return self.problem.places[base].name if base else None

    def _follow(self, trucks: Sequence[Truck], stock: Stock) -> dict[tuple[int, int], TimedTrip]:
        """Time the trips of the orders with a missed box, in turn, with each box as it then is."""
        stops = (stop for truck in trucks for trip in truck.trips for stop in trip.stops)
        if not (ids := {name for stop in stops for name in stop.missed}):
            return {}
        turns = sorted(
            (trip.start, index, at)
            for index, truck in enumerate(trucks)
            for at, trip in enumerate(truck.trips)
            if any(name in ids for stop in trip.stops for name in stop.names)
        )
        return {(index, at): self._from_stock(trucks[index], at, stock) for _, index, at in turns}

    def _from_stock(self, truck: Truck, at: int, stock: Stock) -> TimedTrip:
        trip = truck.trips[at]
        spec, begun = self.problem.spec(truck.group), trip.began_before(self.now)
        boxes = {
            journey: stock.take(self.orders[journey.name], journey, spec.base, trip.start, begun)
            for journey in self.journeys(trip, spec.base, stock.returned_to(spec.base))
            if journey.name in self.orders
        }
        # Boxes of one order may differ now, so each state gets a name of its own.
        keys = {journey: f"\0{id(box)}" for journey, box in boxes.items()}
        trip = rewritten(trip, {call: keys[journey] for journey in boxes for call in journey.calls})
        orders = {keys[journey]: box for journey, box in boxes.items()}
        timed = self._timed(trip, spec, orders, truck.delays_on(at))
        for journey, box in boxes.items():
            if journey.refused:
                stock.bring_back(box, self.base_name(spec.base), timed.back)
            elif journey.not_collected:
                stock.leave(box)
        return timed

    def _timed(
        self, trip: Trip, spec: TruckSpec, orders: dict[str, Order], delays: Sequence[Delay]
    ) -> TimedTrip:
        plain = not (self.problem.newer_fields or delays)
        if plain and (timed := delivery(self.problem, trip, orders)):
            return timed
        if trip.began_before(self.now) and any(
            name not in orders for stop in trip.stops for name in stop.names
        ):
            # A box that left before its order was withdrawn still took its time, fuel and slots.
            own = (name for stop in trip.stops for name in stop.names if name in orders)
            guessed = {order.id: order for order in self.guessed(trip, spec)}
            orders = guessed | {name: orders[name] for name in own}
        return Drive(self.problem, spec, trip, orders).timed(delays)

    def guessed(self, trip: Trip, spec: TruckSpec) -> list[Order]:
        """An order for each box of a trip, as far as the trip tells."""
        boxes, base = self.journeys(trip, spec.base), self.base_name(spec.base)
        known = [self.orders[box.name] for box in boxes if box.name in self.orders]
        shares = [spec.share(o, worked) for o in known if o.size == 20 for worked in (False, True)]
        room = max(0.0, 1 - max(shares, default=0.0))
        # It counts as half a load, unless a heavy box beside it shows that it was less.
        weight = spec.payload_t * room if spec.payload_t and room < 0.5 else None
        return [
            guessed_order(box, boxes, base, spec.length_ft, weight)
            for box in boxes
            if all(call.place in self.places for call in box.calls)
        ]


def truck_names(problem: Problem, trucks: Sequence[Truck]) -> list[str]:
    """Numbers or, with groups, names such as 'night 2'. A group of one is a named truck."""
    names, seen = [], Counter[str | None]()
    # A group that has left the fleet since the plan was made keeps its trucks' names.
    sizes = dict(Counter(truck.group for truck in trucks))
    sizes |= {name: spec.trucks for name, spec in problem.specs.items()}
    for number, truck in enumerate(trucks, 1):
        seen[truck.group] += 1
        if not problem.fleet.groups:
            names.append(str(number))
        elif truck.group is not None and seen[truck.group] == 1 >= sizes[truck.group]:
            names.append(truck.group)
        else:
            stem, nth = (f"{truck.group} ", seen[truck.group]) if truck.group else ("", number)
            while sizes.get(f"{stem}{nth}") in (0, 1):  # a named truck has this name
                stem += "#"
            names.append(f"{stem}{nth}")
    return names


def _total(spec: TruckSpec, number: int, name: str, trips: Sequence[TimedTrip]) -> TruckDay:
    km = loaded_km = driving = loading = yard = outside = queue = operation = live = litres = 0.0
    end = trips[0].start
    for trip in trips:
        km += trip.km
        loaded_km += trip.loaded_km
        litres += trip.litres
        driving += trip.driving_min
        loading += trip.depart - trip.start + (trip.end - trip.unload)
        yard += max(0.0, trip.start - end) + (trip.unload - trip.back)
        end = trip.end
        for visit in trip.visits:
            outside += visit.outside_min
            queue += visit.queue_min
            operation += visit.operation_min
            live += visit.live_min
    return TruckDay(
        number=number,
        first_start=trips[0].start,
        last_return=end,
        km=km,
        driving_min=driving,
        loading_min=loading,
        yard_min=yard,
        outside_min=outside,
        queue_min=queue,
        operation_min=operation,
        litres=litres,
        co2_kg=litres * spec.co2_kg_per_l,
        trips=tuple(trips),
        loaded_km=loaded_km,
        live_min=live,
        breaks=() if spec.break_min is None else _breaks(trips, spec.break_min),
        group=spec.name,
        name=name,
    )


def _breaks(trips: Sequence[TimedTrip], break_min: float) -> tuple[Break, ...]:
    return tuple(wait for wait in waits(trips) if wait.end - wait.start >= break_min - TOLERANCE)


def waits(trips: Sequence[TimedTrip]) -> list[Break]:
    """Before each start, each entry and each unloading, however short."""
    found, end = [], trips[0].start
    for trip in trips:
        found.append(Break(end, trip.start))
        found += [Break(visit.arrive, visit.enter) for visit in trip.visits]
        found.append(Break(trip.back, trip.unload))
        end = trip.end
    return found


def overtime(day: TruckDay, spec: TruckSpec) -> float:
    """The minutes past the end of its shift or of its hours. Negative if there is time to spare."""
    shift = math.inf if spec.max_shift_min is None else spec.max_shift_min
    back_by = math.inf if spec.back_by is None else spec.back_by
    return max(day.last_return - day.first_start - shift, day.last_return - back_by)
