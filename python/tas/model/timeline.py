"""Follow each truck of a plan through its day: where it is when, and what it burns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tas.model.plan import Stop, Trip, Truck
from tas.model.problem import Order, Period, Problem, Terminal


class Visit(NamedTuple):
    """A stop with its times. `period` is None at a closed gate.

    `orders` has one entry per box brought, of which the last `missed` were turned away.
    """

    terminal: Terminal
    orders: tuple[Order, ...]
    period: Period | None
    arrive: float
    enter: float
    queue_min: float
    operation_min: float
    missed: int = 0

    @property
    def delivered(self) -> tuple[Order, ...]:
        return self.orders[: -self.missed] if self.missed else self.orders

    @property
    def outside_min(self) -> float:
        return max(0.0, self.enter - self.arrive)

    @property
    def slack(self) -> tuple[float, float]:
        """Minutes from the entry to the end of its slot, and to the first of its cut-offs."""
        end = min(self.period.end if self.period else self.enter, self.terminal.closes)
        due = min((order.due for order in self.orders if order.due is not None), default=math.inf)
        return end - self.enter, due - self.enter

    @property
    def leave(self) -> float:
        return self.enter + self.queue_min + self.operation_min


class TimedTrip(NamedTuple):
    """A trip with its times: loading from `start` to `depart`, and in the yard again at `back`."""

    start: float
    depart: float
    visits: tuple[Visit, ...]
    back: float
    load: float
    km: float
    driving_min: float
    litres: float


@dataclass(frozen=True, slots=True)
class TruckDay:
    """One used truck's totals. `yard_min` is the time between its trips."""

    number: int
    first_start: float
    last_return: float
    km: float
    driving_min: float
    loading_min: float
    yard_min: float
    outside_min: float
    queue_min: float
    operation_min: float
    litres: float
    co2_kg: float
    trips: tuple[TimedTrip, ...]


class Timeline:
    """Times trips under one problem. Names that it lacks are passed over, except in the past."""

    def __init__(self, problem: Problem, now: float | None = None) -> None:
        self.problem, self.now = problem, now
        self.orders = {order.id: order for order in problem.orders}
        self.places = {terminal.name: at for at, terminal in enumerate(problem.terminals, 1)}

    def truck_day(self, number: int, truck: Truck) -> TruckDay:
        return total_day(self.problem, number, [self.trip(trip) for trip in truck.trips])

    def trip(self, trip: Trip) -> TimedTrip:
        problem, fleet = self.problem, self.problem.fleet
        stops = [
            (stop, self._boxes(trip, stop)) for stop in trip.stops if stop.terminal in self.places
        ]
        shares = [sum(map(problem.load_share, boxes)) for _, boxes in stops]
        load = on_board = sum(shares)
        idle_min = problem.yard.loading_min * sum([len(boxes) for _, boxes in stops])
        now = depart = trip.start + idle_min

        visits = []
        here, km, loaded_km, driving_min = 0, 0.0, 0.0, 0.0
        for (stop, boxes), share in zip(stops, shares, strict=True):
            there = self.places[stop.terminal]
            terminal = problem.terminals[there - 1]
            leg_km, leg_min = problem.distance_km[here][there], problem.drive_min(here, there)
            km += leg_km
            loaded_km += leg_km * on_board
            driving_min += leg_min
            index, turn = terminal.period_at(stop.enter), terminal.turn_time_at(stop.enter)
            period = None if index is None else terminal.periods[index]
            queue, operation = turn.queue_min, turn.operation_min
            missed = min(len(stop.missed), len(boxes))
            visits.append(
                Visit(terminal, boxes, period, now + leg_min, stop.enter, queue, operation, missed)
            )
            if missed:
                share = sum(map(problem.load_share, visits[-1].delivered))
            idle_min += queue + operation
            here, now, on_board = there, stop.enter + queue + operation, on_board - share

        home_min = problem.drive_min(here, 0)
        km += problem.distance_km[here][0]
        loaded_km += problem.distance_km[here][0] * on_board
        litres = (
            km * fleet.fuel_empty_l_per_km
            + loaded_km * (fleet.fuel_full_l_per_km - fleet.fuel_empty_l_per_km)
            + idle_min / 60 * fleet.fuel_idle_l_per_h
        )
        back, driving_min = now + home_min, driving_min + home_min
        return TimedTrip(trip.start, depart, tuple(visits), back, load, km, driving_min, litres)

    def _boxes(self, trip: Trip, stop: Stop) -> tuple[Order, ...]:
        names = stop.orders + stop.missed
        boxes = tuple([self.orders[name] for name in names if name in self.orders])
        if len(boxes) == len(names) or not trip.began_before(self.now):
            return boxes
        # A box that left before its order was withdrawn still took its time, fuel and slot.
        alone = sum(len(stop.orders + stop.missed) for stop in trip.stops) == 1
        return tuple(
            self.orders.get(name)
            or Order(id=name, terminal=stop.terminal, size=40 if alone else 20)
            for name in names
        )


def total_day(problem: Problem, number: int, trips: Sequence[TimedTrip]) -> TruckDay:
    km = driving = loading = yard = outside = queue = operation = litres = 0.0
    back = trips[0].start
    for trip in trips:
        km += trip.km
        litres += trip.litres
        driving += trip.driving_min
        loading += trip.depart - trip.start
        yard += max(0.0, trip.start - back)
        back = trip.back
        for visit in trip.visits:
            outside += visit.outside_min
            queue += visit.queue_min
            operation += visit.operation_min
    return TruckDay(
        number=number,
        first_start=trips[0].start,
        last_return=back,
        km=km,
        driving_min=driving,
        loading_min=loading,
        yard_min=yard,
        outside_min=outside,
        queue_min=queue,
        operation_min=operation,
        litres=litres,
        co2_kg=litres * problem.fleet.co2_kg_per_l,
        trips=tuple(trips),
    )
