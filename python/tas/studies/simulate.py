"""Replay a plan many times with random driving and turn times."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tas.model.calendar import Calendar, in_local_time
from tas.model.check import check
from tas.model.deliveries import broken_rules
from tas.model.errors import NoPlanError
from tas.model.limits import MAX_GATE_MINUTE
from tas.model.options import number, whole
from tas.model.plan import Plan, plan_of
from tas.model.problem import Problem
from tas.model.text import counted, printable
from tas.model.times import clock
from tas.model.unlisted import whole_day
from tas.planning.result import Result
from tas.studies.replay import Assumptions, Replay

_PERCENTILES = (5, 50, 95)
_RISKIEST_SHOWN = 5


class _RiskFields(NamedTuple):
    truck: int
    trip: int
    terminal: str
    orders: tuple[str, ...]
    enter: float
    slack_min: float
    mean_enter: float
    miss_chance: float
    cut_off_chance: float


class StopRisk(_RiskFields):
    """A stop of the plan, and how it fares. `slack_min` runs to the end of its slot.

    `terminal` is any place, and `orders` has every box that is handled there. `truck_name` is an
    attribute only, and None unless the fleet has groups.
    """

    truck_name: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Simulation:
    """Means are per day. A miss is one stop that loses its slot; late boxes pass their cut-off."""

    runs: int
    planned_cost: float
    mean_cost: float
    cost_percentiles: tuple[tuple[int, float], ...]
    expected_misses: float
    expected_late_boxes: float
    expected_overtime_min: float
    stops: tuple[StopRisk, ...]
    calendar: Calendar = field(default=Calendar(), compare=False)

    def riskiest(self, count: int = 10) -> list[StopRisk]:
        """The stops most likely to miss their slot or a cut-off."""

        def risk(stop: StopRisk) -> float:
            return max(stop.miss_chance, stop.cut_off_chance)

        return sorted(filter(risk, self.stops), key=risk, reverse=True)[:count]

    def rows(self) -> list[dict[str, Any]]:
        """One dict per stop, ready for `pandas.DataFrame`."""
        return [
            {"truck": stop.truck}
            | ({"truck_name": stop.truck_name} if stop.truck_name else {})
            | stop._asdict()
            | {"orders": ", ".join(stop.orders)}
            for stop in self.stops
        ]

    @in_local_time
    def __repr__(self) -> str:
        spread = ", ".join(f"{share} %: {cost:,.2f}" for share, cost in self.cost_percentiles)
        lines = [
            f"{counted(self.runs, 'replay')} of {counted(len(self.stops), 'stop')}",
            f"Cost      {self.planned_cost:,.2f} planned, {self.mean_cost:,.2f} mean ({spread})",
            f"Misses    {self.expected_misses:,.2f} slots and {self.expected_late_boxes:,.2f} "
            "cut-offs a day",
            f"Overtime  {self.expected_overtime_min:,.0f} min a day",
        ]
        if riskiest := self.riskiest(_RISKIEST_SHOWN):
            lines += ["Riskiest trips:", *map(_risk_line, riskiest)]
        return "\n".join(lines)


def _risk_line(stop: StopRisk) -> str:
    return printable(
        f"  truck {stop.truck_name or stop.truck}, trip {stop.trip}, {stop.terminal} at "
        f"{clock(stop.enter)} ({', '.join(stop.orders)}): slot {stop.miss_chance:.0%}, "
        f"cut-off {stop.cut_off_chance:.0%}"
    )


@in_local_time
def simulate(
    problem: Problem,
    plan: Plan | Result,
    *,
    runs: int = 10_000,
    seed: int = 0,
    drive_spread: float = 0.15,
    turn_spread: float = 0.2,
    hour_spread: float = 0.2,
    grace_min: float = 0.0,
    miss_wait_min: float = 30.0,
) -> Simulation:
    """Replay a valid plan `runs` times. The defaults are assumptions, not measurements.

    A spread is the standard deviation of a lognormal factor with mean 1: on each drive, on each
    stop's turn time or handling and live work, and on all turn times of one terminal in one hour.
    A truck that reaches the gate more than `grace_min` after its slot has missed it: it waits
    `miss_wait_min` outside, is let in, and goes on with its day.
    """
    plan = plan_of(plan)
    report = check(problem, plan)
    problem = whole_day(problem, plan.unlisted)
    runs = whole("runs", runs, 1, 10_000_000)
    assumptions = Assumptions(
        number("drive_spread", drive_spread, 10),
        number("turn_spread", turn_spread, 10),
        number("hour_spread", hour_spread, 10),
        number("grace_min", grace_min, MAX_GATE_MINUTE),
        number("miss_wait_min", miss_wait_min, MAX_GATE_MINUTE),
    )
    rng = np.random.default_rng(whole("seed", seed, 0, 2**64 - 1))
    if broken := broken_rules(Result(problem=problem, plan=plan, report=report)):
        rules = counted(len(broken), "rule")
        raise NoPlanError(f"only a valid plan can be replayed; this breaks {rules}: {broken[0]}")

    replay = Replay(problem, plan, report.trucks, assumptions, rng)
    costs = report.cost.total + replay.run(runs)
    stops = _risks(replay, runs)
    return Simulation(
        calendar=problem.calendar,
        runs=runs,
        planned_cost=report.cost.total,
        mean_cost=report.cost.total + float(np.mean(costs - report.cost.total)),
        cost_percentiles=tuple(
            zip(_PERCENTILES, np.percentile(costs, _PERCENTILES).tolist(), strict=True)
        ),
        expected_misses=sum(stop.miss_chance for stop in stops),
        expected_late_boxes=replay.late_boxes / runs,
        expected_overtime_min=replay.overtime_min / runs,
        stops=tuple(stops),
    )


def _risks(replay: Replay, runs: int) -> Sequence[StopRisk]:
    risks, names = [], {day.number: day.name for day in replay.days if day.group}
    for (truck, trip, _), tally in replay.tallies.items():
        visit = tally.visit
        risks.append(
            StopRisk(
                truck,
                trip,
                visit.terminal.name,
                tuple(job.order.id for job in visit.jobs()),
                visit.enter,
                visit.slack[0],
                visit.enter + tally.delay_min / runs,
                tally.misses / runs,
                tally.cut_offs / runs,
            )
        )
        risks[-1].truck_name = names.get(truck)
    return risks
