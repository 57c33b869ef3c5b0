"""What differs between the old plan and the new one."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import Literal

from tas.model.bulk import in_bulk
from tas.model.check import Report
from tas.model.plan import Changes, Notice, Plan, Slot, Stop, Trip, Truck
from tas.model.text import counted
from tas.model.timed import Job, TimedTrip
from tas.model.timeline import Timeline, overtime, truck_names
from tas.model.times import clock
from tas.planning.replanning.situation import Situation

Booking = tuple[str, str, str, float | None]


@in_bulk()
def changes_between(
    situation: Situation, old: Plan, new: Plan, old_report: Report, new_report: Report
) -> Changes:
    timeline, now = situation.timeline, situation.now
    same = {at for at, (a, b) in enumerate(zip(old.trucks, new.trucks, strict=False)) if a == b}
    before = _all_slots(timeline, old, old_report, same)
    after = _all_slots(timeline, new, new_report, same)
    cancel = [s for s, _ in _only_in(before, after) if s.end is None or s.end > now]
    book = [slot for slot, held in _only_in(after, before) if not held]
    names, drivers = truck_names(situation.problem, new.trucks), []
    for index, truck in enumerate(new.trucks):
        was = old.trucks[index].trips if index < len(old.trucks) else ()
        news = [_lateness(situation, index)] if index in situation.events.late else []
        if news := [*news, *_news(situation, index, was, truck)]:
            name = names[index] if situation.problem.fleet.groups else None
            drivers.append(Notice(index + 1, "; ".join(news), name))
    return Changes(tuple(cancel), tuple(book), tuple(drivers))


def _all_slots(
    timeline: Timeline, plan: Plan, report: Report, but_for: Container[int]
) -> list[tuple[Slot, bool]]:
    return [
        slot
        for day in report.trucks
        if day.number - 1 not in but_for
        for slot in slots_of(timeline, plan.trucks[day.number - 1].trips, day.trips)
    ]


def slots_of(
    timeline: Timeline, trips: Sequence[Trip], timed: Sequence[TimedTrip]
) -> Iterator[tuple[Slot, bool]]:
    """Each box's slots, and whether its order holds them. Orders and places may be unknown."""
    for trip, times in zip(trips, timed, strict=True):
        visits = iter(times.visits)
        for stop in trip.stops:
            if stop.place not in timeline.places:
                yield from _stop_slots(stop, [], None, None)
            elif (visit := next(visits)).at_terminal:
                span = (visit.period.start, visit.period.end) if visit.period else (None, None)
                yield from _stop_slots(stop, list(visit.jobs()), *span)


def _stop_slots(
    stop: Stop, jobs: list[Job], start: float | None, end: float | None
) -> Iterator[tuple[Slot, bool]]:
    left = [job.order.id for job in jobs if job.missed and job.task.action == "collect"]
    refused = Counter(stop.missed) - Counter(left)
    ends: dict[Literal["drop", "collect"], list[str]]
    ends = {"drop": [*stop.drop, *refused.elements()], "collect": [*stop.collect, *left]}
    for action, names in ends.items():
        held = [(o.id, task.held) for o, task, _ in jobs if task.action == action and task.held]
        for name in names:
            own = next((slot for other, slot in held if other == name), None)
            if own:
                held.remove((name, own))
            span = (own.start, own.end) if own else (start, end)
            yield Slot(stop.place or "", name, stop.enter, span[0], span[1], action), bool(own)


def booking(slot: Slot) -> Booking:
    """What the terminal knows of a slot."""
    return slot.terminal, slot.order, slot.action, slot.start


def _only_in(
    slots: Sequence[tuple[Slot, bool]], others: Sequence[tuple[Slot, bool]]
) -> Iterator[tuple[Slot, bool]]:
    matches = Counter((booking(slot), held) for slot, held in others)
    for slot, held in sorted(slots, key=lambda one: (one[0].terminal, one[0].enter, one[0].order)):
        matches[booking(slot), held] -= 1
        if matches[booking(slot), held] < 0:
            yield slot, held


def _lateness(situation: Situation, index: int) -> str:
    free_at, spec = situation.free_at(index), situation.problem.spec(situation.past[index].group)
    text = f"expected from {clock(free_at)}"
    if index in situation.days and (over := overtime(situation.days[index], spec)) >= 1:
        text += f", {over:.0f} min past the end of its shift"
    return text


def _news(situation: Situation, index: int, old: Sequence[Trip], truck: Truck) -> list[str]:
    timeline, now = situation.timeline, situation.now
    was, come = ([t for t in trips if not t.began_before(now)] for trips in (old, truck.trips))
    if old == truck.trips:
        return []
    released = Counter(box.journey.name for box in situation.events.released if box.truck == index)
    parts = list(_news_on_the_road(timeline, old, truck.trips))
    if was == come and not released:
        return parts
    before = boxes_of(timeline, was, truck.group) + released
    after = boxes_of(timeline, come, truck.group)
    stranded = Counter(
        box.journey.name
        for box in situation.events.released
        if box.truck == index and box.journey.not_collected
    )
    changed = [
        f"{verb} {', '.join(boxes.elements())}"
        for verb, boxes in (
            ("takes", after - before),
            ("goes back for", stranded - (before - after)),
            ("gives up", before - after if come else released),
        )
        if boxes
    ]
    if not come:
        return [*parts, *changed, "no more trips"]
    loads = "loading" if not timeline.problem.newer_fields else "starting"
    ahead = f"{counted(len(come), 'trip')} to come, the next {loads} at {clock(come[0].start)}"
    how = "at new times" if _route(was) == _route(come) else "by a new route"
    return [*parts, *(changed or [f"the same boxes {how}"]), ahead]


def _route(trips: Sequence[Trip]) -> list[list[tuple[str | None, list[str]]]]:
    return [[(stop.place, sorted(stop.names)) for stop in trip.stops] for trip in trips]


def _news_on_the_road(
    timeline: Timeline, old: Sequence[Trip], new: Sequence[Trip]
) -> Iterator[str]:
    """What is left of the trip under way, if that has changed."""

    def to_come(trips: Sequence[Trip]) -> list[Stop]:
        begun = (trip for trip in trips if trip.began_before(timeline.now))
        return [stop for trip in begun for stop in trip.stops if not timeline.is_made(stop.enter)]

    stops = to_come(new)
    if stops != to_come(old):
        route = [f"{stop.place or 'the yard'} at {clock(stop.enter)}" for stop in stops]
        yield f"goes on to {', '.join(route)}, then to its base" if stops else "returns to its base"


def boxes_of(timeline: Timeline, trips: Sequence[Trip], group: str | None) -> Counter[str]:
    base = timeline.problem.spec(group).base
    return Counter(box.name for trip in trips for box in timeline.journeys(trip, base))
