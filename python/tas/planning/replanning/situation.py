"""Cut a day at `now`: the past that stands, and the problem that is left."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice
from typing import Any

from tas.model.check import past_violations
from tas.model.day_rules import booked_slots, delivered_boxes
from tas.model.errors import InputError
from tas.model.places import Period, Terminal
from tas.model.plan import Fact, Plan, Trip, Truck, assemble
from tas.model.problem import Problem
from tas.model.text import quote
from tas.model.timeline import Timeline
from tas.search.terms import Holding, Outset, Past, Terms


class Situation:
    """Trucks are indexed from 0 here, as in the core."""

    def __init__(self, timeline: Timeline, now: float, trucks: Sequence[Truck]) -> None:
        self.timeline, self.problem, self.now = timeline, timeline.problem, now
        self.past = [
            dataclasses.replace(truck, trips=tuple(t for t in truck.trips if t.began_before(now)))
            for truck in trucks
        ]
        self.future: dict[int, list[Trip]] = {
            index: ahead
            for index, truck in enumerate(trucks)
            if (ahead := [trip for trip in truck.trips if not trip.began_before(now)])
        }
        self.facts = tuple(
            Fact(broken.rule, broken.message, broken.order, broken.truck, broken.trip)
            for broken in past_violations(timeline, trucks)
        )
        for stop in (stop for truck in self.past for trip in truck.trips for stop in trip.stops):
            if stop.terminal not in timeline.places:
                raise InputError(
                    f"a trip that has begun goes to {quote(stop.terminal)}, which the problem "
                    "lacks; to close a terminal, keep it and remove its periods"
                )
        self.days = {
            index: timeline.truck_day(index + 1, truck)
            for index, truck in enumerate(self.past)
            if truck.trips
        }
        self.returns = self._returns()
        delivered = delivered_boxes(list(self.days.values()))
        self.left = {o.id: max(0, o.count - delivered[o.id]) for o in self.problem.orders}

    def rest_of_the_day(self) -> Problem:
        """The problem without the boxes and the slots that the past has used."""
        used = booked_slots(list(self.days.values()))

        def lessened(terminal: Terminal, period: Period) -> Period:
            forties, twenties = (used[terminal.name, period.start, size] for size in (40, 20))
            taken = {"quota_40": forties, "quota_20": twenties, "quota": forties + twenties}
            quotas = {key: getattr(period, key) for key in taken}
            left: dict[str, Any] = {
                key: max(0, n - taken[key]) for key, n in quotas.items() if n is not None
            }
            return dataclasses.replace(period, **left)

        return self.problem.replace(
            terminals=[
                dataclasses.replace(gate, periods=tuple(lessened(gate, p) for p in gate.periods))
                for gate in self.problem.terminals
            ],
            orders=[dataclasses.replace(o, count=self.left[o.id]) for o in self.problem.orders],
        )

    def terms(self, margin_min: float, rebooking_price: float, reassigning_price: float) -> Terms:
        outsets = {
            index: Outset(self.free_at(index), self._past(index) if truck.trips else None)
            for index, truck in enumerate(self.past)
        }
        return Terms(
            margin_min=margin_min,
            now=self.now,
            trucks=dict.fromkeys(self._truck_ids()),
            outsets=outsets,
            holdings=tuple(self._holdings()),
            rebooking_price=rebooking_price,
            reassigning_price=reassigning_price,
        )

    def renumbered(self, ahead: Mapping[int, list[Trip]]) -> dict[int, list[Trip]]:
        """Trucks that are newly called in take the lowest numbers that are free all day."""
        known = {index: trips for index, trips in ahead.items() if index < len(self.past)}
        taken = {*known, *(index for index, truck in enumerate(self.past) if truck != Truck(()))}
        free = (index for index in count() if index not in taken)
        return known | {next(free): trips for index, trips in ahead.items() if index not in known}

    def plan_with(self, ahead: Mapping[int, Sequence[Trip]]) -> Plan:
        """The past, followed by these trips."""
        trucks = [*self.past, *[Truck(())] * (max(ahead, default=-1) + 1 - len(self.past))]
        for index, trips in ahead.items():
            trucks[index] = dataclasses.replace(trucks[index], trips=(*trucks[index].trips, *trips))
        return assemble(trucks, now=self.now, facts=self.facts)

    def free_at(self, index: int) -> float:
        backs = [trip.back for trip in self.days[index].trips] if index in self.days else []
        return max([self.now, self.past[index].free_at or 0.0, *backs])

    def _past(self, index: int) -> Past:
        day = self.days[index]
        rested = day.breaks[-1].end if day.breaks else day.first_start
        return Past(day.first_start, rested, day.last_return, day.km)

    def _truck_ids(self) -> tuple[int, ...]:
        """The trucks at work, then those with trips ahead, then the rest of the fleet."""
        spoken_for = {index for index, truck in enumerate(self.past) if truck.trips or truck.out}
        spare = max(0, self.problem.fleet.size - len(spoken_for))
        planned = [index for index in self.future if index not in spoken_for][:spare]
        others = (
            index for index in count() if index not in spoken_for and index not in self.future
        )
        wanted = min(spare - len(planned), len(self.past) + sum(self.left.values()))
        at_work = [index for index in self.days if not self.past[index].out]
        return tuple(sorted([*at_work, *planned, *islice(others, wanted)]))

    def _holdings(self) -> Iterator[Holding]:
        held: dict[str, list[tuple[float, int | None, int]]] = defaultdict(list)
        for index, trips in self.future.items():
            for trip in trips:
                for stop in trip.stops:
                    place = self.timeline.places.get(stop.terminal)
                    period = place and self.problem.terminals[place - 1].period_at(stop.enter)
                    for name in stop.orders:
                        order = self.timeline.orders.get(name)
                        if order is not None and order.terminal == stop.terminal:
                            held[name].append((trip.start, period, index))

        for order in self.problem.orders:
            left = self.left[order.id]
            places: list[tuple[int | None, int | None]]
            places = [box[1:] for box in sorted(held[order.id], key=lambda box: box[0])[:left]]
            places += [(None, None)] * (left - len(places))
            # The boxes that are still on their way back are the last to go out again.
            backs = ([0.0] * left + sorted(self.returns[order.id]))[len(self.returns[order.id]) :]
            for (had, back), boxes in Counter(zip(places, backs, strict=True)).items():
                ready = max(order.ready or 0.0, back)
                yield Holding(dataclasses.replace(order, ready=ready), boxes, None, *had)

    def _returns(self) -> dict[str, list[float]]:
        """When each missed box is in the yard again."""
        returns: dict[str, list[float]] = defaultdict(list)
        for index, day in self.days.items():
            for trip in day.trips:
                back = self.free_at(index) if trip is day.trips[-1] else trip.back
                for visit in trip.visits:
                    for order in visit.orders[len(visit.delivered) :]:
                        returns[order.id].append(back)
        return returns
