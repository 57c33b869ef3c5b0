"""The rules that bind the trucks together: quotas, deliveries and the size of the fleet."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tas.model.order import Order
from tas.model.problem import Problem
from tas.model.text import counted, printable, quote
from tas.model.timed import TruckDay
from tas.model.times import clock
from tas.model.violation import Violation

# A terminal's name, a period's start, and a size (20 or 40) or a type of transaction.
SlotKey = tuple[str, float, int | str]


def day_rules(problem: Problem, days: Sequence[TruckDay]) -> Iterator[Violation]:
    yield from _quota_rules(problem, days)
    yield from _delivery_rules(problem, days)
    used = Counter(day.group for day in days)
    for group in problem.fleet.groups:
        if (extra := used[group.name] - group.trucks) > 0:
            trucks = f"{counted(used[group.name], 'truck')} of {quote(group.name)}"
            yield Violation("fleet", f"{trucks} used, but it has {group.trucks}", extra)
    most = problem.fleet.trucks
    if most is not None and (extra := len(days) - most) > 0:
        message = f"{counted(len(days), 'truck')} used, but the fleet has {most}"
        yield Violation("fleet", message, extra)


def booked_slots(days: Sequence[TruckDay]) -> Counter[SlotKey]:
    """The slots that the plan takes from the periods. Each counts under its size and its type."""
    keys: list[SlotKey] = []
    for visit in (visit for day in days for trip in day.trips for visit in trip.visits):
        if visit.period is None:
            continue
        name, start = visit.terminal.name, visit.period.start
        for box in visit.orders:
            if box.drop_slot is None:
                keys += (name, start, min(box.size, 40)), (name, start, box.drop_type)
        for box in visit.collected + visit.not_collected:
            if box.collect_slot is None:
                keys += (name, start, min(box.size, 40)), (name, start, box.collect_type)
    return Counter(keys)


def _quota_rules(problem: Problem, days: Sequence[TruckDay]) -> Iterator[Violation]:
    booked = booked_slots(days)
    for terminal in problem.terminals:
        for period in terminal.periods:
            forties, twenties = (booked[terminal.name, period.start, size] for size in (40, 20))
            limits = [
                ("quota_40", "quota_40", forties, period.quota_40),
                ("quota_20", "quota_20", twenties, period.quota_20),
                ("quota", "quota", forties + twenties, period.quota),
            ]
            for kind, most in (period.quota_by_type or {}).items():
                used = booked[terminal.name, period.start, kind]
                limits.append(("quota_by_type", f"the quota for {quote(kind)}", used, most))
            for rule, name, used, quota in limits:
                if quota is not None and used > quota:
                    slot = f"{printable(terminal.name)} {clock(period.start)}-{clock(period.end)}"
                    message = f"{slot}: {counted(used, 'box')} booked, but {name} is {quota}"
                    yield Violation(rule, message, used - quota)


def delivered_boxes(days: Sequence[TruckDay]) -> Counter[str]:
    """Boxes per order id."""
    trips = [trip for day in days for trip in day.trips]
    at_stops = [box.id for trip in trips for visit in trip.visits for box in visit.delivered]
    return Counter(at_stops + [box.id for trip in trips for box in trip.unloaded])


def skipped_boxes(problem: Problem, days: Sequence[TruckDay]) -> list[tuple[Order, int]]:
    """The boxes that are not delivered, and that have a price for that."""
    if "skip_cost" not in problem.newer_fields:
        return []
    delivered = delivered_boxes(days)
    return [
        (order, order.count - delivered[order.id])
        for order in problem.orders
        if order.skip_cost is not None and delivered[order.id] < order.count
    ]


def _delivery_rules(problem: Problem, days: Sequence[TruckDay]) -> Iterator[Violation]:
    delivered = delivered_boxes(days)
    for order in problem.orders:
        done = delivered[order.id]
        if done > order.count or (done < order.count and order.skip_cost is None):
            message = f"order {quote(order.id)}: {done} of {counted(order.count, 'box')} delivered"
            rule = "missing" if done < order.count else "surplus"
            yield Violation(rule, message, abs(order.count - done), order.id)
