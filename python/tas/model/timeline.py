"""Follow each truck of a plan through its day: where it is when, and what it burns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tas.model.plan import Trip, Truck
from tas.model.problem import Order, Period, Problem, Terminal


class Visit(NamedTuple):
    """A stop with its times. `orders` has one entry per box; `period` is None at a closed gate."""

    terminal: Terminal
    orders: tuple[Order, ...]
    period: Period | None
    arrive: float
    enter: float
    queue_min: float
    operation_min: float

    @property
    def outside_min(self) -> float:
        return max(0.0, self.enter - self.arrive)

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
    """Times trips under one problem. Names that the problem lacks are passed over."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.orders = {order.id: order for order in problem.orders}
        self.places = {terminal.name: at for at, terminal in enumerate(problem.terminals, 1)}

    def truck_day(self, number: int, truck: Truck) -> TruckDay:
        return total_day(self.problem, number, [self.trip(trip) for trip in truck.trips])

    def trip(self, trip: Trip) -> TimedTrip:
        problem, fleet = self.problem, self.problem.fleet
        stops = [
            (stop, tuple([self.orders[name] for name in stop.orders if name in self.orders]))
            for stop in trip.stops
            if stop.terminal in self.places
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
            visits.append(
                Visit(terminal, boxes, period, now + leg_min, stop.enter, queue, operation)
            )
            idle_min += queue + operation
            here, now, on_board = there, stop.enter + queue + operation, on_board - share

        home_min = problem.drive_min(here, 0)
        km += problem.distance_km[here][0]
        litres = (
            km * fleet.fuel_empty_l_per_km
            + loaded_km * (fleet.fuel_full_l_per_km - fleet.fuel_empty_l_per_km)
            + idle_min / 60 * fleet.fuel_idle_l_per_h
        )
        back, driving_min = now + home_min, driving_min + home_min
        return TimedTrip(trip.start, depart, tuple(visits), back, load, km, driving_min, litres)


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
