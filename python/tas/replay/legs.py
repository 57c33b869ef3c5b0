"""The trucks' days as one table, with a row for each wait: before a start, an entry or an end."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.order import Order, Task
from tas.model.places import Terminal
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.timed import TimedTrip, TruckDay, Visit
from tas.model.timeline import Timeline

# What a leg has, which is also how many random factors it takes.
WAIT, DRIVE_AND_WAIT, STOP = range(3)
NO_GATE = -1

Legs = NDArray[np.void]
_LEG = np.dtype(
    [
        *((name, np.intp) for name in ("day", "kind", "gate")),
        ("drive_min", float),
        ("start", float),  # of the wait
        ("end", float),
        ("spare_min", float),  # how much of a delay the wait takes up
        ("least_delay", float),
        ("may_rest", bool),
        ("slack_min", float),
        ("work_min", float),
        ("turn_min", float),  # the part of the work that the hour decides
        ("live_min", float),
    ]
)
_NO_STOP = (0.0, 0.0, 0.0, 0.0)
_DEADLINE = np.dtype([("leg", np.intp), ("stop", np.intp), ("box", np.intp), ("slack_min", float)])


class Call(NamedTuple):
    """A stop that is still to be made."""

    day: TruckDay
    trip: int
    visit: Visit
    orders: tuple[str, ...]
    slack_min: float


class Course:
    """`legs` and `deadlines` are in the order of the days, and `calls` in that of the stops' legs.

    A deadline at the base counts for the nearest stop.
    """

    def __init__(self, problem: Problem, plan: Plan, days: Sequence[TruckDay]) -> None:
        self._problem, self._timeline = problem, Timeline(problem, plan.now)
        self._legs: list[tuple[float, ...]] = []
        self._deadlines: list[tuple[int, int, int, float]] = []
        self._boxes: dict[tuple[int, str, int], int] = {}
        self.calls: list[Call] = []
        for index, day in enumerate(days):
            self._add_day(index, day, plan)
        self.legs: Legs = np.array(self._legs, _LEG)
        self.deadlines: NDArray[np.void] = np.array(self._deadlines, _DEADLINE)

    def _add_day(self, index: int, day: TruckDay, plan: Plan) -> None:
        def stand(start: float, end: float, spare: float = 0.0, least: float = -math.inf) -> None:
            self._legs.append(
                (index, WAIT, NO_GATE, 0.0, start, end, spare, least, True, *_NO_STOP)
            )

        end, decided = day.first_start, plan.trucks[day.number - 1].trips
        for number, trip in enumerate(day.trips, 1):
            begun = decided[number - 1].began_before(plan.now)
            made = self._timeline.stops_made(trip) if begun else 0
            stand(end, trip.start, max(0.0, trip.start - end), 0.0)
            for visit in trip.visits[:made]:
                stand(visit.arrive, visit.enter)
            if made < len(trip.visits):
                self._add_trip(index, day, number, trip, made)
            else:
                stand(trip.back, trip.unload)
            end = trip.end

    def _add_trip(self, index: int, day: TruckDay, number: int, trip: TimedTrip, made: int) -> None:
        legs, first = self._legs, len(self._legs)
        seen: Counter[tuple[str, str]] | None = None

        def meet(jobs: Iterable[tuple[Order, Task]], time: float, stop: int) -> None:
            nonlocal seen
            for order, task in jobs:
                if task.last is not None:
                    seen = seen or Counter()
                    seen[order.id, task.action] += 1
                    key = first, order.id, seen[order.id, task.action]
                    box = self._boxes.setdefault(key, len(self._boxes))
                    self._deadlines.append((len(legs) - 1, stop, box, task.last - time))

        if not made and (loaded := [box for box in trip.loaded if box.collect_by is not None]):
            meet([(box, box.task("collect")) for box in loaded], trip.start, len(self.calls))
        left = trip.visits[made - 1].leave if made else trip.depart + trip.late_min
        for visit in trip.visits[made:]:
            gate, turn_min = NO_GATE, 0.0
            if isinstance(place := visit.place, Terminal):
                step = place.turn_time_at(visit.enter)
                gate = self._problem.place_index[place.name] - 1
                turn_min = step.queue_min + step.operation_min
            wait = visit.arrive, visit.enter, visit.outside_min, 0.0, True
            work = visit.queue_min + visit.operation_min, turn_min, visit.live_min
            jobs = list(visit.jobs())
            slack, to_cut_off = visit.slack_for(jobs)
            legs.append((index, STOP, gate, visit.arrive - left, *wait, slack, *work))
            if to_cut_off < math.inf:
                meet([job[:2] for job in jobs], visit.enter, len(self.calls))
            ids = tuple([job.order.id for job in jobs])
            self.calls.append(Call(day, number, visit, ids, slack))
            left = visit.leave
        opens = max([box.deliver_from or 0.0 for box in trip.unloaded], default=-math.inf)
        may_rest = bool(trip.unloaded)
        wait = trip.back, trip.unload, trip.unload - trip.back, opens - trip.unload, may_rest
        legs.append((index, DRIVE_AND_WAIT, NO_GATE, trip.back - left, *wait, *_NO_STOP))
        if unloaded := [(box, box.task("drop")) for box in trip.unloaded]:
            meet(unloaded, trip.unload, len(self.calls) - 1)
