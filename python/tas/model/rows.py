"""A result as rows: one per box, and one per booking."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from tas.model.check import Violation
from tas.model.plan import LeftOver
from tas.model.problem import Order, Period
from tas.model.timeline import TimedTrip, Visit

if TYPE_CHECKING:
    from tas.model.result import Result

_TIMES = ("period_start", "period_end", "start", "depart", "arrive", "enter", "leave", "back")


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


def deliveries(result: "Result") -> Iterator[Delivery]:
    for day in result.report.trucks:
        for number, trip in enumerate(day.trips, 1):
            for visit in trip.visits:
                for order in visit.delivered:
                    yield Delivery(day.number, number, trip, visit, order)


def bookings(result: "Result") -> list[Booking]:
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


def left_behind(result: "Result") -> list[tuple[Order, LeftOver]]:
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


def broken_rules(result: "Result") -> list[Violation]:
    """Every violation but the boxes that a partial plan owns up to."""
    excused = {order.id for order, _ in left_behind(result)}
    return [v for v in result.report.violations if v.rule != "missing" or v.order not in excused]


def box_rows(result: "Result") -> list[dict[str, Any]]:
    rows = []
    for truck, number, trip, visit, order in deliveries(result):
        period = (visit.period.start, visit.period.end) if visit.period else (None, None)
        times = (trip.start, trip.depart, visit.arrive, visit.enter, visit.leave, trip.back)
        rows.append(_row(order, visit.terminal.name, truck, number, (*period, *times), None))
    for order, left in left_behind(result):
        rows += [
            _row(order, order.terminal, None, None, (None,) * len(_TIMES), left.reason)
            for _ in range(left.count)
        ]
    return rows


def _row(
    order: Order,
    terminal: str,
    truck: int | None,
    trip: int | None,
    times: tuple[float | None, ...],
    left_over: str | None,
) -> dict[str, Any]:
    return {
        "id": order.id,
        "terminal": terminal,
        "size": order.size,
        "weight_t": order.weight_t,
        "truck": truck,
        "trip": trip,
        **dict(zip(_TIMES, times, strict=True)),
        "left_over": left_over,
    }
