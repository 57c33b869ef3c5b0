"""Changes that loosen a day's limits: making them, measuring a plan's use of them, and words."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from tas.model.check import check
from tas.model.fleet import Fleet, Group
from tas.model.limits import MAX_GATE_MINUTE, MAX_MINUTE, MAX_NUMBER
from tas.model.order import Action, Order
from tas.model.problem import Problem
from tas.model.quotas import Quota, more_slots, overbooked, with_more_slots
from tas.model.text import counted, quote
from tas.model.timed import TruckDay
from tas.model.times import TOLERANCE, clock
from tas.planning.result import Result

_CHANGES_SHOWN = 8


class Trucks(NamedTuple):
    """The number in a group or, with None, in the whole fleet."""

    group: str | None = None


class _TruckLimit(NamedTuple):
    rule: str
    sign: int
    most: int
    words: str


_TRUCK_LIMITS = {
    "max_shift_min": _TruckLimit("shift", 1, MAX_NUMBER, "shifts {:,} min longer"),
    "starts_from": _TruckLimit("starts_from", -1, MAX_GATE_MINUTE, "starts {:,} min earlier"),
    "back_by": _TruckLimit("back_by", 1, MAX_GATE_MINUTE, "returns {:,} min later"),
    "max_km": _TruckLimit("max_km", 1, MAX_NUMBER, "{:,} km more a truck"),
    "break_after_min": _TruckLimit("break", 1, MAX_NUMBER, "{:,} min more between breaks"),
}

# A quota, an order's deadlines, some trucks, or the name of a limit of all trucks that have it.
Limit = Quota | Order | Trucks | str
Change = dict[Limit, int]  # how far each is loosened
Owner = TypeVar("Owner", Fleet, Group)


def truck_limits(problem: Problem) -> list[str]:
    specs = problem.specs.values()
    return [key for key in _TRUCK_LIMITS if any(getattr(spec, key) is not None for spec in specs)]


def loosened(problem: Problem, change: Change) -> Problem:
    groups = tuple(_eased(group, Trucks(group.name), change) for group in problem.fleet.groups)
    fleet = dataclasses.replace(_eased(problem.fleet, Trucks(), change), groups=groups)
    moved = {key.id: _later(key, rise) for key, rise in change.items() if isinstance(key, Order)}
    problem = problem.replace(fleet=fleet, orders=[moved.get(o.id, o) for o in problem.orders])
    slots = {quota: rise for quota, rise in change.items() if isinstance(quota, Quota)}
    return with_more_slots(problem, slots) if slots else problem


def _eased(owner: Owner, trucks: Trucks, change: Change) -> Owner:
    values: dict[str, Any] = {
        key: max(0.0, min(value + limit.sign * change[key], limit.most))
        for key, limit in _TRUCK_LIMITS.items()
        if key in change and (value := getattr(owner, key)) is not None
    }
    if owner.trucks is not None:
        values["trucks"] = min(owner.trucks + change.get(trucks, 0), MAX_NUMBER)
    return dataclasses.replace(owner, **values)


def _later(order: Order, minutes: int) -> Order:
    def moved(time: float | None) -> float | None:
        return None if time is None else min(time + minutes, MAX_MINUTE)

    via = order.via and dataclasses.replace(order.via, latest=moved(order.via.latest))
    return dataclasses.replace(
        order, collect_by=moved(order.collect_by), via=via, due=moved(order.due)
    )


def used_by(result: Result, problem: Problem, change: Change, margin_min: float) -> Change:
    """The part of a change to the problem that this plan needs."""
    fleet, days = problem.fleet, result.report.trucks
    used: Change = {} if fleet.trucks is None else {Trucks(): len(days) - fleet.trucks}
    working = Counter(day.group for day in days)
    used |= {Trucks(group.name): working[group.name] - group.trucks for group in fleet.groups}
    used.update(overbooked(problem, days).items())
    if keys := {limit.rule: key for key, limit in _TRUCK_LIMITS.items() if key in change}:
        for broken in check(problem, result.plan).violations:
            if key := keys.get(broken.rule):
                used[key] = max(used.get(key, 0), math.ceil(broken.amount - TOLERANCE))
    moved = {limit.id: limit for limit in change if isinstance(limit, Order)}
    for box, action, time in _times(days) if moved else ():
        if (order := moved.get(box.id)) and (last := order.task(action).last) is not None:
            used[order] = max(used.get(order, 0), math.ceil(time + margin_min - last - TOLERANCE))
    return {limit: rise for limit, rise in used.items() if rise > 0}


def _times(days: Sequence[TruckDay]) -> Iterator[tuple[Order, Action, float]]:
    for trip in (trip for day in days for trip in day.trips):
        yield from ((box, "collect", trip.start) for box in trip.loaded)
        for visit in trip.visits:
            yield from ((box, task.action, visit.enter) for box, task, _ in visit.jobs())
        yield from ((box, "drop", trip.unload) for box in trip.unloaded)


def in_words(problem: Problem, change: Change) -> str:
    parts = [
        _one_in_words(problem, limit, rise)
        for limit, rise in change.items()
        if not _goes_without_saying(limit, change)
    ]
    if len(parts) > _CHANGES_SHOWN:
        parts[_CHANGES_SHOWN:] = [counted(len(parts) - _CHANGES_SHOWN, "more such change")]
    return " and ".join(parts)


def _goes_without_saying(limit: Limit, change: Change) -> bool:
    """A slot for one size is also one more of the period's shared quota."""
    if not isinstance(limit, Quota) or limit.field != "quota":
        return False
    sized = (limit._replace(field=field) for field in ("quota_20", "quota_40"))
    return change[limit] <= sum(change.get(quota, 0) for quota in sized)


def _one_in_words(problem: Problem, limit: Limit, rise: int) -> str:
    if isinstance(limit, Quota):
        terminal = problem.terminals[limit.terminal]
        period = terminal.periods[limit.period]
        when = f"{clock(period.start)}-{clock(period.end)}"
        return f"{more_slots(rise, limit.size, limit.type)} at {terminal.name} {when}"
    if isinstance(limit, Order):
        only_due = all(task.last is None for task in limit.tasks()[:-1])
        return f"the {'cut-off' if only_due else 'deadlines'} of {limit.id} {rise:,} min later"
    if isinstance(limit, str):
        return _TRUCK_LIMITS[limit].words.format(rise)
    if limit.group is not None:
        trucks = counted(problem.specs[limit.group].trucks + rise, "truck")
        return f"{trucks} of {quote(limit.group)}"
    trucks = counted((problem.fleet.trucks or 0) + rise, "truck")
    return f"{trucks} in all" if problem.fleet.groups else trucks
