"""The times that matter to one kind of truck."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from tas.causes.lots import Ints
from tas.exact.days.moves import Moves
from tas.model.places import Period, Site
from tas.model.stretches import Stretch, admitted


class Hours:
    """When one kind of truck may enter each place, and the times from `begin` to `end`.

    Any valid day is no cheaper than one within those times that does the same tasks.
    """

    def __init__(self, moves: Moves) -> None:
        self.moves = moves
        self.tasks = tasks = moves.tasks
        problem, spec = tasks.reach.problem, moves.spec
        longest: dict[int, float] = defaultdict(float)
        for arc in moves.arcs:
            if arc.jobs:
                longest[arc.jobs[0].place] = max(longest[arc.jobs[0].place], arc.minutes)
        self.stretches = {place: self._stretches(place) for place in longest}

        handling = 2 * problem.places[spec.base].handling_min  # type: ignore[union-attr]
        at_base = self.tasks_at(spec.base)
        begin = float(tasks.last[at_base].min(initial=math.inf))
        end = opened = max(float(tasks.first.max()), spec.starts_from or 0.0)
        stop = 0.0
        for place, stretches in self.stretches.items():
            first, last = tasks.first[self.tasks_at(place)], tasks.last[self.tasks_at(place)]
            for stretch in stretches if place != spec.base else ():
                opened = max(opened, stretch.first)
                stop = max(stop, stretch.turn_min + longest[place])
                leave = min(stretch.last, last.max()) + stretch.turn_min + longest[place]
                end = max(end, leave + problem.drive_min(place, spec.base))
                enter = max(stretch.first, first.min())
                begin = min(begin, enter - problem.drive_min(spec.base, place) - handling)
        # Once all has opened, no truck need start later or wait. A box takes at most three stops.
        drive = max((arc.minutes for arc in moves.arcs), default=0.0)
        work = (3 * tasks.boxes + 1) * (stop + 2 * (drive + handling))
        self.shift = math.inf if spec.max_shift_min is None else spec.max_shift_min
        back_by = math.inf if spec.back_by is None else spec.back_by
        end = min(end + handling, opened + min(self.shift, work), back_by)
        self.begin = max(min(begin, opened, end) - 1, spec.starts_from or 0.0)
        self.end = max(end, self.begin)
        self.shift = min(self.shift, self.end - self.begin + 1)

    def tasks_at(self, place: int) -> Ints:
        return np.flatnonzero(self.tasks.place == place)

    def _stretches(self, place: int) -> list[Stretch]:
        """Periods are numbered as in `Tasks`. Those of period 0 are for tasks that need no slot."""
        where, margin = self.tasks.reach.problem.places[place], self.tasks.reach.margin_min
        if isinstance(where, Site):
            last = math.inf if where.closes is None else where.closes - margin
            return [Stretch(where.opens or 0.0, last, 0, 0.0)]
        number = int(self.tasks.first_period[place - 1])
        found = [one._replace(period=number + one.period) for one in admitted(where, margin)]
        if not self.tasks.booking[self.tasks_at(place)].all():
            all_day = Period(start=where.opens, end=where.closes + margin + 1)
            found += [
                one._replace(period=0)
                for one in admitted(replace(where, periods=(all_day,)), margin)
            ]
        return found

    def dear_trip(self) -> float:
        """About what a dear trip costs, which only sets the solver's unit of money."""
        moves = self.moves
        wage, fee = moves.spec.cost_per_h / 60, self.tasks.fee[moves.kind]
        turn = max((one.turn_min for some in self.stretches.values() for one in some), default=0.0)
        dearest = max((arc.cost + arc.minutes * wage for arc in moves.arcs), default=0.0)
        dearest += turn * (moves.idle_per_min + wage)
        return 3 * dearest + float(fee[np.isfinite(fee)].max(initial=0.0))
