"""Carry random delays through the trucks' days, for many runs at once.

Everything here is a difference from the checked timeline, so no delay gives exactly its times
and its cost.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.places import Terminal
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.timed import TimedTrip, TruckDay, Visit
from tas.model.times import TOLERANCE

Runs = NDArray[np.float64]  # one value per run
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
        self._runs = 0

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
        extra, delay, back = np.zeros(self._runs), np.zeros(self._runs), day.first_start
        decided = self.plan.trucks[day.number - 1].trips
        for number, trip in enumerate(day.trips, 1):
            if not decided[number - 1].began_before(self.plan.now):
                delay = np.maximum(delay - max(0.0, trip.start - back), 0)
                delay = self._trip((day.number, number), trip, delay, extra)
            back = trip.back
        if (shift := self.problem.fleet.max_shift_min) is not None:
            over = delay + (day.last_return - day.first_start - shift)
            self.overtime_min += float(over[over > TOLERANCE].sum())
        return extra

    def _trip(self, key: tuple[int, int], trip: TimedTrip, delay: Runs, extra: Runs) -> Runs:
        """Add the trip's extra cost to `extra`, and return how late the truck is back."""
        problem, spread = self.problem, self.assumptions.drive_spread
        left = trip.depart
        for at, visit in enumerate(trip.visits):
            delay = delay + (visit.arrive - left) * (self._factors(spread) - 1)
            entry = self._enter(self.tallies.setdefault((*key, at), Tally(visit)), delay)
            longer = self._turn(visit, entry) - (visit.queue_min + visit.operation_min)
            extra += (entry - delay) * (problem.prices.waiting_per_h / 60)
            extra += longer * (problem.fleet.fuel_idle_l_per_h / 60 * problem.litre_price)
            delay, left = entry + longer, visit.leave
        return delay + (trip.back - left) * (self._factors(spread) - 1)

    def _enter(self, tally: Tally, arrival: Runs) -> Runs:
        """How much later than planned the truck enters. It never enters earlier."""
        visit = tally.visit
        entry = np.maximum(arrival - visit.outside_min, 0)
        missed = entry > visit.slack[0] + self.assumptions.grace_min + TOLERANCE
        entry += missed * self.assumptions.miss_wait_min
        tally.misses += int(np.count_nonzero(missed))
        tally.delay_min += float(entry.sum())
        late = [
            int(np.count_nonzero(entry > order.due - visit.enter + TOLERANCE))
            for order in visit.orders
            if order.due is not None
        ]
        tally.cut_offs += max(late, default=0)
        self.late_boxes += sum(late)
        return entry

    def _turn(self, visit: Visit, entry: Runs) -> Runs:
        gate, time = self._gates[visit.terminal.name], visit.enter + entry + TOLERANCE
        hour = np.minimum(time / 60, len(gate.hour_factors) - 1).astype(int)
        turn: Runs = gate.turns[gate.starts.searchsorted(time, "right")]
        turn *= gate.hour_factors[hour, np.arange(self._runs)]
        return turn * self._factors(self.assumptions.turn_spread)


def _hours(terminal: Terminal) -> int:
    return int(terminal.closes // 60) + _HOURS_PAST_CLOSING
