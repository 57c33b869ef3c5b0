"""A plan that a solve is to start from."""

from collections import defaultdict

from tas.model.check import check
from tas.model.plan import Plan, assemble
from tas.model.problem import Problem
from tas.model.timeline import Timeline
from tas.planning.result import Result
from tas.search.arrays import Arrays
from tas.search.individual import Individual
from tas.search.warm_start import from_trips


def as_result(problem: Problem, plan: Plan) -> Result | None:
    """None if it is not valid."""
    report = check(problem, plan)
    return Result(problem=problem, plan=assemble(plan.trucks), report=report) if report.ok else None


def as_individual(arrays: Arrays, plan: Plan) -> Individual:
    """Each day goes to a truck of its group, for as long as there is one."""
    free: dict[str | None, list[int]] = defaultdict(list)
    for truck, group in reversed(list(arrays.fleet.groups.items())):
        free[group].append(truck)
    days = Timeline(arrays.problem).days(plan.trucks)
    trips = {free[day.group].pop(): day.trips for day in days if free[day.group]}
    return from_trips(arrays, trips)
