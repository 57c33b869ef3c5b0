"""Carry random delays through the trucks' days, for many trucks and many runs at once.

Everything here is a difference from the checked timeline, so no delay gives exactly its times
and its cost. A seed's figures rest on the order of the draws: for each batch of runs the gates'
hours, then day by day and leg by leg.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tas.model.places import Terminal
from tas.model.plan import Plan
from tas.model.problem import Problem
from tas.model.risk import Stakes
from tas.model.timed import TruckDay
from tas.model.timeline import overtime
from tas.model.times import TOLERANCE
from tas.replay.duty import Duty, Rows, Runs
from tas.replay.legs import NO_GATE, STOP, WAIT, Course, Legs

_HOURS_PAST_CLOSING = 6
_MOST_HOUR_FACTORS = 10_000_000  # held at once; this bounds the memory
_MOST_DELAYS = 2_000_000  # likewise, unless one truck has more


class _Gate(NamedTuple):
    starts: NDArray[np.float64]
    turns: NDArray[np.float64]
    hour_factors: Runs  # a row for each hour


class Replay:
    """Replays the `days` of a plan, and keeps sums over all runs.

    Those are by stop (`delay_min`, `misses`, `cut_offs`), by day (`day_costs`: all that is extra,
    with the prices of risk) and in all. A place that is no terminal gives `site_grace_min`.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        days: Sequence[TruckDay],
        stakes: Stakes,
        site_grace_min: float = 0.0,
    ) -> None:
        self.problem, self.days, self.stakes = problem, days, stakes
        course = Course(problem, plan, days)
        self.calls, self._legs, self._deadlines = course.calls, course.legs, course.deadlines
        self.delay_min, self.misses, self.cut_offs = np.zeros((3, len(self.calls)))
        self.day_costs, self.late_boxes, self.overtime_min = np.zeros(len(days)), 0, 0.0

        self._grace_min = (*stakes.grace_min, site_grace_min)  # NO_GATE is the last
        self._specs = specs = [problem.spec(day.group) for day in days]
        self._idle_price = np.array([s.fuel_idle_l_per_h / 60 * s.litre_price for s in specs])
        self._shift_price = np.array([spec.cost_per_h / 60 for spec in specs])
        self._over = np.array(list(map(overtime, days, specs)))
        self._first_leg = self._legs["day"].searchsorted(np.arange(len(days) + 1))
        self._stop = np.cumsum(self._legs["kind"] == STOP) - 1
        self._gates: list[_Gate] = []

    def run(self, runs: int, seed: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """What each run costs more than the plan, and what its risks cost besides."""
        rng, terminals = np.random.default_rng(seed), self.problem.terminals
        batch = max(1, min(20_000, _MOST_HOUR_FACTORS // max(sum(map(_hours, terminals)), 1)))
        extras, fines = np.zeros((2, runs))
        for done in range(0, runs, batch):
            size = min(batch, runs - done)
            self._gates = [self._gate(terminal, rng, size) for terminal in terminals]
            for days in self._convoys(size):
                extra, fine = self._drive(days, rng, size)
                self.day_costs[days] += (extra + fine).sum(axis=1)
                fines[done : done + size] += fine.sum(axis=0)
                for of_a_day in extra:
                    extras[done : done + size] += of_a_day
        return extras, fines

    def _gate(self, terminal: Terminal, rng: np.random.Generator, runs: int) -> _Gate:
        steps = terminal.turn_times
        return _Gate(
            np.array([step.start for step in steps[1:]]),
            np.array([step.queue_min + step.operation_min for step in steps]),
            _factors(self.stakes.hour_spread, rng.standard_normal((_hours(terminal), runs))),
        )

    def _convoys(self, runs: int) -> Iterator[slice]:
        """The days that are replayed together."""
        _, firsts = np.unique(self._first_leg[:-1] * runs // _MOST_DELAYS, return_index=True)
        return (slice(*ends) for ends in pairwise([*firsts.tolist(), len(self.days)]))

    def _drive(self, days: slice, rng: np.random.Generator, runs: int) -> tuple[Runs, Runs]:
        """Each day's extra cost, and the price of its risks."""
        first, last = self._first_leg[[days.start, days.stop]]
        legs, stakes = self._legs[first:last], self.stakes
        noise = rng.standard_normal((legs["kind"].sum(), runs))
        draw = np.cumsum(legs["kind"]) - legs["kind"]
        duty = Duty(self.days[days], self._specs[days], legs, runs)
        delays, extra, fine = np.zeros((3, days.stop - days.start, runs))
        goings = np.empty((len(legs), runs))
        for rows in _in_step(legs, np.arange(first, last) - self._first_leg[legs["day"]]):
            leg, own = legs[rows, None], legs["day"][rows] - days.start
            kind, arrival = legs["kind"][rows[0]], delays[own]
            if kind != WAIT:
                arrival += leg["drive_min"] * (_factors(stakes.drive_spread, noise[draw[rows]]) - 1)
            going = np.maximum(arrival - leg["spare_min"], leg["least_delay"])
            going = leaving = duty.rested(rows, arrival, going)
            if kind == STOP:
                fine[own] += stakes.miss_cost * self._enter(leg, self._stop[first + rows], going)
                idling, working = self._longer(leg, going, noise[draw[rows] + 1])
                waiting = (going - arrival) * (self.problem.prices.waiting_per_h / 60)
                extra[own] = extra[own] + waiting + idling * self._idle_price[leg["day"]]
                leaving = going + idling + working
            duty.note(rows, arrival, going)
            goings[rows], delays[own] = going, leaving
        extra += delays * self._shift_price[days, None]
        over = delays + self._over[days, None]
        for of_a_day in over:
            self.overtime_min += float(of_a_day[of_a_day > TOLERANCE].sum())
        fine += np.where(over > TOLERANCE, over, 0.0) * (stakes.overtime_per_h / 60)
        late_days, late_boxes = self._late(first, goings)
        fine[late_days - days.start] += stakes.cutoff_cost * late_boxes
        return extra, fine

    def _enter(self, leg: Legs, stops: Rows, entry: Runs) -> NDArray[np.bool_]:
        """Where the slot is missed. There, the `entry` is put off."""
        allowed = leg["slack_min"] + self._grace_min[leg["gate"].item(0)]
        missed: NDArray[np.bool_] = entry > allowed + TOLERANCE
        # Where the plan itself is past the slot, as a fact, its time already allows for that.
        entry += missed * np.where(allowed >= -TOLERANCE, self.stakes.miss_wait_min, 0.0)
        self.misses[stops] += missed.sum(axis=1)
        self.delay_min[stops] += entry.sum(axis=1)
        return missed

    def _longer(self, leg: Legs, entry: Runs, noise: Runs) -> tuple[Runs, Runs | float]:
        """How much longer than planned the stop takes: with the engine idling, and in live work."""
        factors = _factors(self.stakes.turn_spread, noise)
        if (index := leg["gate"].item(0)) == NO_GATE:
            return leg["work_min"] * (factors - 1), leg["live_min"] * (factors - 1)
        gate, time = self._gates[index], leg["end"] + entry + TOLERANCE
        hour = np.clip(time / 60, 0, len(gate.hour_factors) - 1).astype(int)
        further_boxes = leg["work_min"] - leg["turn_min"]
        turn: Runs = gate.turns[gate.starts.searchsorted(time, "right")] + further_boxes
        turn *= gate.hour_factors[hour, np.arange(entry.shape[1])]
        return turn * factors - (leg["turn_min"] + further_boxes), 0.0

    def _late(self, first: int, goings: Runs) -> tuple[Rows, Runs]:
        """Count the deadlines that are passed. Gives the days that have any, and their boxes."""
        span = self._deadlines["leg"].searchsorted([first, first + len(goings)])
        deadlines = self._deadlines[slice(*span)]
        late = goings[deadlines["leg"] - first] > deadlines["slack_min"][:, None] + TOLERANCE
        at, passed = _merged(deadlines["stop"], late, np.logical_or)
        self.cut_offs[deadlines["stop"][at]] += passed.sum(axis=1)
        at, passed = _merged(deadlines["box"], late, np.logical_or)
        self.late_boxes += int(np.count_nonzero(passed))
        days = self._legs["day"][deadlines["leg"][at]]
        at, boxes = _merged(days, passed.astype(float), np.add)
        return days[at], boxes


def _in_step(legs: Legs, position: Rows) -> list[Rows]:
    """The first legs of all days, then the second, and so on, apart by their kinds and gates."""
    keys = np.stack([legs["gate"], legs["kind"], position])
    order = np.lexsort(keys)
    return np.split(order, np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1)


def _merged(keys: Rows, values: NDArray[Any], merge: np.ufunc) -> tuple[Rows, NDArray[Any]]:
    """For each key, its first row and all its values merged."""
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    merged, rest = values[firsts], np.setdiff1d(np.arange(len(keys)), firsts)
    while len(rest):  # `reduceat` is far slower on whole rows
        _, at = np.unique(places[rest], return_index=True)
        rows, rest = rest[at], np.delete(rest, at)
        merged[places[rows]] = merge(merged[places[rows]], values[rows])
    return firsts, merged


def _factors(spread: float, noise: Runs) -> Runs:
    sigma = math.sqrt(math.log1p(spread**2))
    return np.exp(sigma * noise - sigma**2 / 2)


def _hours(terminal: Terminal) -> int:
    return int(terminal.closes // 60) + _HOURS_PAST_CLOSING
