"""Replay a plan many times with random driving and turn times."""

from tas.model.calendar import in_local_time
from tas.model.check import check
from tas.model.deliveries import broken_rules
from tas.model.errors import NoPlanError
from tas.model.options import whole
from tas.model.plan import Plan, plan_of
from tas.model.problem import Problem
from tas.model.risk import Stakes, checked_risk
from tas.model.text import counted
from tas.model.unlisted import whole_day
from tas.planning.result import Result
from tas.replay.runs import Replay
from tas.replay.simulation import Simulation, simulation


@in_local_time
def simulate(
    problem: Problem,
    plan: Plan | Result,
    *,
    runs: int = 10_000,
    seed: int = 0,
    drive_spread: float | None = None,
    turn_spread: float | None = None,
    hour_spread: float | None = None,
    grace_min: float | None = None,
    miss_wait_min: float | None = None,
    miss_cost: float | None = None,
    cutoff_cost: float | None = None,
    overtime_per_h: float | None = None,
) -> Simulation:
    """Replay a valid plan `runs` times. What is not given is the site's, or else is assumed.

    A spread is the standard deviation of a lognormal factor with mean 1: on each drive (0.15), on
    each stop's turn time or handling and live work (0.2), and on all turn times of one terminal in
    one hour (0.2). A truck that reaches the gate more than `grace_min` (0) after its slot has
    missed it: it waits `miss_wait_min` (30) outside, is let in, and goes on with its day.

    The prices count in `expected_cost` alone. By default they are those the plan was made with.
    """
    plan = plan_of(plan)
    report = check(problem, plan)
    problem = whole_day(problem, plan.unlisted)
    runs, seed = whole("runs", runs, 1, 10_000_000), whole("seed", seed, 0, 2**64 - 1)
    stated = checked_risk(
        drive_spread=drive_spread,
        turn_spread=turn_spread,
        hour_spread=hour_spread,
        grace_min=grace_min,
        miss_wait_min=miss_wait_min,
        miss_cost=miss_cost,
        cutoff_cost=cutoff_cost,
        overtime_per_h=overtime_per_h,
    )
    if broken := broken_rules(Result(problem=problem, plan=plan, report=report)):
        rules = counted(len(broken), "rule")
        raise NoPlanError(f"only a valid plan can be replayed; this breaks {rules}: {broken[0]}")
    stakes = Stakes.of(problem, **plan.prices_given | stated)
    replay = Replay(problem, plan, report.trucks, stakes, stated.get("grace_min", 0.0))
    return simulation(replay, report.cost.total, runs, seed, stated)
