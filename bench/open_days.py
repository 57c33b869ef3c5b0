"""An `open` day as a routing problem, exactly, and routes back as a plan.

A truck carries one box at a time, so a box is one job: its service is its whole journey, and its
window is the join of its windows. Between two jobs lies the empty run from one's destination to
the other's origin. What the journeys themselves burn is the same in every plan, and is left out.
"""

import itertools
from typing import NamedTuple

import numpy as np

import tas

TICKS_PER_MIN = 10  # the cases' times are whole tenths of a minute
UNITS = 60 * TICKS_PER_MIN  # to one of money, so that a tick costs the hourly rate
HORIZON = 2 * 24 * 60 * TICKS_PER_MIN
YARD = 0


class Step(NamedTuple):
    action: str
    place: int
    first: int
    last: int
    ticks: int


class Job(NamedTuple):
    first: int
    last: int
    ticks: int


def without_shifts(problem):
    """The variant that VROOM can state: it can neither limit nor price the hours of a shift."""
    return problem.replace(fleet={"max_shift_min": None, "cost_per_h": 0})


class Routing:
    """Row 0 of each matrix is the yard, and row i + 1 is the job of order i."""

    def __init__(self, problem):
        self.problem, fleet = problem, problem.fleet
        self._drive = _ticks(np.array(problem.travel_min))
        self._steps = [[self._step(o, task) for task in o.tasks()] for o in problem.orders]
        self.jobs = [self._joined(steps) for steps in self._steps]
        ends, origins = ([YARD, *(steps[at].place for steps in self._steps)] for at in (-1, 0))
        per_km = UNITS * fleet.fuel_empty_l_per_km * problem.litre_price
        empty_runs = np.ix_(ends, origins)
        self.ticks = self._drive[empty_runs]
        self.costs = (per_km * np.array(problem.distance_km)[empty_runs]).round().astype(np.int64)
        for matrix in (self.ticks, self.costs):
            np.fill_diagonal(matrix, 0)
        self.trucks, self.fixed_cost = fleet.size, round(UNITS * fleet.fixed_cost)
        self.tick_cost = round(fleet.cost_per_h or 0)
        self.shift = _ticks(fleet.max_shift_min) if fleet.max_shift_min else HORIZON

    def plan(self, routes, objective):
        """Each route lists its orders by index. `objective` is the peer's own cost for them."""
        plan = tas.Plan(trucks=[{"trips": self._trips(route)} for route in routes])
        # Only the rounding of each empty run may part the peer's cost from ours.
        theirs = objective / UNITS + self._journeys_cost()
        ours = tas.check(self.problem, plan).cost.total
        assert abs(theirs - ours) <= len(self.jobs) / UNITS, f"{theirs} is not {ours}"
        return plan

    def _journeys_cost(self):
        problem, spec, litres = self.problem, self.problem.fleet_spec, 0.0
        for order, steps in zip(problem.orders, self._steps, strict=True):
            kms = [problem.distance_km[a.place][b.place] for a, b in itertools.pairwise(steps)]
            laden = sum(km * spec.share(order, leg > 0) for leg, km in enumerate(kms))
            idle_min = (steps[0].ticks + steps[-1].ticks) / TICKS_PER_MIN
            litres += spec.litres(sum(kms), laden, idle_min)
        return litres * spec.litre_price

    def _step(self, order, task):
        at = self.problem.place_index[task.place]
        place = self.problem.places[at]
        if task.action == "via":
            minutes = order.via.minutes
        elif isinstance(place, tas.Terminal):
            (turn,) = place.turn_times
            minutes = turn.queue_min + turn.operation_min
            assert place.extra_box_min == minutes, "a dual must save nothing"
        else:
            minutes = place.handling_min
        first = max(task.first or 0, place.opens or 0)
        last = min(time for time in (task.last, place.closes, HORIZON / TICKS_PER_MIN) if time)
        return Step(task.action, at, _ticks(first), _ticks(last), _ticks(minutes))

    def _joined(self, steps):
        """The window in which to begin these steps, and their length with any forced wait."""
        first, last, ticks, here = 0, HORIZON, 0, steps[0].place
        for step in steps:
            ticks += self._drive[here, step.place]
            wait = max(0, step.first - ticks - last)
            first, last = max(first, step.first - ticks) - wait, min(last, step.last - ticks)
            ticks, here = ticks + wait + step.ticks, step.place
        return Job(int(first), int(last), int(ticks))

    def _trips(self, route):
        leave = Step("leave", YARD, 0, HORIZON, 0)
        calls = [(self.problem.orders[at].id, step) for at in route for step in self._steps[at]]
        now = self._joined([leave, *(step for _, step in calls)]).first
        trips, here = [], YARD
        for name, step in calls:
            enter = max(now + self._drive[here, step.place], step.first)
            # At the yard, a trip begins with loading, or else by driving away empty.
            loads = step.place == YARD and step.action == "collect"
            if loads or (here == YARD and step.action == "collect"):
                trips.append({"start": (enter if loads else now) / TICKS_PER_MIN, "stops": []})
            if step.place != YARD:
                stop = {"place": self.problem.places[step.place].name, step.action: [name]}
                trips[-1]["stops"].append(stop | {"enter": enter / TICKS_PER_MIN})
            now, here = enter + step.ticks, step.place
        return trips


def _ticks(minutes):
    ticks = np.round(TICKS_PER_MIN * minutes).astype(np.int64)
    assert np.allclose(ticks, TICKS_PER_MIN * minutes), "times must be whole ticks"
    return ticks if ticks.ndim else int(ticks)
