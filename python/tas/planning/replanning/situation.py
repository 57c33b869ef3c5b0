"""Cut a day at `now`: the past that stands, and the problem that is left."""

import copy
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from tas.model.bulk import in_bulk
from tas.model.check import past_violations
from tas.model.journeys import Call
from tas.model.order import HeldSlot, Order
from tas.model.places import Terminal
from tas.model.plan import Fact, Plan, Trip, Truck, assemble
from tas.model.problem import Problem
from tas.model.timed import TimedTrip, TruckDay
from tas.planning.replanning.bookings import bookings, visits_of, with_slots
from tas.planning.replanning.events import Events, Released
from tas.planning.replanning.roster import available
from tas.planning.replanning.shorten import shorten
from tas.search.terms import Holding, Outset, Past, Terms

Ahead = Mapping[int, list[Trip]]  # each truck's trips to come


class Prices(NamedTuple):
    """What a box must save to change its slot, and to change its truck."""

    slot: float
    truck: float


class Situation:
    """Trucks are indexed from 0 here, as in the core."""

    @in_bulk()
    def __init__(self, events: Events) -> None:
        timeline, now = events.timeline, events.now
        self.timeline, self.problem, self.now, self.events = timeline, timeline.problem, now, events
        self._recalled = shorten(events)
        self.facts = tuple(
            Fact(broken.rule, broken.message, broken.order, broken.truck, broken.trip)
            for broken in past_violations(timeline, events.trucks)
        )
        self._cut(fixed=())
        boxes = sum(held.boxes for held in self._holdings)
        self._groups = available(self.problem, self.past, self.future, boxes)

    def with_fixed(self, trucks: Collection[int]) -> "Situation":
        """As if these trucks had begun all their trips."""
        other = copy.copy(self)
        other._cut(trucks)
        return other

    def _cut(self, fixed: Collection[int]) -> None:
        self.past: list[Truck] = []
        self.future: dict[int, list[Trip]] = {}
        for index, truck in enumerate(self.events.trucks):
            begun = [trip for trip in truck.trips if index in fixed or trip.began_before(self.now)]
            self.past.append(replace(truck, trips=tuple(begun)))
            if len(begun) < len(truck.trips):
                self.future[index] = [t for t in truck.trips if not t.began_before(self.now)]
        days = self.timeline.days(self.past)
        self.days = {day.number - 1: day for day in days}
        self._stock = self.timeline.stock_after(self.past, days)
        self.waiting = {order.id: self._stock.waiting(order) for order in self.problem.orders}
        self._holdings = self._held()

    def rest_of_the_day(self) -> Problem:
        """The problem without the slots of the past. The terms say which boxes are left."""
        used = bookings(visits_of(trip for day in self.days.values() for trip in day.trips))
        return self.problem.replace(
            terminals=[with_slots(gate, used, -1) for gate in self.problem.terminals]
        )

    def terms(self, margin_min: float, prices: Prices) -> Terms:
        def priced(held: Holding) -> Holding:
            """To leave a planned box out is a change too."""
            if held.order.skip_cost is None or held.truck is None:
                return held
            slots = 2 - [held.collect_period, held.drop_period].count(None)
            price = held.order.skip_cost + prices.truck + slots * prices.slot
            return held._replace(order=replace(held.order, skip_cost=price))

        outsets = {at: Outset(self.free_at(at), self._past(at)) for at in range(len(self.past))}
        at_work = len({*self.days, *self._recalled})
        return Terms(
            margin_min=margin_min,
            now=self.now,
            trucks=self._groups,
            most_fresh=max(0, self.problem.fleet.size - at_work),
            outsets=outsets,
            holdings=tuple(map(priced, self._holdings)),
            rebooking_price=prices.slot,
            reassigning_price=prices.truck,
        )

    def timed_future(self, days: Sequence[TruckDay]) -> dict[int, Sequence[TimedTrip]]:
        """The part of the old plan's days that is still to come."""
        return {day.number - 1: day.trips[len(self.past[day.number - 1].trips) :] for day in days}

    def renumbered(self, ahead: Ahead) -> Ahead:
        """Trucks that are newly called in take the first places that are free all day."""
        known = {index: trips for index, trips in ahead.items() if index < len(self.past)}
        for index, trips in ahead.items():
            if index >= len(self.past):
                idle = Truck((), group=self._groups[index])
                free = (
                    at for at, truck in enumerate(self.past) if truck == idle and at not in known
                )
                known[next(free, index)] = trips
        return known

    def plan_with(self, ahead: Ahead) -> Plan:
        """The past, followed by these trips."""
        trucks = [
            replace(truck, trips=(*truck.trips, *ahead[index])) if index in ahead else truck
            for index, truck in enumerate(self.past)
        ]
        called_in = sorted(index for index in ahead if index >= len(self.past))
        trucks += [Truck(tuple(ahead[index]), group=self._groups[index]) for index in called_in]
        return assemble(trucks, now=self.now, facts=self.facts)

    def free_at(self, index: int) -> float:
        ends = [trip.end for trip in self.days[index].trips] if index in self.days else []
        return max([self.now, self.past[index].free_at or 0.0, *ends])

    def _past(self, index: int) -> Past | None:
        past = None
        if day := self.days.get(index):
            rested = day.breaks[-1].end if day.breaks else day.first_start
            past = Past(day.first_start, rested, day.last_return, day.km)
        if index in self._recalled and not (day and day.last_return > self._recalled[index].back):
            # The plan has no trip for that drive, but the truck was on duty.
            left, back, km = self._recalled[index]
            past = past or Past(left, left, left, 0.0)
            rest = self.problem.spec(self.past[index].group).break_min or 0.0
            rested = left if left - past.back >= rest else past.rested
            past = Past(past.began, rested, back, past.km + km)
        return past

    def _planned(self) -> Iterator[Released]:
        yield from self.events.released
        for index, trips in self.future.items():
            for trip in trips:
                for journey in self.timeline.journeys(trip, self._base(index)):
                    yield Released(index, trip.start, journey)

    def _held(self) -> list[Holding]:
        """The boxes to move. Those that the old plan moves hold its periods and trucks."""
        held: dict[str, Counter[tuple[Order, int | None, int | None, int | None]]]
        held = defaultdict(Counter)
        places = self.timeline.places
        for index, start, journey in sorted(self._planned(), key=lambda box: box.start):
            order, base = self.timeline.orders.get(journey.name), self._base(index)
            if order is None or not self._stock.waiting(order):
                continue
            end = places.get(journey.drop.place) if journey.drop else base
            if end == places[order.destination]:
                box = self._stock.take(order, journey, base, start, begun=False)
                collect = self._period(journey.collect, box.origin, box.collect_slot)
                drop = self._period(journey.drop, box.destination, box.drop_slot)
                held[order.id][box, collect, drop, index] += 1
        for order in self.problem.orders:
            for box, count in self._stock.waiting(order):
                held[order.id][box, None, None, None] += count
        return [
            Holding(self._told_apart(box), count, *had)
            for order in self.problem.orders
            for (box, *had), count in held[order.id].items()
        ]

    def _base(self, index: int) -> int:
        return self.problem.spec(self.past[index].group).base

    def _period(self, call: Call | None, place: str | None, slot: HeldSlot | None) -> int | None:
        if call is None or call.field == "missed" or call.place != place or slot:
            return None
        gate = self.problem.places[self.timeline.places[place]]
        return gate.period_at(call.enter) if isinstance(gate, Terminal) else None

    def _told_apart(self, box: Order) -> Order:
        """A plan names orders, so a box that lost its slot stays out of it while others hold it."""
        for other, _ in self.waiting[box.id]:
            if other.collect_slot and not box.collect_slot and other.origin == box.origin:
                box = replace(box, ready=max(box.ready or 0.0, other.collect_slot.end))
            if (
                other.drop_slot
                and not box.drop_slot
                and (other.origin, other.via) == (box.origin, None)
            ):
                box = replace(box, deliver_from=max(box.deliver_from or 0.0, other.drop_slot.end))
        return box
