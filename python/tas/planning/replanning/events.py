"""Write what the user reports into a plan: late trucks, trucks that are out, missed slots."""

import datetime as dt
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from tas.model.errors import InputError
from tas.model.journeys import Call, Journey, rewritten
from tas.model.limits import MAX_GATE_MINUTE
from tas.model.options import number, time_of_day
from tas.model.plan import Delay, Plan, Trip
from tas.model.text import quote, suggestion
from tas.model.timed import TimedTrip, TruckDay
from tas.model.timeline import Timeline, overtime, truck_names
from tas.model.times import TOLERANCE, clock
from tas.model.validation import plain
from tas.planning.replanning.roster import find_truck

Missed = str | tuple[str, int | str] | tuple[str, int | str, str]
ENDS = ("collect", "drop")


class Released(NamedTuple):
    """A box that goes back to the search, with the truck and the times that it had."""

    truck: int
    start: float
    journey: Journey


class _Box(NamedTuple):
    truck: int
    trip: int
    journey: Journey
    call: Call


class Events:
    """The plan's `trucks` as the reports leave them. Trucks are indexed from 0."""

    def __init__(self, timeline: Timeline, now: float, plan: Plan) -> None:
        self.timeline, self.problem, self.now = timeline, timeline.problem, now
        self.trucks = list(plan.trucks)
        self.late: dict[int, float] = {}  # each with the time before which it is not free
        self.turned_away: dict[int, list[tuple[str, Call]]] = {}
        self.released: list[Released] = []
        for index, truck in enumerate(self.trucks):
            if truck.free_at is not None and plan.now is not None:
                self._keep_late(index, plan.now, truck.free_at)

    def report_missed(self, missed: Iterable[object]) -> None:
        for box in missed:
            self._miss(*(box if isinstance(box, tuple | list) and box else [box]))

    def report_trucks(self, late: object, out: object) -> None:
        if not isinstance(late, Mapping):
            raise InputError(f"late must map trucks to minutes, as in {{3: 25}}, not {quote(late)}")
        for truck, delay in late.items():
            self._delay(truck, plain(delay))
        for truck in listed("out", out):
            index = self._find("out", truck)
            self.trucks[index] = replace(self.trucks[index], out=True)

    def begun(self, index: int) -> list[int]:
        return [at for at, t in enumerate(self.trucks[index].trips) if t.began_before(self.now)]

    def timed(self, index: int, at: int) -> TimedTrip:
        return self.day(index).trips[at]

    def day(self, index: int) -> TruckDay:
        """One truck's, among the trucks that tell where boxes that were turned away are."""
        among = [
            truck
            for other, truck in enumerate(self.trucks)
            if other != index and any(stop.missed for trip in truck.trips for stop in trip.stops)
        ]
        return self.timeline.days([self.trucks[index], *among])[0]

    def set_trip(self, index: int, at: int, trip: Trip | None) -> None:
        truck = self.trucks[index]
        trips = (*truck.trips[:at], *([trip] if trip else ()), *truck.trips[at + 1 :])
        gone = [] if trip else truck.delays_on(at)
        delays = tuple(delay for delay in truck.delays if delay not in gone)
        self.trucks[index] = replace(truck, trips=trips, delays=delays)

    def _find(self, option: str, truck: object) -> int:
        return find_truck(self.problem, self.trucks, option, truck)

    def _keep_late(self, index: int, then: float, free_at: float) -> None:
        """Older files hold a late truck's return in `free_at` alone."""
        begun = [at for at in self.begun(index) if self.trucks[index].trips[at].began_before(then)]
        if begun and not self.problem.newer_fields:
            timed = self.timed(index, begun[-1])
            if then < timed.end < free_at - TOLERANCE and begun[-1] == self.begun(index)[-1]:
                self._hold_up(index, begun[-1], len(timed.visits), free_at - timed.end)

    def _delay(self, name: object, delay: object) -> None:
        index = self._find("late", name)
        if index in self.late:
            raise InputError(f"late names truck {quote(name)} twice")
        minutes, time = self._minutes_or_time(name, delay)
        truck, begun = self.trucks[index], self.begun(index)
        timed = self.timed(index, begun[-1]) if begun else None
        if timed and (made := self.timeline.stops_made(timed)) < len(timed.visits):
            if time is not None:
                left = timed.visits[made - 1].leave if made else timed.depart + timed.late_min
                minutes = time - (timed.end if time >= timed.end else max(left, self.now))
            self._hold_up(index, begun[-1], made, minutes)
            self.late[index] = time or self.now
            return

        driving = timed and self.now < timed.back and (truck.free_at or 0) <= timed.end + TOLERANCE
        if time is None and driving:  # a wait at its base, for a box's window, takes up the delay
            self._hold_up(index, begun[-1], made, minutes)
            self.late[index] = self.timed(index, begun[-1]).end
            self.trucks[index] = replace(self.trucks[index], free_at=self.late[index])
            return

        starts = [trip.start for trip in truck.trips if not trip.began_before(self.now)]
        due = max(timed.end if timed else 0.0, truck.free_at or 0.0)
        due = due if due > self.now else min(starts, default=self.now)
        free_at = self.late[index] = due + minutes if time is None else time
        self.trucks[index] = replace(truck, free_at=free_at)
        # A truck at its base only starts later. If no trip can follow, it cannot be there yet.
        if timed and (timed.end > self.now or not starts or free_at > self._end_of_shift(index)):
            longer = free_at - timed.end
            longer += timed.unload - timed.back if longer > 0 else 0.0
            self._hold_up(index, begun[-1], len(timed.visits), longer)

    def _minutes_or_time(self, truck: object, delay: object) -> tuple[float, float | None]:
        if isinstance(delay, dt.timedelta):
            delay = delay.total_seconds() / 60
        elif isinstance(delay, str) and ":" not in delay:
            delay = time_of_day("a delay", delay, None)
        if isinstance(delay, numbers.Real):
            return number("a delay", delay, MAX_GATE_MINUTE), None
        time = time_of_day(f"the return of truck {quote(truck)}", delay, self.problem.date)
        if time < self.now:
            raise InputError(
                f"late: truck {quote(truck)} is to be free at {clock(time)}, before now at "
                f"{clock(self.now)}; give a delay in minutes, or a time such as 02:00+1"
            )
        return 0.0, time

    def _end_of_shift(self, index: int) -> float:
        day = self.day(index)
        return day.last_return - overtime(day, self.problem.spec(day.group))

    def _hold_up(self, index: int, at: int, made: int, minutes: float) -> None:
        """The truck goes on so much later from the last of the stops that it has made."""
        truck = self.trucks[index]
        after = truck.trips[at].stops[made - 1].enter if made else truck.trips[at].start
        minutes += sum(delay.minutes for delay in truck.delays if delay.after == after)
        delays = [delay for delay in truck.delays if delay.after != after]
        delays += [Delay(after, minutes)] * (minutes > 0)
        self.trucks[index] = replace(truck, delays=tuple(delays))

    def _miss(self, name: object, *details: object) -> None:
        ends = ENDS
        if details and details[-1] in ENDS and details[-1] not in self.problem.specs:
            ends, details = (details[-1],), details[:-1]  # type: ignore[assignment]
        if len(details) > 1:
            raise InputError(f"missed: {quote(details[-1])} must be 'collect' or 'drop'")
        among = [self._find("missed", details[0])] if details else range(len(self.trucks))
        index, at, journey, call = self._missed_box(str(name), among, ends)

        trip = self.trucks[index].trips[at]
        stops = list(trip.stops)
        stops[call.stop] = replace(stops[call.stop], missed=(*stops[call.stop].missed, str(name)))
        gone = [other for other in journey.calls if other.stop >= call.stop]
        trip = rewritten(replace(trip, stops=tuple(stops)), dict.fromkeys(gone))
        self.set_trip(index, at, trip)
        self.turned_away.setdefault(index, []).append((journey.name, call))
        if call is journey.collect:
            journey.collect = call._replace(field="missed")
            self.released.append(Released(index, trip.start, journey))

    def _missed_box(self, name: str, among: Iterable[int], ends: tuple[str, ...]) -> _Box:
        """The box's latest stop so far or, if it has had none, its first. Gates come first."""
        boxes = [
            _Box(index, at, journey, call)
            for index in among
            for at in self.begun(index)
            for journey in self.timeline.journeys(
                self.trucks[index].trips[at], self.problem.spec(self.trucks[index].group).base
            )
            if not (journey.refused or journey.not_collected)
            for end in ends
            if (call := getattr(journey, end))
        ]
        found = [box for box in boxes if box.journey.name == name]
        if not found:
            hint = suggestion(name, {box.journey.name for box in boxes})
            verb = (
                " or ".join(f"{end}s" for end in ends) if self.problem.newer_fields else "delivers"
            )
            raise InputError(f"missed: no trip that has begun {verb} {quote(name)}{hint}")
        gates = {gate.name for gate in self.problem.terminals}
        found = [box for box in found if box.call.place in gates] or found
        made = [box for box in found if self.timeline.is_made(box.call.enter)]
        if len(indexes := sorted({box.truck for box in made or found})) > 1:
            names = truck_names(self.problem, self.trucks)
            one = names[indexes[0]] if self.problem.fleet.groups else indexes[0] + 1
            raise InputError(
                f"missed: trucks {', '.join(names[index] for index in indexes)} have all taken "
                f"{quote(name)}; say which, as in --missed {quote(f'{name}@{one}')} "
                f"or ({name!r}, {one!r})"
            )
        in_turn = sorted(
            made or found, key=lambda box: (box.call.enter, box.call is box.journey.drop)
        )
        return in_turn[-1 if made else 0]


def listed(option: str, items: object) -> list[object]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"{option} must be a list, not {quote(items)}")
    return list(items)
