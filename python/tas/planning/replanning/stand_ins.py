"""Orders that stand in for boxes which have gone, and which the tables no longer list."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from tas.model.order import Order
from tas.model.plan import Plan
from tas.model.timed import Break, TruckDay
from tas.model.timeline import Timeline, waits


def stand_ins(timeline: Timeline, plan: Plan, names: Collection[str]) -> list[Order]:
    """What the plan kept of these orders, or else what its trips tell. Each has one box."""
    kept = {order.id: order for order in (plan.unlisted.done if plan.unlisted else ())}
    guesses: dict[str, list[Order]] = defaultdict(list)
    for truck in plan.trucks:
        for trip in (trip for trip in truck.trips if trip.began_before(timeline.now)):
            for guess in timeline.guessed(trip, timeline.problem.spec(truck.group)):
                guesses[guess.id].append(guess)
    orders = [kept.get(name) or _merged(guesses[name]) for name in names]
    if unknown := {order.id for order in orders if order.via and order.id not in kept}:
        problem, minutes = timeline.problem, dict[str, float]()
        whole = Timeline(problem.replace(orders=[*problem.orders, *orders]), timeline.now)
        for day in whole.days(plan.trucks):
            for name, most in _live_work(timeline, day, unknown):
                minutes[name] = min(most, minutes.get(name, most))
        orders = [
            replace(order, via=replace(order.via, minutes=minutes[order.id]))
            if order.via and order.id in minutes
            else order
            for order in orders
        ]
    return orders


def _merged(guesses: list[Order]) -> Order:
    """A box that was turned away shows only a part of its journey on one of its trips."""
    fullest = max(guesses, key=lambda box: (bool(box.via), bool(box.origin), bool(box.terminal)))
    weights = [box.weight_t for box in guesses if box.weight_t is not None]
    size = min(box.size for box in guesses)
    return replace(fullest, size=size, weight_t=min(weights, default=None))


def _live_work(timeline: Timeline, day: TruckDay, unknown: set[str]) -> Iterator[tuple[str, float]]:
    """Work of unknown length fills the wait after it, but for any break that the day needs."""
    spec, breaks = timeline.problem.spec(day.group), list(day.breaks)
    for names, wait, minutes in reversed(list(_room_for_work(timeline, day, unknown))):
        if wait in breaks and spec.break_min and (limit := spec.break_after_min):
            breaks.remove(wait)
            since = max([day.first_start, *(r.end for r in breaks if r.end <= wait.start)])
            until = min([day.last_return, *(r.start for r in breaks if r.start >= wait.end)])
            if until - since > limit:
                begins = min(wait.start + minutes, wait.end - spec.break_min, since + limit)
                minutes = begins - wait.start
                breaks.append(Break(begins, wait.end))
        yield from ((name, max(0.0, minutes) / len(names)) for name in names)


def _room_for_work(
    timeline: Timeline, day: TruckDay, unknown: set[str]
) -> Iterator[tuple[list[str], Break, float]]:
    """A wait at the base counts only up to now, or for as long as the longest work listed."""
    longest = max((o.via.minutes for o in timeline.problem.orders if o.via), default=0.0)
    all_waits, at = waits(day.trips), 0
    for trip in day.trips:
        for visit in trip.visits:
            at += 1
            if not (names := [order.id for order in visit.worked if order.id in unknown]):
                continue
            if visit is not trip.visits[-1]:
                wait = all_waits[at + 1]
                yield names, wait, wait.end - wait.start
            elif trip is not day.trips[-1]:
                wait = all_waits[at + 2]
                most = max(longest, (timeline.now or 0.0) - wait.start)
                yield names, wait, min(most, wait.end - wait.start)
            else:
                yield names, all_waits[at + 1], longest
        at += 2
