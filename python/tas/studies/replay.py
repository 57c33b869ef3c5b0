"""Carry random delays through the trucks' days, for many runs at once.

Everything here is a difference from the checked timeline, so no delay gives exactly its times
and its cost.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.order import Action, Order
from tas.model.places import Terminal
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.timed import TimedTrip, TruckDay, Visit
from tas.model.timeline import Timeline, overtime
from tas.model.times import TOLERANCE
from tas.studies.duty import Duty, Runs

_HOURS_PAST_CLOSING = 6
_MOST_HOUR_FACTORS = 10_000_000  # held at once; this bounds the memory


class Assumptions(NamedTuple):
    drive_spread: float
    turn_spread: float
    hour_spread: float
    grace_min: float
    miss_wait_min: float


@dataclass
class Tally:
    """Sums over all runs for one stop."""

    visit: Visit
    delay_min: float = 0.0
    misses: int = 0
    cut_offs: int = 0


class _Gate(NamedTuple):
    starts: NDArray[np.float64]
    turns: NDArray[np.float64]
    hour_factors: NDArray[np.float64]  # [hour, run]


class Replay:
    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        days: Sequence[TruckDay],
        assumptions: Assumptions,
        rng: np.random.Generator,
    ) -> None:
        self.problem, self.plan, self.days = problem, plan, days
        self.assumptions, self.rng = assumptions, rng
        self.tallies: dict[tuple[int, int, int], Tally] = {}  # by truck, trip and stop
        self.late_boxes, self.overtime_min = 0, 0.0
        self._gates: dict[str, _Gate] = {}
        self._timeline, self._runs = Timeline(problem, plan.now), 0

    def run(self, runs: int) -> Runs:
        """What each run costs more than the plan."""
        hours = sum(map(_hours, self.problem.terminals))
        batch = max(1, min(20_000, _MOST_HOUR_FACTORS // max(hours, 1)))
        extras = []
        for done in range(0, runs, batch):
            self._runs = min(batch, runs - done)
            self._gates = {gate.name: self._gate(gate) for gate in self.problem.terminals}
            extras.append(sum(map(self._day, self.days), np.zeros(self._runs)))
        return np.concatenate(extras)

    def _factors(self, spread: float, *shape: int) -> NDArray[np.float64]:
        sigma = math.sqrt(math.log1p(spread**2))
        return np.exp(sigma * self.rng.standard_normal((*shape, self._runs)) - sigma**2 / 2)

    def _gate(self, terminal: Terminal) -> _Gate:
        steps = terminal.turn_times
        return _Gate(
            np.array([step.start for step in steps[1:]]),
            np.array([step.queue_min + step.operation_min for step in steps]),
            self._factors(self.assumptions.hour_spread, _hours(terminal)),
        )

    def _day(self, day: TruckDay) -> Runs:
        spec = self.problem.spec(day.group)
        extra, delay, end = np.zeros(self._runs), np.zeros(self._runs), day.first_start
        duty = Duty(day, spec, self._runs)
        decided = self.plan.trucks[day.number - 1].trips
        for number, trip in enumerate(day.trips, 1):
            begun = decided[number - 1].began_before(self.plan.now)
            made = self._timeline.stops_made(trip) if begun else 0
            delay = duty.wait(delay, np.maximum(delay - max(0.0, trip.start - end), 0))
            for _ in range(made):
                duty.wait(delay, delay)
            if made < len(trip.visits):
                delay = self._trip((day.number, number), trip, made, duty, delay, extra)
            else:
                duty.wait(delay, delay)
            end = trip.end
        extra += delay * (spec.cost_per_h / 60)
        over = delay + overtime(day, spec)
        self.overtime_min += float(over[over > TOLERANCE].sum())
        return extra

    def _trip(
        self, key: tuple[int, int], trip: TimedTrip, made: int, duty: Duty, delay: Runs, extra: Runs
    ) -> Runs:
        """Replay all but the stops `made`. Add to the `extra` cost, and give the last delay."""
        spec, spread = duty.spec, self.assumptions.drive_spread
        left = trip.visits[made - 1].leave if made else trip.depart + trip.late_min
        deadlines = _Deadlines(self._runs)
        deadlines.meet(() if made else trip.loaded, "collect", trip.start, delay)
        for at, visit in enumerate(trip.visits[made:], made):
            tally = self.tallies.setdefault((*key, at), Tally(visit))
            if at > made:
                self.tallies[*key, at - 1].cut_offs += deadlines.take_misses()
            delay = delay + (visit.arrive - left) * (self._factors(spread) - 1)
            entry = self._enter(tally, duty, delay)
            for order, task, _ in visit.jobs():
                deadlines.meet([order], task.action, visit.enter, entry)
            idling, working = self._longer(visit, entry)
            extra += (entry - delay) * (self.problem.prices.waiting_per_h / 60)
            extra += idling * (spec.fuel_idle_l_per_h / 60 * spec.litre_price)
            delay, left = entry + idling + working, visit.leave
        delay = delay + (trip.back - left) * (self._factors(spread) - 1)
        opens = max((box.deliver_from or 0.0 for box in trip.unloaded), default=-math.inf)
        unload = np.maximum(delay - (trip.unload - trip.back), opens - trip.unload)
        delay = duty.wait(delay, unload, may_rest=bool(trip.unloaded))
        deadlines.meet(trip.unloaded, "drop", trip.unload, delay)
        tally.cut_offs += deadlines.take_misses()
        self.late_boxes += deadlines.late_boxes
        return delay

    def _enter(self, tally: Tally, duty: Duty, arrival: Runs) -> Runs:
        """How much later than planned the truck enters. It never enters earlier."""
        visit, slack = tally.visit, tally.visit.slack[0]
        entry = duty.rested(arrival, np.maximum(arrival - visit.outside_min, 0))
        missed = entry > slack + self.assumptions.grace_min + TOLERANCE
        # Where the plan itself is past the slot, as a fact, its time already allows for that.
        if slack + self.assumptions.grace_min >= -TOLERANCE:
            entry += missed * self.assumptions.miss_wait_min
        tally.misses += int(np.count_nonzero(missed))
        tally.delay_min += float(entry.sum())
        return duty.wait(arrival, entry, may_rest=False)

    def _longer(self, visit: Visit, entry: Runs) -> tuple[Runs, Runs | float]:
        """How much longer than planned the stop takes: with the engine idling, and in live work."""
        planned, spread = visit.queue_min + visit.operation_min, self.assumptions.turn_spread
        if not isinstance(visit.place, Terminal):
            change = self._factors(spread) - 1
            return planned * change, visit.live_min * change
        gate, time = self._gates[visit.place.name], visit.enter + entry + TOLERANCE
        hour = np.minimum(time / 60, len(gate.hour_factors) - 1).astype(int)
        step = visit.place.turn_time_at(visit.enter)
        turn_min = step.queue_min + step.operation_min
        further_boxes = planned - turn_min
        turn: Runs = gate.turns[gate.starts.searchsorted(time, "right")] + further_boxes
        turn *= gate.hour_factors[hour, np.arange(self._runs)]
        return turn * self._factors(spread) - (turn_min + further_boxes), 0.0


class _Deadlines:
    """The runs in which a trip's boxes are late. Those at the base count for the nearest stop."""

    def __init__(self, runs: int) -> None:
        self._seen = Counter[tuple[str, Action]]()
        self._boxes: dict[tuple[str, int], NDArray[np.bool_]] = {}
        self._any = np.zeros(runs, bool)

    def meet(self, boxes: Sequence[Order], action: Action, time: float, delay: Runs) -> None:
        for order in boxes:
            self._seen[order.id, action] += 1
            if (last := order.task(action).last) is not None:
                late, box = (
                    delay > last - time + TOLERANCE,
                    (order.id, self._seen[order.id, action]),
                )
                self._any |= late
                self._boxes[box] = late | self._boxes.get(box, False)

    def take_misses(self) -> int:
        """The runs with a late box since the last call."""
        runs = int(np.count_nonzero(self._any))
        self._any.fill(False)
        return runs

    @property
    def late_boxes(self) -> int:
        return sum(int(np.count_nonzero(late)) for late in self._boxes.values())


def _hours(terminal: Terminal) -> int:
    return int(terminal.closes // 60) + _HOURS_PAST_CLOSING
