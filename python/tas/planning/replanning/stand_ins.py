"""Orders that stand in for boxes which have gone, and which the tables no longer list."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from tas.model.order import Order
from tas.model.plan import Plan
from tas.model.problem import Problem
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
            for name, most in _live_work(problem, day, unknown):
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


def _live_work(problem: Problem, day: TruckDay, unknown: set[str]) -> Iterator[tuple[str, float]]:
    """Work of unknown length fills the wait after it, unless the day needs that as a break.

    At a trip's last stop no wait tells, so it takes as long as the longest that is listed.
    """
    longest = max((order.via.minutes for order in problem.orders if order.via), default=0.0)
    gaps: list[tuple[list[str], Break, float]] = []
    all_waits, at = waits(day.trips), 0
    for trip in day.trips:
        for visit in trip.visits:
            at += 1
            if names := [order.id for order in visit.worked if order.id in unknown]:
                if visit is not trip.visits[-1]:
                    wait = all_waits[at + 1]
                    gaps.append((names, wait, wait.end - wait.start))
                elif all_waits[at + 2 :]:
                    wait = all_waits[at + 2]
                    gaps.append((names, wait, min(longest, wait.end - wait.start)))
                else:
                    gaps.append((names, all_waits[at + 1], longest))
        at += 2
    breaks, limit = list(day.breaks), problem.spec(day.group).break_after_min
    for names, wait, minutes in reversed(gaps):
        if wait in breaks and limit is not None:
            others = [rest for rest in breaks if rest != wait]
            since = max([day.first_start, *(r.end for r in others if r.end <= wait.start)])
            until = min([day.last_return, *(r.start for r in others if r.start >= wait.end)])
            breaks, minutes = (breaks, 0.0) if until - since > limit else (others, minutes)
        yield from ((name, max(0.0, minutes) / len(names)) for name in names)
