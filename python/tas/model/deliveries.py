"""A result as rows: one per box, and one per booking."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tas.model.checked_plan import CheckedPlan
from tas.model.left_over import LeftOver
from tas.model.order import Order
from tas.model.places import Period
from tas.model.timed import TimedTrip, Visit
from tas.model.times import clock
from tas.model.violation import Violation


class Delivery(NamedTuple):
    """One box on its way. Trucks and trips count from 1."""

    truck: int
    trip_number: int
    trip: TimedTrip
    visit: Visit
    order: Order


class Booking(NamedTuple):
    """The boxes of one size to book in one period, counted by order id."""

    terminal: str
    period: Period
    size: int
    boxes: Counter[str]


def deliveries(result: CheckedPlan) -> Iterator[Delivery]:
    for day in result.report.trucks:
        for number, trip in enumerate(day.trips, 1):
            for visit in trip.visits:
                for order in visit.delivered:
                    yield Delivery(day.number, number, trip, visit, order)


def bookings(result: CheckedPlan) -> list[Booking]:
    """What to book, by terminal, then time, then size."""
    booked: dict[tuple[str, float, int], Counter[str]] = defaultdict(Counter)
    for *_, visit, order in deliveries(result):
        if visit.period is not None:
            booked[visit.terminal.name, visit.period.start, order.size][order.id] += 1
    return [
        Booking(terminal.name, period, size, booked[terminal.name, period.start, size])
        for terminal in result.problem.terminals
        for period in terminal.periods
        for size in (20, 40)
        if (terminal.name, period.start, size) in booked
    ]


def left_behind(result: CheckedPlan) -> list[tuple[Order, LeftOver]]:
    """The left-over boxes that the plan declares and that `check` confirms."""
    missing = {v.order: v.amount for v in result.report.violations if v.rule == "missing"}
    declared: Counter[str] = Counter()
    for left in result.left_over:
        declared[left.order] += left.count
    orders = {order.id: order for order in result.problem.orders} if declared else {}
    return [
        (orders[left.order], left)
        for left in result.left_over
        if missing.get(left.order) == declared[left.order]
    ]


def broken_rules(result: CheckedPlan) -> list[Violation]:
    """Every violation but the boxes that a partial plan owns up to."""
    excused = {order.id for order, _ in left_behind(result)}
    return [v for v in result.report.violations if v.rule != "missing" or v.order not in excused]


def period_text(period: Period | None) -> str:
    return f"{clock(period.start)} to {clock(period.end)}" if period else "no period"
