"""Which trucks can deliver each box, and when at best, whatever the other boxes do."""

import math
from functools import cached_property

import numpy as np

from tas.causes.gates import Gates
from tas.causes.lots import COLLECT, DROP, Bools, Floats, Lots
from tas.causes.roads import RoadMap
from tas.causes.schedule import Schedule
from tas.model.fleet import TruckSpec
from tas.model.places import Terminal
from tas.model.problem import Problem
from tas.model.stretches import JUST_BEFORE
from tas.model.times import NOISE, TOLERANCE


class Reach:
    """A day's orders: the `lots` that some trip may deliver, and the `barred` that none can.

    Boxes with a `skip_cost` are in neither list. The figures hold for every valid plan, if `slack`
    minutes may pass after each stretch, window and shift. With `direct`, they are those of a box
    on a trip of its own, which mends assume since it needs no other box.
    """

    def __init__(
        self,
        problem: Problem,
        margin_min: float = 0.0,
        now: float = 0.0,
        roads: RoadMap | None = None,
        direct: bool = False,
    ) -> None:
        self.problem, self.margin_min, self.now, self.is_direct = problem, margin_min, now, direct
        self.roads = roads or RoadMap(Lots(problem))
        self.table = table = self.roads.lots
        self.slack = NOISE if direct else _slack(problem)
        self.gates = Gates(table, margin_min, direct)
        self._drives = self.roads.minutes(direct)
        held_to = table.held_to - max(margin_min, JUST_BEFORE * direct)
        self.first: Floats = np.maximum(table.first, table.held_from)
        self.last: Floats = np.minimum(table.last - margin_min, held_to)

        # `any_hours` sets the trucks' limits aside, to tell which of the two is at fault.
        self.any_hours = self.schedule = self._scheduled(table.carriers, hours=False)
        self.able: Bools = table.carriers & self.any_hours.in_time
        for able, (spec, *_) in zip(self.able, table.kinds, strict=True):
            for over in self.excesses(spec).values():
                able &= over <= self.slack
        if {"starts_from", "back_by", "groups"} & {*problem.newer_fields}:
            self.schedule = self._scheduled(self.able, hours=True)
            self.able &= self.schedule.in_time
        possible = self.able.any(axis=0)
        self.counted: Bools = possible & table.required
        self.lots = [table.each[at] for at in np.flatnonzero(self.counted).tolist()]
        self.barred = [table.each[at] for at in np.flatnonzero(~possible & table.required).tolist()]

    @cached_property
    def direct(self) -> "Reach":
        if self.is_direct:
            return self
        return Reach(self.problem, self.margin_min, self.now, self.roads, direct=True)

    @cached_property
    def without_margin(self) -> "Reach":
        return Reach(self.problem, 0.0, self.now, self.roads) if self.margin_min else self

    def terminal(self, place: int) -> Terminal:
        return self.problem.terminals[place - 1]

    def excesses(self, spec: TruckSpec) -> dict[str, Floats]:
        """For each limit that these trucks have, how far each lot's trip must pass it."""
        times, found = self.any_hours, {}
        out, home = self._drives.from_and_to(spec.base)
        trip = out + times.minutes + home
        if spec.max_shift_min is not None:
            found["max_shift_min"] = trip - spec.max_shift_min
        if spec.starts_from is not None:
            found["starts_from"] = spec.starts_from + out - times.latest[COLLECT]
        if spec.back_by is not None:
            start = np.minimum(max(self.now, spec.starts_from or 0.0), times.latest[COLLECT] - out)
            found["back_by"] = np.maximum(times.leave + home, start + trip) - spec.back_by
        if spec.max_km is not None:
            km = self.roads.km(self.is_direct)
            found["max_km"] = sum(km.from_and_to(spec.base)) + km.legs.sum(axis=0) - spec.max_km
        if spec.break_after_min is not None:
            empty = np.where(self._drives.straight, np.maximum(out, times.turn[DROP] + home), 0.0)
            found["break_after_min"] = np.maximum(times.duty_min, empty) - spec.break_after_min
        return found

    def spare_min(self) -> Floats:
        """How much longer each lot's trip could take, within some shift."""
        spare = np.zeros(len(self.counted))
        for able, (spec, *_) in zip(self.able, self.table.kinds, strict=True):
            shift = math.inf if spec.max_shift_min is None else spec.max_shift_min
            trip = sum(self._drives.from_and_to(spec.base)) + self.schedule.busy_min
            spare = np.maximum(spare, np.where(able, shift - trip, 0.0))
        return spare + self.slack

    def _scheduled(self, trucks: Bools, hours: bool) -> Schedule:
        """For the kindest base and hours among each lot's kinds of truck."""
        arrive, leave_by = np.full(trucks.shape[1], np.inf), np.full(trucks.shape[1], -np.inf)
        for suits, (spec, *_) in zip(trucks | ~trucks.any(axis=0), self.table.kinds, strict=True):
            out, home = self._drives.from_and_to(spec.base)
            start = max(self.now, (hours and spec.starts_from) or 0.0)
            end = spec.back_by if hours and spec.back_by is not None else math.inf
            np.minimum(arrive, start + out, out=arrive, where=suits)
            np.maximum(leave_by, end - home, out=leave_by, where=suits)
        window = self.first, self.last
        return Schedule(self.table, self.gates, self._drives, window, self.slack, arrive, leave_by)


def _slack(problem: Problem) -> float:
    """Twice the minutes that one truck can gain in a day from the tolerance of `check`.

    It may be early for each start and each entry, and the gains add up. Delay each of its times
    by the gains so far, and it keeps the rules exactly but for being that late.
    """
    per_trip, trips = 4 * TOLERANCE, float(problem.boxes)
    if problem.newer_fields:  # a box may take a start and three stops, and no gate need close
        return 2 * per_trip * (trips + 1)
    places = range(1, len(problem.terminals) + 1)
    out = min((problem.drive_min(0, place) for place in places), default=0.0)
    if (shortest := problem.yard.loading_min + out - per_trip) > 0 and trips:
        trips = min(trips, problem.last_closing / shortest + 1)
    return 2 * per_trip * (trips + 1)
