"""Revise the trips that have begun, where a report or a changed problem forces it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from tas.model.journeys import Journey, without
from tas.model.plan import Trip, Truck
from tas.model.timed import TimedTrip, TruckDay
from tas.model.times import TOLERANCE
from tas.model.truck_rules import truck_rules
from tas.planning.replanning.bookings import bookings, visits_of
from tas.planning.replanning.events import Events, Released
from tas.planning.replanning.retime import Others, retimed


class _Draft(NamedTuple):
    """A trip without some boxes, and by how much it breaks each rule for each order."""

    trip: Trip | None
    released: Sequence[Journey]
    broken: dict[tuple[str, str | None], float]

    def is_no_worse_than(self, other: "_Draft") -> bool:
        return all(
            amount <= other.broken.get(rule, -1) + TOLERANCE for rule, amount in self.broken.items()
        )


class Recall(NamedTuple):
    """The drive of a truck that turns back before its first stop."""

    left: float
    back: float
    km: float


def shorten(events: Events) -> dict[int, Recall]:
    """Change `events`' trucks in place, and add to the boxes that it has released."""
    if not events.problem.newer_fields:
        return {}
    timeline = events.timeline
    days = {day.number - 1: day for day in timeline.days(events.trucks)}
    begun = {index: day.trips[: len(events.begun(index))] for index, day in days.items()}
    others = Others(
        bookings(visits_of(trip for trips in begun.values() for trip in trips)),
        bookings(
            visits_of(t for index, day in days.items() for t in day.trips[len(begun[index]) :])
        ),
    )
    spare = _boxes_not_on_board(events, begun)
    recalled = {}
    for index, trips in begun.items():
        for at, timed in enumerate(trips):
            is_last = at == len(trips) - 1
            if index in events.turned_away or (
                is_last and timeline.stops_made(timed) < len(timed.visits)
            ):
                others.begun.subtract(bookings(timed.visits))
                kept = _Revision(events, index, at, timed, others).apply(spare)
                others.begun.update(bookings(kept.visits if kept else ()))
                if kept is None:
                    recalled[index] = _recall(events, index, timed)
                if is_last:
                    end = kept.end if kept else recalled[index].back
                    _set_free_at(events, index, timed, end, kept is None)
    return recalled


def _recall(events: Events, index: int, trip: TimedTrip) -> Recall:
    problem, set_off = events.problem, trip.depart + trip.late_min
    base = problem.spec(events.trucks[index].group).base
    there = problem.index_of(trip.visits[0].place) if trip.visits else base
    minutes = problem.drive_min(base, there)
    share = min(1.0, (events.now - trip.depart) / minutes) if minutes else 0.0
    km = problem.distance_km[base][there] + problem.distance_km[there][base]
    back = max(events.now, set_off) + share * problem.drive_min(there, base)
    return Recall(trip.start, back, share * km)


def _set_free_at(events: Events, index: int, was: TimedTrip, end: float, recalled: bool) -> None:
    truck = events.trucks[index]
    was_late = truck.free_at is not None and was.start < truck.free_at <= was.end + TOLERANCE
    if recalled or index in events.late or (was_late and end != was.end):
        free_at = max(end, events.late.get(index, 0.0))
        events.trucks[index] = replace(truck, free_at=free_at)


def _boxes_not_on_board(events: Events, begun: Mapping[int, Sequence[TimedTrip]]) -> Counter[str]:
    """Of each order, those that no trip has taken yet."""
    spare = Counter({order.id: order.count for order in events.problem.orders})
    for index, trips in begun.items():
        truck = events.trucks[index]
        for trip, timed in zip(truck.trips, trips, strict=False):
            made = events.timeline.stops_made(timed)
            for box in events.timeline.journeys(trip, events.problem.spec(truck.group).base):
                taken = box.collect is None or box.collect.stop < made
                spare[box.name] -= taken and not (box.refused or box.not_collected)
    return spare


class _Revision:
    """One trip: all that has happened stays, as does every box on board."""

    def __init__(
        self, events: Events, index: int, at: int, timed: TimedTrip, others: Others
    ) -> None:
        self._events, self._index, self._at, self._others = events, index, at, others
        self._truck = events.trucks[index]
        self._trip, self._timed = self._truck.trips[at], timed
        self._spec = events.problem.spec(self._truck.group)

    def apply(self, spare: Counter[str]) -> TimedTrip | None:
        """The trip as it now stands in the plan, if anything is left of it."""
        events = self._events
        draft = self._best(spare)
        events.trucks[self._index] = self._truck
        events.set_trip(self._index, self._at, draft.trip)
        events.released += [Released(self._index, self._trip.start, box) for box in draft.released]
        for box in draft.released:
            spare[box.name] += 1
        return events.timed(self._index, self._at) if draft.trip else None

    def _best(self, spare: Counter[str]) -> _Draft:
        timeline = self._events.timeline
        boxes = timeline.journeys(self._trip, self._spec.base)
        made = timeline.stops_made(self._timed)
        first = min(made, self._first_overload())
        withdrawn, loose = [], list[tuple[int, Journey]]()
        for box in boxes:
            if box.collect and box.collect.stop >= first and not (box.refused or box.not_collected):
                spare[box.name] -= box.collect.stop >= made
                if spare[box.name] < 0 and box.collect.stop >= made:
                    withdrawn.append(box)
                else:
                    loose.append((box.collect.stop, box))

        def cut_before(kept: int) -> _Draft:
            return self._draft([*withdrawn, *(box for _, box in loose[kept:])])

        shortest = cut_before(0)
        for kept in range(len(loose), 0, -1):
            if self._truck.out and loose[kept - 1][0] >= made:
                continue
            if (draft := cut_before(kept)).is_no_worse_than(shortest):
                return draft
        return shortest

    def _first_overload(self) -> int:
        """The first stop whose collects are in doubt, since a refused box took up their room."""
        refusals = [at for at, visit in enumerate(self._timed.visits) if visit.missed]
        reported = self._index in self._events.turned_away
        return refusals[0] if refusals and reported and self._overloads() else len(self._trip.stops)

    def _overloads(self) -> bool:
        return any(
            sum(box.size for box in boxes) > self._spec.length_ft or share > 1 + TOLERANCE
            for boxes, share in self._timed.cargoes
        )

    def _draft(self, released: Sequence[Journey]) -> _Draft:
        trip = without(self._trip, released)
        if not trip.stops:
            return _Draft(None, released, {})
        planned = self._day(trip)[1].trips[-1]
        made, rests = self._events.timeline.stops_made(planned), set[int]()
        while True:
            rest_min = self._spec.break_min or 0.0
            new, unbooked = retimed(trip, planned, made, self._others, rests, rest_min)
            truck, day = self._day(new)
            rest = self._next_rest(day, made)
            if rest is None or rest in rests:
                break
            rests.add(rest)
        rules = truck_rules(self._events.timeline, truck, day)
        broken = {(v.rule, v.order): v.amount for v in rules if v.trip in (None, self._at + 1)}
        broken |= {("quota", job.order.id): 1.0 for visit in unbooked for job in visit.jobs()}
        return _Draft(new, released, broken)

    def _day(self, trip: Trip) -> tuple[Truck, TruckDay]:
        """The truck's day up to the end of this trip."""
        truck = replace(self._truck, trips=(*self._truck.trips[: self._at], trip))
        self._events.trucks[self._index] = truck
        return truck, self._events.day(self._index)

    def _next_rest(self, day: TruckDay, made: int) -> int | None:
        """The stop before which to rest, in the first duty that is too long and can be helped."""
        limit, rest_min = self._spec.break_after_min, self._spec.break_min
        if limit is None or rest_min is None:
            return None
        times = [day.first_start, *(time for rest in day.breaks for time in rest), day.last_return]
        for began, ended in zip(times[::2], times[1::2], strict=True):
            if ended - began <= limit + TOLERANCE:
                continue
            waits = {
                at: visit
                for at, visit in enumerate(day.trips[-1].visits)
                if at >= made and began < visit.arrive < ended
            }
            in_time = [at for at in waits if waits[at].arrive <= began + limit + TOLERANCE]
            enough = [at for at in in_time if ended - waits[at].enter <= limit + TOLERANCE]
            if enough:
                return max(enough, key=lambda at: (waits[at].outside_min, at))
            if waits:
                return in_time[-1] if in_time else min(waits)
        return None
