"""The rules of one truck's day. The compiled core holds the same rules for speed."""

from collections.abc import Iterator

from tas.model.fleet import TruckSpec
from tas.model.order import Order, Task
from tas.model.places import Terminal
from tas.model.plan import Trip, Truck
from tas.model.problem import Problem
from tas.model.text import quote
from tas.model.timed import TimedTrip, TruckDay, Visit
from tas.model.timeline import Timeline
from tas.model.times import TOLERANCE, clock, whole_minutes
from tas.model.violation import Violation

# For each action: the rules for a wrong place, and for a time before or after its window.
_RULES = {
    "collect": ("origin", "ready", "collect_by"),
    "via": ("via", "earliest", "latest"),
    "drop": ("terminal", "deliver_from", "due"),
}
_BELONGS = {"collect": "is at", "via": "has its live work at", "drop": "is for"}
_OPENS = {"collect": "{} is ready", "via": "the live window of {}", "drop": "{} may be delivered"}
_CLOSES = {
    "collect": "the last time to collect {}",
    "via": "the live window of {}",
    "drop": "the cut-off of {}",
}
_SLIPS = {
    "absent": ("cargo", "{} is not on board to be handled {}"),
    "unworked": ("via", "{} is delivered {} without its live work"),
    "no_work": ("via", "{} has no live work to be done {}"),
}


def truck_rules(timeline: Timeline, truck: Truck, day: TruckDay) -> Iterator[Violation]:
    problem = timeline.problem
    spec, free_at = problem.spec(truck.group), 0.0
    for number, (trip, timed) in enumerate(zip(truck.trips, day.trips, strict=True), 1):
        found = [*_name_rules(timeline, spec, trip), *_load_rules(spec, timed)]
        if not trip.began_before(timeline.now):
            free_at = max(free_at, truck.free_at or 0.0)
            if truck.delays and truck.delays_on(number - 1):
                found.append(Violation("missed", "only a trip that has begun can be late", 1))
            if truck.out:
                found.append(Violation("out", "the truck is out for the day", 1))
        if (early := free_at - timed.start) > TOLERANCE:
            message = f"starts {whole_minutes(early)} before the truck is free at {clock(free_at)}"
            found.append(Violation("start", message, early))
        found += _base_rules(problem, spec, timed)
        for visit in timed.visits:
            found += _stop_rules(problem, visit)
        for violation in found:
            yield violation.on(day.number, day.name, number)
        free_at = timed.end
    for violation in _shift_rules(problem, truck, day):
        yield violation.on(day.number, day.name)


def _shift_rules(problem: Problem, truck: Truck, day: TruckDay) -> Iterator[Violation]:
    spec, start, end = problem.spec(truck.group), day.first_start, day.last_return
    if problem.fleet.groups and truck.group is None:
        yield Violation("group", "names no group, but the fleet has groups", 1)
    elif problem.fleet.groups and truck.group not in problem.specs:
        yield Violation("group", f"unknown group {quote(truck.group)}", 1)
    if over := _excess(end - start, spec.max_shift_min):
        message = f"the shift from {clock(start)} to {clock(end)} is {whole_minutes(over)} too long"
        yield Violation("shift", message, over)
    if early := _excess(spec.starts_from, start):
        message = f"starts at {clock(start)}, {whole_minutes(early)} before its hours begin"
        yield Violation("starts_from", message, early)
    if late := _excess(end, spec.back_by):
        yield Violation(
            "back_by", f"ends at {clock(end)}, {whole_minutes(late)} after its hours", late
        )
    if over := _excess(day.km, spec.max_km):
        more = f"{over:,.1f}" if over >= 0.1 else "less than 0.1"
        message = f"drives {day.km:,.1f} km, {more} more than its {spec.max_km:g}"
        yield Violation("max_km", message, over)
    if spec.break_after_min is not None:
        times = [start, *(time for rest in day.breaks for time in rest), end]
        for began, ended in zip(times[::2], times[1::2], strict=True):
            if over := _excess(ended - began, spec.break_after_min):
                span = f"{clock(began)} to {clock(ended)}"
                message = f"the duty from {span} is {whole_minutes(over)} too long without a break"
                yield Violation("break", message, over)


def _excess(value: float | None, limit: float | None) -> float:
    """How far a value is past its limit, if both are known and that is more than rounding."""
    if value is None or limit is None or value - limit <= TOLERANCE:
        return 0.0
    return value - limit


def _name_rules(timeline: Timeline, spec: TruckSpec, trip: Trip) -> Iterator[Violation]:
    here: int | None = spec.base
    if not trip.stops:
        yield Violation("load", "carries nothing: a trip needs a stop", 0)
    for stop in trip.stops:
        there = timeline.places.get(stop.terminal)
        if there is None:
            what = "place" if timeline.problem.sites else "terminal"
            yield Violation("unknown", f"unknown {what} {quote(stop.terminal)}", 1)
        elif there == spec.base:
            yield Violation("stop", "stops at its own base, which ends a trip", 1)
        elif there == here and stop.orders + stop.missed:
            yield Violation("stop", f"stops twice at {quote(stop.terminal or 'the yard')}", 1)
        here = there
        if stop.missed and not trip.began_before(timeline.now):
            yield Violation("missed", "only a trip that has begun can miss a slot", 1)
        if not (names := stop.names):
            yield Violation("stop", f"no box for the stop at {quote(stop.terminal)}", 1)
        for name in names:
            if name not in timeline.orders:
                yield Violation("unknown", f"unknown order {quote(name)}", 1, name)


def _load_rules(spec: TruckSpec, trip: TimedTrip) -> Iterator[Violation]:
    for at, order, what in trip.slips:
        where = f"at {quote(trip.visits[at].place.name)}" if trip.visits[at:] else "at the base"
        rule, message = _SLIPS[what]
        yield Violation(rule, message.format(quote(order.id), where), 1, order.id)
    blamed = set()
    for boxes, share in trip.cargoes:
        last = boxes[-1].id
        if (over := sum([box.size for box in boxes]) - spec.length_ft) > 0:
            cargo = " + ".join(f"{box.size} ft" for box in boxes)
            broken = Violation(
                "load", f"carries {cargo} on a {spec.length_ft} ft truck", over, last
            )
        elif share > 1 + TOLERANCE:
            names = " and ".join(quote(box.id) for box in boxes)
            broken = Violation(
                "weight", f"{names}: {max(share, 1.001):.1%} of the payload", share - 1, last
            )
        else:
            continue
        if last not in blamed:
            blamed.add(last)
            yield broken
    for order in trip.loaded + tuple([box for visit in trip.visits for box in visit.collected]):
        if order.needs and (lacking := sorted(set(order.needs) - spec.tags)):
            message = f"{quote(order.id)} needs a truck with {', '.join(map(quote, lacking))}"
            yield Violation("needs", message, len(lacking), order.id)


def _base_rules(problem: Problem, spec: TruckSpec, trip: TimedTrip) -> Iterator[Violation]:
    for order in trip.loaded:
        if early := _excess(order.ready, trip.start):
            message = f"loads {quote(order.id)} {whole_minutes(early)} before it is ready"
            yield Violation("ready", f"{message} at {clock(order.ready or 0)}", early, order.id)
        if late := _excess(trip.start, order.collect_by):
            message = f"loads {quote(order.id)} {whole_minutes(late)} after the last time"
            yield Violation("collect_by", f"{message} to collect it", late, order.id)
    for order in trip.unloaded:
        for rule, how, amount in _task_faults(
            problem, order, order.task("drop"), spec.base, trip.unload
        ):
            yield Violation(rule, f"unloads at {clock(trip.unload)}, {how}", amount, order.id)


def _stop_rules(problem: Problem, visit: Visit) -> Iterator[Violation]:
    place, enter, jobs = visit.place, visit.enter, list(visit.jobs())

    def broken(rule: str, how: str, amount: float, order: str | None = None) -> Violation:
        message = f"enters {quote(place.name)} at {clock(enter)}, {how}"
        return Violation(rule, message, amount, order or (jobs[0].order.id if jobs else None))

    if early := _excess(visit.arrive, enter):
        yield broken("arrival", f"{whole_minutes(early)} before it can arrive", early)
    if early := _excess(place.opens, enter):
        yield broken("window", f"{whole_minutes(early)} before the gate opens", early)
    elif late := _excess(enter, place.closes):
        yield broken("window", f"{whole_minutes(late)} after the gate closes", late)
    elif visit.period is None and isinstance(place, Terminal):
        unbooked = [order.id for order, task, _ in jobs if task.held is None]
        if unbooked or not jobs:
            gaps = (max(period.start - enter, enter - period.end) for period in place.periods)
            how = "which is in no appointment period"
            yield broken("period", how, min(gaps, default=0.0), *unbooked[:1])
    here = problem.index_of(place)
    for order, task, _ in jobs:
        for rule, how, amount in _task_faults(problem, order, task, here, enter):
            yield broken(rule, how, amount, order.id)


def _task_faults(
    problem: Problem, order: Order, task: Task, here: int, time: float
) -> Iterator[tuple[str, str, float]]:
    """(rule, how it is broken, amount) for a task that is done here at this time."""
    action, place, first, last, held, _ = task
    if problem.place_index[place] != here:
        where = "the yard" if place is None else quote(place)
        yield _RULES[action][0], f"with {quote(order.id)}, which {_BELONGS[action]} {where}", 1
    if early := _excess(first, time):
        yield (
            _RULES[action][1],
            f"{whole_minutes(early)} before {_OPENS[action].format(quote(order.id))}",
            early,
        )
    if late := _excess(time, last):
        yield (
            _RULES[action][2],
            f"{whole_minutes(late)} after {_CLOSES[action].format(quote(order.id))}",
            late,
        )
    if held is not None and not held.start <= time + TOLERANCE < held.end:
        slot = f"{clock(held.start)}-{clock(held.end)}"
        off = max(held.start - time, time - held.end, 0.0)
        yield "held_slot", f"outside the slot {slot} that {quote(order.id)} holds", off
