"""What becomes of each box in a result: delivered, left out at its price, or left over."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from tas.model.checked_plan import CheckedPlan
from tas.model.left_over import LeftOver
from tas.model.order import Order
from tas.model.origin import UnreadRow
from tas.model.problem import Problem
from tas.model.steps import Step, base_of, trip_steps
from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import clock
from tas.model.violation import Violation


class Delivery(NamedTuple):
    """One box's steps, from its origin to its destination. Trips count from 1."""

    day: TruckDay
    trip_number: int
    trip: TimedTrip
    steps: tuple[Step, ...]

    @property
    def order(self) -> Order:
        return self.steps[0].order


def deliveries(result: CheckedPlan) -> Iterator[Delivery]:
    for day in result.report.trucks:
        base = base_of(result.problem, day)
        for number, trip in enumerate(day.trips, 1):
            for steps in _journeys(trip_steps(trip, base)):
                yield Delivery(day, number, trip, steps)


def _journeys(steps: Iterator[Step]) -> Iterator[tuple[Step, ...]]:
    """Of two like boxes on board, the first to come on is the first to be worked and to go."""
    aboard: dict[str, list[tuple[Step, ...]]] = {}
    for step in steps:
        boxes = aboard.setdefault(step.order.id, [])
        if step.task.action == "collect":
            boxes += [] if step.missed else [(step,)]
        elif step.task.action == "via":
            if (at := next((n for n, box in enumerate(boxes) if len(box) == 1), None)) is not None:
                boxes[at] += (step,)
        else:
            earlier = boxes.pop(0) if boxes else ()
            if not step.missed:
                yield (*earlier, step)


def ends(problem: Problem, order: Order) -> tuple[str, str]:
    """The names of its origin and its destination."""
    yard = problem.places[0].name
    return order.origin or yard, order.destination or yard


def left_out(result: CheckedPlan) -> list[tuple[Order, int]]:
    """The orders whose `skip_cost` is paid, each with its number of boxes."""
    counts = dict(result.report.skipped)
    return [(order, counts[order.id]) for order in result.problem.orders if order.id in counts]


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


def cut_off(order: Order) -> str | None:
    """The first time that it can miss."""
    return None if order.deadline is None else clock(order.deadline)


def unread_text(row: UnreadRow) -> str:
    return f"not read: {row.place}: {row.cause}"


def broken_rules(result: CheckedPlan) -> list[Violation]:
    """Every violation but the boxes that a partial plan owns up to."""
    excused = {order.id for order, _ in left_behind(result)}
    return [v for v in result.report.violations if v.rule != "missing" or v.order not in excused]
